"""The general method: solve the linear relaxation for a concave aim, round it, and take a bound from its duals.

It understands any limits, signs, weights and number types. Each agent's values are in rough terms.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.model import Pairs, Problem
from fairfill.model.relaxation import Aim, best_shares, ceiling, rounded
from fairfill.model.scores import ROUNDING
from fairfill.search.flows import untangled

Curve = Callable[[Array], Array]  # [agent, k] values to heights

_LOG_CORNERS = np.array([0.01, 0.04, 0.1, *np.geomspace(1 / 6, 1, 10)])  # parts of her best; chords err by under 0.5%
_UNSERVED = 4  # having nothing counts as this much below the logarithm of the least that anyone can have
_FLOOR_CORNERS = np.array([-0.5, -0.2, -0.1, -0.05, -0.02, 0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2])  # round it
_FLOOR_STEEPNESS = 1.8  # of each stretch between those, over the next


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
    aim: Aim


def applies(problem: Problem) -> bool:
    """Where items do not get in each other's way, prices alone do as well, many times faster."""
    return problem.tabular and problem.crowded and not problem.divisible and bool(problem.open.any())


@lru_cache(2)
def reach(problem: Problem) -> Reach:
    base, room = problem.preferences.rough_own(problem.frozen), problem.room
    rising, places = np.sort(problem.rough * problem.open, axis=1), np.arange(problem.m)
    lowest = base + (np.minimum(rising, 0) * (places < room[:, None])).sum(axis=1)
    highest = base + (np.maximum(rising[:, ::-1], 0) * (places < room[:, None])).sum(axis=1)
    return Reach(base, lowest, highest, room <= 1)


def concave_aim(problem: Problem, corners: Array, curve: Curve) -> Aim:
    """For someone with room for one item, the curve goes straight into each pair's gain, which is exact."""
    base, lowest, highest, single = reach(problem)
    gains = np.zeros((problem.n, problem.m))
    if single.any():
        gains = (curve(base[:, None] + problem.rough) - curve(base[:, None])) * single[:, None]
    points = np.column_stack([lowest, np.sort(corners, axis=1).clip(lowest[:, None], highest[:, None]), highest])
    points[single] = lowest[single, None]
    return Aim(gains, problem.rough, points, curve(points))


def solved(problem: Problem, aim: Aim, clock: Clock) -> Rounding:
    clock.stage("linear relaxation")
    limits, allowed = problem.completing_limits, _worth_a_variable(problem, aim)
    relaxed = best_shares(limits, problem.frozen, allowed, aim, clock)
    most = ceiling(relaxed, aim, problem.frozen, problem.open)
    return Rounding(untangled(problem, rounded(limits, problem.frozen, relaxed, aim, clock)), relaxed.rates, most, aim)


def _worth_a_variable(problem: Problem, aim: Aim) -> Array:
    """Worthless pairs can be added afterwards, unless something may need them."""
    if not problem.lenient or any(limit.has_minimum for limit in problem.limits) or aim.values is None:
        return problem.open
    return np.asarray(problem.open & ((aim.gains != 0) | (aim.values != 0)))


def total_aim(problem: Problem) -> Aim:
    """In units of the largest value."""
    tops = problem.preferences.tops
    return Aim(problem.rough * np.asarray(tops / max(int(tops.max()), 1), float)[:, None])


