"""Pairs that may never be assigned."""

import copy
from collections.abc import Iterator
from typing import Any, Self

from fairfill.base import Array, InputError, quote
from fairfill.model.choices import Choices
from fairfill.model.legend import Legend
from fairfill.model.pairs import Order, Pairs, regroup_pairs
from fairfill.model.rules.rule import Rule


class Forbidden(Rule):
    key = "forbidden"

    def __init__(self, given: Any, legend: Legend) -> None:
        self.pairs = legend.pairs(given, self.key, repeats=True)

    def write(self, legend: Legend) -> Any:
        return legend.bundles(self.pairs, everyone=False)

    @property
    def in_force(self) -> bool:
        return bool(len(self.pairs))

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for agent, item in held.where(held.among(self.pairs)):
            yield f"{legend.item(item)} is forbidden for {legend.agent(agent)}."

    def encode(self, program: Choices) -> None:
        """Nothing is needed: a forbidden pair gets no variable."""

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return self.of(regroup_pairs(self.pairs, unit, len(legend.items)))

    def reordered(self, order: Order, old: Legend, new: Legend) -> Self:
        return self.of(order.of_sorted_pairs(self.pairs))

    def of(self, pairs: Pairs) -> Self:
        other = copy.copy(self)
        other.pairs = pairs
        return other

    def vet(self, frozen: Pairs, legend: Legend) -> None:
        for agent, item in frozen.where(frozen.among(self.pairs)):
            raise InputError(
                f"{quote(legend.items[item])} is both frozen and forbidden for {quote(legend.agents[agent])}. "
                "Remove one of the two."
            )
