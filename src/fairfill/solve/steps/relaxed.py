"""The general method: solve the linear relaxation for a concave aim, round it, and take a bound from its duals.

It understands any limits, signs, weights and number types. Each agent's values are in rough terms.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.base.memory import remembered
from fairfill.model import Pairs
from fairfill.model.scores import ROUNDING
from fairfill.solve import tuning
from fairfill.solve.steps.fill import fill
from fairfill.solve.steps.flows import untangled
from fairfill.solve.steps.large_neighbourhood import Curve, improved_by_lns
from fairfill.space import Space
from fairfill.space.relaxation import Aim, best_shares, ceiling, rounded, surpluses

_LOG_CORNERS = np.array([0.01, 0.04, 0.1, *np.geomspace(1 / 6, 1, 10)])  # parts of her best; chords err by under 0.5%


class Reach(NamedTuple):
    """What each agent can have, as far as her room shows."""

    base: Array
    lowest: Array
    highest: Array
    single: Array  # a mask of those who can take only one more item


class Rounding(NamedTuple):
    held: Pairs | None  # a completion
    rates: Array
    most: float  # no completion has a larger sum of the aim's gains and of rough values at these rates
    surplus: Array  # [agent, item]: nor one that holds this pair more than `most` plus this, if it is negative


def can_run(problem: Space) -> bool:
    return problem.has_table and not problem.divisible and bool(problem.open.any())


def applies(problem: Space) -> bool:
    """Where items do not get in each other's way, prices alone usually do as well, many times faster."""
    return problem.items_compete and can_run(problem)


@remembered
def reach(problem: Space) -> Reach:
    base, room = problem.preferences.rough_own(problem.frozen), problem.room
    rising, places = np.sort(problem.rough * problem.open, axis=1), np.arange(problem.m)
    lowest = base + (np.minimum(rising, 0) * (places < room[:, None])).sum(axis=1)
    highest = base + (np.maximum(rising[:, ::-1], 0) * (places < room[:, None])).sum(axis=1)
    return Reach(base, lowest, highest, room <= 1)


def concave_aim(problem: Space, corners: Array, curve: Curve, rates: Array) -> Aim:
    """For someone with room for one item, the curve goes straight into each pair's gain, which is exact."""
    base, lowest, highest, single = reach(problem)
    gains, agents = np.zeros((problem.n, problem.m)), np.arange(problem.n)[:, None]
    if single.any():
        added = problem.rough * ~problem.frozen.matrix  # her frozen items are in `base` already
        gains = (curve(agents, base[:, None] + added) - curve(agents, base[:, None])) * single[:, None]
    points = np.column_stack([lowest, np.sort(corners, axis=1).clip(lowest[:, None], highest[:, None]), highest])
    points[single] = lowest[single, None]
    return Aim(gains, problem.rough, points, curve(agents, points), rates * ~single)


def solved(problem: Space, aim: Aim, clock: Clock) -> Rounding:
    clock.stage("linear relaxation")
    limits, allowed = problem.completing_limits, worth_a_variable(problem, aim)
    relaxed = best_shares(limits, problem.frozen, allowed, aim, clock)
    most = ceiling(relaxed, aim, problem.frozen, problem.open)
    held = rounded(limits, problem.frozen, relaxed, aim, clock)
    completion = fill(problem, untangled(problem, held) or held)
    return Rounding(completion, relaxed.rates, most, surpluses(relaxed, aim)[0])


def promising(problem: Space, rounding: Rounding) -> Array:
    """The pairs that lose least at the relaxation's prices."""
    falling = -np.sort(-rounding.surplus[problem.open])
    return np.asarray(
        rounding.surplus >= falling[min(tuning.Relaxed.DEALT_FOR_EACH_COPY * problem.quota, len(falling) - 1)]
    )


def worth_a_variable(problem: Space, aim: Aim) -> Array:
    """Worthless pairs can be added afterwards, unless something may need them."""
    if not problem.may_leave_over or any(limit.has_minimum for limit in problem.limits) or aim.values is None:
        return problem.open
    return np.asarray(problem.open & ((aim.gains != 0) | (aim.values != 0)))


def total_aim(problem: Space) -> Aim:
    """In units of the largest value."""
    tops = problem.preferences.tops
    return Aim(problem.rough * np.asarray(tops / max(int(tops.max()), 1), float)[:, None])


class Logarithm:
    """Each agent's weight times the logarithm of her value in stored integers. For goods."""

    def __init__(self, problem: Space) -> None:
        self.problem, self.reach = problem, reach(problem)
        self.exponents = np.asarray(problem.weights / problem.weights.max(), float)
        self.scales = exact.logs(problem.preferences.tops)
        smallest = np.where(problem.open & (problem.rough > 0), problem.rough, np.inf).min(axis=1, initial=np.inf)
        self.least = np.where(self.reach.base > 0, self.reach.base, np.minimum(smallest, self.reach.highest))
        self.first = np.maximum(self.least, self.reach.highest * _LOG_CORNERS[0])
        able = self.reach.highest > 0
        self.unserved = (
            min(self._served(np.flatnonzero(able), self.first[able]).tolist(), default=0) - tuning.Relaxed.UNSERVED
        )

    def _served(self, agents: Array, values: Array) -> Array:
        return np.asarray(self.exponents[agents] * (np.log(np.maximum(values, 1e-300)) + self.scales[agents]))

    def __call__(self, agents: Array, values: Array) -> Array:
        served = np.maximum(self._served(agents, values), self.unserved + tuning.Relaxed.UNSERVED / 2)
        return np.where(values > self.least[agents] / 2, served, self.unserved)

    def aim(self) -> Aim:
        corners = np.maximum(self.reach.highest[:, None] * _LOG_CORNERS, self.first[:, None])
        rates = self.exponents / np.maximum(self.reach.highest, 1e-9)
        return concave_aim(self.problem, np.column_stack([self.first, corners]), self, rates)

    def ceilings(self, rounding: Rounding) -> Array:
        """[k]: no completion in which k agents have something has a larger sum of these logarithms."""
        best = (self.exponents / np.maximum(rounding.rates, 1e-300)).clip(self.least, self.reach.highest)
        agents = np.arange(self.problem.n)
        terms = self._served(agents, best) - rounding.rates * best
        terms = np.where(self.reach.single, self(agents, self.reach.base), terms)
        falling = -np.sort(-np.where(self.reach.highest > 0, terms + ROUNDING * (1 + np.abs(terms)), -np.inf))
        return np.asarray(rounding.most + np.append(0, falling.cumsum()))


@remembered
def _memory(problem: Space) -> list[Rounding]:
    return []


def for_nash(problem: Space, clock: Clock) -> Rounding:
    if not (known := _memory(problem)):
        curve = Logarithm(problem)
        rounding = solved(problem, curve.aim(), clock)
        if (held := rounding.held) is not None:
            held = improved_by_lns(
                problem, held, curve, promising(problem, rounding), tuning.Relaxed.NASH_PATIENCE, clock
            )
        known.append(rounding._replace(held=held))
    return known[0]
