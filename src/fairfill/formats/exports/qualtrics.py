"""Qualtrics: a row of codes, a row of questions as "Question - Row", and perhaps a row of import ids."""

import re

from fairfill.base import fold, listing, tidy
from fairfill.formats.cells.grid import Grid
from fairfill.formats.draft import Draft
from fairfill.formats.exports.header import frame_under, header_row
from fairfill.formats.exports.survey import read_survey

_BOOKKEEPING = re.compile(
    r"(start|end|recorded)date|status|ipaddress|progress|duration.*|finished|responseid|recipient.*"
    r"|externalreference|location(latitude|longitude)|distributionchannel|userlanguage"
)


def recognise(grid: Grid) -> bool:
    return len(grid.rows) > 2 and header_row(grid, "startdate", "enddate", "responseid") == 0


def read(grid: Grid, draft: Draft) -> None:
    codes = [fold(cell) for cell in grid.rows[0]]
    top = 2 if "importid" in fold("".join(grid.rows[2][:1])) else 1
    header = [re.sub(r"^(.*) - (.+)$", r"\1 [\2]", tidy(cell)) for cell in grid.rows[1]]
    rows, dropped = list[int](), list[int]()
    for r in range(top + 1, len(grid.rows)):
        answer = dict(zip(codes, map(fold, grid.rows[r]), strict=False))
        real = answer.get("finished") not in ("0", "false") and answer.get("status") not in (
            "1",
            "survey preview",
            "spam",
        )
        (rows if real else dropped).append(r)
    if dropped:
        draft.warn(f"left out as unfinished or a preview: {listing((f'row {r + 1}' for r in dropped), most=40)}.")
    frame = frame_under(grid, top, header, rows)
    own = [c for c, code in enumerate(codes[: len(header)]) if _BOOKKEEPING.fullmatch(code)]
    for c in own:
        frame.hints[c] = {"enddate": "time", "recipientemail": "contact"}.get(codes[c])
    read_survey(frame, draft, "Qualtrics", own)
