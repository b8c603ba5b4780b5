"""The general method for leximin: a bound on what the worst off can have, and a completion near it.

A level is a value for each unit of entitlement, where 1 is the largest value.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, GaveUp, OutOfTime, exact
from fairfill.base.memory import remembered
from fairfill.model import Pairs
from fairfill.model.limit import Limit
from fairfill.model.scores import ROUNDING, places_within
from fairfill.solve import tuning
from fairfill.solve.steps import relaxed
from fairfill.solve.steps.annealing import annealed, menus_near
from fairfill.solve.steps.fill import fill
from fairfill.solve.steps.large_neighbourhood import Curve, improved_by_lns
from fairfill.solve.steps.relaxed import Rounding, reach
from fairfill.solve.steps.whole_bundles import Pricing
from fairfill.space import Space
from fairfill.space.relaxation import Aim, Relaxed, best_shares, ceiling

_CORNERS = np.array([-0.5, -0.2, -0.1, -0.05, -0.02, 0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2])  # round the floor
_WIDEST = 30  # the logarithm of the largest ratio between two agents' units that a linear program is given


class Lifted(NamedTuple):
    held: Pairs | None
    bound: float  # in no completion has everybody a higher level; infinite if floats cannot tell


class Burdens(NamedTuple):
    items: Array  # for each agent, the worst item that falls to her
    levels: Array  # the best that she can have beside it; infinite if there is none


class Levels:
    """The levels of a problem, and curves that are steep below `floor` and flatten above it."""

    def __init__(self, problem: Space, units: Array, floor: float) -> None:
        self.problem, self.units, self.floor = problem, units, floor
        spread = float(np.median((reach(problem).highest - reach(problem).lowest) / units))
        self.scale = max(abs(floor), spread / 20, 1e-9)

    def of(self, held: Pairs) -> Array:
        return np.asarray(self.problem.preferences.rough_own(held) / self.units)

    def aim(self) -> Aim:
        ends = np.array([-1e6, *_CORNERS, 1e6])
        slopes = tuning.Floor.STEEPNESS ** -(np.arange(len(ends) - 1.0) - len(_CORNERS) // 2)
        heights = np.append(0, (np.diff(ends) * slopes).cumsum())
        corners = (self.floor + self.scale * _CORNERS) * self.units[:, None]

        def curve(agents: Array, values: Array) -> Array:
            above = (values / self.units[agents] - self.floor) / self.scale
            return np.asarray(np.interp(above, ends, heights - heights[1]))

        return relaxed.concave_aim(self.problem, corners, curve, 1 / (self.units * self.scale))

    def softened(self, worst: float, softness: float) -> Curve:
        """Near the level `worst`, each step of `softness` down counts several times the last."""

        def curve(agents: Array, values: Array) -> Array:
            below = (worst - values / self.units[agents]) / (softness * self.scale)
            return np.asarray(-np.exp(np.minimum(below, 4)) * (1 + np.maximum(below - 4, 0)) - below * 1e-4)

        return curve


class Lifting:
    """Raises the floor of a rounded completion, and lowers the bound on it, until the two are near."""

    def __init__(self, levels: Levels, rounding: Rounding, held: Pairs, clock: Clock) -> None:
        self.problem, self.levels, self.rounding, self.clock = levels.problem, levels, rounding, clock
        self.heaviest, self.burdened = _heaviest_chores(self.problem, levels.units)
        self.best, self.bound = held, levels.floor  # the bound leaves out those whom one chore takes lower still

    def run(self, prices: Relaxed) -> None:
        with suppress(OutOfTime):
            self._deal_again(self.best, tuning.Floor.OPENING)
            self._lower_the_bound(prices)
            before = self.best
            self._anneal()
            self._deal_again(self.best, tuning.Floor.PERSISTING if self.best is before else tuning.Floor.CLOSING)

    def _floor_of(self, held: Pairs) -> float:
        """The lowest level of those who have less than a heavy chore makes unavoidable."""
        levels = self.levels.of(held)
        excused = (self.burdened < self.bound) & (levels >= self.burdened - ROUNDING * self.levels.scale)
        return float(np.where(excused, np.inf, levels).min())

    @property
    def _is_near(self) -> bool:
        return self.bound - self._floor_of(self.best) <= tuning.Floor.NEAR * self.levels.scale

    def _offer(self, held: Pairs) -> None:
        self.best = max(self.best, held, key=lambda each: np.sort(self.levels.of(each)).tolist())

    def _deal_again(self, held: Pairs, softnesses: tuple[float, ...]) -> None:
        patience = max(tuning.Floor.DEALS // (self.problem.n + tuning.Floor.DEALS // 100), 3)
        promising = relaxed.promising(self.problem, self.rounding)
        for softness in softnesses:
            if not self._is_near:
                curve = self.levels.softened(min(self._floor_of(held), self.bound), softness)
                self._offer(held := improved_by_lns(self.problem, held, curve, promising, patience, self.clock))

    def _lower_the_bound(self, prices: Relaxed) -> None:
        """In steps that grow while they succeed."""
        problem, pricing, failures = self.problem, Pricing(self.problem, prices), 0
        step = least = tuning.Floor.NEAR * self.levels.scale
        for _ in range(min(tuning.Floor.PRICINGS, tuning.Floor.PRICED_CELLS // (problem.n * problem.m))):
            if self._is_near or self.burdened.min() < self.bound or failures == tuning.Floor.FAILED_PRICINGS:
                return
            step = min(step, self.bound - self._floor_of(self.best))
            if pricing.refutes((self.bound - step) * self.levels.units, tuning.Floor.PRICING_ROUNDS, self.clock):
                self.bound, step, failures = self.bound - step, 1.5 * step, 0
            else:
                step, failures = max(step / 3, least / 2), failures + 1

    def _anneal(self) -> None:
        """Ask for a floor near the bound; then for a wider gap if that fails, or a narrower one if tries are cheap."""
        problem, levels, too_narrow, missed = self.problem, self.levels, 0.0, None
        bearers, limits = np.flatnonzero(self.burdened < self.bound), _tight_limits(problem, spare_takers=True)
        rest = problem.freezing(problem.frozen.plus(bearers, self.heaviest[bearers]))
        # With such bearers the bound is still the relaxation's, which is further off.
        gap = tuning.Floor.FIRST_GAP * levels.scale * (2 if len(bearers) else 1)
        for _ in range(tuning.Floor.ANNEALINGS):
            gap = min(gap, (too_narrow + 2 * (self.bound - self._floor_of(self.best))) / 3)
            needs = np.minimum(self.bound - gap, self.burdened) * levels.units - ROUNDING
            if self._is_near or (menus := menus_near(rest, self._appeal(needs), needs)) is None:
                return
            self._offer(held := _completed(problem, annealed(menus, limits, self.clock)))
            if self._floor_of(held) < self.bound - gap:
                missed, too_narrow, gap = held, gap, tuning.Floor.WIDENING * gap
            elif problem.n > tuning.Floor.CHEAP_TO_ANNEAL:
                return
        if missed is not None:
            self._deal_again(missed, tuning.Floor.CLOSING)

    def _appeal(self, needs: Array) -> Array:
        """[agent, item]: by what part a pair's gain passes its price. A pair that would leave her in need has none."""
        problem, levels = self.problem, self.levels
        bearable = problem.open & (reach(problem).highest[:, None] + np.minimum(problem.rough, 0) >= needs[:, None])
        surplus = np.where(bearable, self.rounding.surplus, -np.inf)
        if _hands_out_everything(problem):  # the price of an item that no bearer wants must fall until one does
            surplus -= np.nan_to_num(surplus.max(axis=0), neginf=0).clip(max=0)
        gains = np.abs(problem.rough) / (levels.units * levels.scale)[:, None]
        gains += tuning.Floor.SMALL_GAIN * gains[self.best.matrix].sum() / max(len(self.best), 1) + ROUNDING
        return np.asarray(surplus / gains + self.best.matrix * ROUNDING)


