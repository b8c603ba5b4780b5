"""Where people rank a few choices, a place that nobody chose is a last resort."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from fairfill.base import Array, Clock
from fairfill.base.engines import Sum
from fairfill.base.exact import logs
from fairfill.model import Pairs
from fairfill.solve import tuning
from fairfill.solve.methods import Found
from fairfill.solve.objectives.nash import Nash
from fairfill.solve.objectives.objective import Objective, Proposal, Stage
from fairfill.solve.steps import Board, Listing, Moves, relaxed
from fairfill.solve.steps.large_neighbourhood import improved_by_lns
from fairfill.solve.steps.local_search import tolls_saved
from fairfill.space import Space
from fairfill.space.assignment import Assignment
from fairfill.space.relaxation import Aim


class ChosenFirst(Objective):
    """The most places that their holders chose, and then Nash welfare, whose gap is among those with as many.

    One relaxation serves both: each chosen pair earns a bonus, and the bonuses earned come off the bound again.
    """

    def __init__(self, problem: Space) -> None:
        super().__init__(problem)
        self._nash, self._chosen = Nash(problem), np.asarray(problem.values > 0, bool)
        self._bonuses = self._chosen * tuning.ChosenFirst.BONUS
        self._sums: Array | None = None  # as `Logarithm.ceilings` gives them, with the bonuses

    @cached_property
    def _curve(self) -> relaxed.Logarithm:
        return relaxed.Logarithm(self.problem)

    @property
    def rounds_badly(self) -> bool:
        return True

    def count(self, held: Pairs) -> int:
        return int(self._chosen[held.agents, held.items].sum())

    def key(self, held: Pairs) -> Any:
        return self.count(held), self._nash.key(held)

    def gap(self, held: Pairs) -> float | None:
        own = self.problem.preferences.own(held)
        if self._sums is None or not self._nash.serves_most(served := int(np.count_nonzero(own))) or not served:
            return None
        most = self._sums[served] - tuning.ChosenFirst.BONUS * self.count(held)
        return max(math.expm1(min((most - logs(own).sum()) / served, 700)), 0)

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        counts = (candidates.takers & self._chosen[:, candidates.problem.free].T).sum(axis=(1, 2)).tolist()
        return sorted(self._nash.ranking(candidates, clock), key=lambda k: -counts[k])

    def gain(self, board: Board, moves: Moves) -> Array:
        bonuses = np.pad(self._bonuses, ((0, 1), (0, 1)))
        return self._nash.gain(board, moves) + tolls_saved(board, moves, -bonuses)

    def aims(self) -> list[Aim]:
        """Dealing again raises welfare many times faster than a program, but cannot choose what is cancelled."""
        cancellable = any(limit.or_none.any() for limit in self.problem.side_limits)
        return [Aim(self._chosen.astype(float)), *(self._nash.aims() if cancellable else ())]

    def improved(self, held: Pairs, clock: Clock) -> Pairs:
        problem, patience = self.problem, tuning.ChosenFirst.PATIENCE
        dealt = improved_by_lns(problem, held, self._curve, problem.open, patience, clock, self._bonuses)
        return max(held, dealt, key=self.key)

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        problem, curve = self.problem, self._curve
        drafts = list(self._nash.first_proposals(clock))
        yield from (Proposal(Found(self.improved(each.found.held, clock)), False, "local search") for each in drafts)
        if drafts and problem.open.sum() > tuning.ChosenFirst.RELAXED_PAIRS:
            return
        aim = curve.aim()
        rounding = relaxed.solved(problem, replace(aim, gains=aim.gains + self._bonuses), clock)
        self._sums = curve.ceilings(rounding)
        if rounding.held is not None:
            yield Proposal(Found(self.improved(rounding.held, clock)), False, "rounding")

    def stages(self) -> Iterator[Stage]:
        def chosen(program: Assignment) -> Sum:
            return Sum.of(program.takes[self._chosen & program.allowed]) + self.count(program.frozen)

        def more(program: Assignment, best: Pairs | None) -> bool:
            program.require(chosen(program) - (0 if best is None else self.count(best) + 1))
            program.maximize(chosen(program))
            return True

        def with_as_many(stage: Stage) -> Stage:
            def both(program: Assignment, best: Pairs | None) -> bool:
                assert best is not None
                program.require(chosen(program) - self.count(best))
                self._nash.visited = [held for held in self.visited if self.count(held) >= self.count(best)]
                return stage(program, best)

            return both

        return iter([more, *map(with_as_many, self._nash.stages())])
