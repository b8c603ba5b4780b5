"""OpenReview's matcher files: paper, reviewer and a number, with no header."""

import re
from collections.abc import Callable
from dataclasses import replace

from fairfill.base import InputError, fold, quote
from fairfill.files.cells.grid import Grid, address
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft
from fairfill.files.exports.header import frame_under, read_list
from fairfill.files.exports.hotcrp_actions import Marked
from fairfill.model.notes import Setting

_REVIEWER = re.compile(r"~\S+\d|[^@\s]+@[^@\s]+")
_LOOKED_AT = 200
_CONSTRAINTS = {"-1": "forbidden", "1": "frozen", "0": None}


def recognise(grid: Grid) -> bool:
    """By the reviewers' IDs, or else by a first row of data whose paper or reviewer comes again."""
    rows = [row for row in grid.rows[:_LOOKED_AT] if any(row)]
    if not rows or not all(len(row) == 3 and numeral(row[2]) and not numeral(row[1]) for row in rows):
        return False
    return _has_ids(grid) or any(row[0] == rows[0][0] or row[1] == rows[0][1] for row in rows[1:])


def _has_ids(grid: Grid) -> bool:
    return all(_REVIEWER.fullmatch(row[1]) for row in grid.rows[:5] if any(row))


def read(grid: Grid, draft: Draft) -> None:
    if _has_ids(grid) or draft.options.layout or draft.options.role:
        draft.note("These are scores as OpenReview gives them: paper, reviewer and score.")
    else:
        text = "With no header, each row is taken as a paper, a reviewer and a score, as OpenReview gives them."
        swapped = Setting("role", "column A=person,column B=item")
        draft.guess(text, Setting("layout", "long"), "the people come first", swapped)
    stated = draft.options.ranks or draft.options.chores
    draft.options = replace(draft.options, values=not stated, decimal=draft.options.decimal or ".")
    roles = {"paper": "item", "reviewer": "person", "score": "values"}
    read_list(frame_under(grid, -1, list(roles)), draft, roles)


def is_constraints(grid: Grid) -> bool:
    marks = {row[2].strip() for row in grid.rows if len(row) == 3}
    return recognise(grid) and "-1" in marks and marks <= _CONSTRAINTS.keys()


def constraints(grid: Grid, is_reviewer: Callable[[str], bool]) -> list[Marked] | None:
    """What each row says, if the grid is a list of constraints."""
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
    return [
        Marked(r, row[who], row[1 - who], _CONSTRAINTS[row[2].removeprefix("+").removesuffix(".0")]) for r, row in rows
    ]
