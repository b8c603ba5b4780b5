"""Items of which nobody holds both, such as courses that meet at the same hour."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Self

import numpy as np

from fairfill.base import Array, InputError, limits, quote
from fairfill.model.choices import Choices
from fairfill.model.legend import Legend
from fairfill.model.names import Name, read_pairs
from fairfill.model.pairs import Pairs
from fairfill.model.rules.rule import Rule


class Clashes(Rule):
    key, since = "item_conflicts", 2

    def __init__(self, given: Any, legend: Legend) -> None:
        listed = read_pairs(given, legend.items, legend.items, self.key, repeats=True)
        listed = listed.where(listed.agents != listed.items)
        if len(listed):
            limits.check_cells(listed.m, listed.m, "items by items that clash")
        self._matrix = (listed.matrix | listed.matrix.T) if len(listed) else None

    @property
    def matrix(self) -> Array:
        assert self._matrix is not None
        return np.asarray(self._matrix)

    def write(self, legend: Legend) -> Any:
        later = np.triu(self.matrix) if self.in_force else ()
        return {legend.items[g]: legend.items.pick(np.flatnonzero(row)) for g, row in enumerate(later) if row.any()}

    @property
    def in_force(self) -> bool:
        return self._matrix is not None

    @cached_property
    def slots(self) -> Array:
        """A label for each item, such that items with the same label all clash. Flows can keep these apart."""
        slots = np.arange(len(self.matrix))
        unplaced = np.asarray(self.matrix.any(axis=1))
        for first in np.flatnonzero(unplaced).tolist():
            joining = self.matrix[first] & unplaced & unplaced[first]
            unplaced[first] = False
            while joining.any():
                item = int(joining.argmax())
                slots[item], unplaced[item] = first, False
                joining &= self.matrix[item]
        return slots

    @cached_property
    def across_slots(self) -> Array:
        """The clashes that `slots` misses, as rows of two items."""
        return np.argwhere(np.triu(self.matrix) & (self.slots[:, None] != self.slots))

    def blocked(self, held: Array) -> Array:
        """For bundles as rows: the items that clash with one of them."""
        return np.asarray(held.astype(np.float32) @ self.matrix.astype(np.float32) > 0)

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for i in (
            np.flatnonzero((self.blocked(held.matrix) & held.matrix).any(axis=1)).tolist() if self.in_force else ()
        ):
            bundle = held.bundle(i)
            g, h = bundle[np.argwhere(self.matrix[np.ix_(bundle, bundle)])[0]]
            yield f"{legend.agent(i)} has both {legend.item(g)} and {legend.item(h)}, which clash."

    def allows(self, held: Array, legend: Legend) -> Array:
        return np.asarray(~(self.blocked(held) & held).any(axis=(1, 2)))

    def encode(self, program: Choices) -> None:
        """A pair that clashes with a frozen one has no variable."""
        if not self.in_force:
            return
        groups = [np.flatnonzero(self.slots == slot) for slot in np.flatnonzero(np.bincount(self.slots) > 1)]
        for takes in program.takes:
            program.clock.check()
            for group in (*groups, *self.across_slots):
                if len(literals := takes[group][takes[group] >= 0]) > 1:
                    program.at_most_one(literals.tolist())

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        merged: dict[Name, list[Name]] = {}
        for g, h in np.argwhere(self.matrix).tolist() if self.in_force else ():
            assert legend.stated is not None
            if min(unit[g], unit[h]) < 0 or unit[g] == unit[h]:
                why = "are in one set" if unit[g] == unit[h] else "a divisible item cannot clash"
                raise InputError(
                    f"{quote(legend.stated[g])} and {quote(legend.stated[h])} clash, but {why}. Remove the clash."
                )
            merged.setdefault(legend.items[unit[g]], []).append(legend.items[unit[h]])
        return type(self)(merged, legend)
