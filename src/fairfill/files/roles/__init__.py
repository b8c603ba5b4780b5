"""The roles that a row or column can have. A role is one entry here, and its headings are in `words`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from fairfill.base import InputError, tidy
from fairfill.files.roles import limiting, standing, statements
from fairfill.files.roles.facts import Fact, Facts

_LABELLED = 50_000  # people or items up to which their cells are kept, for a table of limits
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
        Role("slot", "when each item takes place", ITEM, limiting.times),
        Role("day", "the day of each item", ITEM, limiting.times, "on_days"),
        Role("start", "when each item starts", ITEM, limiting.times, "at_hours"),
        Role("end", "when each item ends", ITEM, limiting.times, "at_hours"),
        Role("section", "what tells the sections of a course apart"),
        Role("course", "the course of which each item is a section", ITEM, limiting.one_of_each),
        Role("credits", "the credits or size of each item", ITEM, limiting.credits, "numeric"),
        Role("max-credits", "the most credits for each person", PERSON, limiting.sized("most"), "numeric"),
        Role("min-credits", "the fewest credits for each person", PERSON, limiting.sized("least"), "numeric"),
        Role("group", "the group or supervisor of each item", ITEM, statements.description),
        Role("per-person", "the most that one person takes from the group", ITEM, limiting.capped("agent")),
        Role("quota", "the most that is given out from the group", ITEM, limiting.capped(None)),
        Role("with", "who or what must stay together", EITHER, limiting.together, "wordy"),
        Role("priority", "who is served first", PERSON, standing.priority(None), "filled"),
        Role("lowest-first", "a priority, with the lowest first", PERSON, standing.priority(True)),
        Role("highest-first", "a priority, with the highest first", PERSON, standing.priority(False)),
        Role("already-had", "earlier gifts, or work already done", PERSON, standing.already_had, "numeric"),
        Role("rent", "the rent that all pay between them", PERSON, standing.rent, "uniform"),
        Role("on-top", "which bequests come on top of a share", ITEM, standing.on_top),
        Role("paid-first", "which debts come off the money first", ITEM, standing.paid_first),
        Role("sale-price", "what each item would sell for", ITEM, standing.sale_prices, "numeric"),
        Role("owed", "what is owed on each item", ITEM, standing.owed, "numeric"),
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
        state(facts, fact)


def state(facts: Facts, fact: Fact) -> None:
    """A fault is left in the draft."""
    role, noun = ROLES[fact.part.role], fact.subjects.noun
    if len(fact.subjects) <= _LABELLED:
        cells = dict(zip(fact.subjects.all, map(tidy, fact.cells), strict=True))
        facts.draft.labels["item" if noun == "item" else "person", fact.part.heading] = cells
        if noun != "item" and role.name in ("description", "priority"):
            facts.draft.details.setdefault("about_people", {})[fact.part.heading] = cells
    with facts.draft.going_on():
        if noun not in role.about and role.name not in IDLE:
            raise InputError(
                f"{fact.part} has a cell for each {noun}, so it cannot be {role.meaning}. Give it another --role."
            )
        if role.state:
            role.state(facts, fact)
