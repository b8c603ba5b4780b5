"""Local search for many people with small bundles, such as reviewers or students. It keeps no table of views."""

import itertools
import random
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs, Problem
from fairfill.model.tally import Pair, Tally

_WISHES = 14  # items that an agent tries for
_HOLDERS = 10  # of each, asked to swap
_WEIGHED = 10  # of those swaps, priced against everyone's envy
_FEE = 0.05  # on each complaint, so that ending a small one is worth a move
_SPARSE = 20  # someone who values fewer than one item in so many need look only at their holders
_PATIENCE = 300  # steps in which fewer than ever before must come to be waiting
_CLOSE = 1e-11


class Swap(NamedTuple):
    """`taker` gets `item` from `giver`, who gets `returned`. -1 is the stock of spare copies, and m is nothing."""

    taker: int
    item: int
    giver: int
    returned: int


class Roster:
    """For goods. `claim` is what one agent holds against another's bundle, by the notion's terms, in rough values."""

    def __init__(self, problem: Problem, start: Pairs, up_to_one: bool, feasible: bool) -> None:
        self.problem, self.preferences, self.feasible = problem, problem.preferences, feasible
        self.up_to_one = up_to_one
        self.bundles = [start.bundle(i).tolist() for i in range(problem.n)]
        self.fixed = {*problem.frozen}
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
        self.tally = Tally(problem.limits, start)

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

    def claims_of(self, agent: int) -> Array:
        row = self._row(agent)
        if self.feasible:
            row[self.problem.forbidden.bundle(agent)] = 0
        liked, claims = np.flatnonzero(row).tolist(), np.zeros(self.problem.n)
        few = len(liked) * _SPARSE < self.problem.m
        others = np.array([*set().union(*map(self.holders.__getitem__, liked))], np.int64) if few else slice(None)
        falling = -np.sort(-row[self.padded[others]], axis=1)
        claims[others] = falling @ self.counted[agent] * (self.entitled[agent] / self.entitled[others])
        claims[agent] = 0
        return np.asarray(claims * (self.problem.tiers >= self.problem.tiers[agent]))

    def claims_on(self, holder: int, bundle: list[int]) -> Array:
        items = np.array(bundle, np.int64)
        seen, claims = self.preferences.rough_columns(items), np.zeros(self.problem.n)
        seen = seen[viewers := np.flatnonzero(seen.any(axis=1))]
        if self.feasible and len(self.problem.forbidden):
            seen = seen * ~self.problem.forbidden.holds(viewers[:, None], items)
        counted = (-np.sort(-seen, axis=1) * self.counted[viewers, : len(bundle)]).sum(axis=1)
        claims[viewers] = counted * (self.entitled[viewers] / self.entitled[holder])
        claims[holder] = 0
        return np.asarray(claims * (self.problem.tiers <= self.problem.tiers[holder]))

    def discontent(self, clock: Clock) -> set[int]:
        """Those whose own best items would not add up to a claim need no look."""
        best, found = self.preferences.best_rough(min(self.padded.shape[1] - 1, self.problem.m)), set()
        most = (best * self.counted[:, : best.shape[1]]).sum(axis=1) * self.entitled / self.entitled.min()
        for agent in np.flatnonzero(most > self.own + _CLOSE).tolist():
            clock.check()
            found |= {agent} if self.claims_of(agent).max() > self.own[agent] + _CLOSE else set()
        return found

    def mend(self, steps: int, clock: Clock) -> bool:
        """Ease one complaint at a time, and say whether none is left. Cost: O(n) bundles a step."""
        rng, waiting, stress = random.Random(0), self.discontent(clock), np.ones(self.problem.n)
        fewest, progressed = len(waiting), 0
        for step in range(steps):
            fewest, progressed = (len(waiting), step) if len(waiting) < fewest else (fewest, progressed)
            if not waiting or step - progressed > _PATIENCE:
                break
            clock.check()
            agent = rng.choice(sorted(waiting))
            if not len(envied := np.flatnonzero(self.claims_of(agent) > self.own[agent] + _CLOSE)):
                waiting.discard(agent)
                continue
            other, claims = int(rng.choice(envied)), cache(self.claims_of)
            swaps = self._promising(agent, None, rng) + self._promising(other, agent, rng)
            damage, swap = min(((self._damage(swap, claims, stress), swap) for swap in swaps), default=(0, None))
            if swap is None or damage >= 0:
                stress[agent] += 1  # a complaint that lasts counts for more
                continue
            for changed in self._play(swap):
                waiting |= {
                    changed,
                    *np.flatnonzero(self.claims_on(changed, self.bundles[changed]) > self.own + _CLOSE).tolist(),
                }
        return not waiting

    def _exchanged(self, swap: Swap) -> tuple[list[Pair], list[Pair]]:
        """The pairs that a swap makes, and those that it ends."""
        sides = (swap.taker, swap.item, swap.returned), (swap.giver, swap.returned, swap.item)
        gained = [(agent, got) for agent, got, _ in sides if agent >= 0 and got < self.problem.m]
        return gained, [(agent, lost) for agent, _, lost in sides if agent >= 0 and lost < self.problem.m]

    def _is_legal(self, swap: Swap) -> bool:
        gained, lost = self._exchanged(swap)
        for agent, item in gained:
            crammed = len(self.bundles[agent]) >= self.padded.shape[1] and self.problem.m in (swap.item, swap.returned)
            if crammed or item in self.bundles[agent] or item in self.problem.forbidden.bundle(agent):
                return False
        return self.tally.allows(gained, lost)

    def _promising(self, taker: int, envier: int | None, rng: random.Random) -> list[Swap]:
        """Swaps that raise the taker's value, or with an `envier` make her bundle less envied; least wasteful first."""
        problem, row, nothing = self.problem, self._row(taker), self.problem.m
        eyes = row if envier is None else -self._row(envier)
        appeal = row[:-1].copy()
        appeal[problem.forbidden.bundle(taker)] = -1
        wishes = np.argpartition(-appeal, min(3 * _WISHES, nothing - 1))[: 3 * _WISHES]
        wishes = wishes[appeal[wishes] >= 0].tolist()
        returns = [item for item in self.bundles[taker] if (taker, item) not in self.fixed]
        swaps = []
        for item in rng.sample(wishes, min(len(wishes), _WISHES)):
            givers = rng.sample(sorted(self.holders[item]), min(len(self.holders[item]), _HOLDERS))
            givers = [giver for giver in givers if (giver, item) not in self.fixed]
            for returned in (*returns, nothing):
                if eyes[item] > eyes[returned] and item not in self.bundles[taker]:
                    spare = len(self.holders[item]) < problem.copies[item] and returned != nothing
                    swaps += [Swap(taker, item, giver, returned) for giver in givers + [-1] * bool(spare)]
        for item in (item for item in returns if envier is not None and eyes[item] < 0):
            keen = np.flatnonzero(self.preferences.rough_columns(np.array([item]))[:, 0]).tolist()
            others = rng.sample(keen, min(len(keen), 2 * _HOLDERS))
            swaps += [Swap(taker, nothing, other, item) for other in others if other != taker]
        if not swaps:
            return []
        _, items, givers_of, returned_of = np.array(swaps).T
        given = self._worth(givers_of, returned_of) - self._worth(givers_of, items)
        gains = (row[items] - row[returned_of]) / (self.own[taker] + _FEE) + given / (self.own[givers_of] + _FEE)
        gains += (eyes[items] - eyes[returned_of]) / (2 * self.own[taker if envier is None else envier] + _FEE)
        ranked = (swaps[k] for k in np.argsort(-gains, kind="stable"))
        return list(itertools.islice(filter(self._is_legal, ranked), _WEIGHED // 2))

    def _worth(self, agents: Array, items: Array) -> Array:
        real = (agents >= 0) & (items < self.problem.m)
        return np.asarray(self.preferences.rough_at(agents * real, items * real) * real)

    def _changes(self, swap: Swap) -> list[tuple[int, list[int], float]]:
        """Each agent in the swap, with her new bundle and value."""
        changes = []
        for agent, got, lost in (swap.taker, swap.item, swap.returned), (swap.giver, swap.returned, swap.item):
            if agent >= 0:
                bundle = [item for item in (*self.bundles[agent], got) if item not in (lost, self.problem.m)]
                changes.append(
                    (agent, bundle, float(self._worth(np.full(len(bundle), agent), np.array(bundle, np.int64)).sum()))
                )
        return changes

    def _damage(self, swap: Swap, claims: Callable[[int], Array], stress: Array) -> float:
        changes, own, total = self._changes(swap), self.own.copy(), 0.0
        involved = [agent for agent, _, _ in changes]
        own[involved] = [value for _, _, value in changes]
        for agent, bundle, value in changes:
            total += stress @ (
                _cost(self.claims_on(agent, bundle) - own)
                - _cost(self.claims_on(agent, self.bundles[agent]) - self.own)
            )
            others = np.delete(claims(agent), involved)
            total += stress[agent] * (_cost(others - value) - _cost(others - self.own[agent])).sum()
        return float(total)

    def _play(self, swap: Swap) -> list[int]:
        changes = self._changes(swap)
        self.tally.exchange(*self._exchanged(swap))
        for agent, bundle, value in changes:
            for item in self.bundles[agent]:
                self.holders[item].discard(agent)
            for item in bundle:
                self.holders[item].add(agent)
            self.bundles[agent], self.own[agent], self.padded[agent] = bundle, value, self.problem.m
            self.padded[agent, : len(bundle)] = bundle
        return [agent for agent, _, _ in changes]


def _cost(gaps: Array) -> Array:
    return np.where(gaps > _CLOSE, gaps + _FEE, 0.0)
