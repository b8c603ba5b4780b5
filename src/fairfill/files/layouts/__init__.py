"""Carries out a whole reading. Nothing here guesses a role: each filled cell is used, or has been declared unused."""

from __future__ import annotations

from fairfill.base import InputError
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.layouts.choices import read_choices
from fairfill.files.layouts.long import read_long
from fairfill.files.layouts.wide import read_wide
from fairfill.files.reading_plan import LAYOUTS, Reading
from fairfill.files.roles import ROLES, state_all

# The roles that give each layout its shape: of its columns, and of its rows.
_SHAPES = {
    "items": (("names", "person", "values", "roll", "item-id", "section"), ("item",)),
    "people": (("names", "item", "time", "person-id"), ("person",)),
    "choices": (("names", "choice", "ranking", "time", "person-id"), ("person",)),
    "long": (("person", "item", "values", "score", "person-id", "item-id"), ("person",)),
}


def carry_out(frame: Frame, reading: Reading, draft: Draft, lift: bool = False) -> None:
    """With `lift`, negative numbers in a list are low scores and not chores."""
    for parts, shaping in zip((reading.columns, reading.rows), _SHAPES[reading.layout], strict=True):
        for part in parts.values():
            usable = ROLES[part.role].about and (parts is reading.columns or reading.layout in ("items", "people"))
            if not usable and part.role not in (*shaping, "total", "unused", "description"):
                meaning, each = ROLES[part.role].meaning, LAYOUTS[reading.layout]
                draft.faults.append(InputError(f"{part} cannot be {meaning}, since each row is {each}. Set --layout."))
    with draft.going_on():
        if reading.layout == "long":
            facts = read_long(frame, reading, draft, lift)
        else:
            facts = (read_choices if reading.layout == "choices" else read_wide)(frame, reading, draft)
        if not draft.document.people:  # the values were refused, and the other faults are wanted too
            draft.document.people, draft.document.items = list(facts.people.all), list(facts.items.all)
        state_all(facts)
    draft.honoured.add("people")
