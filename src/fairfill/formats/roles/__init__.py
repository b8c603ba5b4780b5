"""The roles that a row or column can have. A role is one entry here, and its headings are in `words`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from fairfill.base import InputError
from fairfill.formats.roles import statements
from fairfill.formats.roles.facts import Fact, Facts

ITEM, PERSON, EITHER = ("item",), ("person",), ("item", "person")


@dataclass(frozen=True)
class Role:
    name: str
    meaning: str  # finishes "This column is ..."
    about: tuple[str, ...] = ()  # what each of its cells is about; nothing, if it gives the table its shape
    state: Callable[[Facts, Fact], None] | None = None  # puts it into the document
    cells: str = "anything"  # the property of `Line` that its cells must have for a heading to be believed


ROLES = {
    role.name: role
    for role in (
        Role("person", "a person"),
        Role("item", "an item"),
        Role("names", "the names of the rows"),
        Role("values", "the values, for all"),
        Role("roll", "the list of those who take part"),
        Role("choice", "a choice, or a list of things wanted"),
        Role("ranking", "a list of items, best first"),
        Role("person-id", "what tells people apart"),
        Role("item-id", "what tells items apart"),
        Role("time", "when the row was submitted"),
        Role("assigned", "what is already assigned", EITHER, statements.pairs("frozen")),
        Role("promises", 'remarks such as "Given to Ann"', ITEM, statements.promises),
        Role("forbidden", "what may not be assigned", EITHER, statements.pairs("forbidden")),
        Role("copies", "the copies or seats of each item", ITEM, statements.counts("item_capacities")),
        Role("min-copies", "the fewest copies to hand out", ITEM, statements.counts("item_minimums")),
        Role("divisible", "what can be split", ITEM, statements.divisible),
        Role("set", "what goes together", ITEM, statements.sets),
        Role("slot", "when each item takes place", ITEM, statements.slots),
        Role("clashes", "what each item clashes with", ITEM, statements.clashes),
        Role("share", "each person's entitlement", PERSON, statements.shares),
        Role("load", "the most items for each person", PERSON, statements.counts("agent_capacities")),
        Role("min-load", "the fewest items for each person", PERSON, statements.counts("agent_minimums")),
        Role("appraisal", "an appraisal", EITHER, statements.description),
        Role("description", "a description", EITHER, statements.description),
        Role("total", "a total"),
        Role("unused", "not to be used"),
    )
}
IDLE = ("appraisal", "description", "total", "unused")  # these change no answer


def state_all(facts: Facts) -> None:
    for fact in facts.listed:
        role, noun = ROLES[fact.part.role], fact.subjects.noun
        with facts.draft.going_on():
            if noun not in role.about and role.name not in IDLE:
                raise InputError(
                    f"{fact.part} has a cell for each {noun}, so it cannot be {role.meaning}. Give it another --role."
                )
            if role.state:
                role.state(facts, fact)
