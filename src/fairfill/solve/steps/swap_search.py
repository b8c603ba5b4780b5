"""Local search for many people with small bundles, such as reviewers or students."""

import itertools
import math
import random
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs
from fairfill.model.tally import Pair, Tally
from fairfill.solve import tuning
from fairfill.solve.steps.claims import CLOSE, Claims
from fairfill.space import Space

Lookup = Callable[[int], tuple[Array, Array]]  # from an agent to the other parties of claims, and those claims


class Swap(NamedTuple):
    """`taker` gets `item` from `giver`, who gets `returned`. -1 is the stock of spare copies, and m is nothing."""

    taker: int
    item: int
    giver: int
    returned: int


class Change(NamedTuple):
    agent: int
    bundle: list[int]
    value: float


class SwapSearch(Claims):
    def __init__(self, problem: Space, start: Pairs, up_to_one: bool, feasible: bool) -> None:
        super().__init__(problem, start, up_to_one, feasible)
        self.fixed, self.tally = {*problem.frozen}, Tally(problem.limits, start)

    def mend(self, steps: int, clock: Clock) -> bool:
        """Ease one complaint at a time, and say whether none is left. Cost: O(n) bundles a step."""
        rng, waiting, stress = random.Random(0), self.discontent(clock), np.ones(self.problem.n)
        if len(waiting) * tuning.SwapSearch.STEPS_EACH > steps:
            return False
        fewest, idle = self.problem.n + 1, 0
        for _ in range(steps):
            if not (complaint := self._next_complaint(waiting, rng)) or idle > tuning.SwapSearch.PATIENCE:
                break
            clock.check()
            fewest, idle = (len(waiting), 0) if len(waiting) < fewest else (fewest, idle + 1)
            agent, other = complaint
            swaps = self._promising(agent, None, rng) + self._promising(other, agent, rng)
            if (swap := self._most_helpful(swaps, complaint, stress)) is None:
                stress[agent] += 1  # a complaint that lasts counts for more
                continue
            for changed in self._play(swap):
                viewers, claims = self.claims_on(changed, self.bundles[changed])
                waiting |= {changed, *viewers[claims > self.own[viewers] + CLOSE].tolist()}
        return not waiting

    def _next_complaint(self, waiting: set[int], rng: random.Random) -> tuple[int, int] | None:
        """Somebody, and whom she envies. Those who turn out to be content wait no longer."""
        while waiting:
            holders, claims = self.claims_of(agent := rng.choice(sorted(waiting)))
            if len(envied := holders[claims > self.own[agent] + CLOSE]):
                return agent, int(rng.choice(envied))
            waiting.discard(agent)
        return None

    def _most_helpful(self, swaps: list[Swap], complaint: tuple[int, int], stress: Array) -> Swap | None:
        """Of those that ease envy, with an eye on welfare. A third party seldom has any envy to ease."""
        claims_of, claims_on = cache(self.claims_of), cache(lambda agent: self.claims_on(agent, self.bundles[agent]))
        best, lowest = None, math.inf
        for swap in swaps:
            changes, damage = self._changes(swap), 0.0
            own, waste = self.own.copy(), tuning.SwapSearch.THRIFT * self._waste(changes)
            for change in changes:
                own[change.agent] = change.value
            for change in changes:
                if change.agent not in complaint and (damage >= 0 or damage + waste >= lowest):
                    break
                damage += self._damage(swap, change, own, claims_of, claims_on, stress)
            else:
                if damage < 0 and damage + waste < lowest:
                    best, lowest = swap, damage + waste
        return best

    def _waste(self, changes: list[Change]) -> float:
        """Of Nash welfare."""
        fee = tuning.SwapSearch.FEE
        return sum(self.entitled[i] * math.log((self.own[i] + fee) / (value + fee)) for i, _, value in changes)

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
        row = self._row(taker)
        eyes = row if envier is None else -self._row(envier)
        returns = [item for item in self.bundles[taker] if (taker, item) not in self.fixed]
        swaps = self._for_favourites(taker, row, eyes, returns, rng)
        if envier is not None:
            swaps += self._gifts(taker, [item for item in returns if eyes[item] < 0], rng)
        if not swaps:
            return []
        _, items, givers, returned = np.array(swaps).T
        takers_gain = (row[items] - row[returned]) / (self.own[taker] + tuning.SwapSearch.FEE)
        givers_gain = (self._worth(givers, returned) - self._worth(givers, items)) / (
            self.own[givers] + tuning.SwapSearch.FEE
        )
        relief = (eyes[items] - eyes[returned]) / (
            2 * self.own[taker if envier is None else envier] + tuning.SwapSearch.FEE
        )
        ranked = (swaps[k] for k in np.argsort(-(takers_gain + givers_gain + relief), kind="stable"))
        return list(itertools.islice(filter(self._is_legal, ranked), tuning.SwapSearch.WEIGHED // 2))

    def _for_favourites(
        self, taker: int, row: Array, eyes: Array, returns: list[int], rng: random.Random
    ) -> list[Swap]:
        """Some of the taker's best items, each for one of `returns` that is worse in those `eyes`."""
        problem, nothing, appeal = self.problem, self.problem.m, row[:-1].copy()
        appeal[problem.forbidden.bundle(taker)] = -1
        best = np.argpartition(-appeal, min(3 * tuning.SwapSearch.FAVOURITES, nothing - 1))[
            : 3 * tuning.SwapSearch.FAVOURITES
        ]
        favourites, swaps = best[appeal[best] >= 0].tolist(), []
        for item in rng.sample(favourites, min(len(favourites), tuning.SwapSearch.FAVOURITES)):
            givers = rng.sample(sorted(self.holders[item]), min(len(self.holders[item]), tuning.SwapSearch.HOLDERS))
            givers = [giver for giver in givers if (giver, item) not in self.fixed]
            for returned in (*returns, nothing):
                if eyes[item] > eyes[returned] and item not in self.bundles[taker]:
                    spare = len(self.holders[item]) < problem.copies[item] and returned != nothing
                    swaps += [Swap(taker, item, giver, returned) for giver in givers + [-1] * bool(spare)]
        return swaps

    def _gifts(self, holder: int, items: list[int], rng: random.Random) -> list[Swap]:
        """Each item goes, for nothing, to some who value it."""
        swaps = []
        for item in items:
            keen = self.preferences.rough_viewers(np.array([item]))[0].tolist()
            others = rng.sample(keen, min(len(keen), 2 * tuning.SwapSearch.HOLDERS))
            swaps += [Swap(holder, self.problem.m, other, item) for other in others if other != holder]
        return swaps

    def _worth(self, agents: Array, items: Array) -> Array:
        real = (agents >= 0) & (items < self.problem.m)
        return np.asarray(self.preferences.rough_at(agents * real, items * real) * real)

    def _changes(self, swap: Swap) -> list[Change]:
        """The taker's comes first."""
        changes = []
        for agent, got, lost in (swap.taker, swap.item, swap.returned), (swap.giver, swap.returned, swap.item):
            if agent >= 0:
                bundle = [item for item in (*self.bundles[agent], got) if item not in (lost, self.problem.m)]
                values = self.preferences.rough_at(np.full(len(bundle), agent), np.array(bundle, np.int64))
                changes.append(Change(agent, bundle, float(values.sum())))
        return changes

    def _damage(
        self, swap: Swap, change: Change, own: Array, claims_of: Lookup, claims_on: Lookup, stress: Array
    ) -> float:
        """How much more she is envied, and envies, once everybody has `own`."""
        agent, bundle, value = change
        (viewers, claims), (old_viewers, old_claims) = self.claims_on(agent, bundle), claims_on(agent)
        envied = stress[viewers] @ _cost(claims - own[viewers])
        envied -= stress[old_viewers] @ _cost(old_claims - self.own[old_viewers])
        holders, claims = claims_of(agent)
        others = claims[(holders != swap.taker) & (holders != swap.giver)]
        envious = stress[agent] * (_cost(others - value) - _cost(others - self.own[agent])).sum()
        return float(envied + envious + tuning.SwapSearch.UNSERVING * (value == 0 < self.own[agent]))

    def _play(self, swap: Swap) -> list[int]:
        changes = self._changes(swap)
        self.tally.exchange(*self._exchanged(swap))
        for agent, bundle, value in changes:
            self.rehold(agent, bundle, value)
        return [agent for agent, _, _ in changes]


def _cost(gaps: Array) -> Array:
    return np.where(gaps > CLOSE, gaps + tuning.SwapSearch.FEE, 0.0)
