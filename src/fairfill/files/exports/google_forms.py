"""Google Forms: "Timestamp" first, and a grid question's rows as "Question [Row]"."""

from fairfill.files import words
from fairfill.files.cells.grid import Grid
from fairfill.files.draft import Draft
from fairfill.files.exports.header import frame_under
from fairfill.files.exports.survey import read_survey


def recognise(grid: Grid) -> bool:
    """Under a heading such as "Paper" it may be a list of bids, but "Class" is only where a pupil sits."""
    header = grid.rows[0] if grid.rows else []
    listed = any(words.hint(cell) == "item" and not words.is_a("cohort", cell) for cell in header)
    return bool(header) and words.hint(header[0]) == "time" and not listed


def read(grid: Grid, draft: Draft) -> None:
    read_survey(frame_under(grid, 0), draft, "Google Forms", [0])
