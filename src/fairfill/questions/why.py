"""Why somebody did not get an item: the best completion that gives it to her, beside the answer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, GaveUp, exact, thresholds
from fairfill.model import Pairs
from fairfill.model.pins import Pins
from fairfill.notions import Condition
from fairfill.notions.case import Certificate
from fairfill.questions.from_the_answer import by_raising_her_price
from fairfill.questions.seating import best_seating
from fairfill.solve.methods import Found, Goal, Refuted, decide
from fairfill.solve.objectives.choice import objective_named
from fairfill.solve.objectives.keeping import Kept
from fairfill.solve.objectives.objective import Objective, Stage
from fairfill.solve.objectives.optimum import Depth, Optimum
from fairfill.solve.objectives.tiered import Tiered
from fairfill.solve.objectives.welfare import Welfare
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps import Listing
from fairfill.space import Space
from fairfill.space.assignment import Assignment

Cause = Literal["rule", "fairness", "cost", "lot", "none", "unknown"]
_MARGIN = 1e-6  # beyond the error of a bound on logarithms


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
    inquiry = _Inquiry(Goal(pinned, question.conditions, Shares(problem)), question, clock)
    with suppress(*CUT_SHORT):
        return Explanation("rule", inquiry.goal) if pinned.narrowed is None else inquiry.explained()
    return Explanation("unknown", inquiry.goal, inquiry.best)


class _Inquiry:
    def __init__(self, goal: Goal, question: Question, clock: Clock) -> None:
        self.goal, self.question, self.clock = goal, question, clock
        self.best: Found | None = None

    def explained(self) -> Explanation:
        goal, question = self.goal, self.question
        objective = objective_named(question.objective, goal.problem)
        ceiling = None
        if isinstance(objective, Welfare):
            within = objective.within if isinstance(objective, Tiered) else objective
            ceiling = best_seating(objective.problem, within, question.answer)
        if ceiling is not None and self._accepts(ceiling):
            return Explanation(self._compared(objective, ceiling), goal, self.best, proved=True)
        known_to_cost = ceiling is not None and self._compared(objective, ceiling) == "cost"
        large = goal.problem.n * goal.problem.m > thresholds.EXACT_PAIRS
        with suppress(GaveUp):
            if large:
                self.best = by_raising_her_price(goal, question.agent, question.prices, question.answer, self.clock)
        if self.best is None:
            if (obstacle := self._obstacle()) is not None:
                return Explanation(obstacle, goal)
            if self._improved(objective, exactly=not large):
                return Explanation(self._compared(objective, self._held), goal, self.best, proved=True)
        if self._compared(objective, self._held) == "none":
            return Explanation("none", goal, self.best)
        return Explanation("cost" if known_to_cost or self._bounded_below(objective) else "unknown", goal, self.best)

    @property
    def _held(self) -> Pairs:
        assert self.best is not None
        return self.best.held

    def _accepts(self, held: Pairs) -> bool:
        """Prices at which each has the same to spend usually prove the best Nash welfare efficient."""
        problem = self.goal.problem
        own = np.maximum(problem.preferences.own(held), 1) if self.question.objective == "nash" else np.ones(problem.n)
        found = Found(held, Certificate(exact.from_logs(-exact.logs(own), 12)))
        if self.goal.objection(found, self.clock) is None:
            self.best = found
        return self.best is found

    def _obstacle(self) -> Cause | None:
        """Without one, there is a `best` to start from."""
        trials: dict[Cause, Goal] = {"rule": self.goal.asking(()), "fairness": self.goal}
        for cause, asked in trials.items():
            if isinstance(answer := decide(asked, self.clock).answer, Refuted):
                return cause
        self.best = answer if isinstance(answer, Found) else None
        return "unknown" if self.best is None else None

    def _improved(self, objective: Objective, exactly: bool) -> bool:
        """Whether `best` is then proved to be so."""
        depth = Depth.EXACT if exactly else Depth.ENOUGH
        optimum = Optimum(self.goal, objective, self.clock.part(0.8), depth).search(self.best)
        self.best = optimum.best
        if exactly and isinstance(objective, Welfare):
            nearest = AsGood(objective, self._held, self.question.answer)
            self.best = Optimum(self.goal, nearest, self.clock).search(self.best).best
        return optimum.proved

    def _bounded_below(self, objective: Objective) -> bool:
        if not isinstance(objective, Welfare) or objective.bound is None or self.goal.problem.tiered:
            return False
        return bool(objective.bound < objective.measure(self.question.answer) - _MARGIN)

    def _compared(self, objective: Objective, other: Pairs) -> Cause:
        theirs, ours = objective.key(other), objective.key(self.question.answer)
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
