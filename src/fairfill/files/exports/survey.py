"""What the survey tools' exports have in common: a row for each submission, with bookkeeping before the answers."""

from __future__ import annotations

import re
from collections.abc import Iterable

from fairfill.base import fold
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.tables import read_table

_ASKS_NAME = re.compile(r"(.* )?(your|full|child's|student's)( \w+)? name\b.*|name\W*|who are you\W*")
_ANONYMOUS = re.compile(r"an[oóô]n[iy]em?|an[oóô]n[iy]m\w*")
_NAMING = ("person", "name", "first-name", "last-name", "contact", "person-id")


def read_survey(frame: Frame, draft: Draft, tool: str, bookkeeping: Iterable[int]) -> None:
    """Columns of bookkeeping count only if they give a time, an address or a name."""
    own = set(bookkeeping)
    anonymous = {c for c in own if all(not cell or _ANONYMOUS.fullmatch(fold(cell)) for cell in frame.columns[c])}
    idle = {c for c in own if c in anonymous or frame.hints[c] not in ("time", "contact", "name")}
    for c, text in enumerate(frame.header):
        if c not in own and frame.hints[c] in (None, "name") and _ASKS_NAME.fullmatch(fold(text)[:200]):
            frame.hints[c] = "person"
    if not any(any(frame.columns[c]) for c in frame.having(*_NAMING) if c not in idle):
        frame.header.append("Respondent")
        frame.hints.append("person")
        frame.columns = [*frame.columns, [f"Respondent {r + 1}" for r in range(len(frame.numbers))]]
        draft.warn("the form asked for no name or address, so people are numbered by their rows.")
    draft.note(f"This is an export from {tool}.")
    read_table(frame, draft, "survey", dict.fromkeys(idle, "unused"))
