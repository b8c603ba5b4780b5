"""Upper bounds on a maximin share, from water-filling: value is treated as divisible."""

from fractions import Fraction

import numpy as np

from fairfill.base import Array, Number, exact
from fairfill.solve.steps.timetables import ideal
from fairfill.space import Space


def ceiling(problem: Space, agent: int, frozen_worth: Array) -> Number:
    """A value that the agent's share cannot exceed. `frozen_worth` is her view of the frozen bundles."""
    row, parts = problem.values[agent], int(problem.liquid[agent])
    if problem.equal and problem.whole.anything_goes and row.min(initial=0) >= 0:
        return _without_the_largest(np.sort(row[problem.free])[::-1], np.sort(frozen_worth), parts)
    if problem.goods and not parts and (frozen_worth > 0).sum() + problem.spare[row > 0].sum() < problem.n:
        return 0
    weights = problem.weights.tolist()
    level = _level(problem, row, frozen_worth.tolist(), weights, parts)
    if (best := ideal(problem)) is not None:  # her own bundle is one of them
        level = min(level, Fraction(problem.preferences.value(agent, best.bundle(agent)), weights[agent]))
    attainable = max(Fraction(level.numerator * weight // level.denominator, weight) for weight in set(weights))
    return exact.simplify(attainable * weights[agent])


def _without_the_largest(falling: Array, rising: Array, parts: int) -> int:
    """The k largest items reach at most k bundles, so the other bundles must share the other items."""
    n = len(rising)
    removed = np.arange(min(n - 1, len(falling)) + 1)
    removed = np.union1d(removed[:32], removed[-1:])
    liquid = parts + falling.sum() - np.concatenate([[0], falling.cumsum()])[removed]
    sums = np.concatenate([[0], rising.cumsum()])
    sharing = np.arange(1, n + 1) - removed[:, None]
    levels = (sums[1:] + (liquid - sums[removed])[:, None]) // np.maximum(sharing, 1)
    return int(levels[sharing > 0].min())


def _level(problem: Space, row: Array, frozen_worth: list[int], weights: list[int], parts: int) -> Fraction:
    """The most value for each unit of entitlement, under any rules. `parts` is the worth of the divisible items."""
    copies = np.sort(np.repeat(row, problem.spare))[::-1][: problem.quota - len(problem.frozen)]
    copies = copies[copies > 0] if problem.may_leave_over else copies
    level = Fraction(sum(frozen_worth) + int(copies.sum()) + parts, sum(weights))
    liquid, entitled = int(copies[copies > 0].sum()) + parts, 0
    for j in sorted(range(problem.n), key=lambda j: frozen_worth[j] * weights[0] // weights[j]):
        liquid, entitled = liquid + frozen_worth[j], entitled + weights[j]
        if liquid * level.denominator < level.numerator * entitled:
            level = Fraction(liquid, entitled)
    falling = np.argsort(-row, kind="stable")[: int((row > 0).sum())]
    within_reach = problem.open[:, falling]
    within_reach &= within_reach.cumsum(axis=1) <= problem.room[:, None]
    most = (within_reach @ row[falling] + parts).tolist()
    for worth, extra, weight in zip(frozen_worth, most, weights, strict=True):
        if (worth + extra) * level.denominator < level.numerator * weight:
            level = Fraction(worth + extra, weight)
    if len(copies) and copies[-1] < 0:  # somebody has to take the worst chore
        gain = [worth + extra + int(copies[-1]) for worth, extra in zip(frozen_worth, most, strict=True)]
        level = min(level, max(map(Fraction, gain, weights)))
    return level
