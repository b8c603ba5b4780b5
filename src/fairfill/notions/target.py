"""What a heuristic aims for, in floats. Reaching it proves nothing until the notions agree."""

from typing import Self

import numpy as np

from fairfill.base import Array
from fairfill.model import Pairs
from fairfill.space import Space

TOLERANCE = 1e-10


class Target:
    """Each agent's values are rescaled so that a typical item is worth 1 to her."""

    def __init__(self, problem: Space) -> None:
        """It asks for nothing at first: each notion adds its aim."""
        self.problem = problem
        size = np.abs(problem.rough)
        typical = np.maximum(size.sum(axis=1), 1) / np.maximum((size > 0).sum(axis=1), 1)
        self.values: Array = problem.rough / typical[:, None]
        self._top, self._typical = np.maximum(np.abs(problem.values).max(axis=1, initial=0), 1), typical
        self.units: Array = np.asarray(self._top / self._top.max(), float) * typical  # to compare across agents
        self.entitled: Array = np.asarray(problem.weights / problem.weights.max(), float).clip(1e-12)
        self.entitled /= self.entitled.mean()
        self.floors, self.slack = np.full(problem.n, -np.inf), np.zeros(problem.n)
        self.envious, self.forgiving, self.alpha = np.zeros(problem.n, bool), True, 1.0
        self._proportions: list[tuple[Array, float, bool]] = []

    def reach(self, floors: Array) -> Self:
        self.floors = np.maximum(self.floors, self.rescale(floors))
        return self

    def reach_proportion(self, agents: Array, alpha: float, plus_one: bool) -> None:
        self._proportions.append((agents, alpha, plus_one))

    def avoid_envy(self, agents: Array, up_to_one: bool, alpha: float, slack: int) -> None:
        """Of several such aims the strictest counts."""
        slacks = self.rescale(np.full(self.problem.n, slack))
        if self.envious.any():
            alpha, slacks = max(alpha, self.alpha), np.minimum(slacks, self.slack)
        self.envious, self.forgiving = self.envious | agents, self.forgiving and up_to_one
        self.alpha, self.slack = alpha, slacks

    def rescale(self, amounts: Array) -> Array:
        """One exact amount for each agent, in her rescaled units."""
        return np.asarray(np.asarray(amounts / self._top, float) / self._typical)

    def views(self, held: Pairs) -> tuple[Array, Array]:
        """[viewer, holder]: the worth of each bundle, and its best good or 0."""
        items, starts = held.grouped
        seen, filled = self.values.take(items, axis=1), np.flatnonzero(held.sizes)
        worth, best = np.zeros((2, self.problem.n, self.problem.n))
        worth[:, filled] = np.add.reduceat(seen, starts[filled], axis=1)
        best[:, filled] = np.maximum.reduceat(seen, starts[filled], axis=1).clip(0)
        return worth, best

    def envy(self, worth: Array, best: Array, own: Array, worst: Array, ratio: Array, slack: Array) -> Array:
        """How far from acceptable a view is; `ratio` is the viewer's entitlement over the holder's."""
        if not self.forgiving:
            return np.asarray(worth * ratio - own - slack)
        gap = (worth - best) * (ratio * self.alpha) - own
        if not self.problem.goods:
            gap = np.minimum(gap, worth * ratio - own + worst)
        return np.asarray(gap - slack)

    def gaps(self, worth: Array, best: Array, worst: Array) -> Array:
        """The n by n matrix of envy, and -inf where it does not count."""
        ratio = self.entitled[:, None] / self.entitled
        gaps = self.envy(worth, best, worth.diagonal()[:, None], worst[:, None], ratio, self.slack[:, None])
        gaps[~self.envious] = -np.inf
        if self.problem.tiered:
            gaps[self.problem.tiers[:, None] > self.problem.tiers] = -np.inf
        np.fill_diagonal(gaps, -np.inf)
        return gaps

    def floors_given(self, totals: Array, best: Array, worst: Array) -> Array:
        """The floors, raised to what proportionality asks while the best and worst items stay put."""
        floors = self.floors
        for agents, alpha, plus_one in self._proportions:
            owed = totals * self.entitled * (alpha / self.problem.n)
            if plus_one:
                owed = owed - np.maximum((best - np.diag(best.diagonal())).max(axis=1), -worst)
            floors = np.maximum(floors, np.where(agents, owed, -np.inf))
        return floors
