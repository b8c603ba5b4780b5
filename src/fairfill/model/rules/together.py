"""Sets of items that go whole to one agent. The methods see each set as one item, so this rule never binds them."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from fairfill.base import Array, InputError, quote
from fairfill.model.choices import Choices
from fairfill.model.containers import as_list
from fairfill.model.legend import Legend
from fairfill.model.pairs import Pairs
from fairfill.model.rules.rule import Rule


class Together(Rule):
    key, since = "together", 2

    def __init__(self, given: Any, legend: Legend) -> None:
        self.sets: list[Array] = []
        seen: set[int] = set()
        for members in as_list(
            [] if isinstance(given, dict) and not given else given, self.key, "a list of lists of items"
        ):
            found = legend.items.find_all(members, self.key)
            for item in found.tolist():
                if item in seen:
                    raise InputError(
                        f"{quote(legend.items[item])} is listed twice among the sets. Put each item in one set."
                    )
                seen.add(item)
            self.sets += [np.sort(found)] * (len(found) > 1)
        self.sets.sort(key=min)

    def write(self, legend: Legend) -> Any:
        return [legend.items.pick(members) for members in self.sets]

    @property
    def in_force(self) -> bool:
        return bool(self.sets)

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for members in self.sets:
            has = held.matrix[:, members]
            for i in np.flatnonzero(has.any(axis=1) & ~has.all(axis=1)).tolist()[:1]:
                yield f"{legend.some_items(members)} go together, but {legend.agent(i)} has only some of them."

    def encode(self, program: Choices) -> None:
        """Nothing is needed."""

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return type(self)([], legend)
