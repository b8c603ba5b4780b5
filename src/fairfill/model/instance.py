"""The instance as users state it: validated once, then immutable."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base import exact
from fairfill.base.errors import InputError
from fairfill.base.exact import Array, Number
from fairfill.base.words import count, listing, quote, suggestion
from fairfill.model import tables
from fairfill.model.names import Bundles, Name, Names, as_list, by_name, read_pairs, write_pairs
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Approvals, Rankings
from fairfill.model.problem import Problem

FORMAT_VERSION = 1
_READERS = {"valuations": tables.valuations, "approvals": tables.approvals, "rankings": tables.rankings}
KEYS = (*_READERS, "items", "frozen", "forbidden", "weights", "item_capacities", "agent_capacities", "version")
_UNLIMITED = 10**12


class Instance:
    """Who wants what, and what is already settled.

    Takes the keys of the JSON document (docs/formats.md): exactly one of `valuations`, `approvals`
    and `rankings`, and optionally `items`, `frozen`, `forbidden`, `weights`, `item_capacities` and
    `agent_capacities`. Raises `InputError` for anything else, or for rules that contradict each other.
    """

    notes: tuple[str, ...] = ()  # from `read`: how the file was understood

    def __init__(self, /, **document: Any) -> None:
        document = _checked_keys(document)
        self._kind = next(key for key in _READERS if key in document)
        listed = Names(as_list(document["items"], "items", "a list of names"), "item") if "items" in document else None
        self._agents, self._items, preferences, self._scale = _READERS[self._kind](document[self._kind], listed)
        n, m = preferences.n, preferences.m
        self._weights = self._read_weights(document.get("weights", {}))
        self._copies = _capacities(document.get("item_capacities", {}), self._items, "item_capacities", 1)
        self._loads = _capacities(document.get("agent_capacities", {}), self._agents, "agent_capacities", _UNLIMITED)
        weights, _ = exact.common_scale(self._weights)
        self._problem = Problem(
            preferences,
            self._pairs(document.get("frozen", {}), "frozen"),
            read_pairs(document.get("forbidden", {}), self._agents, self._items, "forbidden", repeats=True),
            exact.integers(np.array(weights, object) // math.gcd(*weights), n),
            np.minimum(self._copies, n),
            np.minimum(self._loads, m),
        )
        self._check_frozen()

    @property
    def kind(self) -> str:
        """ "valuations", "approvals" or "rankings"."""
        return self._kind

    @property
    def agents(self) -> Sequence[Name]:
        return self._agents.all

    @property
    def items(self) -> Sequence[Name]:
        return self._items.all

    @property
    def frozen(self) -> Bundles:
        return self._bundles(self._problem.frozen, everyone=False)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document. A number that JSON cannot hold exactly is a string such as "1/3"."""
        problem, agents, items = self._problem, self.agents, self.items
        optional = {
            "frozen": self.frozen,
            "forbidden": self._bundles(problem.forbidden, everyone=False),
            "weights": {a: exact.for_json(w) for a, w in zip(agents, self._weights, strict=True) if w != 1},
            "item_capacities": {items[g]: int(self._copies[g]) for g in np.flatnonzero(self._copies != 1).tolist()},
            "agent_capacities": {
                agents[i]: int(self._loads[i]) for i in np.flatnonzero(self._loads < _UNLIMITED).tolist()
            },
        }
        return {"items": list(items), self._kind: self._table()} | {key: v for key, v in optional.items() if v}

    def __repr__(self) -> str:
        sizes = f"{count(len(self.agents), 'agent')}, {count(len(self.items), 'item')}"
        return f"<Instance: {self._kind}, {sizes}, {len(self._problem.frozen):,} frozen>"

    def _table(self) -> dict[Name, Any]:
        given = self._problem.preferences
        if isinstance(given, Approvals | Rankings):
            return {agent: self._items.pick(given.wish_list(i)) for i, agent in enumerate(self.agents)}
        rows = given.table.tolist()
        if self._scale > 1 or given.table.dtype == object:
            spelled = {value: exact.for_json(self._amount(value)) for value in set(given.table.ravel().tolist())}
            rows = [[spelled[value] for value in row] for row in rows]
        return {agent: dict(zip(self.items, row, strict=True)) for agent, row in zip(self.agents, rows, strict=True)}

    def _amount(self, scaled: Number | np.integer[Any]) -> Number:
        """An internal figure in the user's units."""
        return exact.simplify(Fraction(scaled if isinstance(scaled, Fraction) else int(scaled)) / self._scale)

    def _bundles(self, pairs: Pairs, everyone: bool = True) -> Bundles:
        return write_pairs(pairs, self._agents, self._items, everyone)

    def _pairs(self, bundles: object, place: str) -> Pairs:
        """Bundles that hold no more copies than exist."""
        pairs = read_pairs(bundles, self._agents, self._items, place)
        if len(over := np.flatnonzero(pairs.counts > self._copies)):
            holders = listing(map(quote, self._agents.pick(pairs.agents[pairs.items == over[0]])))
            raise InputError(
                f"{place}: {quote(self.items[over[0]])} is given to {holders}, but it has "
                f"{count(int(self._copies[over[0]]), 'copy', 'copies')}. Drop a holder, or raise item_capacities."
            )
        return pairs

    def _read_weights(self, given: object) -> list[Number]:
        weights: list[Number] = [1] * len(self.agents)
        for i, value in by_name(given, self._agents, "weights", "{agent: number}").items():
            weights[i] = exact.number(value, f"The weight of {quote(self.agents[i])}")
            if weights[i] <= 0:
                raise InputError(
                    f"The weight of {quote(self.agents[i])} is {quote(value)}. "
                    "Make it more than 0, or leave this agent out."
                )
        return weights

    def _check_frozen(self) -> None:
        frozen = self._problem.frozen
        if len(clash := frozen.where(frozen.among(self._problem.forbidden))):
            raise InputError(
                f"{quote(self.items[clash.items[0]])} is both frozen and forbidden for "
                f"{quote(self.agents[clash.agents[0]])}. Remove one of the two."
            )
        if len(over := np.flatnonzero(frozen.sizes > self._loads)):
            raise InputError(
                f"{quote(self.agents[over[0]])} has {count(int(frozen.sizes[over[0]]), 'frozen item')} but may hold "
                f"at most {self._loads[over[0]]}. Unfreeze some, or raise agent_capacities."
            )


