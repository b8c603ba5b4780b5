"""The method of last resort, exact for every requirement: CP-SAT, with the judge adding what it misses."""

from __future__ import annotations

import itertools
import math

import numpy as np

from fairfill.base.clock import Clock, GaveUp, OutOfTime
from fairfill.criteria.pareto import Certificate
from fairfill.engines.program import Sum
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Rankings
from fairfill.model.requirement import ENVY, PROPORTIONAL
from fairfill.search.assignment import Assignment
from fairfill.solvers import cutting, encoding, ordinal
from fairfill.solvers.goal import Answer, Found, Goal, Refuted
from fairfill.solvers.needs import own_needs

_EAGER = 60_000  # terms of envy constraints up to which all are stated at the start


class Search:
    """A relaxation of the goal. It holds the floors known so far, the envy conditions of watched pairs,
    and a cut for each trade that has beaten a candidate; so "infeasible" is a proof."""

    def __init__(self, goal: Goal, clock: Clock) -> None:
        problem = goal.problem
        if problem.n * problem.m > 5_000_000 or not problem.tabular:
            raise OutOfTime
        self.goal, self.clock = goal, clock
        least = None if goal.anchor is None else goal.anchor.quota
        self.program = program = Assignment(problem, goal.open, clock, least)
        self.rankings = problem.rankings if problem.unrestricted else None
        self.hasty = False  # whether candidates that are hard to judge are put off
        self._stated: set[tuple[int, int]] = set()
        self._floors, self._cuts, self._beaten = goal.nothing, 0, 0
        for condition in goal.conditions:
            if condition.notion in PROPORTIONAL and not (
                self.rankings and problem.equal and condition.notion == "prop1"
            ):
                for i in np.flatnonzero(condition.mask(problem.n)).tolist():
                    encoding.proportional(program, condition, i)
        self.sequenced = bool(goal.efficient and self.rankings and (goal.anchor is None or "po" in goal.notions))
        if self.sequenced and self.rankings:
            ordinal.sequencible(program, self.rankings, "po" in goal.notions)
        terms = problem.n**3 if self.rankings else ((problem.values != 0) @ goal.open.sum(axis=0)).sum()
        if terms <= _EAGER:
            goal.watched.update(itertools.permutations(range(problem.n), 2))
        held = problem.preferences.own(goal.forced)
        for need in own_needs(goal, clock):
            self._at_least(need.holder, int(held[need.holder]) + need.amount)
        for first, second in goal.clashes:
            if goal.open[first] and goal.open[second]:
                program.clause([~program.takes[first], ~program.takes[second]])
        if goal.anchor is None and not self.rankings:
            self._order_twins()
        if goal.attempt is not None:
            program.suggest(goal.attempt)

    def _at_least(self, agent: int, floor: int) -> None:
        if isinstance(preferences := self.goal.problem.preferences, Rankings):
            ordinal.at_least(self.program, preferences, agent, floor)
        else:
            self.program.require(self.program.own(agent) - floor)

    def _order_twins(self) -> None:
        """Agents who differ in nothing can swap bundles, so let the earlier one do at least as well."""
        problem, last = self.goal.problem, dict[object, int]()
        claims = np.array([condition.mask(problem.n) for condition in self.goal.conditions]).reshape(-1, problem.n)
        for i in np.flatnonzero(problem.frozen.sizes == 0).tolist():
            rules = problem.weights[i], problem.loads[i], problem.forbidden.bundle(i).tobytes(), claims[:, i].tobytes()
            key = (*rules, *problem.values[i].tolist())
            if key in last:
                self.program.require(self.program.own(last[key]) - self.program.own(i))
            last[key] = i

    def _catch_up(self) -> None:
        goal, program, problem = self.goal, self.program, self.goal.problem
        if (floors := goal.share_floors(self.clock, safe=False)) is not None:
            for i in np.flatnonzero(floors > self._floors).tolist():
                self._at_least(i, int(floors[i]))
            self._floors = floors
        for condition in goal.conditions:
            counted = condition.mask(problem.n) & (condition.notion in ENVY)
            placed = problem.equal and condition.notion == "ef1" and condition.alpha == 1 and not condition.slack
            for i, j in sorted(goal.watched - self._stated) if counted.any() else ():
                if counted[i] and placed and self.rankings:
                    ordinal.ef1(program, self.rankings, i, j)
                elif counted[i]:
                    encoding.no_envy(program, condition, i, j)
        for having, lacking in goal.cuts[self._cuts :]:
            program.forbid(having, lacking)
        for values in goal.beaten[self._beaten :] if problem.crowded or problem.n <= 3 else ():
            encoding.undominated_by(program, values.tolist())
        self._stated, self._cuts, self._beaten = set(goal.watched), len(goal.cuts), len(goal.beaten)

    def run(self, patience: float = math.inf) -> Found | None:
        """An accepted completion that meets whatever else was added to `program`, or None if there is none."""
        goal, put_off = self.goal, list[Found]()
        while True:
            self._catch_up()
            solution = self.program.solve(patience, linearization_level=0 if self.rankings else 1)
            if solution is None:
                return next((found for found in put_off if goal.objection(found, self.clock) is None), None)
            found = Found(self.program.read(solution), Certificate(goal.prices))
            try:
                breach = goal.objection(
                    found, self.clock.limited(0.25 * 1.5 ** len(put_off) if self.hasty else math.inf)
                )
            except GaveUp:
                if not self.hasty:
                    raise
                put_off.append(found)
                self.program.forbid(found.held, Pairs.none(goal.problem.n, goal.problem.m))
                continue
            if breach is None:
                return found
            if breach.better is not None:
                cutting.sharpen(goal, found.held, breach.better, self.clock)
            self.program.suggest(found.held)


def by_program(goal: Goal, clock: Clock) -> Answer:
    """For efficiency it maximises priced value, which leaves the judge few trades to find."""
    search, problem = Search(goal, clock), goal.problem
    if not goal.efficient or search.sequenced or (problem.approvals and problem.simple):
        return search.run() or Refuted()
    prices = [1] * problem.n if goal.prices is None else (goal.prices >> 14).tolist()
    search.program.maximize(Sum.total(search.program.own(i) * price for i, price in enumerate(prices)))
    search.hasty = not problem.crowded
    return search.run(patience=0.05) or Refuted()
