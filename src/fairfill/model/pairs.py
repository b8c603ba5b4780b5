"""A set of (agent, item) pairs: an allocation, the frozen items, or the forbidden ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairfill.base import Array


@dataclass(frozen=True, eq=False)
class Pairs:
    n: int
    m: int
    agents: Array
    items: Array
    parts: Array | None = None  # [agent, divisible item]: how many of its parts she holds

    @classmethod
    def none(cls, n: int, m: int) -> Pairs:
        return cls(n, m, np.zeros(0, np.int64), np.zeros(0, np.int64))

    @classmethod
    def from_owner(cls, n: int, owner: Array) -> Pairs:
        """`owner[g]` is who holds item g, or -1."""
        items = np.flatnonzero(owner >= 0)
        return cls(n, len(owner), owner[items].astype(np.int64, copy=False), items)

    @classmethod
    def from_matrix(cls, held: Array) -> Pairs:
        agents, items = np.nonzero(held)
        return cls(held.shape[0], held.shape[1], agents, items)

    @classmethod
    def from_keys(cls, n: int, m: int, keys: Array) -> Pairs:
        return cls(n, m, *np.divmod(keys, max(m, 1)))

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self.agents.tolist(), self.items.tolist(), strict=True)

    def plus(self, agents: Array, items: Array) -> Pairs:
        return Pairs(
            self.n, self.m, np.concatenate([self.agents, agents]), np.concatenate([self.items, items]), self.parts
        )

    def with_parts(self, parts: Array | None) -> Pairs:
        return Pairs(self.n, self.m, self.agents, self.items, parts)

    def where(self, mask: Array) -> Pairs:
        """Some of the whole items, and no parts."""
        return Pairs(self.n, self.m, self.agents[mask], self.items[mask])

    def among(self, other: Pairs) -> Array:
        """A mask of these pairs that `other` has too."""
        if other.counts.max(initial=0) <= 1:
            return np.asarray(other.owner[self.items] == self.agents)
        return other.holds(self.agents, self.items)

    def without(self, other: Pairs) -> Pairs:
        parts = self.parts if self.parts is None or other.parts is None else np.maximum(self.parts - other.parts, 0)
        return self.where(~self.among(other)).with_parts(parts)

    def bundle(self, agent: int) -> Array:
        grouped, starts = self.grouped
        return grouped[starts[agent] : starts[agent + 1]]

    def spread(self, agents: Array) -> tuple[Array, Array]:
        """These agents' bundles laid end to end: for each entry, its index in `agents` and its place in `grouped`."""
        rows, places = runs(self.sizes[agents])
        return rows, self.grouped[1][agents][rows] + places

    @cached_property
    def transposed(self) -> Pairs:
        return Pairs(self.m, self.n, self.items, self.agents)

    @property
    def keys(self) -> Array:
        return np.asarray(self.agents * self.m + self.items)

    @cached_property
    def grouped(self) -> tuple[Array, Array]:
        """The items sorted by agent and then by index, and where each agent's run starts."""
        keys = self.keys
        ordered = self.items
        if not (keys[1:] > keys[:-1]).all():
            ordered = np.sort(keys)
            ordered -= np.repeat(np.arange(self.n) * self.m, self.sizes)
        return ordered, np.concatenate([[0], np.cumsum(self.sizes)])

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.agents, minlength=self.n)

    @cached_property
    def counts(self) -> Array:
        return np.bincount(self.items, minlength=self.m)

    @cached_property
    def owner(self) -> Array:
        """A holder of each item, or -1."""
        owner = np.full(self.m, -1)
        owner[self.items] = self.agents
        return owner

    def holds(self, agents: Array, items: Array) -> Array:
        """As `matrix[agents, items]`, with no table."""
        keys = agents * self.m + items
        if not len(self):
            return np.zeros(np.shape(keys), bool)
        return np.asarray(self._sorted_keys.take(np.searchsorted(self._sorted_keys, keys), mode="clip") == keys)

    @cached_property
    def _sorted_keys(self) -> Array:
        return np.sort(self.keys)

    @cached_property
    def matrix(self) -> Array:
        held = np.zeros((self.n, self.m), bool)
        held[self.agents, self.items] = True
        return held


class Order(NamedTuple):
    """The old index of each agent and of each item, in a new order."""

    agents: Array
    items: Array | None  # None leaves them as they are

    def of_items(self, entries: Array) -> Array:
        """Along the last axis."""
        return entries if self.items is None else entries.take(self.items, axis=-1)

    def of_table(self, table: Array) -> Array:
        return self.of_items(table[self.agents])

    def new_items(self, old: Array) -> Array:
        return old if self.items is None else np.asarray(np.argsort(self.items)[old])

    def of_pairs(self, pairs: Pairs) -> Pairs:
        """Each stays where it is in the list."""
        return Pairs(pairs.n, pairs.m, np.argsort(self.agents)[pairs.agents], self.new_items(pairs.items))

    def of_sorted_pairs(self, pairs: Pairs) -> Pairs:
        if self.items is not None:
            return Pairs.from_keys(pairs.n, pairs.m, np.sort(self.of_pairs(pairs).keys))
        items = np.concatenate([pairs.bundle(i) for i in self.agents.tolist()])
        return Pairs(pairs.n, pairs.m, np.repeat(np.arange(pairs.n), pairs.sizes[self.agents]), items)


def distinct(keys: Array) -> Array:
    """As `np.unique`, whose hashing is many times slower on large arrays of keys."""
    ordered = np.sort(keys)
    return np.asarray(ordered[np.diff(ordered, prepend=-1) != 0])


def runs(lengths: Array) -> tuple[Array, Array]:
    """Runs of these lengths laid end to end: for each entry, which run it is in and its place there."""
    which = np.repeat(np.arange(len(lengths)), lengths)
    return which, np.arange(len(which)) - (lengths.cumsum() - lengths)[which]


def regroup_pairs(pairs: Pairs, unit: Array, m: int) -> Pairs:
    """The pairs with each item replaced by its `unit`, once each, and without those whose unit is negative."""
    whole = unit[pairs.items] >= 0
    keys = distinct(pairs.agents[whole] * m + unit[pairs.items[whole]])
    return Pairs.from_keys(pairs.n, m, keys)
