"""What each bundle must gain from the free items, and proofs that a group's needs cannot all be met."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from fairfill.base import exact
from fairfill.base.clock import Clock
from fairfill.base.exact import Array, ceil_divide, times
from fairfill.criteria import fairness
from fairfill.engines import flow
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem
from fairfill.model.requirement import ENVY, MAXIMIN, PROPORTIONAL, Condition
from fairfill.model.views import Views

if TYPE_CHECKING:
    from fairfill.solvers.goal import Goal


@dataclass(frozen=True)
class Need:
    """The holder must gain `amount` in the viewer's eyes: of value if she is the viewer, else of chores."""

    holder: int
    viewer: int
    amount: int
    condition: Condition
    envied: int | None = None  # whose frozen items cause it, if one agent's do


@dataclass(frozen=True)
class Conflict:
    """Needs that cannot all be met, shown by counting items, by adding up values, or (neither) by search."""

    needs: list[Need]
    items: Array | None = None  # the k-th need takes at least `counts[k]` of these, and there are too few
    counts: list[int] = field(default_factory=list)
    rates: list[int] = field(default_factory=list)  # at these rates the needs add up to more than `supply`
    supply: int = 0
    forced: Pairs | None = None  # given if efficiency ruled pairs out: what it then pins down

    @property
    def shown(self) -> bool:
        return self.items is not None or bool(self.rates)


def own_needs(goal: Goal, clock: Clock) -> list[Need]:
    """For each agent who must gain value, the most that any condition surely asks."""
    problem, n = goal.problem, goal.problem.n
    views = problem.preferences.views(goal.forced, "efx" in goal.notions)
    spare = problem.spare + problem.frozen.counts - goal.forced.counts
    totals, hopeful = views.worth.sum(axis=1) + problem.values @ spare, problem.values.min(axis=1, initial=0) >= 0
    largest: dict[int, Need] = {}

    def note(condition: Condition, amounts: Array, valid: Array | bool = True, envied: Array | None = None) -> None:
        for i in np.flatnonzero((amounts > 0) & condition.mask(n) & valid).tolist():
            if i not in largest or amounts[i] > largest[i].amount:
                largest[i] = Need(i, i, int(amounts[i]), condition, None if envied is None else int(envied[i]))

    for condition in goal.conditions:
        clock.check()
        if condition.notion in ENVY:
            gaps = fairness.envy(condition, views, problem.weights)
            gaps = ceil_divide(gaps, times(problem.weights, condition.alpha.denominator))
            note(condition, gaps.max(axis=1), hopeful, gaps.argmax(axis=1))
            if not problem.crowded and not condition.slack:
                note(condition, _against_everyone(problem, condition, views, totals, spare) - views.own, hopeful)
        elif condition.notion in PROPORTIONAL and not problem.crowded:
            floors = fairness.proportional_floor(condition, totals, problem.weights)
            if condition.notion == "prop1":
                unplaced = np.abs(problem.values[:, spare > 0]).max(axis=1, initial=0)
                floors = floors - np.maximum(unplaced, fairness.one_item(fairness.best_elsewhere(views), views.worst))
            note(condition, floors - views.own)
        elif condition.notion in MAXIMIN:
            note(
                condition,
                fairness.maximin_floor(condition, goal.shares.book(condition.notion, clock).lower) - views.own,
            )
    return [largest[i] for i in sorted(largest)]


def _against_everyone(problem: Problem, condition: Condition, views: Views, totals: Array, spare: Array) -> Array:
    """The floor from adding up an agent's envy conditions towards all the others."""
    if condition.notion != "ef":
        copies = np.repeat(problem.values, spare, axis=1)
        pardons = np.concatenate([views.best * ~np.eye(problem.n, dtype=bool), copies], axis=1)
        totals = totals - np.partition(pardons, -problem.n, axis=1)[:, ::-1][:, : problem.n - 1].sum(axis=1)
    part, whole = condition.alpha.numerator, condition.alpha.denominator
    others = times(int(problem.weights.sum()) - problem.weights, whole) + times(problem.weights, part)
    return ceil_divide(times(times(totals, problem.weights), part), np.maximum(others, 1))


def burden_needs(goal: Goal) -> list[Need]:
    """For chores: what each agent must take on, so that someone with heavy frozen chores does not envy her."""
    problem = goal.problem
    condition = next((c for c in goal.conditions if c.notion in ENVY and c.alpha == 1), None)
    if problem.goods or condition is None:
        return []
    views = problem.preferences.views(goal.forced, condition.notion == "efx")
    gaps = ceil_divide(fairness.envy(condition, views, problem.weights), problem.weights[:, None])
    gaps = gaps * ((problem.values.max(axis=1) <= 0) & condition.mask(problem.n))[:, None]
    viewers = np.asarray(gaps / (1 + np.abs(problem.values) @ problem.spare)[:, None], float).argmax(axis=0)
    return [Need(j, i, int(gaps[i, j]), condition, j) for j, i in enumerate(viewers.tolist()) if gaps[i, j] > 0]


