"""Quick ways to give somebody an item, which start from the answer that is there."""

from __future__ import annotations

from decimal import Decimal, localcontext

import numpy as np

from fairfill.base import Array, Clock, exact, thresholds
from fairfill.model import Pairs
from fairfill.notions.case import Certificate
from fairfill.solve.methods import Found, Goal
from fairfill.solve.objectives.nash import Nash
from fairfill.solve.objectives.welfare import Welfare
from fairfill.solve.steps import flows
from fairfill.solve.steps.column_generation import first_arcs, progress
from fairfill.space import Space

_RISES = (5, 5, 5, 6, 8, 16, 4000)  # of her price in turn, in quarters; the last gives her whatever she likes best
_FLOWS = 16  # in all; with more, the allocation is no longer near the answer
_FINER = 256  # so that a price of 1 can rise by a quarter, and again


def best_seating(goal: Goal, welfare: Welfare, answer: Pairs, clock: Clock) -> Found | None:
    """With one place each, a flow gives the best completion exactly, and of those the one that moves fewest.

    Two seatings differ by chains of moves that pass each item once, so scores need only be exact for that many people.
    """
    problem = welfare.problem
    if not (problem.is_flow and flows.one_each(problem)) or problem.tiered or problem.may_leave_over:
        return None
    chain = min(problem.n, problem.m + 1) + 1
    scores = _fine_logarithms(problem, chain) if isinstance(welfare, Nash) else (welfare.pair_scores() or (None,))[0]
    if scores is None:
        return None
    staying = 4 * chain * isinstance(welfare, Nash) or 1  # more than the rounding along a chain
    held = flows.best(problem, exact.times(scores, 1 if isinstance(welfare, Nash) else chain) + answer.matrix * staying)
    if held is None:
        return None
    own = exact.logs(np.maximum(problem.preferences.own(held), 1))
    found = Found(
        held, Certificate(exact.from_logs(-own, 12) if isinstance(welfare, Nash) else np.ones(problem.n, np.int64))
    )
    return found if goal.objection(found, clock) is None else None


def _fine_logarithms(problem: Space, chain: int) -> Array | None:
    """Two different products of `chain` values differ by a part that is at least one over the larger."""
    after = problem.base[:, None] + problem.values * problem.open
    values, places = np.unique(np.column_stack([problem.base, after]), return_inverse=True)
    bits = chain * int(values.max()).bit_length() + 2 * chain.bit_length() + 4
    if not problem.equal or bits > thresholds.COST_BITS:
        return None
    with localcontext(prec=bits // 2 + 20):
        served = (chain * int(values.max()).bit_length() + 1) << bits
        logarithms = [int(Decimal(value).ln() * 2**bits) + served if value else 0 for value in values.tolist()]
    table = np.array(logarithms, object)[places.reshape(problem.n, -1)]
    return np.asarray(table[:, 1:] - table[:, :1])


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
