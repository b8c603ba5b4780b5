"""A set of (agent, item) pairs: an allocation, the frozen items, or the forbidden ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairfill.base import Array


@dataclass(frozen=True, eq=False)
class Pairs:
    n: int
    m: int
    agents: Array
    items: Array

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

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self.agents.tolist(), self.items.tolist(), strict=True)

    def plus(self, agents: Array, items: Array) -> Pairs:
        return Pairs(self.n, self.m, np.concatenate([self.agents, agents]), np.concatenate([self.items, items]))

    def where(self, mask: Array) -> Pairs:
        return Pairs(self.n, self.m, self.agents[mask], self.items[mask])

    def among(self, other: Pairs) -> Array:
        """A mask of these pairs that `other` has too."""
        if other.counts.max(initial=0) <= 1:
            return np.asarray(other.owner[self.items] == self.agents)
        return np.isin(self.keys, other.keys)

    def without(self, other: Pairs) -> Pairs:
        return self.where(~self.among(other))

    def bundle(self, agent: int) -> Array:
        grouped, starts = self.grouped
        return grouped[starts[agent] : starts[agent + 1]]

    @property
    def keys(self) -> Array:
        return np.asarray(self.agents * self.m + self.items)

    @cached_property
    def grouped(self) -> tuple[Array, Array]:
        """The items sorted by agent and then by index, and where each agent's run starts."""
        keys = self.keys
        ordered = self.items if (keys[1:] > keys[:-1]).all() else np.sort(keys) % self.m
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

    @cached_property
    def matrix(self) -> Array:
        held = np.zeros((self.n, self.m), bool)
        held[self.agents, self.items] = True
        return held
