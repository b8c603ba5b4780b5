"""The most holders of an item, and the most items of an agent."""

from __future__ import annotations

from typing import Any, Self

from fairfill.base import Array, InputError, count, listing, quote
from fairfill.model.legend import Legend
from fairfill.model.limit import Limit
from fairfill.model.pairs import Order, Pairs
from fairfill.model.rules.rule import UNLIMITED, Bounded, Counts, read_counts, regroup_counts, write_counts


class Copies(Bounded):
    key = "item_capacities"

    def __init__(self, given: Any, legend: Legend) -> None:
        self._given = read_counts(given, legend.items, self.key, 1)
        self.most = self._given.numbers
        self.limits = (Limit.on("item", legend.shape, most=self.most, name="the number of copies"),)

    def write(self, legend: Legend) -> Any:
        return write_counts(self.most, legend.items, 1)

    @property
    def in_force(self) -> bool:
        return bool((self.most != 1).any())

    def too_much(self, limit: Limit, place: int, held: Pairs, legend: Legend) -> str:
        holders = listing(map(quote, legend.agents.pick(held.agents[held.items == place])))
        copies = count(int(self.most[place]), "copy", "copies")
        is_set = legend.unit is not None and (legend.unit == place).sum() > 1
        return f"{'The set ' * bool(is_set)}{quote(legend.items[place])} is given to {holders}, but it has {copies}."

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return type(self)(regroup_counts(self._given, unit, legend, self.key, 1), legend)

    def reordered(self, order: Order, old: Legend, new: Legend) -> Self:
        other = type(self)(order.of_items(self.most), new)
        other._given = Counts(*map(order.of_items, self._given))  # noqa: SLF001 - of the same class
        return other

    def vet(self, frozen: Pairs, legend: Legend) -> None:
        for violation in self.violations(frozen, legend):
            raise InputError(f"{violation} Promise it to fewer people, or say that there are more copies.")


class Loads(Bounded):
    key = "agent_capacities"

    def __init__(self, given: Any, legend: Legend) -> None:
        self.most = read_counts(given, legend.agents, self.key, UNLIMITED).numbers
        if (self.most < len(legend.items)).any():
            self.limits = (Limit.on("agent", legend.shape, most=self.most, name="the most items for a person"),)

    def write(self, legend: Legend) -> Any:
        return write_counts(self.most, legend.agents, UNLIMITED)

    @property
    def in_force(self) -> bool:
        return bool(self.limits)

    def too_much(self, limit: Limit, place: int, held: Pairs, legend: Legend) -> str:
        holding = count(int(held.sizes[place]), "item")
        return f"{legend.agent(place)} holds {holding} but may hold at most {self.most[place]}."

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return type(self)(self.most, legend)

    def reordered(self, order: Order, old: Legend, new: Legend) -> Self:
        return type(self)(self.most[order.agents], new)
