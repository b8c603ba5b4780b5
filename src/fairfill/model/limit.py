"""A bound on a sum over the pairs that are held. Copies, loads, minimums, clashes and quotas are all of this form."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fairfill.base import Array, exact
from fairfill.model.pairs import Pairs

_FEW_SIZES = 5  # with more, rounding by each of them tightens little

Each: TypeAlias = Literal["agent", "item"] | None


class Rows(NamedTuple):
    """The sums of one limit that some of a list of pairs could still break, less what is already taken."""

    places: Array  # which sums
    least: Array
    most: Array
    capped: Array  # a mask of those whose `most` can be passed
    or_none: Array
    row: Array  # for each entry: its index among `places`
    pair: Array  # its index in the list
    size: Array


@dataclass(frozen=True, eq=False)
class Limit:
    """There is a sum for each agent, for each item, or one in all. `least`, `most` and `or_none` are for each."""

    each: Each
    agents: Array  # a mask of those whose holdings count
    sizes: Array  # of each item, as integers; 0 if it does not count
    least: Array
    most: Array
    or_none: Array
    name: str = ""
    unit: int = 1  # a size is this many times the user's number
    counts_all: bool = False  # whether every pair counts, at size 1

    @classmethod
    def on(
        cls,
        each: Each,
        shape: tuple[int, int],
        agents: Array | None = None,
        sizes: Array | None = None,
        least: Array | int = 0,
        most: Array | int | None = None,
        or_none: bool = False,
        name: str = "",
        unit: int = 1,
    ) -> Limit:
        """By default everybody and everything counts."""
        n, m = shape
        counts_all = agents is None and sizes is None
        agents = np.broadcast_to(True, n) if agents is None else agents
        sizes = np.broadcast_to(np.int64(1), m) if sizes is None else exact.integers(sizes, n * m)
        applies = agents if each == "agent" else sizes > 0 if each == "item" else np.ones(1, bool)
        most = n * (m if counts_all else int(sizes.sum())) if most is None else most

        def for_each_sum(bound: Array | int) -> Array:
            return np.broadcast_to(exact.integers([bound]) if isinstance(bound, int) else bound, len(applies))

        lows = for_each_sum(least) if counts_all else for_each_sum(least) * applies
        optional = np.broadcast_to(or_none, len(applies))
        return cls(each, agents, sizes, lows, for_each_sum(most), optional, name, unit, counts_all)

    @cached_property
    def items(self) -> Array:
        return np.flatnonzero(self.sizes)

    @cached_property
    def largest(self) -> int:
        return int(self.sizes.max(initial=1))

    @cached_property
    def has_minimum(self) -> bool:
        return bool(self.least.any())

    @cached_property
    def implied(self) -> list[Limit]:
        """What whole items obey and shares of them need not: within 9 credits, at most two courses of 4."""
        divisors = [] if self.counts_all else np.unique(self.sizes[self.sizes > 1]).tolist()
        return [
            replace(self.without_minimum(), sizes=self.sizes // divisor, most=self.most // divisor)
            for divisor in (divisors if len(divisors) <= _FEW_SIZES else ())
            if (self.most % divisor).any()
        ]

    def without_minimum(self) -> Limit:
        return replace(self, least=np.zeros(len(self.least), np.int64))

    def place(self, agents: Array, items: Array) -> Array:
        """The sum to which each pair belongs."""
        return agents if self.each == "agent" else items if self.each == "item" else np.zeros_like(agents)

    def size(self, agents: Array, items: Array) -> Array:
        return np.asarray(self.sizes[items] * self.agents[agents])

    def sums(self, held: Pairs) -> Array:
        if self.counts_all:
            return held.sizes if self.each == "agent" else held.counts if self.each else np.array([len(held)])
        sums = np.zeros(len(self.most), self.sizes.dtype)
        np.add.at(sums, self.place(held.agents, held.items), self.size(held.agents, held.items))
        return sums

    def short(self, sums: Array) -> Array:
        return np.asarray((sums < self.least) & ~(self.or_none & (sums == 0)))

    def stacked_sums(self, held: Array) -> Array:
        """For allocations as matrices, with any leading axes."""
        if self.each == "item":
            return np.asarray(held[..., self.agents, :].sum(axis=-2) * self.sizes)
        personal = (held[..., self.items] @ self.sizes[self.items]) * self.agents
        return np.asarray(personal if self.each else personal.sum(axis=-1, keepdims=True))

    def allows(self, held: Array) -> Array:
        sums = self.stacked_sums(held)
        return np.asarray(((sums <= self.most) & ~self.short(sums)).all(axis=-1))

    def strike_out(self, addable: Array, held: Array, opening: bool = True) -> None:
        """Clear the pairs that would pass `most`; and unless `opening`, those that would leave 0 but miss `least`."""
        sums, sizes = self.stacked_sums(held), self.sizes[self.items]

        def at_pairs(by_sum: Array) -> Array:
            return by_sum[..., None, self.items] if self.each == "item" else by_sum[..., None]

        barred = at_pairs(self.most - sums) < sizes
        if not opening:
            barred = barred | (at_pairs(self.least * (self.or_none & (sums == 0))) > sizes)
        addable[..., self.items] &= ~(barred & self.agents[:, None])

    def rows(self, pairs: Pairs, taken: Pairs) -> Rows:
        sizes = self.size(pairs.agents, pairs.items)
        counted = np.flatnonzero(sizes)
        base = self.sums(taken)
        capped = np.asarray(base + self.sums(pairs.where(counted)) > self.most)
        kept = capped | (base < self.least)
        places = self.place(pairs.agents, pairs.items)[counted]
        counted, places = counted[kept[places]], places[kept[places]]
        least, most, or_none = (self.least - base)[kept], (self.most - base)[kept], (self.or_none & (base == 0))[kept]
        row = (kept.cumsum() - 1)[places]
        return Rows(
            np.flatnonzero(kept), least, most, capped[kept], or_none & (least > 0), row, counted, sizes[counted]
        )


def addable(limits: tuple[Limit, ...], allowed: Array, held: Array, opening: bool = True) -> Array:
    """For allocations as matrices: the `allowed` pairs that could each be added. See `Limit.strike_out`."""
    pairs = np.asarray(allowed & ~held)
    for limit in limits:
        limit.strike_out(pairs, held, opening)
    return pairs


def runnable(limits: tuple[Limit, ...], allowed: Array, held: Pairs) -> Array:
    """`allowed`, without the pairs of an item that nobody has and that too few could have to reach its minimum."""
    optional = [limit for limit in limits if limit.each == "item" and limit.or_none.any()]
    room = np.full(held.m, held.n)
    for limit in (limit for limit in limits if optional and limit.each != "agent" and limit.agents.all()):
        slack = limit.most - limit.sums(held)
        fitting = (slack[limit.items] if limit.each else slack) // limit.sizes[limit.items]
        room[limit.items] = np.minimum(room[limit.items], fitting)
    for limit in optional:
        most = np.minimum(allowed[limit.agents].sum(axis=0), room) * limit.sizes
        allowed = allowed & ~(limit.agents[:, None] & (limit.sums(held) == 0) & (most < limit.least))
    return allowed


def within(limits: tuple[Limit, ...], held: Pairs) -> bool:
    return not any(((sums := limit.sums(held)) > limit.most).any() or limit.short(sums).any() for limit in limits)
