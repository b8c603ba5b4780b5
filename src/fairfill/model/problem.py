"""An instance in indices and integers: preferences, frozen items and rules, and the arrays that follow from them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from fairfill.base import Array, Clock, OutOfTime, thresholds
from fairfill.base.engines.flow import Capacities
from fairfill.model import nesting
from fairfill.model.legend import Legend
from fairfill.model.limit import Limit, addable, runnable
from fairfill.model.matching import Largest, largest_matching
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Approvals, Preferences, Rankings
from fairfill.model.rules import (
    BASIC_RULES,
    AgentMinimums,
    Clashes,
    Copies,
    Divisible,
    Forbidden,
    ItemMinimums,
    Limits,
    Loads,
    Priorities,
    Rule,
    Weights,
)
from fairfill.model.views import Views
from fairfill.model.with_parts import WithParts

SomeRule = TypeVar("SomeRule", bound=Rule)


class Kind(Enum):
    """The narrowest class that the preferences fall in, however they were given."""

    APPROVALS = auto()
    RANKINGS = auto()
    GOODS = auto()
    CHORES = auto()  # some value is negative


@dataclass(frozen=True, eq=False)
class Problem:
    """Plain data. Nothing here searches, or says how to."""

    preferences: Preferences
    frozen: Pairs
    rules: tuple[Rule, ...]
    legend: Legend
    stated: Problem | None = None  # before sets were merged and divisible items set apart
    dense: bool = False  # whether the exact table has been asked for, however large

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

    @property
    def has_table(self) -> bool:
        """Whether general methods may work on dense tables."""
        return (
            self.preferences.table_bytes <= thresholds.TABLE_BYTES
            and self.n <= thresholds.TABLE_AGENTS
            and not self.stays_rough
        )

    @cached_property
    def stays_rough(self) -> bool:
        """Whether it is solved by flows and swaps on rough values, with exact ones only for the verdicts."""
        if self.dense or not self.is_flow or self.divisible or self.n * self.m <= thresholds.LARGE_CELLS:
            return False
        return self.preferences.lazy or (self.preferences.streams and self.has_small_bundles)

    @cached_property
    def has_small_bundles(self) -> bool:
        """Many people with small bundles that get in each other's way, such as reviewers or students."""
        many = self.items_compete or (self.preferences.lazy and self.n > thresholds.MANY_PEOPLE)
        return many and min(self.spare.sum(), self.room.sum()) <= thresholds.SMALL_BUNDLE * self.n

    def tabled(self, clock: Clock) -> Self:
        """The same problem open to the general methods, if its table fits and is ready in time."""
        if self.stays_rough and (dense := replace(self, dense=True)).has_table:
            with suppress(OutOfTime):
                self.preferences.tabulate(clock)
                return dense
        return self

    def freezing(self, frozen: Pairs) -> Self:
        return replace(self, frozen=frozen)

    def with_rule(self, rule: Rule) -> Self:
        return replace(self, rules=tuple(rule if type(old) is type(rule) else old for old in self.rules))

    def rule(self, kind: type[SomeRule]) -> SomeRule:
        return next(rule for rule in self.rules if isinstance(rule, kind))

    @cached_property
    def in_force(self) -> frozenset[type[Rule]]:
        return frozenset(type(rule) for rule in self.rules if rule.in_force)

    @property
    def has_only_basic_rules(self) -> bool:
        return self.in_force.issubset(BASIC_RULES)

    @property
    def is_flow(self) -> bool:
        """Whether the whole items of the completions are the largest flows of a network."""
        return self.in_force.issubset((*BASIC_RULES, Divisible))

    @property
    def divisible(self) -> Divisible | None:
        return self.rule(Divisible) if Divisible in self.in_force else None

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        return tuple(limit for rule in self.rules for limit in rule.limits)

    @cached_property
    def side_limits(self) -> tuple[Limit, ...]:
        """Those beyond copies, loads and minimums."""
        return tuple(limit for rule in self.rules if not isinstance(rule, BASIC_RULES) for limit in rule.limits)

    @cached_property
    def personal_limits(self) -> list[Limit]:
        """Those on one person's bundle that do not bind everybody, so that she may be unable to hold another's."""
        return [limit for limit in self.side_limits if limit.each == "agent" and not limit.agents.all()]

    @property
    def packing(self) -> bool:
        """Goods that clash or have sizes, so that more of them need not be better."""
        return self.goods and (Clashes in self.in_force or self.rule(Limits).sized)

    @cached_property
    def part_values(self) -> Array:
        """[agent, divisible item]: the value of one part."""
        return (
            self.preferences.part_values if isinstance(self.preferences, WithParts) else np.zeros((self.n, 0), np.int64)
        )

    @cached_property
    def liquid(self) -> Array:
        """Each agent's value for all the parts that are handed out."""
        return np.asarray(self.part_values @ self.rule(Divisible).handed)

    @cached_property
    def widest(self) -> int:
        """No bundle's value is further from 0."""
        return int(np.abs(self.values).sum(axis=1).max()) + int(self.liquid.max())

    @property
    def equal(self) -> bool:
        return Weights not in self.in_force

    @property
    def tiered(self) -> bool:
        return Priorities in self.in_force

    @cached_property
    def tiers(self) -> Array:
        return self.rule(Priorities).tiers

    def may_envy(self, viewers: Array | int, holders: Array | int) -> Array:
        """Nobody has a claim against someone who is served before her."""
        return np.asarray(self.tiers[viewers] <= self.tiers[holders])

    @cached_property
    def single_and_free(self) -> bool:
        """No item has several copies, and anyone may take any number of items."""
        return self.in_force <= {Weights, Copies} and bool((self.copies <= 1).all())

    @cached_property
    def anything_goes(self) -> bool:
        """As `single_and_free`, and every item is there to be given out."""
        return self.single_and_free and bool(self.copies.all())

    @property
    def in_papers_model(self) -> bool:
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
        allowed = addable(self.side_limits, ~self.forbidden.matrix & (self.spare > 0), self.frozen.matrix)
        return runnable(self.limits, allowed, self.frozen) if self.may_cancel else allowed

    def is_open(self, agents: Array, items: Array) -> Array:
        """As `open[agents, items]`, with no table unless there are side limits."""
        if self.side_limits:
            return np.asarray(self.open[agents, items])
        return np.asarray(
            (self.spare[items] > 0) & ~self.frozen.holds(agents, items) & ~self.forbidden.holds(agents, items)
        )

    @cached_property
    def items_compete(self) -> bool:
        """Whether items can get in each other's way. If not, each can be given out without regard to the others."""
        if not self.is_flow or (self.rule(AgentMinimums).least > self.frozen.sizes).any():
            return True
        if Loads not in self.in_force:
            return False
        closed = sum(pairs.where(self.spare[pairs.items] > 0).sizes for pairs in (self.frozen, self.forbidden))
        return bool((self.room < len(self.free) - closed).any())

    @cached_property
    def capacities(self) -> Capacities:
        """The limits as far as a flow can state them."""
        least_room = np.maximum(self.rule(AgentMinimums).least - self.frozen.sizes, 0)
        least_supply = np.maximum(self.rule(ItemMinimums).least - self.frozen.counts, 0)
        slots, pools = nesting.slots(self.side_limits, self.m), nesting.pools(self.side_limits, self.frozen)
        return Capacities(self.room, self.spare, least_room, least_supply, slots, *pools)

    @cached_property
    def panelled(self) -> Capacities:
        """With the limits on classes of people too. A flow may then be unable to hand out all that `matching` does."""
        return replace(self.capacities, panels=nesting.panels(self.side_limits, self.frozen))

    @cached_property
    def matching(self) -> Largest:
        return largest_matching(self.is_open, self.capacities)

    @property
    def may_cancel(self) -> bool:
        return any(limit.or_none.any() and limit.has_minimum for limit in self.side_limits)

    @cached_property
    def base(self) -> Array:
        """Each agent's value for her frozen items."""
        return self.preferences.own(self.frozen)

    @property
    def rough(self) -> Array:
        return self.preferences.rough

    def view_blocks(self, held: Pairs, clock: Clock, fine: bool = False) -> Iterator[Views]:
        """All that envy depends on, in bounded memory. One empty bundle stands for all of its weight."""
        sizes = held.sizes if held.parts is None else held.sizes + held.parts.any(axis=1)
        empty = np.flatnonzero(sizes == 0)
        empty = empty[np.argsort(-self.tiers[empty], kind="stable")]
        holders = np.union1d(np.flatnonzero(sizes), empty[np.unique(self.weights[empty], return_index=True)[1]])
        for views in self.preferences.view_blocks(held, holders, fine):
            yield views
            if views.viewers[-1] < self.n - 1:
                clock.check()

    def violations(self, held: Pairs) -> Iterator[str]:
        for rule in self.rules:
            yield from rule.violations(held, self.legend)
            yield from rule.shortfalls(held, self.legend)


SomeProblem = TypeVar("SomeProblem", bound=Problem)
