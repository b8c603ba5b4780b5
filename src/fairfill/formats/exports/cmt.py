"""Microsoft CMT's reviewer bids: Eager, Willing, In A Pinch, Not Entered or Not Willing, on a sheet for each track."""

from fairfill.formats.cells.grid import Grid
from fairfill.formats.draft import Draft
from fairfill.formats.exports.header import column_headed, frame_under, header_row
from fairfill.formats.layouts.long import read_long


def _top(grid: Grid) -> int | None:
    return header_row(grid, "paper id", "reviewer email", "bid")


def recognise(grid: Grid) -> bool:
    return _top(grid) is not None


def joined(grids: list[Grid]) -> Grid:
    return Grid(grids[0].rows + [row for grid in grids[1:] for row in grid.rows[(_top(grid) or 0) + 1 :]])


def read(grid: Grid, draft: Draft) -> None:
    frame, draft.topic = frame_under(grid, _top(grid) or 0), "reviews"
    draft.notes.append("These are bids from CMT. Conflicts are a separate export: add them with --forbidden.")
    frame.take_titles(draft)
    person, item, bid = (column_headed(frame, name) for name in ("reviewer email", "paper id", "bid"))
    read_long(frame, draft, person, item, bid)
