"""The document of an instance with people or items taken out, or put in."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from fairfill.base import InputError
from fairfill.model import Instance, Name

_BY_PERSON = (
    "valuations",
    "approvals",
    "rankings",
    "frozen",
    "forbidden",
    "weights",
    "agent_capacities",
    "agent_minimums",
)


def without(instance: Instance, people: Collection[Name], items: Collection[Name]) -> dict[str, Any]:
    """What was assigned to those people is free again."""

    def kept(entry: Any) -> Any:
        if isinstance(entry, dict):
            return {item: kept(value) for item, value in entry.items() if item not in items}
        return [kept(x) for x in entry if isinstance(x, list) or x not in items] if isinstance(entry, list) else entry

    document = instance.to_dict()
    for key, entry in document.items():
        by_person = key in _BY_PERSON
        document[key] = {a: kept(row) for a, row in entry.items() if a not in people} if by_person else kept(entry)
    return document


def with_more(instance: Instance, people: Sequence[Name], items: Sequence[Name]) -> dict[str, Any]:
    """The new people want nothing, and nobody wants the new items."""
    if instance.kind == "rankings":
        raise InputError("the list names people or items that the rankings do not. Add them to the table first.")
    document = instance.to_dict()
    document["items"] += items
    document[instance.kind] |= {name: {} if instance.kind == "valuations" else [] for name in people}
    return document
