"""When the free goods only just cover the agents' claims, a mixed integer program finds the cover."""

from __future__ import annotations

import numpy as np

from fairfill.base import Clock
from fairfill.model import Kind
from fairfill.model.rules import BASIC_RULES
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Answer, Found
from fairfill.solve.methods.construct.greedy_repair import by_repair
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.methods.needs import own_needs
from fairfill.solve.steps import flows
from fairfill.space.mixed_integer import in_whole_items
from fairfill.space.relaxation import Aim


@method("floors program", notions=None, rules=BASIC_RULES, kinds=(Kind.GOODS,))
def by_floors_program(goal: Goal, clock: Clock) -> Answer:
    """HiGHS gives each agent the least that any answer must, and local search mends the envy that is left.

    On these knapsack rows it is many times quicker than CP-SAT. Cost: a limited number of nodes.
    """
    problem = goal.problem
    if goal.efficient or goal.learned.open.sum() > tuning.FloorsProgram.MOST_PAIRS:
        return None
    if not (needs := own_needs(goal, clock)):
        return None
    floors = problem.preferences.own(goal.learned.forced).astype(object)
    for need in needs:
        floors[need.holder] += need.amount
    least = np.asarray(floors / np.maximum(problem.preferences.tops, 1), float)
    aim = Aim(np.zeros(problem.rough.shape), problem.rough, least[:, None] + [0, 1], np.zeros((problem.n, 2)))
    brief = clock.part(tuning.FloorsProgram.TIME).limited(tuning.FloorsProgram.EFFORT)
    for lead in in_whole_items(problem.completing_limits, problem.frozen, goal.learned.open, [aim], None, brief):
        if (held := flows.untangled(problem, lead)) is not None and problem.obeys(held):
            goal.learned.attempt = held
            return Found(held) if goal.accepts(Found(held), clock, 0) else by_repair.run(goal, clock)
    return None
