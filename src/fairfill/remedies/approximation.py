"""`closest`: the largest part of a fairness guarantee that some completion gives everyone."""

from __future__ import annotations

import math
from contextlib import suppress
from fractions import Fraction

import numpy as np

from fairfill.api import TIME_LIMIT, polished, problem_of, success
from fairfill.base.clock import Clock, GaveUp, OutOfTime
from fairfill.base.errors import InputError
from fairfill.base.words import quote
from fairfill.criteria import fairness
from fairfill.explain import reasons
from fairfill.model.instance import Instance
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem
from fairfill.model.requirement import MAXIMIN, Condition
from fairfill.result import Result
from fairfill.search.fill import fill
from fairfill.shares.book import Shares
from fairfill.solvers import portfolio
from fairfill.solvers.goal import Found, Goal, Refuted

NOTIONS = ("ef1", "prop1", *MAXIMIN)


def closest(instance: Instance, requirement: str = "ef1", time_limit: float | None = TIME_LIMIT) -> Result:
    """The completion with the largest `alpha` such that everyone gets that part of "ef1", "prop1" or "mms".

    Out of time, `alpha` is what the returned completion is sure to give, and `optimal` is false.
    Raises `InputError` for chores, where a part of a claim has no accepted meaning.
    """
    clock, problem, notion = Clock.start(time_limit), problem_of(instance), str(requirement).strip().lower()
    if notion not in NOTIONS:
        raise InputError(f'closest takes one of "ef1", "prop1", "mms" and "mms-classic", not {quote(requirement)}.')
    if not problem.goods:
        raise InputError("closest is for goods: with chores a part of a claim has no accepted meaning. Use recommend.")
    if not problem.tabular:
        return Result(instance, "unknown", "none", notion, *reasons.out_of_time(instance, "none"), optimal=False)
    search = Nearest(problem, Shares(problem), notion, clock)
    goal, found = Goal(problem, (search.condition(search.score),), search.shares), Found(search.held)
    found = polished(instance, goal, found, clock) if search.proved else found
    outcome = "holds" if search.score == 1 else "impossible" if search.refuted is not None else "undecided"
    fields = {"alpha": search.score, "optimal": search.proved, "objective": "alpha", "guarantees": {notion: outcome}}
    return success(instance, goal, found, search.method, requirement=notion, **fields)


class Nearest:
    """Bisection on a score, run on creation. For goods the score is alpha; with chores it is minus the
    largest envy that one item does not cure. A score is proved best by refuting the very next one."""

    def __init__(self, problem: Problem, shares: Shares, notion: str, clock: Clock, start: Pairs | None = None) -> None:
        self.problem, self.shares, self.notion, self.clock = problem, shares, notion, clock
        self.perfect = Fraction(problem.goods)
        self.held, self.method = start or fill(problem, problem.frozen), "any completion"
        self.refuted: Fraction | None = None  # the lowest score known to be out of reach
        self.score = self._measure(self.held, 0)
        self.proved = False
        with suppress(OutOfTime):
            self._search()
        self.proved |= self.score == self.perfect

    def condition(self, score: Fraction) -> Condition:
        return Condition(self.notion, score) if self.problem.goods else Condition(self.notion, slack=-int(score))

    def _search(self) -> None:
        high = self.perfect
        if self.score < high and not self._ask(high, portfolio.QUICK):
            for _ in range(10):
                middle = self._between(high)
                if middle < high and not self._ask(middle, portfolio.QUICK):
                    high = middle
        while self.score < self.perfect:
            self.score = self._measure(self.held, math.inf)
            if self.score == self.perfect or not self._ask(self._next(), portfolio.DIRECT):
                self.proved = self.refuted is not None and self.refuted <= self._next()
                return
            if (middle := self._between(self.refuted or self.perfect)) < (self.refuted or self.perfect):
                self._ask(middle, portfolio.DIRECT, effort=1)

    def _ask(self, score: Fraction, methods: tuple[portfolio.Method, ...], effort: float = math.inf) -> bool:
        if self.refuted is not None and score >= self.refuted:
            return False
        goal = Goal(self.problem, (self.condition(score),), self.shares)
        answer, method = portfolio.decide(goal, self.clock.limited(effort), methods)
        if isinstance(answer, Refuted):
            self.refuted = score
        held = answer.held if isinstance(answer, Found) else goal.attempt
        if held is not None and (reached := self._measure(held, 0)) > self.score:
            self.held, self.score, self.method = held, reached, method
            if self.refuted is not None and reached >= self.refuted:  # an allocation in hand beats any claim
                self.refuted = None
        self.clock.check()
        return isinstance(answer, Found)

    def _between(self, high: Fraction) -> Fraction:
        middle = (self.score + high) / 2
        if not self.problem.goods:
            return max(Fraction(math.floor(middle)), self.score + 1)
        return high if high <= self.score else middle.limit_denominator(math.ceil(8 / (high - self.score)))

    def _next(self) -> Fraction:
        """The least score above the present one that any completion could have: its Farey successor."""
        if not self.problem.goods:
            return self.score + 1
        p, q = self.score.numerator, self.score.denominator
        widest = max(int((self.problem.values @ self.problem.copies).max()) * int(self.problem.weights.max()), q)
        below = widest - (widest + pow(p, -1, q)) % q
        return Fraction((p * below + 1) // q, below)

    def _measure(self, held: Pairs, effort: float) -> Fraction:
        """The score of `held`. Shares that `effort` cannot pin down count at their upper bounds."""
        preferences, weights = self.problem.preferences, self.problem.weights.tolist()
        have = preferences.own(held).tolist()
        if self.notion in MAXIMIN:
            book = self.shares.book(self.notion, self.clock)
            with suppress(GaveUp, OutOfTime):
                while effort:
                    agent = min(range(len(have)), key=lambda i: _part(have[i], book.upper[i]))
                    if book.lower[agent] == book.upper[agent] or have[agent] >= book.upper[agent]:
                        break
                    book.pin(agent, self.clock)
            return min(map(_part, have, book.upper))
        if self.notion == "prop1":
            have = (preferences.own(held) + preferences.best_elsewhere(held)).tolist()
            owed = [
                Fraction(t * w, sum(weights)) for t, w in zip(preferences.totals(held).tolist(), weights, strict=True)
            ]
            return min(map(_part, have, owed))
        views = preferences.views(held)
        if not self.problem.goods:
            gaps = fairness.envy(Condition("ef1"), views, self.problem.weights)
            return Fraction(min(int((-gaps // self.problem.weights).min()), 0))
        rest, by_weight = views.worth - views.best, {w: self.problem.weights == w for w in set(weights)}
        envied = [[Fraction(v, w) for v in rest[:, group].max(axis=1).tolist()] for w, group in by_weight.items()]
        return min(map(_part, have, np.array(envied, object).max(axis=0) * np.array(weights, object)))


def _part(have: int, owed: int | Fraction) -> Fraction:
    return Fraction(1) if have >= owed else Fraction(have) / owed
