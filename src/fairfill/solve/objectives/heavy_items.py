"""A bound on Nash welfare for estates in which a few items are each worth much of a share.

For any targets u, no allocation has a weighted mean of logarithms above the mean of log u - 1 + frozen value / u,
plus, for each free item, the highest weight * value / u (the dual of the Eisenberg-Gale program). That is loose where
an item is large, so the largest are given out in every way, and each branch gets targets of its own.
"""

import math
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs
from fairfill.model.rules import Divisible
from fairfill.solve import tuning
from fairfill.solve.steps.water_filling import water_filled
from fairfill.space import Space

_STEPS = 0.25 * 0.78 ** np.arange(18)  # of the targets' logarithms: from a large item's effect down to a third of 1%


class Branches(NamedTuple):
    takers: Array  # [branch, item given out so far]
    have: Array  # [branch, agent]
    targets: Array  # logarithms
    bounds: Array

    def where(self, chosen: Array) -> "Branches":
        return Branches(*(column[chosen] for column in self))


class HeavyItems:
    """For single copies of goods, where everyone can have a positive value. Values are rough: each over her top."""

    def __init__(self, problem: Space, order: Array, weights: Array, clock: Clock) -> None:
        self.problem, self.order, self.weights, self.clock = problem, order, weights / weights.sum(), clock
        rule = problem.rule(Divisible)  # these come last, and are never branched on
        pools = np.asarray(problem.part_values * rule.handed / problem.preferences.tops[:, None], float)
        self.open = np.hstack([problem.open[:, order], rule.open]).T
        self.values = np.ascontiguousarray(np.hstack([problem.rough[:, order], pools]).T * self.open)
        self.bound = math.inf

    def search(self, targets: Array, enough: float) -> Pairs | None:
        """Lowers `bound` until it is `enough`. If that is out of reach, returns a completion from the best branch."""
        have = (self.problem.rough * self.problem.frozen.matrix).sum(axis=1)
        live = Branches(np.zeros((1, 0), np.int64), have[None], targets[None], np.full(1, math.inf))
        closed, spent = -math.inf, 0.0
        for done in range(1, min(tuning.HeavyItems.DEPTH, len(self.order)) + 1):
            children = self._children(live, done)
            hopeful = children.bounds > enough
            spent += (
                hopeful.sum()
                * (len(self.order) - done + 1)
                * (self.problem.n + tuning.HeavyItems.OVERHEAD)
                * len(_STEPS)
            )
            if spent > tuning.HeavyItems.CELLS:
                break
            live = self._tuned(children.where(hopeful), done)
            shut = np.append(children.bounds[~hopeful], live.bounds[live.bounds <= enough])
            closed, live = max(closed, shut.max(initial=-math.inf)), live.where(live.bounds > enough)
            self.bound = min(self.bound, max(closed, live.bounds.max(initial=-math.inf)))
            if not len(live.bounds):
                return None
        best = int(live.bounds.argmax())
        bids = np.where(self.open, self.values * self.weights / np.exp(live.targets[best]), -1)
        takers = np.append(live.takers[best], bids.argmax(axis=1)[live.takers.shape[1] :])
        return water_filled(
            self.problem, self.problem.frozen.plus(takers[: len(self.order)], self.order), relative=True
        )

    def _children(self, live: Branches, done: int) -> Branches:
        """Each way to give out one more item, bounded at its parent's targets."""
        takers = np.flatnonzero(self.open[done - 1])
        rest = np.concatenate([self._bids(some, done).max(axis=2).sum(axis=1) for some in self._batches(live.targets)])
        parents, takers = np.repeat(np.arange(len(rest)), len(takers)), np.tile(takers, len(rest))
        have, targets = live.have[parents], live.targets[parents]
        have[np.arange(len(have)), takers] += self.values[done - 1, takers]
        targets = np.maximum(targets, np.log(np.maximum(have, 1e-300)))
        bounds = np.minimum(self._own_part(have, targets) + rest[parents], live.bounds[parents])
        return Branches(np.column_stack([live.takers[parents], takers]), have, targets, bounds)

    def _tuned(self, branches: Branches, done: int) -> Branches:
        """Subgradient steps: a target moves towards what its agent gets when each item goes to its highest bidder."""
        n, items = self.problem.n, np.arange(done, len(self.values))
        for some in self._batches(np.arange(len(branches.bounds))) if len(branches.bounds) else ():
            have, targets = branches.have[some], branches.targets[some]
            for step in _STEPS:
                self.clock.check()
                winners = self._bids(targets, done).argmax(axis=2)
                cells = (winners + n * np.arange(len(some))[:, None]).ravel()
                gets = have + np.bincount(cells, self.values[items, winners].ravel(), have.size).reshape(have.shape)
                bounds = self._own_part(gets, targets)
                lower = bounds < branches.bounds[some]
                branches.bounds[some[lower]], branches.targets[some[lower]] = bounds[lower], targets[lower]
                targets = targets + step * np.clip(gets / np.exp(targets) - 1, -1, 1)
        return branches

    def _batches(self, rows: Array) -> list[Array]:
        return np.array_split(rows, min(len(rows), 1 + len(rows) * self.values.size // tuning.HeavyItems.CELLS_AT_ONCE))

    def _bids(self, targets: Array, done: int) -> Array:
        return np.asarray(self.values[done:] * (self.weights / np.exp(targets))[:, None])

    def _own_part(self, have: Array, targets: Array) -> Array:
        return np.asarray((targets - 1 + have / np.exp(targets)) @ self.weights)
