"""EasyChair's bidding.csv: yes, maybe or conflict for each member and submission."""

from fairfill.formats.cells.grid import Grid
from fairfill.formats.draft import Draft
from fairfill.formats.exports.header import column_headed, frame_under, header_row
from fairfill.formats.layouts.long import read_long

_HEADINGS = ("member name", "submission #", "bid")


def recognise(grid: Grid) -> bool:
    return header_row(grid, *_HEADINGS) == 0


def read(grid: Grid, draft: Draft) -> None:
    frame, draft.topic = frame_under(grid, 0), "reviews"
    draft.notes.append("These are bids from EasyChair. A submission that nobody bid on is not in them.")
    person, item, bid = (column_headed(frame, name) for name in _HEADINGS)
    read_long(frame, draft, person, item, bid)
