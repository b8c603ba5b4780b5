"""A bound on Nash welfare that knows that items are whole, for people with room for only a few."""

import itertools
import math

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.model.scores import ROUNDING
from fairfill.solve import tuning
from fairfill.space import Space

_STILL = 1e-9  # a direction this short is what is left of the momentum


def ceiling(problem: Space, weights: Array, have: float, enough: float, clock: Clock) -> float:
    """No completion that serves all with a weight has a larger weighted sum of logarithms.

    The configuration program's Lagrangian: the limits that people share get prices, and each picks her best whole
    bundle at those. That bounds the sum at any prices. Subgradient steps lower it towards what some completion is
    known to `have`, until it is `enough`. Cost: a pass over every agent's bundles for each step.
    """
    items, most = problem.free, int(min(problem.room.max(), len(problem.free)))
    counts = itertools.accumulate(math.comb(len(items), size) for size in range(most + 1))
    if any(problem.n * count > tuning.NashBundles.MOST_CELLS for count in counts):
        return math.inf
    subsets = [subset for size in range(most + 1) for subset in itertools.combinations(items.tolist(), size)]
    bundles = np.zeros((problem.m, len(subsets)))
    bundles[list(itertools.chain(*subsets)), np.repeat(np.arange(len(subsets)), list(map(len, subsets)))] = 1
    heights, shared = _heights(problem, weights, bundles), [limit for limit in problem.limits if limit.each != "agent"]
    pairs = np.indices((problem.n, problem.m)).reshape(2, -1)
    starts = np.cumsum([0, *(len(limit.most) for limit in shared)])
    rows = np.array([limit.place(*pairs) + start for limit, start in zip(shared, starts, strict=False)])
    sizes = np.array([limit.size(*pairs) / limit.largest for limit in shared], float)
    tops, bottoms = np.hstack(
        [(np.array([x.most, x.least * ~x.or_none]) - x.sums(problem.frozen)) / x.largest for x in shared]
    ).astype(float)
    prices, direction, best, step = np.zeros(starts[-1]), np.zeros(starts[-1]), math.inf, 1.0
    for _ in range(tuning.NashBundles.STEPS):
        clock.check()
        surpluses = heights - (prices[rows] * sizes).sum(axis=0).reshape(problem.n, problem.m) @ bundles
        picks, room = surpluses.argmax(axis=1), np.where(prices > 0, tops, bottoms)
        terms = np.append(surpluses[np.arange(problem.n), picks], prices * room)
        bound = terms.sum() + ROUNDING * (np.abs(terms).sum() + 2 * np.abs(prices).sum() * problem.n * problem.m)
        best, step = min(best, bound), step * (1 if bound < best else tuning.NashBundles.SHRINKING)
        used = np.bincount(rows.ravel(), (sizes * bundles[:, picks].T.ravel()).ravel(), len(prices))
        excess = used - np.where(prices == 0, used.clip(bottoms, tops), room)
        direction = excess + tuning.NashBundles.MOMENTUM * direction
        if best <= max(enough, have) or np.abs(direction).max() < _STILL:
            break
        moved = prices + step * (bound - have) / (direction @ direction) * direction
        prices = np.where((moved * prices < 0) | ((moved < 0) & (bottoms <= 0)), 0, moved)
    return best


def _heights(problem: Space, weights: Array, bundles: Array) -> Array:
    """[agent, bundle]: her weighted logarithm with it, or -inf if she may not have it or it leaves her nothing."""
    rough = problem.preferences.rough_own(problem.frozen)[:, None] + problem.rough @ bundles
    allowed = (~problem.open @ bundles == 0) & ((rough > 0) | (weights == 0)[:, None])
    for limit in (limit for limit in problem.limits if limit.each == "agent"):
        sums = limit.sizes @ bundles.astype(np.int64)
        allowed &= (sums <= (limit.most - limit.sums(problem.frozen))[:, None]) | ~limit.agents[:, None]
    logarithms = np.log(np.maximum(rough, 1e-300)) + exact.logs(np.maximum(problem.preferences.tops, 1))[:, None]
    return np.where(allowed, weights[:, None] * logarithms, -math.inf)
