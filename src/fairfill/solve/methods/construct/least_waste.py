"""Fair and efficient together, where no prices support a fair completion."""

from contextlib import suppress
from functools import partial

import numpy as np

from fairfill.base import Clock, GaveUp, thresholds
from fairfill.model.rules import BASIC_RULES
from fairfill.notions.case import Certificate
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Answer, Found
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.steps import Board, climb, repair
from fairfill.solve.steps.local_search import tolls_saved


@method("least waste", notions=None, rules=BASIC_RULES)
def by_least_waste(goal: Goal, clock: Clock) -> Answer:
    """A completion that strays from the prices in a few large items may still be efficient. Local search pays a toll
    for each stray item, and the toll doubles for those that the judge trades away.
    Cost: a local search and a bounded proof for each try."""
    problem, start, prices = goal.problem, goal.learned.attempt, goal.learned.prices
    if prices is None or start is None or problem.items_compete or problem.n * problem.m > thresholds.BEAM_PAIRS:
        return None
    target = goal.target(clock)
    scores = target.values * (target.units * np.asarray(prices / prices.max(), float))[:, None]
    waste = (scores.max(axis=0) - scores) / (np.abs(scores).mean() or 1)
    strays = waste > 1e-9
    tolls = np.pad(5 * waste + strays / 5, ((0, 1), (0, 1)))  # the flat part favours few, large strays
    for attempt in range(
        tuning.LeastWaste.FEW_TRIES
        if problem.n * len(problem.free) < tuning.LeastWaste.FEW_PAIRS
        else tuning.LeastWaste.TRIES
    ):
        board, saving = Board(target, goal.learned.open, start), partial(tolls_saved, tolls=tolls)
        if not repair(board, goal.worth(1000), clock, gain=saving, seed=attempt):
            return None
        climb(board, saving, 500, clock, 2048)
        goal.learned.attempt = held = board.pairs()
        found, blamed = Found(held, Certificate(prices)), held.where(strays[held.agents, held.items])
        with suppress(GaveUp):
            if not (breach := goal.objection(found, clock.limited(tuning.LeastWaste.JUDGING))):
                return found
            blamed = blamed.without(breach.better or held)
        tolls[blamed.agents, blamed.items] *= 2
    return None
