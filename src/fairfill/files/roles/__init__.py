"""The roles that a row or column can have: the kinds of fact, and those that give a table its shape."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from fairfill.base import InputError
from fairfill.files.roles import statements
from fairfill.files.roles.bounds import pair_bounds
from fairfill.files.roles.facts import Facts, RawFact
from fairfill.files.roles.priorities import priority
from fairfill.model.document import KINDS
from fairfill.model.document.kinds import EITHER, ITEM, PERSON


@dataclass(frozen=True)
class Role:
    name: str
    meaning: str  # finishes "This column is ..."
    about: tuple[str, ...] = ()  # what each of its cells is about; nothing, if it gives the table its shape
    state: Callable[[Facts, RawFact], object] | None = None  # puts it into the document
    cells: str = "anything"  # the property of `Line` that its cells must have for a heading to be believed


_SHAPING = {
    "person": "a person",
    "item": "an item",
    "names": "the names of the rows",
    "values": "the values, for all",
    "roll": "the list of those who take part",
    "choice": "a choice, or a list of things wanted",
    "ranking": "a list of items, best first",
    "person-id": "what tells people apart",
    "item-id": "what tells items apart",
    "time": "when the row was submitted",
    "section": "what tells the sections of a course apart",
    "score": "a second score for each pair",
    "total": "a total",
    "unused": "not to be used",
}
_EVIDENCE = {
    "day": "on_days",
    "start": "at_hours",
    "end": "at_hours",
    "with": "wordy",
    "apart": "wordy",
    "open-to": "wordy",
    "priority": "filled",
    "date": "dated",
    "away": "of_periods",
    "periods": "of_periods",
    "debt": "ticked",
    "tie": "wordy",
} | dict.fromkeys(("credits", "max-credits", "min-credits", "already-had", "sale-price", "owed", "budget"), "numeric")

ROLES = {name: Role(name, meaning) for name, meaning in _SHAPING.items()}
ROLES |= {
    name: Role(name, kind.meaning, kind.about, statements.fact, _EVIDENCE.get(name, "anything"))
    for name, kind in KINDS.items()
}
ROLES |= {
    role.name: role
    for role in (
        replace(ROLES["assigned"], about=EITHER, state=statements.pairs),
        replace(ROLES["forbidden"], about=EITHER, state=statements.pairs),
        replace(ROLES["appraisal"], about=EITHER, state=statements.appraisal),
        replace(ROLES["owed"], state=statements.owed),
        replace(ROLES["priority"], state=priority(None)),
        Role("lowest-first", "a priority, with the lowest first", PERSON, priority(True)),
        Role("highest-first", "a priority, with the highest first", PERSON, priority(False)),
        Role("promises", 'remarks such as "Given to Ann"', ITEM, statements.promises),
        Role("rent", "the rent that all pay between them", PERSON, statements.rent, "uniform"),
    )
}
IDLE = ("description", "total", "unused")  # these change no answer


def state_all(facts: Facts) -> None:
    for fact in pair_bounds(facts.listed):
        state(facts, fact)


def state(facts: Facts, fact: RawFact) -> None:
    """A fault is left in the draft."""
    role = ROLES[fact.part.role]
    with facts.draft.going_on():
        if fact.about not in role.about and role.name not in IDLE:
            raise InputError(
                f"{fact.part} has a cell for each {fact.about}, so it cannot be {role.meaning}. Give it another --role."
            )
        if role.state:
            role.state(facts, fact)
