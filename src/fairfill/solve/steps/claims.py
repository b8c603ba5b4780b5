"""Envy among many people with small bundles, worked out a row or a column at a time, with no table of views."""

import itertools

import numpy as np

from fairfill.base import Array, Clock, thresholds
from fairfill.model import Pairs
from fairfill.solve import tuning
from fairfill.space import Space

CLOSE = 1e-11  # of rough values, within which a claim is taken as met


class Claims:
    """For goods. A claim is what one agent holds against another's bundle, by the notion's terms, in rough values."""

    def __init__(self, problem: Space, start: Pairs, up_to_one: bool, feasible: bool) -> None:
        self.problem, self.preferences, self.feasible = problem, problem.preferences, feasible
        self.up_to_one = up_to_one
        self.bundles = [start.bundle(i).tolist() for i in range(problem.n)]
        self.holders: list[set[int]] = [set() for _ in range(problem.m)]
        for i, item in start:
            self.holders[item].add(i)
        width = int(start.sizes.max(initial=0)) + 1
        self.padded = np.full((problem.n, width), problem.m)
        for i, bundle in enumerate(self.bundles):
            self.padded[i, : len(bundle)] = bundle
        places = np.arange(width) - up_to_one
        self.counted = (places >= 0) & (
            places < (problem.loads[:, None] if feasible else np.full((problem.n, 1), width))
        )
        self.entitled = np.asarray(problem.weights / problem.weights.max(), float)
        self.own = self.preferences.rough_own(start)

    def pairs(self) -> Pairs:
        sizes = list(map(len, self.bundles))
        return Pairs(
            self.problem.n,
            self.problem.m,
            np.repeat(np.arange(self.problem.n), sizes),
            np.array([*itertools.chain(*self.bundles)], np.int64),
        )

    def _row(self, agent: int) -> Array:
        return np.append(self.preferences.rough_rows(np.array([agent]))[0], 0)

    def claims_of(self, agent: int) -> tuple[Array, Array]:
        """Holders on whom she may have a claim, and those claims."""
        problem, row = self.problem, self._row(agent)
        if self.feasible:
            row[problem.forbidden.bundle(agent)] = 0
        holders = np.arange(problem.n)
        if len(liked := np.flatnonzero(row > 0)) * tuning.Claims.SPARSE < problem.m:
            holders = np.array([*set().union(*map(self.holders.__getitem__, liked.tolist()))], np.int64)
        holders = holders[(holders != agent) & (problem.tiers[holders] >= problem.tiers[agent])]
        falling = -np.sort(-row[self.padded[holders]], axis=1)
        return holders, falling @ self.counted[agent] * (self.entitled[agent] / self.entitled[holders])

    def claims_on(self, holder: int, bundle: list[int]) -> tuple[Array, Array]:
        """Viewers who may have a claim on her if she holds `bundle`, and those claims."""
        problem, items = self.problem, np.array(bundle, np.int64)
        viewers, seen = self.preferences.rough_viewers(items)
        entitled = (viewers != holder) & (problem.tiers[viewers] <= problem.tiers[holder])
        if self.feasible and len(problem.forbidden):
            seen = seen * ~problem.forbidden.holds(viewers[:, None], items)
        counted = (-np.sort(-seen, axis=1) * self.counted[viewers, : len(bundle)]).sum(axis=1)
        return viewers, counted * entitled * (self.entitled[viewers] / self.entitled[holder])

    def discontent(self, clock: Clock) -> set[int]:
        """Those whose own best items would not add up to a claim need no look."""
        best, found = self.preferences.best_rough(min(self.padded.shape[1] - 1, self.problem.m)), set()
        most = (best * self.counted[:, : best.shape[1]]).sum(axis=1) * self.entitled / self.entitled.min()
        suspects, holders = np.flatnonzero(most > self.own + CLOSE), self.pairs().transposed
        for block in np.array_split(suspects, 1 + len(suspects) * self.problem.m // thresholds.BLOCK_CELLS):
            for agent in self._may_have_claims(block, holders).tolist():
                clock.check()
                found |= {agent} if self.claims_of(agent)[1].max(initial=0) > self.own[agent] + CLOSE else set()
        return found

    def _may_have_claims(self, agents: Array, holders: Pairs) -> Array:
        """Where people value few items, all their claims are bounded at once, with loads and bans left aside."""
        viewers, items, values = self.preferences.rough_entries(agents)
        if len(items) * tuning.Claims.SPARSE >= len(agents) * self.problem.m:
            return agents
        entries, places = holders.spread(items)
        keys, seen = viewers[entries] * self.problem.n + holders.grouped[0][places], values[entries]
        pairs, pair_of = np.unique(keys, return_inverse=True)
        best = np.zeros(len(pairs))
        np.maximum.at(best, pair_of, seen * self.up_to_one)
        viewer, holder = agents[pairs // self.problem.n], pairs % self.problem.n
        claims = (np.bincount(pair_of, seen, len(pairs)) - best) * self.entitled[viewer] / self.entitled[holder]
        return np.unique(viewer[(claims > self.own[viewer]) & (viewer != holder)])

    def rehold(self, agent: int, bundle: list[int], value: float) -> None:
        for item in self.bundles[agent]:
            self.holders[item].discard(agent)
        for item in bundle:
            self.holders[item].add(agent)
        self.bundles[agent], self.own[agent], self.padded[agent] = bundle, value, self.problem.m
        self.padded[agent, : len(bundle)] = bundle