def _completed(problem: Space, picked: Pairs) -> Pairs:
    """An item that too many picked stays with those who like it best."""
    picked = picked.without(problem.frozen)
    places = places_within(picked.items, problem.rough[picked.agents, picked.items])
    kept = picked.where(places < problem.spare[picked.items])
    return fill(problem, problem.frozen.plus(kept.agents, kept.items))


@remembered
def _memory(problem: Space) -> list[Lifted]:
    return []


def lifted(problem: Space, clock: Clock) -> Lifted:
    """Cost: about ten linear programs, some hundreds of small flows, and a few annealings."""
    if not (known := _memory(problem)):
        clock.stage("linear relaxation")
        units = _units(problem)
        prices, floor = _relaxed_floor(problem, floor_aim(problem, np.ones(problem.n, bool)), clock)
        levels = Levels(problem, units, floor)
        rounding = relaxed.solved(problem, levels.aim(), clock)
        held, bound = rounding.held, min(floor, _heaviest_chores(problem, units).levels.min())
        if held is not None:
            (lifting := Lifting(levels, rounding, held, clock)).run(prices)
            held, bound = lifting.best, min(bound, lifting.bound)
        known.append(Lifted(held, _with_a_margin(problem, bound)))
    return known[0]


def _units(problem: Space) -> Array:
    logs = exact.logs(problem.weights) - exact.logs(np.maximum(problem.preferences.tops, 1))
    return np.asarray(np.exp((logs - logs.min()).clip(max=_WIDEST)))


