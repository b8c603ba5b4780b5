"""The fewest holders of an item, and the fewest items of an agent."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from fairfill.base import Array, count
from fairfill.model.choices import Choices
from fairfill.model.legend import Legend
from fairfill.model.pairs import Pairs
from fairfill.model.rules.rule import Counts, Rule, read_counts, regroup_counts, write_counts


class _Minimums(Rule):
    since, when_full = 2, True
    least: Array

    @property
    def in_force(self) -> bool:
        return bool(self.least.any())


class ItemMinimums(_Minimums):
    key = "item_minimums"

    def __init__(self, given: Any, legend: Legend) -> None:
        self.least = read_counts(given, legend.items, self.key, 0).numbers

    def write(self, legend: Legend) -> Any:
        return write_counts(self.least, legend.items, 0)

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for g in np.flatnonzero(held.counts < self.least).tolist():
            yield (
                f"{legend.item(g)} goes to {count(int(held.counts[g]), 'person', 'people')} but needs {self.least[g]}."
            )

    def allows(self, held: Array, legend: Legend) -> Array:
        return np.asarray((held.sum(axis=1) >= self.least).all(axis=1))

    def encode(self, program: Choices) -> None:
        for item in np.flatnonzero(self.least).tolist():
            program.require(program.holders(item) - self.least[item])

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return type(self)(regroup_counts(Counts(self.least, self.least > 0), unit, legend, self.key, 0), legend)


class AgentMinimums(_Minimums):
    key = "agent_minimums"

    def __init__(self, given: Any, legend: Legend) -> None:
        self.least = read_counts(given, legend.agents, self.key, 0).numbers

    def write(self, legend: Legend) -> Any:
        return write_counts(self.least, legend.agents, 0)

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for i in np.flatnonzero(held.sizes < self.least).tolist():
            yield f"{legend.agent(i)} holds {count(int(held.sizes[i]), 'item')} but must hold {self.least[i]}."

    def allows(self, held: Array, legend: Legend) -> Array:
        return np.asarray((held.sum(axis=2) >= self.least).all(axis=1))

    def encode(self, program: Choices) -> None:
        for agent in np.flatnonzero(self.least).tolist():
            program.require(program.size(agent) - self.least[agent])
