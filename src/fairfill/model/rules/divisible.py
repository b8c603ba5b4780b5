"""Items that come in equal parts, of which an agent may hold any number."""

import copy
from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from fairfill.base import Array, InputError, exact, quote
from fairfill.base.engines import Sum
from fairfill.model.choices import Choices
from fairfill.model.legend import Legend
from fairfill.model.names import by_name
from fairfill.model.pairs import Pairs
from fairfill.model.rules.rule import Rule


class Divisible(Rule):
    """As read, it knows only `stated`. `grouping` fills in who may hold each."""

    key, since = "divisible", 2

    def __init__(self, given: Any, legend: Legend) -> None:
        self.stated: dict[int, int] = {}
        for item, value in sorted(by_name(given, legend.items, self.key, "{item: parts}").items()):
            place = f"The number of parts of {quote(legend.items[item])}"
            parts = exact.number(value, place)
            if isinstance(value, bool) or parts.denominator != 1 or not 1 <= parts < exact.ROOM // len(legend.agents):
                raise InputError(
                    f"{place} is {quote(value)}. Use a whole number from 1 up, such as the number of cents."
                )
            self.stated[item] = int(parts)
        self.counts = np.array(list(self.stated.values()), np.int64)
        self.barred = np.zeros((len(legend.agents), len(self.counts)), bool)
        self.promised = np.full(len(self.counts), -1)  # who has all of it already

    def changed(self, **fields: Any) -> Self:
        other = copy.copy(self)
        vars(other).update(fields)
        return other

    def widened(self, old: Legend, new: Legend) -> Self:
        return self

    @property
    def open(self) -> Array:
        """[agent, divisible item]: whether she may hold parts of it."""
        return np.asarray(
            ~self.barred & ((self.promised < 0) | (self.promised == np.arange(len(self.barred))[:, None]))
        )

    @property
    def handed(self) -> Array:
        """The parts of each that a completion hands out."""
        return np.asarray(self.counts * self.open.any(axis=0))

    def write(self, legend: Legend) -> Any:
        return {legend.items[item]: parts for item, parts in self.stated.items()}

    @property
    def in_force(self) -> bool:
        return bool(len(self.counts))

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for i, d in np.argwhere((held.parts > 0) & ~self.open).tolist() if held.parts is not None else ():
            why = (
                "is forbidden for them"
                if self.barred[i, d]
                else f"is already assigned to {legend.agent(self.promised[d])}"
            )
            yield f"{legend.agent(i)} has part of {legend.divisible[d]}, which {why}."

    def encode(self, program: Choices) -> None:
        for d, total in enumerate(self.handed.tolist()):
            amounts = [program.integer(0, total) if may else Sum() for may in self.open[:, d]]
            program.require(Sum.total(amounts) - total)
            program.require(Sum.total(amounts) * -1 + total)
            program.amounts.append(amounts)
