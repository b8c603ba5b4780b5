"""Microsoft Forms: five fixed columns, then the questions. A ranking question is one cell, best first."""

import re

from fairfill.base import fold
from fairfill.files.cells.grid import Grid
from fairfill.files.draft import Draft
from fairfill.files.exports.header import frame_under
from fairfill.files.exports.survey import read_survey

_FIXED = ["id", "start time", "completion time", "email", "name"]
_BOOKKEEPING = re.compile(r"last modified time|total points|quiz feedback|(points|feedback) - .*")


def recognise(grid: Grid) -> bool:
    return bool(grid.rows) and [fold(cell) for cell in grid.rows[0][:5]] == _FIXED


def read(grid: Grid, draft: Draft) -> None:
    frame = frame_under(grid, 0)
    own = [c for c, heading in enumerate(frame.header) if c < len(_FIXED) or _BOOKKEEPING.fullmatch(fold(heading))]
    read_survey(frame, draft, "Microsoft Forms", own)
