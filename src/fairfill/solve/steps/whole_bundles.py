"""A proof that not everybody can have what she needs, which knows that items are whole.

At the relaxation's prices each agent would like a bundle that may hold parts of items. Her best whole bundle that meets
her need loses something against that. If those losses add up to more than the relaxation has to spare, no completion
meets all the needs. This is the Lagrangian bound of the configuration program, and it holds for any prices.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs, Problem
from fairfill.model.limit import Limit
from fairfill.model.relaxation import Aim, Relaxed, ceiling, surpluses
from fairfill.model.scores import ROUNDING
from fairfill.solve import tuning


class Bundles(NamedTuple):
    """Each is an agent's favourite bundle, with some pairs turned: added if it lacks them, and else dropped."""

    agents: Array
    excess: Array  # of her value over her need
    regret: Array  # the surplus that the turned pairs cost
    turned: Array  # a bit for each of her closest calls

    def where(self, chosen: Array) -> Bundles:
        return Bundles(*(column[chosen] for column in self))


class Pricing:
    """Moves the prices towards a refutation, and keeps them from one question to the next."""

    def __init__(self, problem: Problem, relaxed: Relaxed) -> None:
        self.problem, self.relaxed = problem, relaxed
        self.aim = Aim(np.zeros((problem.n, problem.m)), problem.rough)
        self.directions = [np.zeros(len(price)) for _, price in relaxed.prices]

    def refutes(self, needs: Array, rounds: int, clock: Clock) -> bool:
        """Whether no completion gives everyone this rough value. Cost: n small knapsacks a round."""
        problem, rates = self.problem, self.relaxed.rates
        sizes = np.abs(problem.rough).sum(axis=1) + np.abs(needs)
        for _ in range(rounds):
            clock.check()
            losses, held = self._best_bundles(needs - ROUNDING * sizes)
            spare = ceiling(self.relaxed, self.aim, problem.frozen, problem.open) - rates @ needs
            spare += 2 * ROUNDING * (rates @ sizes) - losses.sum() * (1 - ROUNDING)
            if spare < 0:
                return True
            if not self._move_prices(held, spare + tuning.WholeBundles.OVERSHOOT * (rates @ np.abs(needs))):
                break
        return False

    def _best_bundles(self, needs: Array) -> tuple[Array, Pairs]:
        """For each agent: no bundle that meets her need loses less than this; and the best that was seen."""
        problem, rates, everyone = self.problem, self.relaxed.rates, np.arange(self.problem.n)
        surplus = surpluses(self.relaxed, self.aim)[0]
        favourite = problem.frozen.matrix | (problem.open & (surplus > 0))
        regrets = np.where(problem.open, np.abs(surplus), np.inf)
        calls = np.argsort(regrets, axis=1, kind="stable")[:, : tuning.WholeBundles.CLOSE_CALLS + 1]
        changes = np.where(favourite, -problem.rough, problem.rough)

        excess = (problem.rough * favourite).sum(axis=1) - needs
        bundles = Bundles(everyone, excess, np.zeros(problem.n), np.zeros(problem.n, np.int64))
        losses, best = np.where(excess >= 0, rates * excess, np.inf), np.zeros(problem.n, np.int64)
        for bit, items in enumerate(calls.T):
            regret, change = regrets[everyone, items], changes[everyone, items]
            bundles = bundles.where((bundles.regret + regret[bundles.agents]) < losses[bundles.agents])
            if not len(bundles.agents):
                break
            if bit == tuning.WholeBundles.CLOSE_CALLS or len(bundles.agents) > tuning.WholeBundles.MOST_BUNDLES:
                losses = np.minimum(losses, regret)  # whatever was not tried turns a pair that costs at least this
                break
            agents = bundles.agents
            more = Bundles(agents, bundles.excess + change[agents], bundles.regret + regret[agents], bundles.turned)
            more = more._replace(turned=more.turned | 1 << bit)
            lost = np.where(more.excess >= 0, more.regret + rates[agents] * more.excess, np.inf)
            better = np.flatnonzero(lost < losses[agents])
            np.minimum.at(losses, agents[better], lost[better])
            winners = better[lost[better] == losses[agents[better]]]
            best[agents[winners]] = more.turned[winners]
            bundles = _undominated(Bundles(*map(np.concatenate, zip(bundles, more, strict=True))), rates)

        favourite[everyone[:, None], calls] ^= (best[:, None] >> np.arange(calls.shape[1]) & 1).astype(bool)
        return losses, Pairs.from_matrix(favourite)

    def _move_prices(self, held: Pairs, fall: float) -> bool:
        """Raise the price of what is overused, by as much as would lower the bound by `fall` (Polyak's step)."""
        prices, keeping = self.relaxed.prices, tuning.WholeBundles.MOMENTUM
        self.directions = [
            keeping * last + (1 - keeping) * _overuse(limit, price, held)
            for (limit, price), last in zip(prices, self.directions, strict=True)
        ]
        if not (length := sum(direction @ direction for direction in self.directions)):
            return False
        moved = []
        for (limit, price), direction in zip(prices, self.directions, strict=True):
            lowest = np.where((limit.least > 0) & ~limit.or_none, -np.inf, 0)
            step = tuning.WholeBundles.STEP * fall / length * direction / limit.largest
            moved.append((limit, np.maximum(price + step, lowest)))
        self.relaxed = self.relaxed._replace(prices=moved)
        return True


def _overuse(limit: Limit, price: Array, held: Pairs) -> Array:
    """In items of the largest size."""
    sums, least = limit.sums(held), limit.least * ~limit.or_none
    priced = np.where(price > 0, limit.most, np.where(price < 0, least, np.clip(sums, least, limit.most)))
    return np.asarray((sums - priced) / limit.largest, float)


def _undominated(bundles: Bundles, rates: Array) -> Bundles:
    """Without those for which the same agent has another that is worth no less and costs no more."""
    costs = bundles.regret + rates[bundles.agents] * bundles.excess
    order = np.argsort(-bundles.excess)
    order = order[np.argsort(bundles.agents[order].astype(np.min_scalar_type(len(rates))), kind="stable")]
    ranks = np.empty(len(order), np.int64)
    ranks[np.argsort(costs[order])] = np.arange(len(order))
    keys = ranks - bundles.agents[order] * len(order)  # so that each agent's lie below all the earlier agents'
    return bundles.where(order[keys == np.minimum.accumulate(keys)])
