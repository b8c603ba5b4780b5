"""An instance in indices and integers, and the facts by which methods decide whether they apply."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fairfill.base import exact
from fairfill.base.clock import Clock
from fairfill.base.exact import Array
from fairfill.engines import flow
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Approvals, Preferences, Rankings, Valuations
from fairfill.model.views import Views


@dataclass(frozen=True, eq=False)
class Problem:
    preferences: Preferences
    frozen: Pairs
    forbidden: Pairs
    weights: Array  # positive integers with no common factor
    copies: Array  # at most n
    loads: Array  # at most m

    @property
    def n(self) -> int:
        return self.preferences.n

    @property
    def m(self) -> int:
        return self.preferences.m

    @property
    def values(self) -> Array:
        return self.preferences.table

    @property
    def goods(self) -> bool:
        return self.preferences.goods

    @property
    def tabular(self) -> bool:
        """Whether the dense tables that general methods work on fit in memory."""
        return self.preferences.table_bytes <= 400 * 2**20 and self.n <= 5000

    @cached_property
    def equal(self) -> bool:
        return bool((self.weights == 1).all())

    @cached_property
    def simple(self) -> bool:
        """No item has several copies, and anyone may take any number of items."""
        return not len(self.forbidden) and bool((self.copies <= 1).all() and (self.loads >= self.m).all())

    @cached_property
    def unrestricted(self) -> bool:
        """As `simple`, and every item is there to be given out."""
        return self.simple and bool(self.copies.all())

    @property
    def plain(self) -> bool:
        """The paper's model: unrestricted goods and equal entitlements."""
        return self.unrestricted and self.goods and self.equal

    @cached_property
    def approvals(self) -> Approvals | None:
        given = self.preferences
        if isinstance(given, Valuations):
            return given.as_approvals()
        return given if isinstance(given, Approvals) else None

    @cached_property
    def rankings(self) -> Rankings | None:
        given = self.preferences
        if isinstance(given, Valuations):
            return given.as_rankings()
        return given if isinstance(given, Rankings) else None

    @cached_property
    def spare(self) -> Array:
        """Copies of each item that are not frozen and that somebody may take."""
        return np.asarray(np.minimum(self.copies, self.n - self.forbidden.counts) - self.frozen.counts)

    @cached_property
    def free(self) -> Array:
        return np.flatnonzero(self.spare)

    @cached_property
    def room(self) -> Array:
        return np.asarray(self.loads - self.frozen.sizes)

    @cached_property
    def open(self) -> Array:
        """The matrix of pairs that a completion may add."""
        return np.asarray(~self.frozen.matrix & ~self.forbidden.matrix & (self.spare > 0))

    @cached_property
    def crowded(self) -> bool:
        """Whether loads can bind. If not, each item can be given out without regard to the others."""
        return bool((self.loads < self.m).any() and (self.room < self.open.sum(axis=1)).any())

    @cached_property
    def quota(self) -> int:
        """How many copies a completion hands out, frozen ones included."""
        if not self.crowded:
            return len(self.frozen) + int(self.spare.sum())
        agents, items = np.nonzero(self.open)
        return len(self.frozen) + int(flow.match(agents, items, self.room, self.spare).used.sum())

    @cached_property
    def base(self) -> Array:
        """Each agent's value for her frozen items."""
        return self.preferences.own(self.frozen)

    @cached_property
    def rough(self) -> Array:
        return exact.rough(self.values)

    @cached_property
    def unfrozen(self) -> Problem:
        return self.freezing(Pairs.none(self.n, self.m)) if len(self.frozen) else self

    def view_blocks(self, held: Pairs, clock: Clock, fine: bool = False) -> Iterator[Views]:
        """All that envy depends on, in bounded memory. One empty bundle stands for all of its weight."""
        empty = np.flatnonzero(held.sizes == 0)
        holders = np.union1d(np.flatnonzero(held.sizes), empty[np.unique(self.weights[empty], return_index=True)[1]])
        for views in self.preferences.view_blocks(held, holders, fine):
            yield views
            if views.viewers[-1] < self.n - 1:
                clock.check()

    def freezing(self, frozen: Pairs) -> Problem:
        return replace(self, frozen=frozen)

    def obeys(self, held: Pairs) -> bool:
        """Whether `held` is a completion."""
        return bool(
            len(held) == self.quota
            and (held.counts <= self.copies).all()
            and (held.sizes <= self.loads).all()
            and self.frozen.among(held).all()
            and not self.forbidden.among(held).any()
            and (held.counts.max(initial=0) <= 1 or len(np.unique(held.keys)) == len(held))
        )
