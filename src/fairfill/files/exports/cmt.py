"""Microsoft CMT's reviewer bids: Eager, Willing, In A Pinch, Not Entered or Not Willing, on a sheet for each track."""

from fairfill.files.cells.grid import Grid
from fairfill.files.draft import Draft
from fairfill.files.exports.header import frame_under, header_row, read_list


def _top(grid: Grid) -> int | None:
    return header_row(grid, "paper id", "reviewer email", "bid")


def recognise(grid: Grid) -> bool:
    return _top(grid) is not None


def joined(grids: list[Grid]) -> Grid:
    return Grid(grids[0].rows + [row for grid in grids[1:] for row in grid.rows[(_top(grid) or 0) + 1 :]])


def read(grid: Grid, draft: Draft) -> None:
    draft.note("These are bids from CMT. Conflicts are a separate export.", "Add them with --forbidden.")
    read_list(
        frame_under(grid, _top(grid) or 0), draft, {"reviewer email": "person", "paper id": "item", "bid": "values"}
    )
