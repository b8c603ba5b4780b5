"""What the survey tools' exports have in common: a row for each submission, with bookkeeping before the answers."""

import re
from collections.abc import Iterable
from dataclasses import replace

from fairfill.base import fold
from fairfill.formats.draft import Draft
from fairfill.formats.layouts.choices import choice_columns, read_choices
from fairfill.formats.layouts.wide import Wide
from fairfill.formats.roles.frame import Frame

_ASKS_NAME = re.compile(r"(.* )?(your|full|first)( \w+)? name\b.*|name\W*|who are you\W*")


def read_survey(frame: Frame, draft: Draft, tool: str, bookkeeping: Iterable[int]) -> None:
    """Columns of bookkeeping keep their hint only if they give a time, an address or a name."""
    own = set(bookkeeping)
    asked = [
        c
        for c, text in enumerate(frame.header)
        if c not in own and _ASKS_NAME.fullmatch(fold(text)[:200]) and any(frame.columns[c])
    ]
    for c in own:
        anonymous = set(map(fold, frame.columns[c])) <= {"", "anonymous"}
        if anonymous or frame.hints[c] not in ("time", "contact", "name"):
            frame.hints[c] = "number"
    for c in asked[:1]:
        frame.hints[c] = "person"
    if not frame.having("person", "name", "contact"):
        frame.header.append("Respondent")
        frame.hints.append("person")
        frame.columns = [*frame.columns, [f"Respondent {r + 1}" for r in range(len(frame.numbers))]]
        draft.warn("the form asked for no name or address, so people are numbered by their rows.")
    draft.notes.append(f"This is an export from {tool}.")
    if places := choice_columns(frame):
        read_choices(frame, draft, places)
    else:
        draft.options = replace(draft.options, layout=draft.options.layout or "people")
        Wide(frame, draft).read()
