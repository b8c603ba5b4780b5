"""With one place each, a flow gives the best completion exactly, and of those the one that moves fewest."""

from __future__ import annotations

import math
from decimal import Decimal, localcontext
from functools import cache

import numpy as np

from fairfill.base import Array, exact, thresholds
from fairfill.model import Pairs
from fairfill.solve.objectives.nash import Nash
from fairfill.solve.objectives.welfare import Welfare
from fairfill.solve.steps import flows
from fairfill.space import Space

_FACTORED = 10**7  # values up to which trial division takes no time


def best_seating(problem: Space, welfare: Welfare, answer: Pairs) -> Pairs | None:
    """No completion is better. It is one itself unless it breaks a side limit, which no flow can state.

    `welfare` is that within a tier. Two seatings differ by chains of moves that pass each item once, so scores need
    only be exact for that many people. Cost: a flow for every few dozen bits of them.
    """
    if not flows.one_each(problem) or problem.may_leave_over:
        return None
    panelled = problem.completing_capacities.panels is not None  # a chain may then pass an item once for each panel
    chain = (problem.n if panelled else min(problem.n, problem.m + 1)) + 1
    scores = _logarithms(problem, chain) if isinstance(welfare, Nash) else (welfare.pair_scores() or (None,))[0]
    if scores is None:
        return None
    step, lowest = 2 * chain * exact.largest(scores) + 1, int(problem.tiers.max())
    if step.bit_length() * lowest > thresholds.COST_BITS:
        return None
    factors = exact.integers([chain**2 * step ** (lowest - tier) for tier in problem.tiers.tolist()])
    staying, still_seated = answer.matrix * chain, (answer.sizes > problem.frozen.sizes)[:, None]
    return flows.best(problem, exact.times(scores, factors[:, None]) + staying + still_seated)


def _logarithms(problem: Space, chain: int) -> Array | None:
    """Each is a sum over prime factors, so equal products tie exactly.

    Two other products of `chain` values differ by a part that is at least one over the larger, which rounding keeps.
    """
    after = problem.base[:, None] + problem.values * problem.open
    values, places = np.unique(np.column_stack([problem.base, after]), return_inverse=True)
    product_bits = chain * int(values.max()).bit_length()
    bits = product_bits + product_bits.bit_length() + 2
    if not problem.equal or bits > thresholds.COST_BITS or values.max() > _FACTORED:
        return None

    @cache
    def logarithm(value: int) -> int:
        factor = next((k for k in range(2, math.isqrt(value) + 1) if value % k == 0), None)
        if factor is not None:
            return logarithm(factor) + logarithm(value // factor)
        with localcontext(prec=bits // 2 + 20):
            return int(Decimal(value).ln() * 2**bits)

    served = (product_bits + 1) << bits
    heights = np.array([logarithm(value) + served if value else 0 for value in values.tolist()], object)
    table = heights[places.reshape(problem.n, -1)]
    return np.asarray(table[:, 1:] - table[:, :1])
