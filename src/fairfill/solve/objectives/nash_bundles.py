"""A bound on Nash welfare that knows that items are whole, for people with room for only a few."""

import itertools
import math

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.model import Pairs
from fairfill.model.scores import ROUNDING
from fairfill.solve import tuning
from fairfill.space import Space

_TANGENTS = np.geomspace(0.4, 2.5, 9)  # where they touch, in times the value of her best listed bundle
_STILL = 1e-9  # a direction this short is what is left of the momentum


class Shortlists:
    """Every bundle of each agent's most appealing items, with her weighted logarithm for it."""

    def __init__(self, problem: Space, weights: Array, appeal: Array, length: int) -> None:
        self.problem, self.weights, self.everyone = problem, weights, np.arange(problem.n)[:, None]
        self.items = np.argsort(np.where(problem.open, -appeal, np.inf), axis=1, kind="stable")[:, :length]
        self.unlisted = problem.open.copy()
        self.unlisted[self.everyone, self.items] = False
        sizes = range(min(problem.room.max(), length) + 1)
        subsets = [subset for size in sizes for subset in itertools.combinations(range(length), size)]
        self.bundles = np.zeros((length, len(subsets)))
        self.bundles[list(itertools.chain(*subsets)), np.repeat(np.arange(len(subsets)), list(map(len, subsets)))] = 1
        self.base, self.scales = problem.preferences.rough_own(problem.frozen), exact.logs(problem.preferences.tops)
        self.values = self.base[:, None] + self._summed(problem.rough)
        allowed = (self._summed(~problem.open) == 0) & ((self.values > 0) | (weights == 0)[:, None])
        for limit in (limit for limit in problem.limits if limit.each == "agent"):
            room = np.where(limit.agents, limit.most - limit.sums(problem.frozen), np.inf).astype(float)
            allowed &= limit.sizes[self.items].astype(float) @ self.bundles <= room[:, None] * (1 + ROUNDING)
        logarithms = np.log(np.maximum(self.values, 1e-300)) + self.scales[:, None]
        self.heights = np.where(allowed, weights[:, None] * logarithms, -math.inf)

    def _summed(self, table: Array) -> Array:
        return np.asarray(table[self.everyone, self.items] @ self.bundles)

    def best(self, charges: Array) -> tuple[Array, Array, Array]:
        """The listed bundles that leave most after these `charges` on pairs; what they leave; and the most that any
        bundle does."""
        surpluses = self.heights - self._summed(charges)
        picks = surpluses.argmax(axis=1)[:, None]
        listed, held = surpluses[self.everyone, picks].ravel(), np.zeros(charges.shape)
        held[self.everyone, self.items] = self.bundles[:, picks.ravel()].T
        if not self.unlisted.any():
            return held, listed, listed
        values = np.maximum(self.values[self.everyone, picks].ravel(), ROUNDING)
        unlisted = np.min([self._with_an_unlisted_item(charges, values * times) for times in _TANGENTS], axis=0)
        return held, listed, np.maximum(listed, unlisted)

    def _with_an_unlisted_item(self, charges: Array, touching: Array) -> Array:
        """The most that such a bundle leaves, by the tangent to her logarithm at this value."""
        problem, slopes = self.problem, self.weights / touching
        gains = np.where(problem.open, slopes[:, None] * problem.rough - charges, -np.inf)
        outsiders = np.where(self.unlisted & (problem.room > 0)[:, None], gains, -np.inf)
        gains[self.everyone.ravel(), outsiders.argmax(axis=1)] = -np.inf
        others = (-np.sort(-gains, axis=1)).clip(0) * (np.arange(problem.m) < problem.room[:, None] - 1)
        tangent = self.weights * (np.log(touching) + self.scales) + slopes * (self.base - touching)
        return np.asarray(tangent + outsiders.max(axis=1) + others.sum(axis=1))


def list_length(problem: Space) -> int:
    """The most items on each list whose bundles are still few; 0 if that leaves no real choice."""
    room, length = int(problem.room.max()), 0
    while length < len(problem.free):
        if problem.n * sum(math.comb(length + 1, size) for size in range(room + 1)) > tuning.NashBundles.MOST_CELLS:
            return length if length >= tuning.NashBundles.CHOICE * room else 0
        length += 1
    return length


def ceiling(lists: Shortlists, have: float, enough: float, known: float, clock: Clock) -> tuple[float, Pairs]:
    """A weighted sum of logarithms that no completion passes if it serves all with a weight; and the picks there.

    The configuration program's Lagrangian: the limits that people share get prices, and each picks her best whole
    bundle at those. That bounds the sum at any prices. Subgradient steps lower it towards what some completion is
    known to `have`, until it is `enough`. They end early if they do not soon beat the `known` bound.
    Cost: a pass over every agent's bundles for each step.
    """
    problem = lists.problem
    shared = [limit for limit in problem.limits if limit.each != "agent"]
    pairs = np.indices((problem.n, problem.m)).reshape(2, -1)
    starts = np.cumsum([0, *(len(limit.most) for limit in shared)])
    rows = np.array([limit.place(*pairs) + start for limit, start in zip(shared, starts, strict=False)])
    sizes = np.array([limit.size(*pairs) / limit.largest for limit in shared], float)
    tops, bottoms = np.hstack(
        [(np.array([x.most, x.least * ~x.or_none]) - x.sums(problem.frozen)) / x.largest for x in shared]
    ).astype(float)
    prices, direction, step = np.zeros(starts[-1]), np.zeros(starts[-1]), 1.0
    best, lowest_listed, picks = math.inf, math.inf, np.zeros((problem.n, problem.m))
    for taken in range(tuning.NashBundles.STEPS):
        clock.check()
        held, listed, most = lists.best((prices[rows] * sizes).sum(axis=0).reshape(problem.n, problem.m))
        room = np.where(prices > 0, tops, bottoms)
        terms, bound = np.append(most, prices * room), listed.sum() + prices @ room
        best = min(best, terms.sum() + ROUNDING * (np.abs(terms).sum() + 2 * np.abs(prices).sum() * held.size))
        step *= 1 if bound < lowest_listed else tuning.NashBundles.SHRINKING
        lowest_listed, picks = (bound, held) if bound < lowest_listed else (lowest_listed, picks)
        used = np.bincount(rows.ravel(), (sizes * held.ravel()).ravel(), len(prices))
        excess = used - np.where(prices == 0, used.clip(bottoms, tops), room)
        direction = excess + tuning.NashBundles.MOMENTUM * direction
        hopeless = taken >= tuning.NashBundles.TRIAL and best > known
        if hopeless or best <= max(enough, have) or bound <= have or np.abs(direction).max() < _STILL:
            break
        moved = prices + step * (bound - have) / (direction @ direction) * direction
        prices = np.where((moved * prices < 0) | ((moved < 0) & (bottoms <= 0)), 0, moved)
    return best, problem.frozen.plus(*np.nonzero(picks))
