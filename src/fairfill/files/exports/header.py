"""Finding an export's header, and the frame under it."""

from collections.abc import Iterable

from fairfill.base import fold, tidy
from fairfill.files import words
from fairfill.files.cells.grid import Grid, NoTable
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame, columns_of, compact
from fairfill.files.tables import read_table

_TITLE_ROWS = 5


def header_row(grid: Grid, *wanted: str) -> int | None:
    """The row that has all of these headings."""
    return next((r for r, row in enumerate(grid.rows[:_TITLE_ROWS]) if set(wanted) <= set(map(fold, row[:100]))), None)


def frame_under(grid: Grid, top: int, header: list[str] | None = None, rows: Iterable[int] | None = None) -> Frame:
    header = [tidy(cell) for cell in grid.rows[top]] if header is None else header
    numbers = [r for r in (range(top + 1, len(grid.rows)) if rows is None else rows) if any(grid.rows[r])]
    if not numbers:
        raise NoTable("the export has a header but no rows. Export it again once people have answered.")
    body = [grid.rows[r] for r in numbers]
    columns = columns_of(body, max(len(header), *map(len, body)))
    header = header + [""] * (len(columns) - len(header))
    return Frame(grid, top, header, [words.hint(cell) if cell else None for cell in header], compact(numbers), columns)


def column_headed(frame: Frame, *names: str) -> int:
    keys = [fold(heading) for heading in frame.header]
    return next(keys.index(name) for name in names if name in keys)


def read_list(frame: Frame, draft: Draft, roles: dict[str, str], lift: bool = False) -> None:
    """A conference's list of bids, with these roles for its headings. Any other column is a description."""
    draft.task = "reviews"
    read_table(
        frame, draft, "long", {c: roles.get(fold(text), "description") for c, text in enumerate(frame.header)}, lift
    )
