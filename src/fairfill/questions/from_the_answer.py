"""A quick way to give somebody an item in a large problem, which starts from the answer that is there."""

from __future__ import annotations

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.model import Pairs
from fairfill.notions.case import Certificate
from fairfill.solve.methods import Found, Goal
from fairfill.solve.steps import flows
from fairfill.solve.steps.column_generation import first_arcs, progress

_RISES = (5, 5, 5, 6, 8, 16, 4000)  # of her price in turn, in quarters; the last gives her whatever she likes best
_FLOWS = 16  # in all; with more, the allocation is no longer near the answer
_FINER = 256  # so that a price of 1 can rise by a quarter, and again


def by_raising_her_price(goal: Goal, agent: int, prices: Array | None, answer: Pairs, clock: Clock) -> Found | None:
    """The best completion at any prices is efficient, and little but her own bundle changes with her price.

    Whoever is then left envious has her price raised too. Cost: a few flows on the answer's promising pairs.
    """
    problem = goal.problem
    if prices is None or not problem.is_flow or problem.divisible:
        return None
    near = first_arcs(problem, exact.rough(prices) * exact.rough(problem.preferences.tops), clock)
    added = answer.without(problem.frozen).without(near)
    progress(problem).arcs = near.plus(added.agents, added.items)
    raised, rises, wanting = exact.times(prices, _FINER), iter(_RISES), np.array([agent])
    for _ in range(_FLOWS):
        quarters = np.full(problem.n, 4)
        quarters[wanting] = next(rises, _RISES[0]) if agent in wanting else _RISES[0]
        raised = exact.times(raised, quarters) // 4
        found = Found(flows.ceiling(problem, raised, clock).held, Certificate(raised))
        if (breach := goal.objection(found, clock.limited(0))) is None:
            return found
        wanting = breach.agents if len(breach.agents) else np.array([agent])
    return None
