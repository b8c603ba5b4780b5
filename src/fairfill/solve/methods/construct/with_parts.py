"""With divisible items: divide the whole ones, and let the parts even things out."""

from collections.abc import Iterator

import numpy as np

from fairfill.base import Clock, thresholds
from fairfill.model.rules import BASIC_RULES, Divisible
from fairfill.notions import EF1, Condition
from fairfill.notions.case import Certificate
from fairfill.notions.target import Target
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Answer, Found
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.paper import additive
from fairfill.solve.steps import Board, repair
from fairfill.solve.steps.equilibrium import priced_with_parts
from fairfill.solve.steps.fill import fill
from fairfill.solve.steps.flows import richest
from fairfill.solve.steps.greedy import greedy
from fairfill.solve.steps.water_filling import filled_without_envy, water_filled


@method("water-filling", notions=None, rules=(*BASIC_RULES, Divisible))
def by_water_filling(goal: Goal, clock: Clock) -> Answer:
    """Efficient divisions near the market equilibrium first; then EF1 ones, which water-filling can keep free of envy.

    Cost: O(nm) a try, whatever the number of parts.
    """
    for found in _candidates(goal, clock) if goal.problem.divisible else ():
        goal.learned.attempt = found.held if goal.learned.attempt is None else goal.learned.attempt
        if goal.accepts(found, clock, 0):
            return found
    return None


def _candidates(goal: Goal, clock: Clock) -> Iterator[Found]:
    problem, whole = goal.problem, goal.problem.whole
    wholes = [richest(whole, np.ones(problem.n, np.int64), clock)]
    for held, prices in priced_with_parts(problem, clock, tuning.WithParts.TRIES) if problem.goods else ():
        goal.learned.prices = prices if goal.learned.prices is None else goal.learned.prices
        yield Found(held, Certificate(prices))
        wholes[1:] = wholes[1:] or [held.with_parts(None)]
    target = Target(whole)
    EF1.aim(Condition(EF1), target)
    for start in [*wholes[1:], greedy(target, whole.open, clock)]:
        assert start is not None
        board = Board(target, whole.open, start)
        repair(board, 300, clock)
        wholes.append(board.pairs())
    if whole.in_papers_model and (picked := additive.round_robin(whole, clock)) is not None:
        wholes.append(fill(whole, picked))
    for items in (items for items in wholes if items is not None):
        yield Found(water_filled(problem, items, relative=True))
        if problem.n <= thresholds.WATER_FILLED_AGENTS:
            yield Found(filled_without_envy(problem, items, clock))
