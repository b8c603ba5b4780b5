"""One table by itself."""

from __future__ import annotations

from fairfill.base import fold
from fairfill.files.cells.grid import Grid, NoTable
from fairfill.files.draft import Draft
from fairfill.files.exports import recognised
from fairfill.files.frame import Frame, locate
from fairfill.files.lists import RESULT_HEADER
from fairfill.files.staffing import as_dated_duties
from fairfill.files.tables import read_table


def read_alone(grid: Grid, draft: Draft) -> None:
    """A known export is recognised by its whole header before any guessing starts."""
    if export := recognised(grid):
        export.read(grid, draft)
    else:
        read_frame(locate(grid, draft), draft)


def is_a_result(frame: Frame | None) -> bool:
    return frame is not None and list(map(fold, frame.header[:4])) == list(map(fold, RESULT_HEADER))


def read_frame(frame: Frame, draft: Draft) -> None:
    if is_a_result(frame):
        raise NoTable("this is a result, not a table of preferences. Pass it to `check`, or to `solve` as --frozen.")
    read_table(as_dated_duties(frame, draft) or frame, draft)
