"""What a fact about people or items can be. A new kind is one entry here, and one step in `compiling`."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from fairfill.base import Number, exact

About: TypeAlias = Literal["person", "item"]
Amount: TypeAlias = int | float | str  # exact, as `exact.for_json` writes it
Cell: TypeAlias = int | float | str | list[str]
# "people" and "items" list names, "peers" names of the subject's own side, and "entries" labels or ranges.
Holds: TypeAlias = Literal[
    "number", "amount", "count", "parts", "flag", "label", "text", "date", "people", "items", "peers", "entries"
]
YES, NO, MONEY = "yes", "no", "money"
ITEM: tuple[About, ...] = ("item",)
PERSON: tuple[About, ...] = ("person",)
EITHER: tuple[About, ...] = ("item", "person")


class Kind(NamedTuple):
    about: tuple[About, ...]
    holds: Holds
    heading: str  # in a table of our own
    meaning: str  # finishes "This column is ..."
    key: str = ""  # the key of the numbers that its cells go into as they are


KINDS = {
    "assigned": Kind(ITEM, "people", "Assigned to", "what is already assigned"),
    "kept": Kind(PERSON, "entries", "Given earlier", "what an earlier round gave"),
    "forbidden": Kind(ITEM, "people", "Forbidden to", "what may not be assigned"),
    "open-to": Kind(ITEM, "entries", "Open to", "who may have each item"),
    "copies": Kind(ITEM, "count", "Copies", "the copies or seats of each item", "item_capacities"),
    "min-copies": Kind(ITEM, "count", "Min copies", "the fewest copies to hand out", "item_minimums"),
    "divisible": Kind(ITEM, "parts", "Divisible", "what can be split"),
    "set": Kind(ITEM, "label", "Set", "what goes together"),
    "clashes": Kind(ITEM, "items", "Clashes with", "what each item clashes with"),
    "slot": Kind(ITEM, "label", "Time slot", "when each item takes place"),
    "day": Kind(ITEM, "label", "Day", "the day of each item"),
    "start": Kind(ITEM, "label", "Start", "when each item starts"),
    "end": Kind(ITEM, "label", "End", "when each item ends"),
    "course": Kind(ITEM, "label", "Course", "the course of which each item is a section"),
    "credits": Kind(ITEM, "amount", "Credits", "the credits or size of each item"),
    "group": Kind(ITEM, "label", "Group", "the group or supervisor of each item"),
    "per-person": Kind(ITEM, "amount", "Max per person", "the most that one person takes from the group"),
    "quota": Kind(ITEM, "amount", "Max in group", "the most that is given out from the group"),
    "periods": Kind(ITEM, "entries", "Periods", "the periods in which each item occurs"),
    "date": Kind(ITEM, "date", "Date", "the date of each item"),
    "appraisal": Kind(ITEM, "number", "Appraisal", "an appraisal"),
    "owed": Kind(ITEM, "amount", "Owed", "what is owed on each item"),
    "debt": Kind(ITEM, "flag", "Debt", "which rows are debts, whatever their sign"),
    "tie": Kind(ITEM, "items", "Stays with", "the asset that each debt stays with"),
    "paid-first": Kind(ITEM, "flag", "Paid first", "which debts come off the money first"),
    "on-top": Kind(ITEM, "flag", "On top", "which bequests come on top of a share"),
    "sale-price": Kind(ITEM, "amount", "Sale price", "what each item would sell for"),
    "share": Kind(PERSON, "amount", "Entitlement", "each person's entitlement", "weights"),
    "load": Kind(PERSON, "count", "Max items", "the most items for each person", "agent_capacities"),
    "min-load": Kind(PERSON, "count", "Min items", "the fewest items for each person", "agent_minimums"),
    "max-credits": Kind(PERSON, "amount", "Max credits", "the most credits for each person"),
    "min-credits": Kind(PERSON, "amount", "Min credits", "the fewest credits for each person"),
    "priority": Kind(PERSON, "number", "Priority (highest first)", "who is served first", "priorities"),
    "already-had": Kind(PERSON, "number", "Already had", "earlier gifts, or work already done"),
    "budget": Kind(PERSON, "amount", "Can pay", "the most that each person can pay"),
    "away": Kind(PERSON, "entries", "Away", "when each person is away"),
    "apart": Kind(PERSON, "peers", "Apart from", "who must be kept apart"),
    "with": Kind(EITHER, "peers", "Together with", "who or what must stay together"),
    "description": Kind(EITHER, "text", "Description", "a description"),
}


def spelled(cell: Cell) -> str:
    """As it is typed into a table."""
    if isinstance(cell, list):
        return "; ".join(cell)
    return cell if isinstance(cell, str) else exact.spell(exact.number(cell, ""))


def amount(number: Number) -> Amount:
    return exact.for_json(number)
