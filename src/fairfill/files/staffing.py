"""A grid of dates down and duties across, whose cells say how many people each needs."""

from __future__ import annotations

from dataclasses import replace

from fairfill.base import fold, listing, quote
from fairfill.files.cells import dates
from fairfill.files.cells.marks import BLANK
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame

_HEADER = ["Date", "Duty", "Needed"]


def as_dated_duties(frame: Frame, draft: Draft) -> Frame | None:
    """With a row for each duty on each day, if it is such a grid. The people must be known, and head no column."""
    options, people = draft.options, set(map(fold, draft.options.people or draft.roll))
    duties = [c for c in range(1, len(frame.columns)) if frame.header[c] or any(frame.columns[c])]
    if not people or len(duties) < 2 or options.layout or options.role or options.ignore or options.values:
        return None
    if not all(
        frame.header[c] and frame.hints[c] in (None, "day") and fold(frame.header[c]) not in people for c in duties
    ):
        return None
    if not all(dates.written(cell.strip()) for cell in frame.columns[0]):
        return None
    cells = {(r, c): frame.columns[c][r].strip() for r in range(len(frame.numbers)) for c in duties}
    needs = {place: cell for place, cell in cells.items() if fold(cell) not in (*BLANK, "0")}
    if not needs or not all(cell.isdecimal() and len(cell) < 4 and int(cell) <= len(people) for cell in needs.values()):
        return None
    places, names = list(needs), listing(quote(frame.header[c]) for c in duties)
    draft.note(f"The cells under {names} say how many people each needs on each day.", "--layout changes that.")
    draft.task = "chores"
    return replace(
        frame,
        header=_HEADER,
        hints=["date", "item", "copies"],
        numbers=[frame.numbers[r] for r, _ in places],
        columns=[[frame.columns[0][r] for r, _ in places], [frame.header[c] for _, c in places], list(needs.values())],
        origin=lambda k, c: frame.cell(places[k][0], places[k][1] if c else 0),
    )
