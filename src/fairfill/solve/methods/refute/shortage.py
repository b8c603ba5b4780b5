"""Proofs that a group's needs cannot all be met from the free items."""

import itertools
import math

import numpy as np

from fairfill.base import Array, Clock, exact, thresholds
from fairfill.base.engines import flow
from fairfill.base.exact import times
from fairfill.model import Pairs
from fairfill.model.rules import Divisible
from fairfill.notions.maximin import Maximin
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Answer, Conflict, Need, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.methods.needs import burden_needs, own_needs


@method("floors", notions=None, rules=None)
def floors(goal: Goal, clock: Clock, rounds: int = 30, estimate_shares: bool = False) -> Answer:
    """The frozen items alone force floors on the bundles, and the free items may not cover them.

    For goods, EF1 makes i reach the worth of j's frozen items less the best of them. Rules other than
    divisible items only make that harder. Cost: a sort, two maximum flows, and `rounds` passes over the table.
    """
    for condition in goal.conditions if estimate_shares else ():
        if isinstance(condition.notion, Maximin):
            for agent in np.flatnonzero(condition.mask(goal.problem.n)).tolist():
                goal.shares.bounds(condition.notion.classic, clock).estimate(agent, clock)
    for needs in own_needs(goal, clock), burden_needs(goal):
        clock.check()
        if needs and not _ample(goal, needs) and (conflict := Ledger(goal, needs).smallest_conflict(clock, rounds)):
            return Refuted(conflict)
    return None


def _ample(goal: Goal, needs: list[Need]) -> bool:
    """Whether there are very many items, and slices of each would meet the needs with a tenth to spare."""
    problem = goal.problem
    if len(problem.free) < max(thresholds.AMPLE_ITEMS, 10 * problem.n) or not problem.goods or problem.items_compete:
        return False
    reach = (problem.values * goal.learned.open).sum(axis=1).tolist()
    return sum(min(need.amount, reach[need.holder] + 1) / max(reach[need.holder], 1) for need in needs) < 0.9


class Ledger:
    """Needs against the free items. An item never counts for more than the whole of a need."""

    def __init__(self, goal: Goal, needs: list[Need]) -> None:
        problem = goal.problem
        self.needs = needs
        self.forced = goal.learned.forced if goal.learned.narrowed else None
        spare = problem.spare + problem.frozen.counts - goal.learned.forced.counts
        self.items, holders = np.flatnonzero(spare), [need.holder for need in needs]
        self.spare, self.room = spare[self.items], (problem.loads - goal.learned.forced.sizes)[holders]
        self.amounts = exact.integers([need.amount for need in needs], problem.n * problem.m)
        signs = np.array([1 if need.holder == need.viewer else -1 for need in needs])
        rows = problem.values[[need.viewer for need in needs]][:, self.items] * signs[:, None]
        usable = (goal.learned.open & ~goal.learned.forced.matrix)[holders][:, self.items]
        self.rows: Array = np.minimum(np.maximum(rows, 0), self.amounts[:, None]) * usable
        self.parts = np.asarray(self.rows / self.amounts[:, None], float)
        rising = np.sort(self.rows, axis=1)
        fewest = (rising[:, ::-1].cumsum(axis=1) < self.amounts[:, None]).sum(axis=1) + 1
        small = (rising.cumsum(axis=1) < self.amounts[:, None]).sum(axis=1)
        vital = np.pad(rising, ((0, 0), (0, 1)), constant_values=0)[np.arange(len(needs)), small]
        rule = problem.rule(Divisible)
        self.liquid = problem.part_values[holders] * rule.open[holders] * rule.handed * (signs > 0)[:, None]
        self.hopeless = ((vital == 0) | (fewest > self.room)) & ~(self.liquid > 0).any(axis=1)
        # Two ways to count: so many of the items that help at all, or one of those that she cannot do without.
        self.countings = (fewest, self.rows > 0), (fewest * 0 + 1, self.rows >= np.maximum(vital, 1)[:, None])

    def conflict(self, group: Array, rates: Array | None = None) -> Conflict | None:
        """An exact test of one group, by the simplest argument that works."""
        needs = [self.needs[k] for k in group]
        supply = int(self.rows[group].max(axis=0) @ self.spare) if len(group) > 1 else self._within_reach(group[0])
        supply += (liquid := int(self.liquid[group].max(axis=0).sum()))
        for counts, useful in self.countings if len(group) > 1 and not liquid else ():
            takers = useful[group].sum(axis=0)
            if counts[group].sum() > np.minimum(self.spare, takers).sum():
                return Conflict(needs, self.items[takers > 0], counts[group].tolist(), forced=self.forced)
        if self.amounts[group].sum() > supply:
            return Conflict(needs, rates=[1] * len(group), supply=supply, forced=self.forced)
        if rates is not None:
            supply = sum(times(times(self.rows[group], rates[group, None]).max(axis=0), self.spare).tolist())
            supply += sum(times(self.liquid[group], rates[group, None]).max(axis=0).tolist())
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
        if len(everyone) <= thresholds.FEW_NEEDS:
            groups = [
                np.array(g)
                for size in range(1, thresholds.FEW_NEEDS + 1)
                for g in itertools.combinations(everyone, size)
            ]
        else:
            arcs = [(Pairs.from_matrix(useful), counts) for counts, useful in self.countings]
            cuts = (flow.match(pairs.agents, pairs.items, counts, self.spare).starved for pairs, counts in arcs)
            groups = [*filter(len, cuts), everyone]
        for group in groups:
            if self.conflict(group):
                return self._shrunk(group, None, clock)
        rates = self._dual(clock, rounds) if len(self.items) else None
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
            if (
                math.comb(len(self.needs), size) * len(self.items) * size > tuning.Shortage.GROUP_CELLS
                or not clock.left
            ):
                break
            for smaller in itertools.combinations(range(len(self.needs)), size):
                if conflict := self.conflict(np.array(smaller), rates):
                    return conflict
        return self.conflict(group, rates)
