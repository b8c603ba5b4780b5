"""Why somebody did not get an item: the best completion that gives it to her, beside the answer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, GaveUp, thresholds
from fairfill.model import Pairs
from fairfill.model.pins import Pins
from fairfill.notions import Condition
from fairfill.questions.from_the_answer import best_seating, by_raising_her_price
from fairfill.solve.methods import Found, Goal, Refuted, decide
from fairfill.solve.objectives.choice import welfare_named
from fairfill.solve.objectives.keeping import Kept
from fairfill.solve.objectives.objective import Stage
from fairfill.solve.objectives.optimum import Depth, Optimum
from fairfill.solve.objectives.welfare import Welfare
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps import Listing
from fairfill.space import Space
from fairfill.space.assignment import Assignment

Cause = Literal["rule", "fairness", "cost", "lot", "none", "unknown"]


class Question(NamedTuple):
    answer: Pairs
    agent: int
    column: int  # as in `holdings`
    conditions: tuple[Condition, ...]
    objective: str
    prices: Array | None  # under which the answer is the best, if they are known


class Explanation(NamedTuple):
    cause: Cause
    goal: Goal
    alternative: Found | None = None
    proved: bool = False  # whether that is the best one


def reply(problem: Space, question: Question, clock: Clock) -> Explanation:
    """Seats take one flow, and a large problem a few. Any other is searched exactly, in two rounds."""
    pinned = problem.pinned(Pins.none(problem).also(question.agent, question.column, given=True))
    goal, best = Goal(pinned, question.conditions, Shares(problem)), None
    with suppress(*CUT_SHORT):
        if pinned.narrowed is None:
            return Explanation("rule", goal)
        welfare = welfare_named(question.objective, pinned)
        if (seated := best_seating(goal, welfare, question.answer, clock)) is not None:
            return Explanation(_compared(welfare, seated.held, question.answer), goal, seated, proved=True)
        large = problem.n * problem.m > thresholds.EXACT_PAIRS
        with suppress(GaveUp):
            best = (
                by_raising_her_price(goal, question.agent, question.prices, question.answer, clock) if large else None
            )
        if best is None:
            for cause, asked in ("rule", goal.asking(())), ("fairness", goal):
                if isinstance(answer := decide(asked, clock).answer, Refuted):
                    return Explanation(cause, goal)  # type: ignore[arg-type]
            best = answer if isinstance(answer, Found) else None
            if best is None:
                return Explanation("unknown", goal)
            optimum = Optimum(goal, welfare, clock.part(0.8), Depth.ENOUGH if large else Depth.EXACT).search(best)
            best = optimum.best or best
            best = (
                Optimum(goal, AsGood(welfare, best.held, question.answer), clock).search(best).best or best
                if not large
                else best
            )
            if optimum.proved:
                return Explanation(_compared(welfare, best.held, question.answer), goal, best, proved=True)
        if _compared(welfare, best.held, question.answer) == "none":
            return Explanation("none", goal, best)
        if (
            welfare.bound is not None
            and not problem.tiered
            and welfare.bound < welfare.measure(question.answer) - _MARGIN
        ):
            return Explanation("cost", goal, best)
    return Explanation("unknown", goal, best)


_MARGIN = 1e-6  # beyond the error of a bound on logarithms


def _compared(welfare: Welfare, other: Pairs, answer: Pairs) -> Cause:
    theirs, ours = welfare.key(other), welfare.key(answer)
    return "lot" if theirs == ours else "cost" if theirs < ours else "none"


class AsGood(Kept):
    """Among the completions that are as good as `best`, the one that keeps most of the answer."""

    def __init__(self, welfare: Welfare, best: Pairs, answer: Pairs) -> None:
        super().__init__(welfare.problem, answer, len(answer))
        self._welfare, self._best, self._level = welfare, best, welfare.key(best)

    def key(self, held: Pairs) -> Any:
        return None if self._welfare.key(held) < self._level else super().key(held)

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        values = candidates.utilities
        return (k for k in super().ranking(candidates, clock) if not self._welfare.of(values[k].tolist()) < self._level)

    def stages(self) -> Iterator[Stage]:
        (most_kept,), problem = super().stages(), self.problem

        def stage(program: Assignment, best: Pairs | None) -> bool:
            for tier in range(problem.tiers.max() + 1):
                self._welfare.no_worse(program, self._best, np.flatnonzero(problem.tiers == tier).tolist(), True)
            for near_miss in self.visited:
                program.forbid(near_miss)
            most_kept(program, best)
            return False

        yield stage