class Logarithm:
    """Each agent's weight times the logarithm of her value in stored integers. For goods."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.reach = problem, reach(problem)
        self.exponents = np.asarray(problem.weights / problem.weights.max(), float)
        self.scales = exact.logs(problem.preferences.tops)
        smallest = np.where(problem.open & (problem.rough > 0), problem.rough, np.inf).min(axis=1, initial=np.inf)
        self.least = np.where(self.reach.base > 0, self.reach.base, np.minimum(smallest, self.reach.highest))
        self.first = np.maximum(self.least, self.reach.highest * _LOG_CORNERS[0])
        able = self.reach.highest > 0
        self.unserved = float(self._served(self.first[:, None])[able].min(initial=np.inf) if able.any() else 0)
        self.unserved -= _UNSERVED

    def _served(self, values: Array) -> Array:
        return np.asarray(self.exponents[:, None] * (np.log(np.maximum(values, 1e-300)) + self.scales[:, None]))

    def __call__(self, values: Array) -> Array:
        return np.where(values > 0, np.maximum(self._served(values), self.unserved + _UNSERVED / 2), self.unserved)

    def aim(self) -> Aim:
        corners = np.maximum(self.reach.highest[:, None] * _LOG_CORNERS, self.first[:, None])
        return concave_aim(self.problem, np.column_stack([self.first, corners]), self)

    def ceilings(self, rounding: Rounding) -> Array:
        """[k]: no completion in which k agents have something has a larger sum of these logarithms."""
        best = (self.exponents / np.maximum(rounding.rates, 1e-300)).clip(self.least, self.reach.highest)
        terms = self._served(best[:, None])[:, 0] - rounding.rates * best
        terms = np.where(self.reach.single, self(self.reach.base[:, None])[:, 0], terms)
        falling = -np.sort(-np.where(self.reach.highest > 0, terms + ROUNDING * (1 + np.abs(terms)), -np.inf))
        return np.asarray(rounding.most + np.append(0, falling.cumsum()))


@lru_cache(2)
def _memory(problem: Problem) -> dict[str, Rounding]:
    return {}


def for_nash(problem: Problem, clock: Clock) -> Rounding:
    if "nash" not in (known := _memory(problem)):
        known["nash"] = solved(problem, Logarithm(problem).aim(), clock)
    return known["nash"]


def level_units(problem: Problem) -> Array:
    """Each agent's rough value at which she has 1 for each unit of entitlement, where 1 is the largest value."""
    tops = np.maximum(problem.preferences.tops, 1)
    logs = exact.logs(problem.weights) - exact.logs(tops)
    return np.asarray(np.exp((logs - logs.min()).clip(max=30)))


def highest_floor(problem: Problem, among: Array, clock: Clock) -> Rounding:
    """The rates under which the worst off of these agents is bounded best. Nothing is rounded."""
    clock.stage("linear relaxation")
    aim = Aim(np.zeros((problem.n, problem.m)), problem.rough, reach(problem).lowest[:, None])
    aim = Aim(aim.gains, aim.values, aim.points, floor=level_units(problem) * among)
    relaxed = best_shares(problem.completing_limits, problem.frozen, _worth_a_variable(problem, aim), aim, clock)
    return Rounding(None, relaxed.rates, ceiling(relaxed, aim, problem.frozen, problem.open), aim)


def floor_aim(problem: Problem, floor: Rounding) -> Aim:
    """A curve that is steep below the best floor, and flattens above it."""
    units, limits = level_units(problem), reach(problem)
    level = floor.most / max(float(floor.rates @ units), 1e-300)
    scale = max(abs(level), float(np.median((limits.highest - limits.lowest) / units)) / 10, 1e-9)
    ends = np.array([-1e6, *_FLOOR_CORNERS, 1e6])
    slopes = _FLOOR_STEEPNESS ** -np.arange(-len(_FLOOR_CORNERS) // 2, len(_FLOOR_CORNERS) // 2 + 1.0)
    heights = np.append(0, (np.diff(ends) * slopes).cumsum())

    def curve(values: Array) -> Array:
        return np.asarray(np.interp((values / units[:, None] - level) / scale, ends, heights - heights[1]))

    return concave_aim(problem, (level + scale * _FLOOR_CORNERS) * units[:, None], curve)


def for_leximin(problem: Problem, clock: Clock) -> tuple[Rounding, Rounding]:
    """The bound on the floor, and a completion near it."""
    if "leximin" not in (known := _memory(problem)):
        known["floor"] = highest_floor(problem, np.ones(problem.n, bool), clock)
        known["leximin"] = solved(problem, floor_aim(problem, known["floor"]), clock)
    return known["floor"], known["leximin"]
