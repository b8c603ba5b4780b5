"""Any bound on a sum, as the user states it: credits, quotas, "one senior reviewer", "five pupils or none"."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from fairfill.base import Array, InputError, Number, exact, listing, quote, suggestion
from fairfill.model.containers import as_list, is_series
from fairfill.model.legend import Legend
from fairfill.model.limit import Each, Limit
from fairfill.model.names import by_name
from fairfill.model.rules.rule import Bounded

_KEYS = ("name", "each", "agents", "items", "least", "most", "or_none")


class Stated(NamedTuple):
    """One entry of the document, in indices."""

    label: str  # for messages
    name: str | None
    each: Each
    agents: Array | None
    items: Array | None
    sizes: list[Number] | None  # of `items`
    least: Number | None
    most: Number | None
    or_none: bool


class Limits(Bounded):
    key, since = "limits", 3

    def __init__(self, given: Any, legend: Legend) -> None:
        entries = as_list([] if isinstance(given, dict) and not given else given, self.key, "a list of limits")
        self.stated = [_read(entry, number, legend) for number, entry in enumerate(entries, 1)]
        self.limits = tuple(_scaled(stated, legend) for stated in self.stated)

    def write(self, legend: Legend) -> Any:
        return [_written(stated, legend) for stated in self.stated]

    @property
    def in_force(self) -> bool:
        return bool(self.limits)

    @property
    def sized(self) -> bool:
        return any(stated.sizes is not None for stated in self.stated)

    def without_minimums(self, legend: Legend) -> Self:
        other = copy.copy(self)
        other.limits = tuple(limit.without_minimum() for limit in self.limits)
        return other

    def widened(self, old: Legend, new: Legend) -> Self:
        return type(self)([{"items": list(old.items.all)} | entry for entry in self.write(old)], new)

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        other = copy.copy(self)
        other.stated = [_regrouped(stated, unit, legend) for stated in self.stated]
        other.limits = tuple(_scaled(stated, legend) for stated in other.stated)
        return other


def _read(entry: object, number: int, legend: Legend) -> Stated:
    if not isinstance(entry, Mapping):
        raise InputError(f'Limit {number} must look like {{"each": "agent", "most": 3}}, not {quote(entry)}.')
    entry = {key: value for key, value in entry.items() if value is not None}
    name = str(entry["name"]) if "name" in entry else None
    label = f"The limit {quote(name)}" if name else f"Limit {number}"
    for key in (key for key in entry if key not in _KEYS):
        advice = suggestion(key, _KEYS) or f" The keys are {listing(_KEYS)}."
        raise InputError(f"{label} has the unknown key {quote(key)}.{advice}")
    each, or_none = entry.get("each"), entry.get("or_none", False)
    if each is not None and not (isinstance(each, str) and each in ("agent", "item")):
        raise InputError(f'{label}: each is {quote(each)}. Use "agent" or "item", or leave it out for one sum in all.')
    if not isinstance(or_none, bool | np.bool_):
        raise InputError(f"{label}: or_none is {quote(or_none)}. Use true or false.")
    least, most = (_amount(entry[key], f"{label}: {key}") if key in entry else None for key in ("least", "most"))
    if least is None and most is None:
        raise InputError(f"{label} bounds nothing. Give it a least, a most or both.")
    if least is not None and most is not None and least > most:
        raise InputError(f"{label}: the least, {exact.spell(least)}, is above the most. Swap them, or change one.")
    agents = np.unique(legend.agents.find_all(entry["agents"], f"{label}: agents")) if "agents" in entry else None
    items, sizes = _items(entry["items"], f"{label}: items", legend) if "items" in entry else (None, None)
    return Stated(label, name, each, agents, items, sizes, least, most, bool(or_none))  # type: ignore[arg-type]


def _amount(given: object, place: str) -> Number:
    amount = exact.number(given, place)
    if amount < 0 or isinstance(given, bool):
        raise InputError(f"{place} is {quote(given)}. Use a number, 0 or more.")
    return amount


def _items(given: object, place: str, legend: Legend) -> tuple[Array, list[Number] | None]:
    if not isinstance(given, Mapping) and not is_series(given):
        return np.unique(legend.items.find_all(given, place)), None
    sizes = {}
    for item, size in sorted(by_name(given, legend.items, place, "{item: size}").items()):
        sizes[item] = exact.number(size, f"{place}: the size of {quote(legend.items[item])}")
        if sizes[item] <= 0:
            raise InputError(
                f"{place}: the size of {quote(legend.items[item])} is {quote(size)}. "
                "Make it more than 0, or leave the item out."
            )
    return np.array(list(sizes), np.int64), list(sizes.values())


def _scaled(stated: Stated, legend: Legend) -> Limit:
    """Sums are whole multiples of the unit, so the bounds round inwards."""
    n, m = legend.shape
    agents = None if stated.agents is None else np.isin(np.arange(n), stated.agents)
    sizes, unit = None, 1
    if stated.items is not None:
        whole, unit = exact.common_scale(stated.sizes or [1] * len(stated.items))
        sizes = np.zeros(m, exact.integers(whole).dtype)
        sizes[stated.items] = whole
    least = -(-(stated.least or 0) * unit // 1)
    most = None if stated.most is None else int(stated.most * unit // 1)
    return Limit.on(stated.each, (n, m), agents, sizes, int(least), most, stated.or_none, stated.label, unit)


def _written(stated: Stated, legend: Legend) -> dict[str, Any]:
    items: Any = None if stated.items is None else legend.items.pick(stated.items)
    entry = {
        "name": stated.name,
        "each": stated.each,
        "agents": None if stated.agents is None else legend.agents.pick(stated.agents),
        "items": items if stated.sizes is None else dict(zip(items, map(exact.for_json, stated.sizes), strict=True)),
        "least": None if stated.least is None else exact.for_json(stated.least),
        "most": None if stated.most is None else exact.for_json(stated.most),
        "or_none": stated.or_none or None,
    }
    return {key: value for key, value in entry.items() if value is not None}


def _regrouped(stated: Stated, unit: Array, legend: Legend) -> Stated:
    """A set counts once, or at the sum of its members' sizes."""
    if stated.items is None:
        return stated
    assert legend.stated is not None
    merged: dict[int, Number] = {}
    for item, size in zip(stated.items.tolist(), stated.sizes or [1] * len(stated.items), strict=True):
        if unit[item] < 0:
            name = quote(legend.stated[item])
            raise InputError(
                f"{stated.label} counts {name}, which is divisible. Parts count towards no limit: drop it."
            )
        merged[int(unit[item])] = merged.get(int(unit[item]), 0) + size
    sizes = None if stated.sizes is None else list(merged.values())
    return stated._replace(items=np.array(list(merged), np.int64), sizes=sizes)
