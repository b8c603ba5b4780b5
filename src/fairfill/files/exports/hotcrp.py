"""HotCRP: the committee's review preferences and conflicts."""

import re
from dataclasses import replace

from fairfill.base import fold
from fairfill.files.cells.grid import Grid
from fairfill.files.cells.numerals import rough_value
from fairfill.files.draft import Draft
from fairfill.files.exports.header import column_headed, frame_under, header_row, read_list

_CONFLICT = -100  # a preference this low declares a conflict
_CONFLICTED = re.compile(r"(?i)(?<!un)(?<!no )conflict|^(y|yes|1|true)$")


def recognise(grid: Grid) -> bool:
    return header_row(grid, "paper", "email", "preference") == 0


def read(grid: Grid, draft: Draft) -> None:
    frame = frame_under(grid, 0)
    value = column_headed(frame, "preference")
    marks = [
        cells for text, cells in zip(frame.header, frame.columns, strict=True) if fold(text) in ("conflict", "notes")
    ]
    scores = [re.sub(r"(?<=\d)[XYZxyz]$", "", cell.strip()) for cell in frame.columns[value]]  # less the expertise
    for r, score in enumerate(scores):
        if rough_value(score) <= _CONFLICT or any(_CONFLICTED.search(cells[r]) for cells in marks):
            scores[r] = "conflict"
    frame.columns = columns = [scores if c == value else cells for c, cells in enumerate(frame.columns)]
    for c in (c for c, text in enumerate(frame.header) if fold(text) == "conflict"):  # it is among the scores now
        frame.header[c], frame.hints[c], columns[c] = "", None, [""] * len(scores)
    draft.note("These are preferences from HotCRP, which leaves out people who have given none.", "--people adds them.")
    draft.options = replace(draft.options, values=not (draft.options.ranks or draft.options.chores))
    known = {"email": "person", "paper": "item", "preference": "values"}
    read_list(frame, draft, known, lift=True)
