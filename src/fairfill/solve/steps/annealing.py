"""A search for bundles that meet everyone's need and fit together, where rounding leaves somebody short.

Each agent picks at random, by price, among the bundles near her share of the relaxation that meet her need. Prices move
until the expected demand fits the limits. Meanwhile she leans more and more to what she is likely to pick, until all
are sure. This is mean-field annealing.
"""

from __future__ import annotations

import math

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs
from fairfill.model.limit import Limit
from fairfill.solve import tuning
from fairfill.space import Space

_NEVER = 40.0  # the logarithm of odds that count as none; the product of all an agent's still fits a float
_SURE = 1e-4  # no chance comes nearer than this to 0 or 1


class Menus:
    """Everybody's bundles that meet her need: her `kept` pairs and some of her `calls`.

    The calls come in two halves. Their subsets are sorted by value, so that those of one half that make up what a
    subset of the other lacks are a run. A sum over all bundles then costs the square root of their number.
    """

    def __init__(self, problem: Space, kept: Pairs, calls: Pairs, needs: Array) -> None:
        self.kept, self.calls, half = kept, calls, len(calls) // problem.n // 2
        self.subsets = (np.arange(1 << half)[:, None] >> np.arange(half) & 1).astype(float)
        self.closed = ~problem.open[calls.agents, calls.items]
        self.values = problem.rough[calls.agents, calls.items] * ~self.closed
        sums = self.values.reshape(problem.n, 2, half) @ self.subsets.T  # [agent, half, subset]
        self.lacking = np.minimum(needs - problem.preferences.rough_own(kept), sums.max(axis=2).sum(axis=1))
        falling = np.argsort(-sums, axis=2, kind="stable")
        runs = np.zeros_like(falling)
        for agent, side in np.ndindex(problem.n, 2):
            others = sums[agent, 1 - side, falling[agent, 1 - side]]
            runs[agent, side] = np.searchsorted(-others, sums[agent, side] - self.lacking[agent], side="right")
        starts = np.arange(2 * problem.n).reshape(-1, 2, 1) << half
        self._falling, self._ends, self._possible = starts + falling, starts[:, ::-1] + (runs - 1).clip(0), runs > 0

    def chances(self, appeal: Array) -> Array:
        """That each call is picked, if the odds of a bundle are the exponential of its calls' `appeal`."""
        appeal = np.where(self.closed, -_NEVER, appeal.clip(-_NEVER, _NEVER))
        factors = np.exp(appeal).reshape(len(self.lacking), 2, -1)
        odds = np.ones(self._falling.shape)
        for call in range(factors.shape[2]):
            np.multiply(odds[..., : 1 << call], factors[..., call, None], out=odds[..., 1 << call : 2 << call])
        odds *= odds.take(self._falling).cumsum(axis=2).take(self._ends) * self._possible
        chances = odds @ self.subsets / np.maximum(odds.sum(axis=2, keepdims=True), 1e-300)
        return np.asarray(chances.ravel().clip(_SURE, 1 - _SURE))

    def left_in_need(self, chosen: Array) -> int:
        return int(((self.values * chosen).reshape(len(self.lacking), -1).sum(axis=1) < self.lacking).sum())


def menus_near(problem: Space, appeal: Array, needs: Array) -> Menus | None:
    """Her calls are the most appealing open pairs. Of a large bundle she keeps the best part, and chooses the rest."""
    affordable = (tuning.Annealing.SUBSETS // (2 * problem.n)).bit_length() - 1
    half = min(affordable, tuning.Annealing.MOST_CALLS // 2, problem.m // 2)
    if 2 * half < min(tuning.Annealing.FEWEST_CALLS, problem.m - 1) or not half:
        return None
    order = np.argsort(np.where(problem.open, -appeal, np.inf), axis=1, kind="stable")
    favourites = np.minimum((problem.open & (appeal > 0)).sum(axis=1), problem.room)
    sure = (favourites - half).clip(0, problem.m - 2 * half)[:, None]
    keepers, places = np.nonzero(np.arange(problem.m) < sure)
    calls = np.take_along_axis(order, sure + np.arange(2 * half), axis=1).ravel()
    callers = np.repeat(np.arange(problem.n), 2 * half)
    kept = problem.frozen.plus(keepers, order[keepers, places])
    return Menus(problem, kept, Pairs(problem.n, problem.m, callers, calls), needs)


class Demand:
    """Every sum that the calls could take past a limit, and a price for each."""

    def __init__(self, limits: tuple[Limit, ...], menus: Menus) -> None:
        blocks = [(limit.rows(menus.calls, menus.kept), limit.largest) for limit in limits]
        starts = np.cumsum([0, *(len(rows.places) for rows, _ in blocks)])
        self.row = np.concatenate([rows.row + start for (rows, _), start in zip(blocks, starts, strict=False)])
        self.call = np.concatenate([rows.pair for rows, _ in blocks])
        self.size = np.concatenate([rows.size / unit for rows, unit in blocks]).astype(float)
        self.least = np.concatenate([rows.least * ~rows.or_none / unit for rows, unit in blocks]).astype(float)
        self.most = np.concatenate([rows.most / unit for rows, unit in blocks]).astype(float)
        self.prices = np.zeros(starts[-1])
        self.charges: Array = np.zeros(len(menus.calls))  # what those prices come to for each call

    def sums(self, chances: Array) -> Array:
        return np.bincount(self.row, self.size * chances[self.call], len(self.prices))

    def misfit(self, chosen: Array) -> float:
        sums = self.sums(chosen)
        return float(np.abs(sums - sums.clip(self.least, self.most)).sum())

    def balance(self, log_odds: Array) -> None:
        """Move each price towards the one at which its expected sum would just fit (Sinkhorn's scaling)."""
        before, (log_least, log_most) = self.charges, np.log(np.maximum([self.least, self.most], _SURE))
        for _ in range(tuning.Annealing.SCALINGS):
            chances = 1 / (1 + np.exp((self.charges - before - log_odds).clip(-_NEVER, _NEVER)))
            level = self.prices + np.log(np.maximum(self.sums(chances), _SURE))
            self.prices = np.maximum(level - log_most, 0) + np.minimum(level - log_least, 0) * (self.least > 0)
            self.charges = np.bincount(self.call, self.size * self.prices[self.row], len(before))


def annealed(menus: Menus, limits: tuple[Limit, ...], clock: Clock) -> Pairs:
    """The bundles that came nearest to meeting the needs within the `limits`. Cost: a pass over the menus a round."""
    demand, appeal = Demand(limits, menus), np.zeros(len(menus.calls))
    least_misfit, best = math.inf, np.zeros(len(appeal), bool)
    for leaning in np.linspace(*tuning.Annealing.LEANING, tuning.Annealing.ROUNDS):
        clock.check()
        chances = menus.chances(appeal)
        chosen = (chances > 1 / 2) & ~menus.closed
        if (misfit := demand.misfit(chosen) + menus.left_in_need(chosen)) < least_misfit:
            least_misfit, best = misfit, chosen
        if misfit < _SURE:
            break
        demand.balance(log_odds := np.log(chances / (1 - chances)))
        appeal = leaning * log_odds - demand.charges
    return menus.kept.plus(menus.calls.agents[best], menus.calls.items[best])
