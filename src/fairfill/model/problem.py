"""An instance in indices and integers, and what it takes to be one of its completions."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from typing import TypeVar

import numpy as np

from fairfill.base import Array, Clock, InputError, exact
from fairfill.engines import flow
from fairfill.model.choices import Choices
from fairfill.model.legend import Legend
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Approvals, Preferences, Rankings
from fairfill.model.rules import BASIC_RULES, Copies, Forbidden, Loads, Rule, Weights
from fairfill.model.views import Views

_TABLE_BYTES = 400 * 2**20  # general methods keep several tables of this size
_TABLE_AGENTS = 5000  # and several of every agent's view of every other
SomeRule = TypeVar("SomeRule", bound=Rule)


class Kind(Enum):
    """The narrowest class that the preferences fall in, however they were given."""

    APPROVALS = auto()
    RANKINGS = auto()
    GOODS = auto()
    CHORES = auto()  # some value is negative


@dataclass(frozen=True, eq=False)
class Problem:
    preferences: Preferences
    frozen: Pairs
    rules: tuple[Rule, ...]
    legend: Legend
    clock: Clock = field(default_factory=Clock)  # under rules past the basic ones, even one completion takes a search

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
        return self.preferences.table_bytes <= _TABLE_BYTES and self.n <= _TABLE_AGENTS

    @cached_property
    def approvals(self) -> Approvals | None:
        return self.preferences.as_approvals()

    @cached_property
    def rankings(self) -> Rankings | None:
        return self.preferences.as_rankings()

    @property
    def kind(self) -> Kind:
        if self.approvals:
            return Kind.APPROVALS
        if self.rankings:
            return Kind.RANKINGS
        return Kind.GOODS if self.goods else Kind.CHORES

    def rule(self, kind: type[SomeRule]) -> SomeRule:
        return next(rule for rule in self.rules if isinstance(rule, kind))

    @cached_property
    def in_force(self) -> frozenset[type[Rule]]:
        return frozenset(type(rule) for rule in self.rules if rule.in_force)

    @property
    def basic(self) -> bool:
        return self.in_force <= BASIC_RULES

    @property
    def equal(self) -> bool:
        return Weights not in self.in_force

    @cached_property
    def simple(self) -> bool:
        """No item has several copies, and anyone may take any number of items."""
        return self.in_force <= {Weights, Copies} and bool((self.copies <= 1).all())

    @cached_property
    def unrestricted(self) -> bool:
        """As `simple`, and every item is there to be given out."""
        return self.simple and bool(self.copies.all())

    @property
    def plain(self) -> bool:
        """The paper's model: goods, with no rule."""
        return self.goods and not self.in_force

    @cached_property
    def forbidden(self) -> Pairs:
        return self.rule(Forbidden).pairs

    @cached_property
    def weights(self) -> Array:
        return self.rule(Weights).lowest_terms

    @cached_property
    def copies(self) -> Array:
        return np.asarray(np.minimum(self.rule(Copies).most, self.n))

    @cached_property
    def loads(self) -> Array:
        return np.asarray(np.minimum(self.rule(Loads).most, self.m))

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
        """Whether items can get in each other's way. If not, each can be given out without regard to the others."""
        return not self.basic or (Loads in self.in_force and bool((self.room < self.open.sum(axis=1)).any()))

    @cached_property
    def quota(self) -> int:
        """How many copies a completion hands out, frozen ones included."""
        if not self.basic:
            return len(self.searched_completion)
        if not self.crowded:
            return len(self.frozen) + int(self.spare.sum())
        agents, items = np.nonzero(self.open)
        return len(self.frozen) + int(flow.match(agents, items, self.room, self.spare).used.sum())

    @cached_property
    def searched_completion(self) -> Pairs:
        """A completion under any rules at all."""
        program, best = Choices(self.frozen, self.open, self.clock), None
        for rule in self.rules:
            rule.encode(program)
        program.maximize(program.handed_out())
        while (solution := program.solve()) is not None:
            best = program.read(solution)
            program.require(program.handed_out() - (len(best) + 1))
        if best is None:
            raise InputError("No allocation meets all the rules together. Relax one of them.")
        return best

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

    def freezing(self, frozen: Pairs) -> Problem:
        return replace(self, frozen=frozen)

    def with_rule(self, rule: Rule) -> Problem:
        return replace(self, rules=tuple(rule if type(old) is type(rule) else old for old in self.rules))

    def view_blocks(self, held: Pairs, clock: Clock, fine: bool = False) -> Iterator[Views]:
        """All that envy depends on, in bounded memory. One empty bundle stands for all of its weight."""
        empty = np.flatnonzero(held.sizes == 0)
        holders = np.union1d(np.flatnonzero(held.sizes), empty[np.unique(self.weights[empty], return_index=True)[1]])
        for views in self.preferences.view_blocks(held, holders, fine):
            yield views
            if views.viewers[-1] < self.n - 1:
                clock.check()

    def read(self, bundles: object, place: str) -> Pairs:
        """Bundles by name, which hold no more copies than exist."""
        pairs = self.legend.pairs(bundles, place)
        for violation in self.rule(Copies).violations(pairs, self.legend):
            raise InputError(f"{place}: {violation} Drop a holder, or give it more copies.")
        return pairs

    def violations(self, held: Pairs) -> Iterator[str]:
        return itertools.chain.from_iterable(rule.violations(held, self.legend) for rule in self.rules)

    def obeys(self, held: Pairs) -> bool:
        """Whether `held` is a completion."""
        distinct = held.counts.max(initial=0) <= 1 or len(np.unique(held.keys)) == len(held)
        kept = bool(self.frozen.among(held).all())
        return len(held) == self.quota and distinct and kept and not any(self.violations(held))
