"""Google Forms: "Timestamp" first, and a grid question's rows as "Question [Row]"."""

from fairfill.base import fold
from fairfill.formats.cells.grid import Grid
from fairfill.formats.draft import Draft
from fairfill.formats.exports.header import frame_under
from fairfill.formats.exports.survey import read_survey
from fairfill.formats.roles import headings


def recognise(grid: Grid) -> bool:
    header = [fold(cell) for cell in grid.rows[0]] if grid.rows else []
    return header[:1] == ["timestamp"] and "item" not in map(headings.hint, header)


def read(grid: Grid, draft: Draft) -> None:
    read_survey(frame_under(grid, 0), draft, "Google Forms", [0])