class Ledger:
    """Needs against the free items. An item never counts for more than the whole of a need."""

    def __init__(self, goal: Goal, needs: list[Need]) -> None:
        problem = goal.problem
        self.needs = needs
        self.forced = None if goal.open is problem.open else goal.forced
        spare = problem.spare + problem.frozen.counts - goal.forced.counts
        self.items, holders = np.flatnonzero(spare), [need.holder for need in needs]
        self.spare, self.room = spare[self.items], (problem.loads - goal.forced.sizes)[holders]
        self.amounts = exact.integers([need.amount for need in needs], problem.n * problem.m)
        signs = np.array([1 if need.holder == need.viewer else -1 for need in needs])
        rows = problem.values[[need.viewer for need in needs]][:, self.items] * signs[:, None]
        usable = (goal.open & ~goal.forced.matrix)[holders][:, self.items]
        self.rows: Array = np.minimum(np.maximum(rows, 0), self.amounts[:, None]) * usable
        self.parts = np.asarray(self.rows / self.amounts[:, None], float)
        rising = np.sort(self.rows, axis=1)
        fewest = (rising[:, ::-1].cumsum(axis=1) < self.amounts[:, None]).sum(axis=1) + 1
        small = (rising.cumsum(axis=1) < self.amounts[:, None]).sum(axis=1)
        vital = np.pad(rising, ((0, 0), (0, 1)), constant_values=0)[np.arange(len(needs)), small]
        self.hopeless = (vital == 0) | (fewest > self.room)
        # Two ways to count: so many of the items that help at all, or one of those that she cannot do without.
        self.countings = (fewest, self.rows > 0), (fewest * 0 + 1, self.rows >= np.maximum(vital, 1)[:, None])

    def conflict(self, group: Array, rates: Array | None = None) -> Conflict | None:
        """An exact test of one group, by the simplest argument that works."""
        needs = [self.needs[k] for k in group]
        supply = int(self.rows[group].max(axis=0) @ self.spare) if len(group) > 1 else self._within_reach(group[0])
        for counts, useful in self.countings if len(group) > 1 else ():
            takers = useful[group].sum(axis=0)
            if counts[group].sum() > np.minimum(self.spare, takers).sum():
                return Conflict(needs, self.items[takers > 0], counts[group].tolist(), forced=self.forced)
        if self.amounts[group].sum() > supply:
            return Conflict(needs, rates=[1] * len(group), supply=supply, forced=self.forced)
        if rates is not None:
            supply = sum(times(times(self.rows[group], rates[group, None]).max(axis=0), self.spare).tolist())
            if sum(times(self.amounts[group], rates[group]).tolist()) > supply:
                return Conflict(needs, rates=rates[group].tolist(), supply=supply, forced=self.forced)
        return None

    def _within_reach(self, k: int) -> int:
        return int(np.sort(self.rows[k])[::-1][: self.room[k]].sum())

    def smallest_conflict(self, clock: Clock, rounds: int) -> Conflict | None:
        """Look for a group by a flow cut and by the dual of the linear relaxation, then shrink it."""
        everyone = np.arange(len(self.needs))
        if self.hopeless.any():
            return self.conflict(everyone[self.hopeless][:1])
        if len(everyone) <= 5:  # every group can be tried, which is quicker than loading the flow library
            groups = [np.array(g) for size in range(1, 6) for g in itertools.combinations(everyone, size)]
        else:
            arcs = [(Pairs.from_matrix(useful), counts) for counts, useful in self.countings]
            cuts = (flow.match(pairs.agents, pairs.items, counts, self.spare).starved for pairs, counts in arcs)
            groups = [*filter(len, cuts), everyone]
        for group in groups:
            if self.conflict(group):
                return self._shrunk(group, None, clock)
        rates = self._dual(clock, rounds)
        return None if rates is None else self._shrunk(everyone, rates, clock)

    def _dual(self, clock: Clock, rounds: int) -> Array | None:
        """Multiplicative weights: a need that goes unmet when each item goes to its best bidder bids higher."""
        bids, columns = np.ones(len(self.needs)), np.arange(len(self.items))
        for step in range(rounds):
            clock.check()
            winner = (self.parts * bids[:, None]).argmax(axis=0)
            met = np.bincount(winner, self.parts[winner, columns] * self.spare, len(bids))
            if met.min() >= 1:
                return None
            if bids @ met < bids.sum():
                top = int(self.amounts.max())
                shares = [
                    (round(b * 2**40) * top) // a for b, a in zip(bids.tolist(), self.amounts.tolist(), strict=True)
                ]
                for precision in 10, 100, 10**4, 10**7 * top:
                    rates = exact.integers([share * precision // max(shares) for share in shares])
                    if self.conflict(np.arange(len(bids)), rates):
                        return rates
            bids *= np.exp(np.clip(1 - met, -1, 1) * 0.5 / (1 + step) ** 0.7)
            bids /= bids.max()
        return None

    def _shrunk(self, group: Array, rates: Array | None, clock: Clock) -> Conflict | None:
        """Drop members while a conflict remains, and then try all smaller groups if they are few."""
        for k in group[np.argsort(-self.parts[group].sum(axis=1), kind="stable")]:
            if len(group) > 1 and clock.left and self.conflict(rest := group[group != k], rates):
                group = rest
        for size in range(2, len(group)):
            if math.comb(len(self.needs), size) * len(self.items) * size > 50_000 or not clock.left:
                break
            for smaller in itertools.combinations(range(len(self.needs)), size):
                if conflict := self.conflict(np.array(smaller), rates):
                    return conflict
        return self.conflict(group, rates)
