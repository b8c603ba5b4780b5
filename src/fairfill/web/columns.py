"""The page's table is a view of a document. Each fact is a field of the items or of the people."""

from __future__ import annotations

from typing import NamedTuple

from fairfill.model.document import KINDS, About, Document

SIDES: dict[About, str] = {"item": "items", "person": "people"}
PAIRS = ("assigned", "forbidden")  # these list people by their place, and every other field is text
# The numbers for all who have none of their own, by side and field.
DEFAULTS = {
    ("items", "copies"): "copies",
    ("items", "least"): "min_copies",
    ("people", "load"): "load",
    ("people", "least"): "min_load",
}
SWITCHES = ("or_cancel", "only_wanted", "approving")
AMOUNTS = ("cash", "rent", "selling_cost", "mix")
WORDS = ("title", "currency", "bequests", "equal_by", "fair_to", "since", "per_period", "repeat", "rest")


class Column(NamedTuple):
    about: About
    field: str
    role: str
    heading: str


# The fields of earlier versions have names of their own. Any other is named after its role.
_NAMED = [
    Column("item", "least", "min-copies", "Min copies"),
    Column("item", "parts", "divisible", "Divisible"),
    Column("item", "price", "sale-price", "Sale price"),
    Column("item", "top", "on-top", "On top"),
    Column("item", "first", "paid-first", "Paid first"),
    Column("item", "about", "description", "Description"),
    Column("person", "least", "min-load", "Min items"),
    Column("person", "credits", "max-credits", "Max credits"),
    Column("person", "had", "already-had", "Already had"),
    Column("person", "friends", "with", "Together with"),
    Column("person", "group", "description", "Group"),
]
_RENAMED = {(column.about, column.role) for column in _NAMED}
USUAL = _NAMED + [
    Column(about, role, role, kind.heading)
    for role, kind in KINDS.items()
    for about in kind.about
    if (about, role) not in _RENAMED
]


def columns_of(document: Document) -> list[Column]:
    """One for each fact. The first with a role takes that role's usual field."""
    free = {(column.about, column.role): column.field for column in USUAL}
    fields = [fact.role if fact.role in PAIRS else free.pop((fact.about, fact.role), "") for fact in document.facts]
    return [
        Column(fact.about, field or f"fact{k}", fact.role, fact.heading)
        for k, (fact, field) in enumerate(zip(document.facts, fields, strict=True))
    ]
