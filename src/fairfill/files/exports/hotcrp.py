"""HotCRP: the committee's review preferences and conflicts, and its bulk-assignment CSV both ways."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from fairfill.base import fold
from fairfill.files.cells.grid import Grid
from fairfill.files.cells.numerals import rough_value
from fairfill.files.draft import Draft
from fairfill.files.exports.header import column_headed, frame_under, header_row, read_list

_CONFLICT = -100  # a preference this low declares a conflict
_CONFLICTED = re.compile(r"(?i)(?<!un)(?<!no )conflict|^(y|yes|1|true)$")
_UNCONFLICTED = re.compile(r"(?i)no(ne| conflict)?|.*unconflicted|0")
_CLEARING = re.compile(r"(clear|no|unassign)(review|conflict)")
_EVERYONE = ("", "#pc", "pc", "any", "all")
_REVIEWS = re.compile(r"(primary|secondary|optional|meta|pc|external)(review)?|review")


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
    frame.columns = [scores if c == value else cells for c, cells in enumerate(frame.columns)]
    draft.note("These are preferences from HotCRP, which leaves out people who have given none.", "--people adds them.")
    draft.options = replace(draft.options, values=not (draft.options.ranks or draft.options.chores))
    known = {"email": "person", "paper": "item", "preference": "values", "conflict": "unused"}
    read_list(frame, draft, known, lift=True)


class Marked(NamedTuple):
    """What one row of a list says of a pair."""

    row: int
    reviewer: str
    paper: str
    key: str | None  # "frozen", "forbidden", or None for neither
    kind: tuple[str, str] = ("", "")  # of a review: its action and round


def assignments(grid: Grid) -> list[Marked] | None:
    """What stands once all the rows are applied in order, if the grid is a list of assignments or of conflicts."""
    conflicts = header_row(grid, "paper", "email", "conflicttype") == 0
    if not conflicts and header_row(grid, "paper", "action", "email") != 0:
        return None
    frame, standing = frame_under(grid, 0), dict[tuple[str, str | None], dict[str, Marked]]()
    columns = {fold(text): cells for text, cells in zip(frame.header, frame.columns, strict=True)}
    for k, r in enumerate(frame.numbers):
        reviewer, paper = columns["email"][k].strip(), columns["paper"][k].strip()
        action = "conflict" if "action" not in columns else fold(columns["action"][k]).replace(" ", "")
        if action == "conflict" and "conflicttype" in columns and _UNCONFLICTED.fullmatch(columns["conflicttype"][k]):
            action = "clearconflict"
        undoing = _CLEARING.fullmatch(action)
        what = undoing[2] if undoing else action
        key = "frozen" if _REVIEWS.fullmatch(what) else "forbidden" if what == "conflict" else None
        pairs = standing.setdefault((paper, key), {})
        if not undoing:
            pairs[fold(reviewer)] = Marked(
                r, reviewer, paper, key, (action, columns["round"][k] if "round" in columns else "")
            )
        elif fold(reviewer) in _EVERYONE:
            pairs.clear()
        else:
            pairs.pop(fold(reviewer), None)
    return [marked for pairs in standing.values() for marked in pairs.values()]


def assignment_rows(
    pairs: list[tuple[str, str]], kinds: Mapping[tuple[str, str], tuple[str, str]], withdrawn: list[tuple[str, str]]
) -> list[list[str]]:
    """A review that exists keeps its kind and its round."""
    rows = [[paper, "clearreview", "", reviewer] for paper, reviewer in withdrawn]
    rows += [[paper, *kinds.get((reviewer, paper), ("primary", "")), reviewer] for paper, reviewer in pairs]
    width = 4 if any(row[2] for row in rows) else 3
    return [
        [paper, action, email, turn][:width]
        for paper, action, turn, email in [["paper", "action", "round", "email"], *rows]
    ]
