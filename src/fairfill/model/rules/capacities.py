"""The most holders of an item, and the most items of an agent."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from fairfill.base import Array, InputError, count, listing, quote
from fairfill.model.choices import Choices
from fairfill.model.legend import Legend
from fairfill.model.pairs import Pairs
from fairfill.model.rules.rule import UNLIMITED, Rule, read_counts, regroup_counts, write_counts


class Copies(Rule):
    key = "item_capacities"

    def __init__(self, given: Any, legend: Legend) -> None:
        self._given = read_counts(given, legend.items, self.key, 1)
        self.most = self._given.numbers

    def write(self, legend: Legend) -> Any:
        return write_counts(self.most, legend.items, 1)

    @property
    def in_force(self) -> bool:
        return bool((self.most != 1).any())

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for item in np.flatnonzero(held.counts > self.most).tolist():
            holders = listing(map(quote, legend.agents.pick(held.agents[held.items == item])))
            copies = count(int(self.most[item]), "copy", "copies")
            is_set = legend.unit is not None and (legend.unit == item).sum() > 1
            yield f"{'The set ' * bool(is_set)}{quote(legend.items[item])} is given to {holders}, but it has {copies}."

    def encode(self, program: Choices) -> None:
        for item in np.flatnonzero(program.allowed.any(axis=0)).tolist():
            program.between(program.holders(item), 0, min(self.most[item], program.frozen.n))

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return type(self)(regroup_counts(self._given, unit, legend, self.key, 1), legend)

    def vet(self, frozen: Pairs, legend: Legend) -> None:
        for violation in self.violations(frozen, legend):
            raise InputError(f"{violation} Promise it to fewer people, or say that there are more copies.")


class Loads(Rule):
    key = "agent_capacities"

    def __init__(self, given: Any, legend: Legend) -> None:
        self.most, self._items = read_counts(given, legend.agents, self.key, UNLIMITED).numbers, len(legend.items)

    def write(self, legend: Legend) -> Any:
        return write_counts(self.most, legend.agents, UNLIMITED)

    @property
    def in_force(self) -> bool:
        return bool((self.most < self._items).any())

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for i in np.flatnonzero(held.sizes > self.most).tolist():
            yield f"{legend.agent(i)} holds {count(int(held.sizes[i]), 'item')} but may hold at most {self.most[i]}."

    def encode(self, program: Choices) -> None:
        for i in np.flatnonzero(self.most < self._items).tolist():
            program.between(program.size(i), 0, self.most[i])

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return type(self)(self.most, legend)
