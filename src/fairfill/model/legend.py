"""The way back from indices and scaled integers to the user's names and numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base import Number, exact, listing
from fairfill.model.names import Bundles, Names, read_pairs
from fairfill.model.pairs import Pairs


@dataclass(frozen=True)
class Legend:
    agents: Names
    items: Names
    scale: int  # a stored integer is this many times the user's number
    kind: str  # as the preferences were given: "valuations", "approvals" or "rankings"
    topic: str | None = None  # "estate", "chores", "courses" or "reviews", if the file said so

    @property
    def ordinal(self) -> bool:
        return self.kind == "rankings"

    def agent(self, index: int) -> str:
        name = self.agents[index]
        return name if isinstance(name, str) else f"Agent {name}"

    def item(self, index: int) -> str:
        name = self.items[index]
        return name if isinstance(name, str) else f"item {name}"

    def some_agents(self, indices: Iterable[int]) -> str:
        return listing(self.agent(int(i)) for i in indices)

    def some_items(self, indices: Iterable[int]) -> str:
        return listing(self.item(int(g)) for g in indices)

    def amount(self, scaled: Number | np.integer[Any]) -> Number:
        return exact.simplify(Fraction(scaled if isinstance(scaled, Fraction) else int(scaled)) / self.scale)

    def figure(self, scaled: Number) -> str:
        return exact.for_people(self.amount(scaled))

    def bundles(self, pairs: Pairs, everyone: bool = True) -> Bundles:
        return {self.agents[i]: self.items.pick(pairs.bundle(i)) for i in range(pairs.n) if everyone or pairs.sizes[i]}

    def pairs(self, bundles: object, place: str, repeats: bool = False) -> Pairs:
        return read_pairs(bundles, self.agents, self.items, place, repeats)
