"""A proof that not everybody can have what she needs, which knows that items are whole.

At the relaxation's prices each agent would like a bundle that may hold parts of items. Her best whole bundle that meets
her need loses something against that. If those losses add up to more than the relaxation has to spare, no completion
meets all the needs. This is the Lagrangian bound of the configuration program, and it holds for any prices.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs
from fairfill.model.limit import Limit
from fairfill.model.rules import Loads
from fairfill.model.scores import ROUNDING
from fairfill.solve import tuning
from fairfill.space import Space
from fairfill.space.relaxation import Aim, Relaxed, ceiling, surpluses


class Bundles(NamedTuple):
    """Each is an agent's favourite bundle, with some pairs turned: added if it lacks them, and else dropped."""

    agents: Array
    excess: Array  # of her value over her need
    room: Array  # for more items; negative if it passes her load
    regret: Array  # the surplus that the turned pairs cost
    turned: Array  # a bit for each of her closest calls

    def where(self, chosen: Array) -> Bundles:
        return Bundles(*(column[chosen] for column in self))


class Pricing:
    """Moves the prices towards a refutation, and keeps them from one question to the next."""

    def __init__(self, problem: Space, relaxed: Relaxed) -> None:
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
        counting = self._room_prices > 0  # where room is free, counting it would only lengthen the lists
        steps = np.where(favourite, 1, -1) * counting[:, None]

        excess = (problem.rough * favourite).sum(axis=1) - needs
        room = (problem.loads - favourite.sum(axis=1)) * counting
        bundles = Bundles(everyone, excess, room, np.zeros(problem.n), np.zeros(problem.n, np.int64))
        losses, best = self._losses(bundles), np.zeros(problem.n, np.int64)
        for bit, items in enumerate(calls.T):
            regret = regrets[everyone, items]
            listed = np.bincount(bundles.agents, minlength=problem.n)
            ended = (listed * problem.n > tuning.WholeBundles.MOST_BUNDLES) | (bit == tuning.WholeBundles.CLOSE_CALLS)
            losses[ended] = np.minimum(losses, regret)[ended]  # what she has not tried turns a pair this dear
            bundles = bundles.where((bundles.regret + regret[bundles.agents]) < losses[bundles.agents])
            if not len(bundles.agents):
                break
            agents = bundles.agents
            more = Bundles(
                agents,
                bundles.excess + changes[everyone, items][agents],
                bundles.room + steps[everyone, items][agents],
                bundles.regret + regret[agents],
                bundles.turned | 1 << bit,
            )
            lost = self._losses(more)
            better = np.flatnonzero(lost < losses[agents])
            np.minimum.at(losses, agents[better], lost[better])
            winners = better[lost[better] == losses[agents[better]]]
            best[agents[winners]] = more.turned[winners]
            bundles = _undominated(Bundles(*map(np.concatenate, zip(bundles, more, strict=True))), rates)

        favourite[everyone[:, None], calls] ^= (best[:, None] >> np.arange(calls.shape[1]) & 1).astype(bool)
        return losses, Pairs.from_matrix(favourite)

    def _losses(self, bundles: Bundles) -> Array:
        """Value past her need and room left empty are both paid for in vain."""
        agents = bundles.agents
        wasted = self.relaxed.rates[agents] * bundles.excess + self._room_prices[agents] * bundles.room
        return np.where((bundles.excess >= 0) & (bundles.room >= 0), bundles.regret + wasted, np.inf)

    @property
    def _room_prices(self) -> Array:
        loads = self.problem.rule(Loads).limits
        prices = sum((price for limit, price in self.relaxed.prices if limit in loads), np.zeros(self.problem.n))
        return np.asarray(np.maximum(prices, 0))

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
    """Without those for which the same agent has another of that size that is worth no less and costs no more."""
    costs = bundles.regret + rates[bundles.agents] * bundles.excess
    room = bundles.room - bundles.room.min()
    groups = bundles.agents * (room.max() + 1) + room
    order = np.argsort(-bundles.excess)
    order = order[np.argsort(groups[order].astype(np.min_scalar_type(groups.max())), kind="stable")]
    ranks = np.empty(len(order), np.int64)
    ranks[np.argsort(costs[order])] = np.arange(len(order))
    keys = ranks - groups[order] * len(order)  # so that each group's lie below all the earlier groups'
    return bundles.where(order[keys == np.minimum.accumulate(keys)])
