"""A setting, how its values are stored, and what it takes to be one of its completions."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, GaveUp, InputError, OutOfTime, thresholds
from fairfill.base.engines.flow import Capacities
from fairfill.model import nesting
from fairfill.model.choices import Choices
from fairfill.model.contradictions import Contradiction
from fairfill.model.limit import Limit, addable, runnable, within
from fairfill.model.matching import Largest, largest_matching
from fairfill.model.pairs import Pairs, distinct
from fairfill.model.preferences import Approvals, Valuations
from fairfill.model.relaxation import Aim, best_shares, ceiling, rounded, topped_up
from fairfill.model.rules import (
    AgentMinimums,
    Copies,
    Divisible,
    ItemMinimums,
    Rule,
)
from fairfill.model.rules.rule import Bounded
from fairfill.model.scores import SparseScores
from fairfill.model.setting import Setting


@dataclass(frozen=True, eq=False)
class Problem(Setting):
    clock: Clock = field(default_factory=Clock)  # under rules past the basic ones, even one completion takes a search
    stated: Problem | None = None  # before sets were merged and divisible items set apart
    overfull: bool = False  # whether it is known, or presumed, that not every copy can be handed out
    in_hand: Pairs | None = None  # a completion, if its size is presumed to be the largest
    dense: bool = False  # whether the exact table has been asked for, however large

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
        return self.preferences.lazy or (self.preferences.streams and self.is_roster)

    @cached_property
    def is_roster(self) -> bool:
        """Many people with small bundles that get in each other's way, such as reviewers or students."""
        many = self.items_compete or (self.preferences.lazy and self.n > thresholds.MANY_PEOPLE)
        return many and min(self.spare.sum(), self.room.sum()) <= thresholds.LARGEST_ROSTERED * self.n

    def tabled(self, clock: Clock) -> Problem:
        """The same problem open to the general methods, if its table fits and is ready in time."""
        if self.stays_rough and (dense := replace(self, dense=True)).has_table:
            with suppress(OutOfTime):
                self.preferences.tabulate(clock)
                return dense
        return self

    def for_objectives(self, clock: Clock) -> Problem:
        """In the form in which welfare is best pursued: lean for a large roster of goods, and otherwise tabled."""
        if self.tiered or not (self.goods and self.is_roster):
            return self.tabled(clock)
        if isinstance(self.preferences, Approvals) and self.n * self.m > thresholds.LARGE_CELLS:
            liked = self.preferences.liked
            return replace(self, preferences=SparseScores(liked, np.ones(len(liked), np.int64), None))
        return self

    @cached_property
    def whole(self) -> Problem:
        """The same problem without the divisible items."""
        if not self.divisible:
            return self
        return replace(self.with_rule(Divisible({}, self.legend)), preferences=Valuations(self.values))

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
        if self.is_flow:
            return self.capacities
        return replace(self.capacities, any_amount=self.may_leave_over, amount=self.quota - len(self.frozen))

    @property
    def completing_limits(self) -> tuple[Limit, ...]:
        """Every completion is within these."""
        everything = Limit.on(None, (self.n, self.m), least=self.quota, most=self.quota)
        return self.limits if self.may_leave_over else (*self.limits, everything)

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
    def may_leave_over(self) -> bool:
        """When `packing`, unless every copy can be handed out, it is enough that nothing can be added."""
        if self.overfull or not self.packing:
            return self.packing
        wanted = int(self.rule(Copies).most.sum())
        return self._most_by_flow < wanted or self._handing_out_everything is None

    def settled(self, clock: Clock) -> tuple[Problem, bool]:
        """With it decided, within this clock, how much a completion hands out; and False if that had to be presumed."""
        if self.is_flow:
            return self, True
        trial = replace(self, clock=clock)
        try:
            settled = replace(self, overfull=trial.may_leave_over)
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
        """How many copies a completion hands out, frozen ones included; at most that many if `may_leave_over`."""
        if not self.items_compete:
            return len(self.frozen) + int(self.spare.sum())
        return self._most_by_flow if self.is_flow or self.packing else len(self.searched_completion)

    def addable(self, held: Array, opening: bool = False) -> Array:
        """For allocations as matrices: the pairs that could each be added; with `opening`, perhaps only with others."""
        return addable(self.limits, ~self.forbidden.matrix, held, opening)

    def is_full(self, held: Pairs) -> bool:
        if self.divisible and (held.parts is None or (held.parts.sum(axis=0) < self.divisible.handed).any()):
            return False
        if not self.may_leave_over:
            return len(held) >= self.quota
        return not self.addable(held.matrix).any() and not (self.may_cancel and self.extension(held) is not None)

    def extension(self, held: Pairs) -> Pairs | None:
        """An allocation within the limits that holds all of `held` and more. Filling one item usually does it."""
        if not (allowed := runnable(self.limits, self.addable(held.matrix, opening=True), held)).any():
            return None
        closed = np.flatnonzero(allowed.any(axis=0))
        for item in closed[np.argsort(-(self.rough * allowed).sum(axis=0)[closed], kind="stable")]:
            opened = topped_up(self.limits, allowed & (np.arange(self.m) == item), held, self.rough, opening=True)
            if len(opened) > len(held) and within(self.limits, opened):
                return opened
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
        held = self._handing_out_everything if self.packing and not self.may_leave_over else self._fullest()
        if held is None:
            raise self._contradiction()
        if rule := self.divisible:
            return held.with_parts((np.arange(self.n)[:, None] == rule.open.argmax(axis=0)) * rule.handed)
        return held

    def _fullest(self) -> Pairs | None:
        if self.in_hand is not None:
            return self.in_hand
        best, most = self._fullest_without_search
        if best is not None and (len(best) >= most or (self.may_leave_over and self.whole.is_full(best))):
            return best
        program = self._program()
        program.maximize(program.handed_out())
        while best is None or not (len(best) >= most or (self.may_leave_over and self.whole.is_full(best))):
            vars(self)["_largest_found"] = best
            program.require(program.handed_out() - (0 if best is None else len(best) + 1))
            if (solution := program.solve(1)) is None:
                break
            best = program.read(solution)
        return best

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

    def obeys(self, held: Pairs) -> bool:
        """Whether `held` is a completion."""
        once = held.counts.max(initial=0) <= 1 or len(distinct(held.keys)) == len(held)
        kept = bool(self.frozen.among(held).all())
        return once and kept and not any(self.violations(held)) and self.is_full(held)
