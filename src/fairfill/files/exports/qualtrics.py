"""Qualtrics: a row of codes, a row of questions as "Question - Row", and perhaps a row of import ids."""

import re

from fairfill.base import fold, listing, tidy
from fairfill.files import words
from fairfill.files.cells.grid import Grid
from fairfill.files.draft import Draft
from fairfill.files.exports.header import frame_under, header_row
from fairfill.files.exports.survey import read_survey

_BOOKKEEPING = re.compile(
    r"(start|end|recorded)date|status|ipaddress|progress|duration.*|finished|responseid|recipient.*"
    r"|externalreference|location(latitude|longitude)|distributionchannel|userlanguage"
)
_NO_ANSWER = re.compile(r"1|2|8|9|12|17|.*(preview|test|spam).*")


def recognise(grid: Grid) -> bool:
    return len(grid.rows) > 2 and header_row(grid, "startdate", "enddate", "responseid") == 0


def _bracketed(codes: list[str], headings: list[str]) -> list[str]:
    """The rows of one question share its text up to a dash. Any later dash is part of an item's name."""
    questions = [code.rpartition("_")[0] for code in codes]
    for c, (question, heading) in enumerate(zip(questions, texts := list(headings), strict=False)):
        family = [text for other, text in zip(questions, texts, strict=False) if other == question]
        pieces = [text.split(" - ") for text in family]
        stem = " - ".join(pieces[0][: min(words.shared_start(pieces), len(pieces[0]) - 1) if family[1:] else 1])
        if question and stem and stem != heading:
            headings[c] = f"{stem} [{heading[len(stem) + 3 :]}]"
    return headings


def read(grid: Grid, draft: Draft) -> None:
    codes = [fold(cell) for cell in grid.rows[0]]
    top = 2 if "importid" in fold("".join(grid.rows[2][:1])) else 1
    header = _bracketed(codes, [tidy(cell) for cell in grid.rows[1]])
    rows, dropped = list[int](), list[int]()
    for r in range(top + 1, len(grid.rows)):
        answer = dict(zip(codes, map(fold, grid.rows[r]), strict=False))
        real = answer.get("finished") not in ("0", "false") and not _NO_ANSWER.fullmatch(answer.get("status", ""))
        (rows if real else dropped).append(r)
    if dropped:
        draft.warn(f"left out as unfinished, a test or spam: {listing((f'row {r + 1}' for r in dropped), most=40)}.")
    frame = frame_under(grid, top, header, rows)
    own = [c for c, code in enumerate(codes[: len(header)]) if _BOOKKEEPING.fullmatch(code)]
    for c in own:
        frame.hints[c] = {"enddate": "time", "recipientemail": "contact"}.get(codes[c])
    read_survey(frame, draft, "Qualtrics", own)
