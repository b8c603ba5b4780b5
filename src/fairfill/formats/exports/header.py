"""Finding an export's header, and the frame under it."""

import itertools
from collections.abc import Iterable

from fairfill.base import fold, tidy
from fairfill.formats.cells.grid import Grid, NoTable
from fairfill.formats.roles import headings
from fairfill.formats.roles.frame import Frame

_TITLE_ROWS = 5


def header_row(grid: Grid, *wanted: str) -> int | None:
    """The row that has all of these headings."""
    return next((r for r, row in enumerate(grid.rows[:_TITLE_ROWS]) if set(wanted) <= set(map(fold, row[:100]))), None)


def frame_under(grid: Grid, top: int, header: list[str] | None = None, rows: Iterable[int] | None = None) -> Frame:
    header = [tidy(cell) for cell in grid.rows[top]] if header is None else header
    numbers = [r for r in (range(top + 1, len(grid.rows)) if rows is None else rows) if any(grid.rows[r])]
    if not numbers:
        raise NoTable("the export has a header but no rows. Export it again once people have answered.")
    columns = list(itertools.zip_longest(*(grid.rows[r] for r in numbers), fillvalue=""))
    columns += [("",) * len(numbers)] * (len(header) - len(columns))
    header = header + [""] * (len(columns) - len(header))
    return Frame(grid, top, header, [headings.hint(cell) if cell else None for cell in header], numbers, columns)


def column_headed(frame: Frame, *names: str) -> int:
    keys = [fold(heading) for heading in frame.header]
    return next(keys.index(name) for name in names if name in keys)
