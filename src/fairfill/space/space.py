"""The search space: a problem's completions, and what it takes to be one."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, GaveUp, InputError, thresholds
from fairfill.base.engines.flow import Capacities, cheapest
from fairfill.model.choices import Choices
from fairfill.model.instance import Instance, problem_of
from fairfill.model.limit import Limit, addable, runnable, within
from fairfill.model.matching import largest_matching
from fairfill.model.pairs import Pairs, distinct
from fairfill.model.pins import NamedPins, Pins
from fairfill.model.preferences import Approvals, Valuations
from fairfill.model.problem import Problem
from fairfill.model.rules import (
    Copies,
    Divisible,
    Forbidden,
    ItemMinimums,
    Rule,
)
from fairfill.model.rules.rule import Bounded
from fairfill.model.scores import SparseScores
from fairfill.model.shortfall import check_minimums, panel_shortage
from fairfill.space.contradictions import Contradiction
from fairfill.space.mixed_integer import in_whole_items
from fairfill.space.relaxation import Aim, best_shares, cannot_be_met, ceiling, rounded, topped_up


@dataclass(frozen=True, eq=False)
class Space(Problem):
    """The context of one call. It owns the call's clock and all that is `remembered`, and ends with the call.

    Ties go by position, since the call's seed has already drawn the order of people and items.
    """

    clock: Clock = field(default_factory=Clock)  # under rules past the basic ones, even one completion takes a search
    overfull: bool = False  # whether it is known, or presumed, that not every copy can be handed out
    in_hand: Pairs | None = None  # a completion, if its size is presumed to be the largest

    pins: Pins | None = None  # only a `Goal` heeds them, so shares and rivals stay those of the instance
    warm_start: Pairs | None = None  # an allocation that may spare the search for a first completion

    @classmethod
    def of(cls, problem: Problem, clock: Clock | None = None) -> Space:
        space = cls(**{each.name: getattr(problem, each.name) for each in fields(Problem)}, clock=clock or Clock())
        vars(space).update({key: value for key, value in vars(problem).items() if key in vars(Problem)})
        return space

    def for_objectives(self, clock: Clock) -> Space:
        """In the form in which welfare is best pursued: lean for many people with small bundles of goods, and
        otherwise tabled."""
        if self.tiered or not (self.goods and self.has_small_bundles):
            return self.tabled(clock)
        if isinstance(self.preferences, Approvals) and self.n * self.m > thresholds.LARGE_CELLS:
            liked = self.preferences.liked
            return replace(self, preferences=SparseScores(liked, np.ones(len(liked), np.int64), None))
        return self

    @cached_property
    def whole(self) -> Space:
        """The same problem without the divisible items."""
        if not self.divisible:
            return self
        return replace(self.with_rule(Divisible({}, self.legend)), preferences=Valuations(self.values))

    @property
    def completing_capacities(self) -> Capacities:
        """Every completion is a flow within these."""
        if self.is_flow:
            return self.capacities
        return replace(self.panelled, any_amount=self.may_leave_over, amount=self.quota - len(self.frozen))

    @property
    def completing_limits(self) -> tuple[Limit, ...]:
        """Every completion is within these."""
        everything = Limit.on(None, (self.n, self.m), least=self.quota, most=self.quota)
        return self.limits if self.may_leave_over else (*self.limits, everything)

    @cached_property
    def backbone(self) -> Pairs:
        """A few open pairs among which there is a completion."""
        if not self.is_flow:
            return self.searched_completion.without(self.frozen)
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

    def settled(self, clock: Clock) -> tuple[Space, bool]:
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
        in_doubt = any(self.violations(self.frozen)) and self._fullest_in_floats[0] is None
        if in_doubt and (self._fullest_in_floats[1] < 0 or self._program().solve() is None):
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
    def _fullest_in_floats(self) -> tuple[Pairs | None, int]:
        """A large allocation within the rules, if one is found; and a size that none passes, which may be -1."""
        most, held = self._most_by_flow, self.frozen.plus(self.matching.added.agents, self.matching.added.items)
        if self.warm_start is not None and len(self.warm_start) >= most and self.frozen.among(self.warm_start).all():
            held = self.warm_start
        if any(self.violations(held)) and self.panelled.panels is not None:
            if (shortage := panel_shortage(self)) is not None:
                raise InputError(shortage)
            held = self._by_panels() or held
        if any(self.violations(held)) and self.n * self.m > thresholds.SMALL_PAIRS:
            with suppress(GaveUp):
                if cannot_be_met(self.limits, self.frozen, self.open, self.clock):
                    return None, -1
                aim = Aim(np.ones((self.n, self.m)))
                relaxed = best_shares(self.limits, self.frozen, self.open, aim, self.clock)
                most = min(most, math.floor(ceiling(relaxed, aim, self.frozen, self.open)))
                held = rounded(self.limits, self.frozen, relaxed, aim, self.clock)
                held = topped_up(self.limits, self.open, held, aim.gains)
                if any(self.violations(held)) or (
                    len(held) < most and not (self.packing and most < self._most_by_flow)
                ):
                    whole = list(in_whole_items(self.limits, self.frozen, self.open, [aim], None, self.clock))
                    held = max([held, *whole], key=lambda each: (not any(self.violations(each)), len(each)))
        return None if any(self.violations(held)) else held, most

    def _by_panels(self) -> Pairs | None:
        """On a sample of the pairs, and then on all."""
        chance = thresholds.MATCHED_PAIRS / max(self.open.sum(), 1)
        sample = self.open & (np.random.default_rng(0).random(self.open.shape) < chance)
        for agents, items in map(np.nonzero, [sample, self.open] if chance < 1 else [self.open]):
            capacities = replace(self.panelled, amount=len(self.matching.added))
            if (used := cheapest(agents, items, np.zeros(len(agents), np.int64), capacities)) is not None:
                return self.frozen.plus(agents[used], items[used])
        return None

    @cached_property
    def _handing_out_everything(self) -> Pairs | None:
        """Asked only if the flow does so."""
        held, most = self._fullest_in_floats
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
        assert held is not None
        if rule := self.divisible:
            return held.with_parts((np.arange(self.n)[:, None] == rule.open.argmax(axis=0)) * rule.handed)
        return held

    def _fullest(self) -> Pairs:
        if self.in_hand is not None:
            return self.in_hand
        best, most = self._fullest_in_floats
        if best is not None and (len(best) >= most or (self.may_leave_over and self.whole.is_full(best))):
            return best
        if most < 0:
            raise self._contradiction()
        program = self._program()
        program.maximize(program.handed_out())
        while best is None or not (len(best) >= most or (self.may_leave_over and self.whole.is_full(best))):
            vars(self)["_largest_found"] = best
            program.require(program.handed_out() - (0 if best is None else len(best) + 1))
            if (solution := program.solve(1)) is None:
                break
            best = program.read(solution)
        if best is None:
            raise self._contradiction()
        return best

    def pinned(self, pins: Pins) -> Space:
        other = replace(self, pins=pins)
        own = ("narrowed", "unfrozen", "whole", "_remembered")  # these alone carry the pins with them
        vars(other).update({key: value for key, value in vars(self).items() if key not in (*own, "pins")})
        return other

    @cached_property
    def narrowed(self) -> Space | None:
        """With the pins on whole items as rules. It has every completion that meets them; None if there is none."""
        if self.pins is None:
            return self
        given, withheld = (mask[:, : self.m] for mask in self.pins)
        frozen = Pairs.from_matrix(self.frozen.matrix | given)
        if (frozen.matrix & withheld).any() or (given & ~self.frozen.matrix & ~self.open).any():
            return None
        if any(any(rule.violations(frozen, self.legend)) for rule in self.whole.rules):
            return None
        rest = replace(self, pins=None, warm_start=None).freezing(frozen)
        if withheld.any():
            rest = rest.with_rule(self.rule(Forbidden).of(Pairs.from_matrix(self.forbidden.matrix | withheld)))
        try:
            check_minimums(rest)
            rest.vet_minimums()
        except InputError:
            return None
        return rest if self.may_leave_over or (rest.quota == self.quota and not rest.may_leave_over) else None

    @cached_property
    def unfrozen(self) -> Space:
        free = self.freezing(Pairs.none(self.n, self.m)) if len(self.frozen) else self
        if self.divisible and (self.divisible.promised >= 0).any():
            return free.with_rule(self.divisible.changed(promised=np.full(len(self.divisible.counts), -1)))
        return free

    def freezing(self, frozen: Pairs) -> Space:
        return replace(
            self, frozen=frozen, overfull=self.overfull and bool(self.frozen.among(frozen).all()), in_hand=None
        )

    def with_rule(self, rule: Rule) -> Space:
        unchanged = not isinstance(rule, Bounded)
        changed = super().with_rule(rule)
        return changed if unchanged else replace(changed, overfull=False, in_hand=None)

    def obeys(self, held: Pairs) -> bool:
        """Whether `held` is a completion."""
        once = held.counts.max(initial=0) <= 1 or len(distinct(held.keys)) == len(held)
        kept = bool(self.frozen.among(held).all())
        return once and kept and not any(self.violations(held)) and self.is_full(held)


def space_of(instance: Instance, clock: Clock | None = None, pins: NamedPins | None = None) -> Space:
    """With a `clock`, rules that no allocation meets are refused at once."""
    space = Space.of(problem_of(instance), clock)
    if pins is not None and (read := Pins.read(pins, space)) is not None:
        space = space.pinned(read)
    if clock is not None and not space.is_flow:
        with suppress(*CUT_SHORT):
            space.vet_minimums()
    return space
