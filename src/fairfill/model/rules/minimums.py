"""The fewest holders of an item, and the fewest items of an agent."""

from __future__ import annotations

from typing import Any, Self

from fairfill.base import Array, count
from fairfill.model.legend import Legend
from fairfill.model.limit import Limit
from fairfill.model.pairs import Pairs
from fairfill.model.rules.rule import Bounded, Counts, read_counts, regroup_counts, write_counts


class _Minimums(Bounded):
    since = 2

    @property
    def in_force(self) -> bool:
        return bool(self.limits)

    def without_minimums(self, legend: Legend) -> Self:
        return type(self)({}, legend)


class ItemMinimums(_Minimums):
    key = "item_minimums"

    def __init__(self, given: Any, legend: Legend) -> None:
        self.least = read_counts(given, legend.items, self.key, 0).numbers
        if self.least.any():
            self.limits = (Limit.on("item", legend.shape, least=self.least, name="the fewest people for an item"),)

    def write(self, legend: Legend) -> Any:
        return write_counts(self.least, legend.items, 0)

    def too_little(self, limit: Limit, place: int, held: Pairs, legend: Legend) -> str:
        holders = count(int(held.counts[place]), "person", "people")
        return f"{legend.item(place)} goes to {holders} but needs {self.least[place]}."

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return type(self)(regroup_counts(Counts(self.least, self.least > 0), unit, legend, self.key, 0), legend)


class AgentMinimums(_Minimums):
    key = "agent_minimums"

    def __init__(self, given: Any, legend: Legend) -> None:
        self.least = read_counts(given, legend.agents, self.key, 0).numbers
        if self.least.any():
            self.limits = (Limit.on("agent", legend.shape, least=self.least, name="the fewest items for a person"),)

    def write(self, legend: Legend) -> Any:
        return write_counts(self.least, legend.agents, 0)

    def too_little(self, limit: Limit, place: int, held: Pairs, legend: Legend) -> str:
        return f"{legend.agent(place)} holds {count(int(held.sizes[place]), 'item')} but must hold {self.least[place]}."

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return type(self)(self.least, legend)