def _with_a_margin(problem: Space, level: float) -> float:
    units = _units(problem)
    margin = ROUNDING * (abs(level) + np.abs(reach(problem).highest / units).max())
    return float(level + margin) if np.log(units.max()) < _WIDEST - 1 else np.inf


def floor_aim(problem: Space, among: Array) -> Aim:
    units, lowest = _units(problem), reach(problem).lowest[:, None]
    return Aim(np.zeros((problem.n, problem.m)), problem.rough, lowest, None, among / units, units * among)


def highest_floor(problem: Space, among: Array, clock: Clock) -> float:
    """A level that not all of these agents can pass."""
    return _with_a_margin(problem, _relaxed_floor(problem, floor_aim(problem, among), clock)[1])


def _relaxed_floor(problem: Space, aim: Aim, clock: Clock) -> tuple[Relaxed, float]:
    """The worst off has no more than the average at any rates. The relaxation's make that least."""
    prices = best_shares(_tight_limits(problem), problem.frozen, relaxed.worth_a_variable(problem, aim), aim, clock)
    if not prices.rates.any():
        raise GaveUp
    return prices, ceiling(prices, aim, problem.frozen, problem.open) / float(prices.rates @ _units(problem))


def _hands_out_everything(problem: Space) -> bool:
    return not problem.may_leave_over and problem.quota == len(problem.frozen) + problem.spare.sum()


def _tight_limits(problem: Space, spare_takers: bool = False) -> tuple[Limit, ...]:
    """Where every copy goes out, each item says so itself, and so has one price that may take either sign.

    With `spare_takers`, too many may take what nobody wants, since any of them is glad to drop it."""
    if not _hands_out_everything(problem):
        return problem.completing_limits
    copies = problem.frozen.counts + problem.spare
    others = (limit for limit in problem.limits if not (limit.each == "item" and limit.counts_all))
    most = np.where(spare_takers & (problem.rough <= 0).all(axis=0), problem.n, copies)
    return (*others, Limit.on("item", (problem.n, problem.m), least=copies, most=most))


def _heaviest_chores(problem: Space, units: Array) -> Burdens:
    """Each copy goes to whoever bears it best. Somebody must take it, so the floor is no higher than any of these."""
    burdens = Burdens(np.zeros(problem.n, np.int64), np.full(problem.n, np.inf))
    if not problem.goods and _hands_out_everything(problem):
        best = reach(problem).highest[:, None] + np.minimum(problem.rough, 0)
        levels = np.where(problem.open, best / units[:, None], -np.inf)
        places = np.argsort(np.argsort(-levels, axis=0, kind="stable"), axis=0)
        borne = np.where(places < problem.spare, levels, np.inf)
        burdens = Burdens(borne.argmin(axis=1), borne.min(axis=1))
    return burdens
