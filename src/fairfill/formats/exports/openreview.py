"""OpenReview's matcher files: paper, reviewer and a number, with no header."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from fairfill.base import InputError, fold, quote
from fairfill.formats.cells.grid import Grid, address
from fairfill.formats.cells.numerals import numeral
from fairfill.formats.draft import Draft
from fairfill.formats.exports.header import frame_under
from fairfill.formats.layouts.long import read_long

_REVIEWER = re.compile(r"~\S+\d|[^@\s]+@[^@\s]+")
_CONSTRAINTS = {"-1": "forbidden", "1": "frozen", "0": None}


def recognise(grid: Grid) -> bool:
    first = [row for row in grid.rows[:5] if any(row)]
    return bool(first) and all(len(row) == 3 and _REVIEWER.fullmatch(row[1]) and numeral(row[2]) for row in first)


def read(grid: Grid, draft: Draft) -> None:
    draft.topic, draft.options = "reviews", replace(draft.options, values=True, decimal=draft.options.decimal or ".")
    draft.notes.append("These are scores from OpenReview: paper, reviewer and score.")
    read_long(frame_under(grid, -1, ["paper", "reviewer", "score"]), draft, 1, 0, 2)


def constraints(grid: Grid, is_reviewer: Callable[[str], bool]) -> Iterator[tuple[int, str, str, str | None]] | None:
    """(row, reviewer, paper, "frozen" or "forbidden" or None), if the grid is a list of constraints."""
    rows = [(r, [cell.strip() for cell in row]) for r, row in enumerate(grid.rows) if any(row)]
    if not rows or any(len(row) != 3 for _, row in rows):
        return None
    header = rows[0][1]
    if not numeral(header[2]):
        if not re.fullmatch("constraints?", fold(header[2])) and not any(row[2] == "-1" for _, row in rows):
            return None
        rows = rows[1:]
    for r, row in rows:
        if row[2].removeprefix("+").removesuffix(".0") not in _CONSTRAINTS:
            raise InputError(
                f"cell {address(r, 2)}: {quote(row[2])} is no constraint. Use -1 to forbid, 1 to assign, or 0."
            )
    who = 0 if rows and is_reviewer(rows[0][1][0]) and not is_reviewer(rows[0][1][1]) else 1
    return ((r, row[who], row[1 - who], _CONSTRAINTS[row[2].removeprefix("+").removesuffix(".0")]) for r, row in rows)
