"""Two choices that together invite a trade, with frozen items as the change. No PO completion makes both."""

from __future__ import annotations

import itertools

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Kind
from fairfill.model.rules import Weights
from fairfill.notions import PO
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Answer, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.space import Space


class Deals:
    """Trades of frozen items that cost a payer `costs[k]` and bring a payee `gains[k]`, both rising."""

    def __init__(self, costs: Array, gains: Array) -> None:
        order = np.lexsort((-gains, costs))
        record = np.concatenate([[True], gains[order][1:] > np.maximum.accumulate(gains[order])[:-1]])
        kept = order[record][:: 1 + int(record.sum()) // tuning.TemptingTrades.MOST_DEALS]
        self.costs, self.gains = costs[kept], gains[kept]

    @classmethod
    def of_subsets(cls, costs: Array, gains: Array) -> Deals:
        deals = cls(np.zeros(1, costs.dtype), np.zeros(1, gains.dtype))
        for cost, gain in zip(costs, gains, strict=True):
            deals = cls(np.append(deals.costs, deals.costs + cost), np.append(deals.gains, deals.gains + gain))
        return deals

    def _within(self, budgets: Array) -> Array:
        """The place of the best deal for each budget, or -1."""
        return np.asarray(np.searchsorted(self.costs, budgets, side="right") - 1)

    def then(self, onward: Deals) -> Deals:
        """The payee passes on as much as she can without loss. With goods she can at least pass on nothing."""
        return Deals(self.costs, onward.gains[onward._within(self.gains)])

    def settle(self, payer: Array, payee: Array) -> Array:
        """Whether, after these changes in their values, a deal leaves neither worse off and one better."""
        even, ahead = self._within(payer), self._within(payer - 1)
        return np.asarray((even >= 0) & (self.gains[even] > -payee) | (ahead >= 0) & (self.gains[ahead] >= -payee))


def _all_deals(problem: Space, clock: Clock) -> dict[tuple[int, int], Deals]:
    """For each payer and payee: barter between the two, and payments through one go-between."""
    values, own, couples = problem.values, problem.frozen.bundle, list(itertools.permutations(range(problem.n), 2))
    gifts = {(k, i): Deals.of_subsets(values[k, own(k)], values[i, own(k)]) for k, i in couples}
    deals = {}
    for k, i in couples:
        clock.check()
        ways = [Deals.of_subsets(*np.hstack([values[[k, i]][:, own(k)], -values[[k, i]][:, own(i)]]))]
        ways += [gifts[k, j].then(gifts[j, i]) for j in range(problem.n) if j not in (k, i)]
        deals[k, i] = Deals(np.concatenate([way.costs for way in ways]), np.concatenate([way.gains for way in ways]))
    return deals


@method("tempting trades", notions=None, rules=[Weights], kinds=[Kind.GOODS])
def tempting_trades(goal: Goal, clock: Clock) -> Answer:
    """Rule out single choices, and list the pairs of choices that clash, for the integer program.

    Part of a Pareto optimal allocation is Pareto optimal (Lemma 1). Most of the cuts that the program
    would learn one at a time are this small. Cost: n look-ups for each two open pairs.
    """
    problem = goal.problem
    if (
        PO not in goal.notions
        or not len(problem.frozen)
        or problem.n * problem.m > tuning.TemptingTrades.MOST_PAIRS
        or problem.n > tuning.TemptingTrades.MOST_AGENTS
    ):
        return None
    values, deals, sold = problem.values, _all_deals(problem, clock), np.zeros_like(goal.lessons.open)
    for (k, i), deal in deals.items():
        sold[i] |= deal.settle(values[k], -values[i])
    goal.lessons.rule_out(sold)
    if not goal.lessons.open[:, problem.free].any(axis=0).all():
        return Refuted()
    for i, j in itertools.combinations_with_replacement(range(problem.n), 2):
        clock.check()
        g, h = np.flatnonzero(goal.lessons.open[i])[:, None], np.flatnonzero(goal.lessons.open[j])[None]
        clash = np.zeros((g.size, h.size), bool)
        to_i, to_j = values[i, h] - values[i, g], values[j, g] - values[j, h]
        if i != j:  # they swap
            clash = deals[i, j].settle(to_i, to_j) | deals[j, i].settle(to_j, to_i)
        for k in set(range(problem.n)) - {i, j}:
            if i == j:  # k buys both
                clash |= deals[k, i].settle(values[k, g] + values[k, h], -values[i, g] - values[i, h]) & (g < h)
            else:  # one takes the other's item, and k buys hers
                clash |= (to_j >= 0) & deals[k, i].settle(values[k, h], -values[i, g])
                clash |= (to_i >= 0) & deals[k, j].settle(values[k, g], -values[j, h])
        first, second = np.nonzero(clash & (g != h))
        goal.lessons.exclusive += [
            ((i, a), (j, b)) for a, b in zip(g[first, 0].tolist(), h[0, second].tolist(), strict=True)
        ]
    return None
