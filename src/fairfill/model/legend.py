"""The way back from indices and scaled integers to the user's names and numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from fairfill.base import Array, Number, exact, listing
from fairfill.model.names import Bundles, Name, Names, read_pairs
from fairfill.model.pairs import Pairs


@dataclass(frozen=True)
class Legend:
    agents: Names
    items: Names
    scale: int  # a stored integer is this many times the user's number
    kind: str  # as the preferences were given: "valuations", "approvals" or "rankings"
    task: str | None = None  # "estate", "chores", "places", "reviews" or "rent", if the document says
    currency: str | None = None  # likewise
    # With sets or divisible items, `items` are the things that are given whole, and a set is one of them.
    stated: Names | None = None
    unit: Array | None = None  # for each stated item: its index in `items`, or ~d if it is the d-th divisible one

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.agents), len(self.items)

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
        return listing(map(self.agent, self.agents.as_given(indices)))

    def some_items(self, indices: Iterable[int]) -> str:
        return listing(map(self.item, self.items.as_given(indices)))

    def amount(self, scaled: Number | np.integer[Any]) -> Number:
        return exact.simplify(Fraction(scaled if isinstance(scaled, Fraction) else int(scaled)) / self.scale)

    def figure(self, scaled: Number) -> str:
        amount = self.amount(scaled)
        return exact.in_cents(amount) if self.currency and not -1 < amount < 1 else exact.for_people(amount)

    @cached_property
    def divisible(self) -> list[Name]:
        return [] if self.stated is None or self.unit is None else self.stated.pick(np.flatnonzero(self.unit < 0))

    def bundles(self, pairs: Pairs, everyone: bool = True) -> Bundles:
        """A set's members are all listed, and so is a divisible item for everyone with a part."""
        if self.stated is None or self.unit is None:
            return {
                self.agents[i]: self.items.pick(pairs.bundle(i)) for i in range(pairs.n) if everyone or pairs.sizes[i]
            }
        parts = np.zeros((pairs.n, len(self.divisible)), bool) if pairs.parts is None else pairs.parts > 0
        held = np.hstack([pairs.matrix, parts[:, ::-1]])[:, self.unit]
        return {
            self.agents[i]: self.stated.pick(np.flatnonzero(row)) for i, row in enumerate(held) if everyone or row.any()
        }

    def parts(self, pairs: Pairs) -> dict[Name, dict[Name, int]]:
        rows = [()] * pairs.n if pairs.parts is None else pairs.parts.tolist()
        return {self.agents[i]: {self.divisible[d]: k for d, k in enumerate(row) if k} for i, row in enumerate(rows)}

    def pairs(self, bundles: object, place: str, repeats: bool = False) -> Pairs:
        return read_pairs(bundles, self.agents, self.items, place, repeats)
