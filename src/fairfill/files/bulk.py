"""The frame of a large CSV file whose values are all bare numbers or blanks, parsed without a string for each.

It only builds the frame. What the columns mean is decided as for any other sheet.
"""

import csv
import re
from dataclasses import replace

import numpy as np

from fairfill.base import Array, InputError, size_limits
from fairfill.files.cells import grid, numerals
from fairfill.files.cells.stored import Numbers
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame, locate

WORTHWHILE = 100_000  # characters
_HEAD = 24  # lines
_BATCH = 40_000  # cells that fit the processor's cache
_NAMING = ("assigned", "forbidden", "person", "set", "slot", "clashes")
_BARE = re.compile(r"(-?(0|[1-9][0-9]*)([.,][0-9]+)?)?")


class _NotSimple(Exception):
    pass


def frame(text: str, draft: Draft) -> Frame | None:
    """None whenever the file is not that simple."""
    if len(text) < WORTHWHILE:
        return None
    end = 0
    for _ in range(_HEAD):
        end = text.find("\n", end) + 1 or len(text)
    try:
        head = locate(grid.delimited(text[:end]), draft)
    except InputError:
        return None
    if len(head.grid.rows) != text.count("\n", 0, end) or not head.grid.separator.isascii():
        return None
    try:
        return _whole(head, text, draft)
    except _NotSimple:
        return None


def _whole(head: Frame, text: str, draft: Draft) -> Frame:
    bare, separator = _bare_columns(head), head.grid.separator
    mark = _proved_mark(head, bare)
    if mark and (mark == separator or draft.options.decimal not in (None, mark)):
        raise _NotSimple
    data = text.encode(errors="replace")
    data = data.replace(b"\r\n", b"\n") if b"\r" in data else data
    body = np.frombuffer(data if data.endswith(b"\n") else data + b"\n", np.uint8)
    if b"\r" in data or (b'"' in data and b' "' in data):
        raise _NotSimple
    start = 0
    for _ in range(head.top + 1):
        start = data.index(b"\n", start) + 1
    body = body[start - 1 :]
    fences, width = _fences(body, separator, len(head.columns)), len(head.columns)
    before, after = fences[:-1].reshape(-1, width), fences[1:].reshape(-1, width)
    step, run = _BATCH // len(bare) + 1, slice(bare.start, bare.stop)
    parts = [
        _numbers(body, before[r : r + step, run], after[r : r + step, run], mark) for r in range(0, len(after), step)
    ]
    numbers = np.concatenate(parts).T
    columns = [
        Numbers(numbers[c - bare.start]) if c in bare else _texts(body, before[:, c], after[:, c], separator)
        for c in range(width)
    ]
    if "" in columns[0]:  # perhaps an empty row, which must be left out
        raise _NotSimple
    if mark == "," and not draft.options.decimal:
        numerals.note_mark(draft, mark)
    if mark:  # it binds the cells that are still text too
        draft.options = replace(draft.options, decimal=mark)
    return replace(head, numbers=range(head.top + 1, head.top + 1 + len(after)), columns=columns)


def _bare_columns(head: Frame) -> range:
    # Names and row numbers stay text, so the run of numbers starts after the first column and any named one.
    named = max(head.having("item", "person", "name", "description", "number")[:2], default=0)
    bare = [
        c
        for c, cells in enumerate(head.columns)
        if c > named and head.hints[c] not in _NAMING and (any(cells) or not head.hints[c])
        if all(map(_BARE.fullmatch, cells[:4]))
    ]
    if not bare or bare[-1] - bare[0] >= len(bare):
        raise _NotSimple
    return range(bare[0], bare[-1] + 1)


def _proved_mark(head: Frame, bare: range) -> str:
    """The decimal mark, if the first rows have one that cannot be a thousands separator."""
    sample = "\t".join("\t".join(head.columns[c]) for c in bare[:50])
    proof = re.search(r"([.,])(?:[0-9]{1,2}|[0-9]{4,})(?:\t|$)", sample)
    return proof[1] if proof else ""


def _fences(body: Array, separator: str, width: int) -> Array:
    """The places of the separators and line ends, from the one before the first cell."""
    line_ends = body == ord("\n")
    rows = int(np.count_nonzero(line_ends)) - 1
    size_limits.check_cells(rows, width, "rows by columns")
    fences, quotes = np.flatnonzero(line_ends | (body == ord(separator))), np.flatnonzero(body == ord('"'))
    if len(quotes):
        fences = fences[np.searchsorted(quotes, fences) % 2 == 0]
    if len(fences) != rows * width + 1 or not line_ends[fences[::width]].all():
        raise _NotSimple
    return fences


def _numbers(body: Array, before: Array, after: Array, mark: str) -> Array:
    """Horner's rule on all the cells at once, one character at a time. A blank is NaN."""
    lengths = after - before - 1
    if (longest := int(lengths.max())) > 15:  # more digits than a float holds
        raise _NotSimple
    lengths, negative = lengths.astype(np.uint8), body.take(before + 1) == ord("-")
    values = np.zeros(lengths.shape, np.int32 if longest < 10 else np.int64)
    digits, marks, places = np.zeros((3, *lengths.shape), np.uint8)
    for k in range(longest):
        letters = body[k + 1 :].take(before, mode="clip")
        digit, inside = letters - np.uint8(ord("0")), lengths > k
        counts = (digit < 10) & inside
        values *= counts * np.uint8(9) + np.uint8(1)
        values += digit * counts
        digits += counts
        if mark:
            places += marks & counts
            marks += (letters == ord(mark)) & inside
    if ((digits + marks + negative != lengths) | (marks > 1) | (lengths > 0) & (digits == 0)).any():
        raise _NotSimple
    np.negative(values, out=values, where=negative)
    if not mark and lengths.all():
        return values
    return np.asarray(values / np.append(10.0 ** np.arange(15), np.nan).take(places + (lengths == 0) * np.uint8(15)))


def _texts(body: Array, before: Array, after: Array, separator: str) -> list[str]:
    """In batches, since each letter takes an index; and with one copy of a name that a long list repeats."""
    cells, copies = list[str](), dict[str, str]()
    for r in range(0, len(after), _BATCH):
        batch = _batch_of_texts(body, before[r : r + _BATCH], after[r : r + _BATCH], separator)
        cells += map(copies.setdefault, batch, batch)
    return cells


def _batch_of_texts(body: Array, before: Array, after: Array, separator: str) -> list[str]:
    sizes = after - before
    ends = sizes.cumsum()
    letters = body.take(np.arange(ends[-1]) + np.repeat(after + 1 - ends, sizes))
    letters[ends - 1] = ord("\n")
    joined = letters[:-1].tobytes().decode()
    cells = joined.split("\n")
    if '"' in joined:
        try:
            parsed = [row or [""] for row in csv.reader(cells, delimiter=separator)]
        except csv.Error:
            raise _NotSimple from None
        if len(parsed) != len(cells) or max(map(len, parsed)) > 1:
            raise _NotSimple
        cells = [cell for (cell,) in parsed]
    return grid.unguarded(cells)
