"""HotCRP: the review preferences of the whole committee, and its bulk-assignment CSV both ways."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from fairfill.base import fold
from fairfill.formats.cells.grid import Grid
from fairfill.formats.cells.numerals import rough_value
from fairfill.formats.draft import Draft
from fairfill.formats.exports.header import column_headed, frame_under, header_row
from fairfill.formats.layouts.long import read_long

_CONFLICT = -100  # a preference this low declares a conflict
_REVIEWS = re.compile(r"(primary|secondary|optional|meta|pc|external)(review)?|review")


def recognise(grid: Grid) -> bool:
    return header_row(grid, "paper", "email", "preference") == 0


def read(grid: Grid, draft: Draft) -> None:
    frame, draft.topic = frame_under(grid, 0), "reviews"
    person, item, value = (column_headed(frame, name) for name in ("email", "paper", "preference"))
    scores = [re.sub(r"(?<=\d)[XYZxyz]$", "", cell.strip()) for cell in frame.columns[value]]  # less the expertise
    scores = ["conflict" if rough_value(cell) <= _CONFLICT else cell for cell in scores]
    frame.columns = [scores if c == value else cells for c, cells in enumerate(frame.columns)]
    draft.notes.append("These are preferences from HotCRP.")
    draft.options = replace(draft.options, values=True)
    read_long(frame, draft, person, item, value, lift=True)


def assignments(grid: Grid) -> Iterator[tuple[int, str, str, str | None]] | None:
    """(row, reviewer, paper, "frozen" or "forbidden" or None), if the grid is a list of assignments."""
    if header_row(grid, "paper", "action", "email") != 0:
        return None
    frame = frame_under(grid, 0)
    reviewers, papers, actions = (frame.columns[column_headed(frame, name)] for name in ("email", "paper", "action"))
    keys = [
        "frozen" if _REVIEWS.fullmatch(fold(a)) else "forbidden" if fold(a) == "conflict" else None for a in actions
    ]
    return zip(frame.numbers, reviewers, papers, keys, strict=True)


def assignment_rows(pairs: Iterable[tuple[str, str]]) -> list[list[str]]:
    return [["paper", "action", "email"], *([paper, "primary", reviewer] for paper, reviewer in pairs)]
