"""The method of last resort, exact for every requirement: CP-SAT, with the judge adding what it misses."""

import itertools
import math

import numpy as np

from fairfill.base import Clock, GaveUp, OutOfTime, thresholds
from fairfill.base.engines import Sum
from fairfill.model.rules import AgentMinimums
from fairfill.notions import PO_REST
from fairfill.notions.case import Certificate
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Answer, Found, Refuted
from fairfill.solve.methods.exact.trade_cuts import sharpen
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.methods.needs import own_needs
from fairfill.space.assignment import Assignment


class Search:
    """A relaxation of the goal. It holds the floors known so far, the envy conditions of watched pairs,
    and a cut for each trade that has beaten a candidate; so "infeasible" is a proof."""

    def __init__(self, goal: Goal, clock: Clock) -> None:
        problem, learned = goal.problem, goal.learned
        if problem.n * problem.m > thresholds.PROGRAM_PAIRS:
            raise OutOfTime
        self.goal, self.clock = goal, clock
        least = None if goal.anchor is None else goal.anchor.quota
        self.program = program = Assignment(problem, learned.open, clock, least)
        if problem.pins is not None:
            program.keep_to(problem.pins)
        self.by_place = bool(problem.rankings) and problem.anything_goes
        self.hasty = False  # whether candidates that are hard to judge are put off
        self._cuts = self._beaten = 0
        terms = problem.n**3 if self.by_place else ((problem.values != 0) @ learned.open.sum(axis=0)).sum()
        if terms <= thresholds.EAGER_ENVY_TERMS:
            learned.watched.update(itertools.permutations(range(problem.n), 2))
        program.watched = learned.watched
        certain = problem.preferences.own(learned.forced)
        for need in own_needs(goal, clock):
            program.at_least(need.holder, int(certain[need.holder]) + need.amount)
        plain = problem.has_only_basic_rules and not self.by_place and all(each.anonymous for each in goal.notions)
        if plain and goal.alike:
            self._order_twins()
        if learned.attempt is not None:
            program.suggest(learned.attempt)

    def _order_twins(self) -> None:
        """Agents who differ in nothing can swap bundles, so let the earlier one do at least as well."""
        problem, last = self.goal.problem, dict[object, int]()
        claims = np.array([condition.mask(problem.n) for condition in self.goal.conditions]).reshape(-1, problem.n)
        for i in np.flatnonzero(problem.frozen.sizes == 0).tolist():
            rules = (
                problem.weights[i],
                problem.tiers[i],
                problem.loads[i],
                problem.rule(AgentMinimums).least[i],
                problem.forbidden.bundle(i).tobytes(),
                claims[:, i].tobytes(),
            )
            key = (*rules, *problem.values[i].tolist())
            if key in last:
                self.program.require(self.program.own(last[key]) - self.program.own(i))
            last[key] = i

    def _catch_up(self) -> None:
        goal, program, learned = self.goal, self.program, self.goal.learned
        for condition in goal.conditions:
            if goal.anchor is None or condition.notion is not PO_REST:  # "the rest" depends on what is released
                condition.notion.encode(condition, goal.case(self.clock), program)
        for having, lacking in learned.cuts[self._cuts :]:
            program.forbid(having, lacking)
        few = goal.problem.n <= (
            tuning.IntegerProgram.FEW_AGENTS if goal.problem.goods else tuning.IntegerProgram.FEW_WITH_CHORES
        )
        for values in learned.beaten[self._beaten :] if goal.problem.items_compete or few else ():
            self._undominated_by(values.tolist())
        self._cuts, self._beaten = len(learned.cuts), len(learned.beaten)

    def _undominated_by(self, values: list[int]) -> None:
        """Somebody does better, or nobody does worse."""
        program, level = self.program, self.program.boolean()
        for i, value in enumerate(values):
            program.require(program.own(i) - value, [level])
        program.clause([level, *(program.flag(program.own(i) - (value + 1)) for i, value in enumerate(values))])

    def run(self, patience: float = math.inf) -> Found | None:
        """An accepted completion that meets whatever else was added to `program`, or None if there is none."""
        goal, put_off = self.goal, list[Found]()
        while True:
            self._catch_up()
            solution = self.program.solve(
                patience, linearization_level=0 if self.by_place else 2 if goal.problem.divisible else 1
            )
            if solution is None:
                return next((found for found in put_off if goal.objection(found, self.clock) is None), None)
            found = Found(self.program.read(solution), Certificate(goal.learned.prices))
            effort = 0.25 * 1.5 ** len(put_off) if self.hasty else math.inf
            try:
                if (breach := goal.objection(found, self.clock.limited(effort))) is None:
                    return found
                if breach.better is not None:
                    sharpen(goal, found.held, breach.better, self.clock)
                self.program.suggest(found.held)
            except GaveUp:
                if not self.hasty:
                    raise
                put_off.append(found)
            self.program.forbid(found.held)
            self.program.rejected = found.held


@method("CP-SAT", notions=None, rules=None)
def by_program(goal: Goal, clock: Clock) -> Answer:
    """For efficiency it maximises priced value, which leaves the judge few trades to find."""
    search, problem = Search(goal, clock), goal.problem
    if not goal.efficient or search.by_place or (problem.approvals and problem.single_and_free):
        return search.run() or Refuted()
    prices = [1] * problem.n if goal.learned.prices is None else (goal.learned.prices >> 14).tolist()
    search.program.maximize(Sum.total(search.program.own(i) * price for i, price in enumerate(prices)))
    search.hasty = not problem.items_compete
    return search.run(patience=0.05) or Refuted()
