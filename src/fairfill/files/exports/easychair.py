"""EasyChair's bidding.csv: yes, maybe or conflict for each member and submission."""

from fairfill.files.cells.grid import Grid
from fairfill.files.draft import Draft
from fairfill.files.exports.header import frame_under, header_row, read_list

_HEADINGS = ("member name", "submission #", "bid")


def recognise(grid: Grid) -> bool:
    return header_row(grid, *_HEADINGS) == 0


def read(grid: Grid, draft: Draft) -> None:
    draft.note("These are bids from EasyChair. A submission that nobody bid on is not in them.")
    roles = {"member #": "person-id", "member name": "person", "submission #": "item", "bid": "values"}
    read_list(frame_under(grid, 0), draft, roles)
