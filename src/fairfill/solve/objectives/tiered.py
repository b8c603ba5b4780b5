"""With priorities: the best for the first tier, then among those the best for the next, and so on."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fairfill.base import Array, Clock, GaveUp, exact, thresholds
from fairfill.base.engines import Sum
from fairfill.model import Pairs, Valuations
from fairfill.model.rules import Loads, Priorities
from fairfill.model.with_parts import WithParts
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Found
from fairfill.solve.objectives.leximin import Leximin
from fairfill.solve.objectives.nash import Nash
from fairfill.solve.objectives.objective import Proposal, Stage
from fairfill.solve.objectives.welfare import Welfare, before_and_after, relative_gap
from fairfill.solve.steps import flows, relaxed
from fairfill.solve.steps.draft import draft
from fairfill.solve.steps.moves import Board, Moves
from fairfill.space import Space
from fairfill.space.assignment import Assignment
from fairfill.space.relaxation import Aim


class Tiered(Welfare):
    """The gap is that of the first tier."""

    def __init__(self, problem: Space, kind: Callable[[Space], Welfare]) -> None:
        super().__init__(problem)
        self._kind, self.within = kind, kind(problem)
        self._tiers = [np.flatnonzero(problem.tiers == tier).tolist() for tier in range(problem.tiers.max() + 1)]
        self._first: Welfare | None = None

    def of(self, values: list[int], among: list[int] | None = None) -> list[Any]:
        return [self.within.of([values[i] for i in tier], tier) for tier in self._tiers]

    def measure(self, held: Pairs) -> Any:
        return self.key(held)[0]

    def gap(self, held: Pairs) -> float | None:
        if isinstance(self.within, Leximin):
            return relative_gap(self.key(held)[0][0], self.within.bound)
        return None if self._first is None else self._first.gap(held)

    def floors(self, held: Pairs) -> Array:
        within, first = self.within, self._tiers[0]
        floors = within.floors(held, first) if isinstance(within, Leximin) else self.problem.preferences.own(held)
        return np.where(self.problem.tiers == 0, floors, -self.problem.widest)

    @property
    def rounds_badly(self) -> bool:
        """Tiers that are solved in turn get in each other's way."""
        return bool(self.problem.side_limits) or not flows.one_each(self.problem)

    def no_worse(self, program: Assignment, best: Pairs, among: list[int], settled: bool) -> Sum:
        return self.within.no_worse(program, best, among, settled)

    def aim(self, among: Array) -> Aim:
        return self.within.aim(among)

    def aims(self) -> list[Aim]:
        return [self.aim(self.problem.tiers == tier) for tier in range(len(self._tiers))]

    def narrow(self, held: Pairs, part: float, clock: Clock) -> Iterator[Pairs]:
        if self._first is not None and not isinstance(self.within, Leximin):
            yield from self._first.narrow(held, part, clock)

    def nothing_much_better(self, held: Pairs) -> None:
        """Its searches take no tolerance."""

    def gain(self, board: Board, moves: Moves) -> Array:
        agents, before, after = before_and_after(board, moves)
        tiers = np.append(self.problem.tiers, len(self._tiers))[agents]
        first = np.where(tiers[0] < tiers[1], after[0] - before[0], after[1] - before[1])
        across = np.where(first != 0, first, (after - before).sum(axis=0) / tuning.Tiered.STEEPNESS)
        return np.where(tiers[0] == tiers[1], self.within.gain(board, moves), across * tuning.Tiered.STEEPNESS)

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        problem = self.problem
        if not problem.has_table:
            return
        if problem.goods and not problem.divisible:
            yield Proposal(Found(draft(problem, clock)), False, "draft")
        if isinstance(self.within, Leximin) and relaxed.can_run(problem):
            with suppress(GaveUp):
                self.within.bound_among(problem.tiers == 0, clock)
        if flows.one_each(problem):
            yield from self._by_matching()
        programmed = problem.side_limits and relaxed.can_run(problem) and problem.open.sum() <= tuning.Tiered.PROGRAMMED
        if programmed:
            self._in_turn(clock, 1)  # for its bound
        elif (
            len(self._tiers) <= tuning.Tiered.SOLVED_IN_TURN
            and (held := self._in_turn(clock, len(self._tiers))) is not None
        ):
            yield Proposal(Found(held), False, "tier by tier")

    def _by_matching(self) -> Iterator[Proposal]:
        if (scored := self.within.pair_scores()) is None:
            return
        problem, (scores, is_exact) = self.problem, scored
        step = 2 * exact.largest(scores) * problem.n + 1
        if step.bit_length() * len(self._tiers) <= thresholds.COST_BITS:
            factors = exact.integers([step ** (len(self._tiers) - 1 - tier) for tier in problem.tiers.tolist()])
            best = flows.best(problem, exact.times(scores, factors[:, None]))
            if best is not None and (held := flows.untangled(problem, best)) is not None:
                yield Proposal(Found(held), is_exact and self.key(held) == self.key(best), "matching")

    def _in_turn(self, clock: Clock, tiers: int) -> Pairs | None:
        """Each tier is solved as if nobody else cared, and then keeps what it cares about."""
        problem, held = self.problem, self.problem.frozen if self.problem.is_flow else self.problem.searched_completion
        rest = problem.with_rule(Priorities({}, problem.legend))
        # The others have nothing, which would always be the floor.
        kind = Nash if problem.goods and isinstance(self.within, Leximin) else self._kind
        for tier in range(tiers):
            members = problem.tiers == tier
            objective, proposed = kind(_caring(rest, members, held)), list[Pairs]()
            with suppress(GaveUp):
                proposed.extend(proposal.found.held for proposal in objective.proposals(clock))
            if not tier:
                self._first = objective
            if not proposed or not problem.obeys(held := max(proposed, key=objective.key)):
                return None
            if problem.divisible:  # parts cannot be kept for a tier
                break
            valued = members[held.agents] & ((problem.values[held.agents, held.items] != 0) | (not problem.goods))
            rest = rest.freezing(held.where(valued | held.among(rest.frozen)))
            if not problem.goods:
                rest = rest.with_rule(Loads(np.where(members, held.sizes, rest.loads), problem.legend))
        return held

    def stages(self) -> Iterator[Stage]:
        return (partial(self._raise, tier) for tier in range(len(self._tiers)))

    def _raise(self, tier: int, program: Assignment, best: Pairs | None) -> bool:
        """Keep the earlier tiers as they are in `best`. Values that were met already are cut off."""
        assert best is not None
        for earlier in self._tiers[:tier]:
            self.within.no_worse(program, best, earlier, settled=True)
        program.maximize(self.within.no_worse(program, best, self._tiers[tier], settled=False))
        agents = np.flatnonzero(self.problem.tiers <= tier).tolist()
        for own in map(self.problem.preferences.own, (best, *self.visited)):
            program.clause(program.flag(program.own(i) - (int(own[i]) + 1)) for i in agents)
        return False


def _caring(problem: Space, members: Array, known: Pairs) -> Space:
    """The problem in which all others value nothing. `known` is a completion of it."""
    table = problem.values * members[:, None]
    preferences = Valuations(table)
    if problem.divisible:
        preferences = WithParts(table, problem.part_values * members[:, None], problem.divisible.counts)
    preferences.goods = problem.goods  # which completions there are depends on it
    return replace(problem, preferences=preferences, warm_start=known)