def _checked_keys(document: dict[str, Any]) -> dict[str, Any]:
    for key in document:
        if key not in KEYS and key != "$schema":
            advice = suggestion(key, KEYS) or f" The keys are {listing(KEYS, most=12)}."
            raise InputError(f"Unknown key {quote(key)}.{advice}")
    document = {key: value for key, value in document.items() if value is not None}
    version = document.get("version", FORMAT_VERSION)
    if str(version) not in (f"{FORMAT_VERSION}", f"{FORMAT_VERSION}.0"):
        raise InputError(f"version is {quote(version)}, but this fairfill reads version {FORMAT_VERSION}. Upgrade it.")
    given = [key for key in _READERS if key in document]
    if len(given) != 1:
        raise InputError(f"Give exactly one of {listing(_READERS)}; found {listing(given) or 'none'}.")
    return document


def _capacities(given: object, names: Names, key: str, default: int) -> Array:
    """`{name: count}`, or one count for all."""

    def whole(value: object, place: str) -> int:
        amount = exact.number(value, place)
        if amount < 0 or amount.denominator != 1:
            raise InputError(f"{place} is {quote(value)}. Use a whole number, 0 or more.")
        return min(int(amount), _UNLIMITED)

    if not isinstance(given, Mapping):
        return np.full(len(names), whole(given, key))
    capacities = np.full(len(names), default)
    for index, value in by_name(given, names, key, "{name: count}").items():
        capacities[index] = whole(value, f"{key} of {quote(names[index])}")
    return capacities
