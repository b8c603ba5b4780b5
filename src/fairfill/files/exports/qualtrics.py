"""Qualtrics: a row of codes, a row of questions as "Question - Row", and perhaps a row of import ids."""

import re

from fairfill.base import fold, listing, tidy
from fairfill.files import words
from fairfill.files.cells.grid import Grid
from fairfill.files.cells.marks import is_no
from fairfill.files.draft import Draft
from fairfill.files.exports.header import frame_under, header_row
from fairfill.files.exports.survey import read_survey

_BOOKKEEPING = re.compile(
    r"(start|end|recorded)date|status|ipaddress|progress|duration.*|finished|responseid|recipient.*"
    r"|externalreference|location(latitude|longitude|accuracy)|distributionchannel|userlanguage|responseset|q_\w+"
)
_NO_ANSWER = re.compile(r"1|2|8|9|12|17|.*(preview|test|spam|vorschau|apercu|aperçu|previa|anteprima|voorbeeld).*")
_LEGACY_CODES = {
    "name": "recipientname",
    "emailaddress": "recipientemail",
    "externaldatareference": "externalreference",
}
_SKIPPED = re.compile(r"-99(\.0+)?")  # what the export can put for a question that was seen, and not answered


def recognise(grid: Grid) -> bool:
    return len(grid.rows) > 2 and header_row(grid, "startdate", "enddate", "responseid") in (0, *[1] * _is_legacy(grid))


def _is_legacy(grid: Grid) -> bool:
    """That export has V1, V2 and so on in its first row, and what they mean in the second."""
    return [fold(cell) for cell in grid.rows[0][:2]] == ["v1", "v2"]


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
    codes, legacy = [fold(cell) for cell in grid.rows[0]], _is_legacy(grid)
    labels = [tidy(cell) for cell in grid.rows[1]]
    if legacy:
        codes = [
            fold(label) if re.fullmatch(r"v\d+", code) else code for code, label in zip(codes, labels, strict=False)
        ]
        codes = [_LEGACY_CODES.get(code, code) for code in codes]
        labels = [re.sub(r"(?<=\S)-(?=\S)", " - ", label, count=1) for label in labels]
    top = 2 if "importid" in fold("".join(grid.rows[2][:1])) else 1
    header = _bracketed(codes, labels)
    rows, dropped = list[int](), list[int]()
    for r in range(top + 1, len(grid.rows)):
        answer = dict(zip(codes, map(fold, grid.rows[r]), strict=False))
        finished = answer.get("finished", "1")
        real = finished != "0" and not is_no(finished) and not _NO_ANSWER.fullmatch(answer.get("status", ""))
        (rows if real else dropped).append(r)
    if dropped:
        draft.warn(f"left out as unfinished, a test or spam: {listing((f'row {r + 1}' for r in dropped), most=40)}.")
    frame = frame_under(grid, top, header, rows)
    if any(_SKIPPED.fullmatch(cell) for cells in frame.columns for cell in cells):
        frame.columns = [["" if _SKIPPED.fullmatch(cell) else cell for cell in cells] for cells in frame.columns]
        draft.note("-99 is what Qualtrics puts for a question that was skipped, so it counts as a blank.")
    own = [c for c, code in enumerate(codes[: len(header)]) if _BOOKKEEPING.fullmatch(code)]
    for c in own:
        frame.hints[c] = {"enddate": "time", "recipientemail": "contact"}.get(codes[c])
    read_survey(frame, draft, "Qualtrics", own)
