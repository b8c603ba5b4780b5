"""The frame of a large CSV file whose values are all bare numbers, parsed by NumPy without a string for each.

It only builds the frame. What the columns mean is decided as for any other sheet.
"""

from __future__ import annotations

import io
import re
from dataclasses import replace

import numpy as np

from fairfill.base import limits
from fairfill.base.errors import InputError
from fairfill.formats import grid
from fairfill.formats.draft import Draft
from fairfill.formats.frame import Frame, locate
from fairfill.formats.stored import Numbers

WORTHWHILE = 100_000  # characters
_HEAD = 24  # lines
_BARE = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?")
_SHAPES = bytes.maketrans(b"123456789.E", b"0000000000e")


def frame(text: str, draft: Draft) -> Frame | None:
    """None whenever the file is not that simple."""
    if len(text) < WORTHWHILE or draft.options.decimal == ",":
        return None
    end = 0
    for _ in range(_HEAD):
        end = text.find("\n", end) + 1 or len(text)
    try:
        head = locate(grid.delimited(text[:end]), draft)
    except InputError:
        return None
    # Names and row numbers stay text, so the run of numbers starts after the first column and any named one.
    named = max(head.having("item", "person", "name", "description", "number")[:2], default=0)
    bare = [c for c, cells in enumerate(head.columns) if c > named and all(map(_BARE.fullmatch, cells[:3]))]
    if not bare or bare[-1] - bare[0] >= len(bare) or len(head.grid.rows) != text.count("\n", 0, end):
        return None
    places = {len(cell.partition(".")[2]) for c in bare[:50] for cell in head.columns[c]}
    data, width = text.encode(errors="replace"), len(head.columns)
    rows = data.count(b"\n") + (not data.endswith(b"\n")) - head.top - 1
    limits.check_cells(rows, width, "rows by columns")
    if places == {0}:
        kind: type = np.int32
    elif places <= {0, 3} or b"0" * 16 in (shapes := data.translate(_SHAPES)) or b"0e" in shapes:
        return None  # a decimal mark in doubt, or more digits than a float holds
    else:
        kind = float
    layout = np.dtype(
        [("before", object, (bare[0],)), ("bare", kind, (len(bare),)), ("after", object, (width - bare[-1] - 1,))]
    )
    try:
        options = {"delimiter": head.grid.separator, "skiprows": head.top + 1, "quotechar": '"', "comments": None}
        table = np.loadtxt(io.BytesIO(data), layout, encoding="utf-8", ndmin=1, **options)  # type: ignore[call-overload]
    except ValueError:
        return None
    if len(table) != rows or not np.isfinite(table["bare"]).all() or ' "' in text:
        return None
    before, after = ([grid.unguarded(column) for column in table[part].T.tolist()] for part in ("before", "after"))
    columns = [*before, *map(Numbers, table["bare"].T), *after]
    return replace(head, numbers=range(head.top + 1, head.top + 1 + rows), columns=columns)
