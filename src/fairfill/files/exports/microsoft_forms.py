"""Microsoft Forms: five fixed columns, then the questions. A ranking question is one cell, best first.

The fixed headings are in the language of the account, so they are known by their cells.
"""

import re

from fairfill.base import fold, tidy
from fairfill.files import words
from fairfill.files.cells.grid import Grid
from fairfill.files.draft import Draft
from fairfill.files.exports.header import frame_under
from fairfill.files.exports.survey import read_survey

_FIXED = ["id", "start time", "completion time", "email", "name"]
_HINTS = ("number", "time", "time", "contact", "name")
_BOOKKEEPING = re.compile(r"total points|quiz feedback|(points|feedback) - .*|language")
_MOMENT = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\.?,?[ T]\d\d?[:.]\d\d.*")


def recognise(grid: Grid) -> bool:
    if len(grid.rows) < 2 or min(map(len, grid.rows[:2])) < len(_FIXED):
        return False
    header, first = grid.rows[0], [tidy(cell) for cell in grid.rows[1][: len(_FIXED)]]
    timed = first[0].isdigit() and all(map(_MOMENT.fullmatch, first[1:3]))
    return [fold(cell) for cell in header[:5]] == _FIXED or (
        fold(header[0]) == "id" and timed and not first[3].isdigit()
    )


def read(grid: Grid, draft: Draft) -> None:
    frame = frame_under(grid, 0)
    own = [c for c, heading in enumerate(frame.header) if c < len(_FIXED) or _BOOKKEEPING.fullmatch(fold(heading))]
    frame.hints[: len(_FIXED)] = _HINTS
    following = frame.columns[len(_FIXED) : len(_FIXED) + 1]
    if following and all(not cell or _MOMENT.fullmatch(cell) for cell in following[0]):  # when it was last changed
        own.append(len(_FIXED))
        frame.hints[len(_FIXED)] = "time"
    for c, heading in enumerate(frame.header):  # headings must differ, so a question "Name" is "Name2"
        if c not in own and fold(stem := heading.rstrip("0123456789")) in map(fold, frame.header[: len(_FIXED)]):
            frame.hints[c] = words.hint(stem) or frame.hints[[*map(fold, frame.header)].index(fold(stem))]
    read_survey(frame, draft, "Microsoft Forms", own)
