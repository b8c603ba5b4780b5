"""An instance in indices and integers, and what it takes to be one of its completions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from typing import TypeVar

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, GaveUp, InputError, OutOfTime, thresholds
from fairfill.engines.flow import Capacities
from fairfill.model import nesting
from fairfill.model.choices import Choices
from fairfill.model.contradictions import Contradiction
from fairfill.model.legend import Legend
from fairfill.model.limit import Limit, addable, runnable
from fairfill.model.matching import Largest, largest_matching
from fairfill.model.pairs import Pairs, distinct
from fairfill.model.preferences import Approvals, Preferences, Rankings, Valuations
from fairfill.model.relaxation import Aim, best_shares, ceiling, rounded, topped_up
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
from fairfill.model.rules.rule import Bounded
from fairfill.model.scores import SparseScores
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
    preferences: Preferences
    frozen: Pairs
    rules: tuple[Rule, ...]
    legend: Legend
    clock: Clock = field(default_factory=Clock)  # under rules past the basic ones, even one completion takes a search
    stated: Problem | None = None  # before sets were merged and divisible items set apart
    overfull: bool = False  # whether it is known, or presumed, that not every copy can be handed out
    in_hand: Pairs | None = None  # a completion, if its size is presumed to be the largest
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

    @property
    def tabular(self) -> bool:
        """Whether general methods may work on dense tables."""
        return (
            self.preferences.table_bytes <= thresholds.TABLE_BYTES
            and self.n <= thresholds.TABLE_AGENTS
            and not self.lean
        )

    @cached_property
    def lean(self) -> bool:
        """Whether it is solved by flows and swaps on rough values, with exact ones only for the verdicts."""
        if self.dense or not self.networked or self.divisible or self.n * self.m <= thresholds.LARGE_CELLS:
            return False
        return self.preferences.lazy or (self.preferences.streams and self.rostered)

    @cached_property
    def rostered(self) -> bool:
        """Many people with small bundles that get in each other's way, such as reviewers or students."""
        many = self.crowded or (self.preferences.lazy and self.n > thresholds.MANY_PEOPLE)
        return many and min(self.spare.sum(), self.room.sum()) <= thresholds.LARGEST_ROSTERED * self.n

    def tabled(self, clock: Clock) -> Problem:
        """The same problem open to the general methods, if its table fits and is ready in time."""
        if self.lean and (dense := replace(self, dense=True)).tabular:
            with suppress(OutOfTime):
                self.preferences.tabulate(clock)
                return dense
        return self

    def for_objectives(self, clock: Clock) -> Problem:
        """In the form in which welfare is best pursued: lean for a large roster of goods, and otherwise tabled."""
        if self.tiered or not (self.goods and self.rostered):
            return self.tabled(clock)
        if isinstance(self.preferences, Approvals) and self.n * self.m > thresholds.LARGE_CELLS:
            liked = self.preferences.liked
            return replace(self, preferences=SparseScores(liked, np.ones(len(liked), np.int64), None))
        return self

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
        return self.in_force.issubset(BASIC_RULES)

    @property
    def networked(self) -> bool:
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

    @cached_property
    def whole(self) -> Problem:
        """The same problem without the divisible items."""
        if not self.divisible:
            return self
        return replace(self.with_rule(Divisible({}, self.legend)), preferences=Valuations(self.values))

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
    def crowded(self) -> bool:
        """Whether items can get in each other's way. If not, each can be given out without regard to the others."""
        if not self.networked or (self.rule(AgentMinimums).least > self.frozen.sizes).any():
            return True
        closed = sum(pairs.where(self.spare[pairs.items] > 0).sizes for pairs in (self.frozen, self.forbidden))
        return Loads in self.in_force and bool((self.room < len(self.free) - closed).any())

    @cached_property
    def capacities(self) -> Capacities:
        """The limits as far as a flow can state them."""
        least_room = np.maximum(self.rule(AgentMinimums).least - self.frozen.sizes, 0)
        least_supply = np.maximum(self.rule(ItemMinimums).least - self.frozen.counts, 0)
        slots, pools = nesting.slots(self.side_limits, self.m), nesting.pools(self.side_limits, self.frozen)
        return Capacities(self.room, self.spare, least_room, least_supply, slots, *pools)

    @property
    def completing_capacities(self) -> Capacities:
        """Every completion is a flow within these."""
        if self.networked:
            return self.capacities
        return replace(self.capacities, any_amount=self.lenient, amount=self.quota - len(self.frozen))

    @property
    def completing_limits(self) -> tuple[Limit, ...]:
        """Every completion is within these."""
        everything = Limit.on(None, (self.n, self.m), least=self.quota, most=self.quota)
        return self.limits if self.lenient else (*self.limits, everything)

    @cached_property
    def matching(self) -> Largest:
        return largest_matching(self.is_open, self.capacities)

    @cached_property
    def backbone(self) -> Pairs:
        """A few open pairs among which there is a completion."""
        keys, limits = self.matching.added.keys, self.capacities
        for least, tight in (
            (limits.least_room, replace(limits, room=limits.least_room)),
            (limits.least_supply, replace(limits, supply=limits.least_supply)),
        ):
            if least.any():
                keys = np.union1d(keys, largest_matching(self.is_open, tight).added.keys)
        return Pairs.from_keys(self.n, self.m, keys)

    @cached_property
    def lenient(self) -> bool:
        """When `packing`, unless every copy can be handed out, it is enough that nothing can be added."""
        if self.overfull or not self.packing:
            return self.packing
        wanted = int(self.rule(Copies).most.sum())
        return self._most_by_flow < wanted or self._handing_out_everything is None

    def settled(self, clock: Clock) -> tuple[Problem, bool]:
        """With it decided, within this clock, how much a completion hands out; and False if that had to be presumed."""
        if self.networked:
            return self, True
        trial = replace(self, clock=clock)
        try:
            settled = replace(self, overfull=trial.lenient)
            _ = trial.quota
        except CUT_SHORT:
            if self.packing:
                return replace(self, overfull=True), False
            in_hand = vars(trial).get("_largest_found")
            return (self, True) if in_hand is None else (replace(self, in_hand=in_hand), False)
        vars(settled).update({key: value for key, value in vars(trial).items() if key not in ("clock", "overfull")})
        return settled, True

    def vet_minimums(self) -> None:
        """Raise `InputError` if no allocation meets the rules, before any verdict rests on them."""
        in_doubt = any(self.violations(self.frozen)) and self._fullest_without_search[0] is None
        if in_doubt and self._program().solve() is None:
            raise self._contradiction()

    def _contradiction(self) -> InputError:
        everywhere = ~self.frozen.matrix & ~self.forbidden.matrix
        contradiction = Contradiction(self.limits, self.frozen, everywhere, self.clock)
        return InputError(contradiction.explain(self.rule(ItemMinimums).limits))

    @property
    def _most_by_flow(self) -> int:
        return len(self.frozen) + len(self.matching.added)

    @cached_property
    def quota(self) -> int:
        """How many copies a completion hands out, frozen ones included; at most that many if `lenient`."""
        if not self.crowded:
            return len(self.frozen) + int(self.spare.sum())
        return self._most_by_flow if self.networked or self.packing else len(self.searched_completion)

    def addable(self, held: Array, opening: bool = False) -> Array:
        """For allocations as matrices: the pairs that could each be added; with `opening`, perhaps only with others."""
        return addable(self.limits, ~self.forbidden.matrix, held, opening)

    @property
    def may_cancel(self) -> bool:
        return any(limit.or_none.any() and limit.has_minimum for limit in self.side_limits)

    def is_full(self, held: Pairs) -> bool:
        if self.divisible and (held.parts is None or (held.parts.sum(axis=0) < self.divisible.handed).any()):
            return False
        if not self.lenient:
            return len(held) >= self.quota
        return not self.addable(held.matrix).any() and not (self.may_cancel and self.extension(held) is not None)

    def extension(self, held: Pairs) -> Pairs | None:
        """An allocation within the limits that holds all of `held` and more."""
        if not (allowed := runnable(self.limits, self.addable(held.matrix, opening=True), held)).any():
            return None
        program = Choices(held, allowed, self.clock)
        for limit in self.limits:
            program.keep_within(limit)
        program.require(program.handed_out() - (len(held) + 1))
        return (
            None
            if (solution := program.solve(linearization_level=2)) is None
            else program.read(solution).with_parts(held.parts)
        )

    def _program(self) -> Choices:
        program = Choices(self.frozen, self.open, self.clock)
        for rule in self.whole.rules:
            rule.encode(program)
        return program

    @cached_property
    def _fullest_without_search(self) -> tuple[Pairs | None, int]:
        """A large allocation within the rules, if a flow or rounding gives one; and a size that none passes."""
        most, held = self._most_by_flow, self.frozen.plus(self.matching.added.agents, self.matching.added.items)
        if any(self.violations(held)) and self.n * self.m > thresholds.SMALL_PAIRS:
            aim = Aim(np.ones((self.n, self.m)))
            with suppress(GaveUp):
                relaxed = best_shares(self.limits, self.frozen, self.open, aim, self.clock)
                most = min(most, math.floor(ceiling(relaxed, aim, self.frozen, self.open)))
                held = rounded(self.limits, self.frozen, relaxed, aim, self.clock)
                held = topped_up(self.limits, self.open, held, aim.gains)
        return None if any(self.violations(held)) else held, most

    @cached_property
    def _handing_out_everything(self) -> Pairs | None:
        """Asked only if the flow does so."""
        held, most = self._fullest_without_search
        if most < self._most_by_flow:
            return None
        if held is not None and len(held) == most:
            return held
        program = self._program()
        program.require(program.handed_out() - most)
        if held is not None:
            program.suggest(held)
        return None if (solution := program.solve()) is None else program.read(solution)

    @cached_property
    def searched_completion(self) -> Pairs:
        """A completion under any rules at all."""
        held = self._handing_out_everything if self.packing and not self.lenient else self._fullest()
        if held is None:
            raise self._contradiction()
        if rule := self.divisible:
            return held.with_parts((np.arange(self.n)[:, None] == rule.open.argmax(axis=0)) * rule.handed)
        return held

    def _fullest(self) -> Pairs | None:
        if self.in_hand is not None:
            return self.in_hand
        best, most = self._fullest_without_search
        if best is not None and (len(best) >= most or (self.lenient and self.whole.is_full(best))):
            return best
        program = self._program()
        program.maximize(program.handed_out())
        while best is None or not (len(best) >= most or (self.lenient and self.whole.is_full(best))):
            vars(self)["_largest_found"] = best
            program.require(program.handed_out() - (0 if best is None else len(best) + 1))
            if (solution := program.solve(1)) is None:
                break
            best = program.read(solution)
        return best

    @cached_property
    def base(self) -> Array:
        """Each agent's value for her frozen items."""
        return self.preferences.own(self.frozen)

    @property
    def rough(self) -> Array:
        return self.preferences.rough

    @cached_property
    def unfrozen(self) -> Problem:
        free = self.freezing(Pairs.none(self.n, self.m)) if len(self.frozen) else self
        if self.divisible and (self.divisible.promised >= 0).any():
            return free.with_rule(self.divisible.changed(promised=np.full(len(self.divisible.counts), -1)))
        return free

    def freezing(self, frozen: Pairs) -> Problem:
        return replace(
            self, frozen=frozen, overfull=self.overfull and bool(self.frozen.among(frozen).all()), in_hand=None
        )

    def with_rule(self, rule: Rule) -> Problem:
        rules = tuple(rule if type(old) is type(rule) else old for old in self.rules)
        unchanged = not isinstance(rule, Bounded)
        return replace(
            self, rules=rules, overfull=self.overfull and unchanged, in_hand=self.in_hand if unchanged else None
        )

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

    def obeys(self, held: Pairs) -> bool:
        """Whether `held` is a completion."""
        once = held.counts.max(initial=0) <= 1 or len(distinct(held.keys)) == len(held)
        kept = bool(self.frozen.among(held).all())
        return once and kept and not any(self.violations(held)) and self.is_full(held)
