"""An exact search for a dominating completion, bounded by many sets of prices at once.

At any prices, what the agents still lack must not cost more than the items left can earn. A few
dozen well-spread sets of prices prune nearly as well as a linear program at each node, and they
test a whole layer of nodes in one matrix product.
"""

import math

import numpy as np

from fairfill.base import Array, Clock, thresholds
from fairfill.solve.steps import Listing, beam
from fairfill.space import Space

_MARGIN = 1e-10  # of the total priced value; far above the rounding error
_SPREADS = np.repeat([0.03, 0.08, 0.2, 0.5, 1.2], 16)


def applies(rivals: Space) -> bool:
    return (
        not rivals.items_compete
        and rivals.spare.max(initial=0) == 1
        and rivals.n * len(rivals.free) <= thresholds.BEAM_PAIRS
    )


def tightest_prices(values: Array, allowed: Array, lacking: Array, start: Array, rounds: int, clock: Clock) -> Array:
    """Log prices at which the items can earn least beyond the cost of `lacking`, by subgradient descent."""
    size, columns = np.abs(values).sum(axis=1) / len(values) + 1e-12, np.arange(values.shape[1])
    offers = np.where(allowed, values, -np.inf)
    levels, best, least = start, start, math.inf
    for step in range(rounds):
        clock.check()
        prices = np.exp(levels - levels.max())
        winner = (offers * prices[:, None]).argmax(axis=0)
        surplus = np.bincount(winner, values[winner, columns], len(values)) - lacking
        if (waste := float(prices @ surplus / (prices @ size))) < least:
            least, best = waste, levels
        levels = levels - np.clip(surplus / size, -1, 1) * 0.25 * 0.01 ** (step / rounds)
    return best


class PricedSearch:
    def __init__(self, rivals: Space, own: Array, clock: Clock, hint: Array | None = None) -> None:
        """`hint` holds log prices, on the scale of `rivals.rough`, at which `own` is nearly efficient."""
        self.rivals, self.clock, self.own = rivals, clock, own
        n, free = rivals.n, rivals.free
        self._top = np.maximum(np.abs(rivals.values).max(axis=1), 1)
        values, allowed = rivals.rough[:, free], rivals.open[:, free]
        lacking = np.asarray((self.own - rivals.base) / self._top, float)
        start = -np.log(np.abs(values).sum(axis=1) + 1e-12) if hint is None else hint
        self.centre = centre = tightest_prices(values, allowed, lacking, start, 40 if len(free) < 60 else 120, clock)
        noise = np.random.default_rng(0).normal(size=(len(_SPREADS), n)) * _SPREADS[:, None]
        raised = [start + np.eye(n) * step for step in ((0.05, 0.15, 30) if n > 6 else (30,))]
        levels = np.vstack([centre, start, centre + noise[:: 1 + n // 25], *raised])
        prices = np.exp(levels - levels.max(axis=1, keepdims=True))
        self._prices = prices / (prices @ np.abs(values).sum(axis=1) + 1e-100)[:, None]
        offers = np.where(allowed, values, -np.inf)
        earned = np.array([(offers * row[:, None]).max(axis=0) for row in self._prices])
        waste = earned.sum(axis=1) - self._prices @ lacking + _MARGIN
        viable = allowed.copy()
        for row, most, budget in zip(self._prices[:2], earned, waste, strict=False):
            viable &= most - values * row[:, None] <= budget
        order = np.lexsort((-np.abs(earned[0]), viable.sum(axis=0) > 1))
        self.allowed = np.zeros_like(rivals.open)  # the pairs that a dominating completion can use
        self.allowed[:, free] = viable
        self._order, self._to_earn = free[order], beam.still_to_come(earned[:, order].T) + _MARGIN

    def cost(self, width: int) -> int:
        exact_sums = self.rivals.n * 10 * (self.rivals.values.dtype == object)
        return width * int(self.allowed.sum()) * (len(self._prices) + exact_sums)

    def run(self, width: int, strictly: bool = True) -> tuple[Listing, bool]:
        """Completions that dominate `own`, or unless `strictly` just reach it, and whether these are all."""
        rivals, alone = self.rivals, np.eye(self.rivals.n, dtype=bool)

        def slack(done: int, states: Array) -> Array:
            lacking = np.asarray((self.own - states) / self._top, float)
            if rivals.goods:
                lacking = np.maximum(lacking, 0)
            scores = np.full(len(states), -math.inf)
            alive = np.flatnonzero(lacking @ self._prices[0] <= self._to_earn[done, 0])
            alive = alive[(lacking[alive] > 0).sum(axis=1) <= len(self._order) - done]  # each of them needs an item
            least = (self._to_earn[done] - lacking[alive] @ self._prices.T).min(axis=1)
            scores[alive] = np.where(least >= 0, least, -math.inf)
            return scores

        choices = [alone[self.allowed[:, item]] for item in self._order]
        survivors, dropped = beam.sweep(rivals, self._order, choices, slack, width, self.clock, merge=True)
        gains = survivors.utilities - self.own
        winners = np.asarray((gains >= 0).all(axis=1) & ((gains > 0).any(axis=1) | (not strictly)))
        return survivors.where(winners), dropped == -math.inf
