"""Branch and bound for Nash welfare, on the Lagrangian of the Eisenberg-Gale program."""

import math

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs
from fairfill.solve import tuning
from fairfill.solve.methods import Goal
from fairfill.solve.steps import Listing, beam
from fairfill.space import Space

MARGIN = 1e-9  # far above the rounding error of a sum of logarithms


class PricedSweep:
    """Items are placed one at a time, and a state is everyone's value so far. Its hope is the best sum of logarithms
    if value could be bought at the market's prices, with what the items to come would earn. Cost: width × pairs."""

    def __init__(
        self,
        problem: Space,
        goal: Goal,
        planned: tuple[Array, list[Array]],
        prices: Array,
        exponents: Array,
        clock: Clock,
    ) -> None:
        self.problem, self.prices, self.exponents, self.clock = problem, prices, exponents, clock
        self.order, self.choices = planned  # for `problem`, which has the pins of the goal as rules
        self.top = np.maximum(self.problem.values.max(axis=1, initial=0), 1)
        values = (self.problem.rough * self.problem.open)[:, self.order].T
        self.earnings = [rows @ (column * prices) for rows, column in zip(self.choices, values, strict=True)]
        self.earnings_to_come = beam.still_to_come(np.array([earned.max() for earned in self.earnings]))
        self.values_to_come = beam.still_to_come(values)
        floors = goal.share_floors(clock, safe=False)
        self.floors = np.zeros(problem.n) if floors is None else np.asarray(floors / self.top, float) * (1 - MARGIN)

    def hope(self, placed: int, states: Array) -> Array:
        now = np.asarray(states / self.top, float)
        most = now + self.values_to_come[placed]
        demand = np.maximum(self.exponents / self.prices, self.floors)
        end = np.minimum(np.maximum(demand, now), most)
        welfare, spent = np.log(np.maximum(end, 1e-300)) @ self.exponents, (end - now) @ self.prices
        alive = (most >= self.floors).all(axis=1) & (end[:, self.exponents > 0] > 0).all(axis=1)
        return np.where(alive, welfare - spent + self.earnings_to_come[placed], -math.inf)

    def level(self, held: Pairs) -> float:
        """A state whose hope is below this cannot match `held`."""
        own = self.problem.preferences.own(held)[None]
        return float(self.hope(len(self.order), own)[0] - MARGIN * (1 + self.earnings_to_come[0]))

    def run(self, best: Pairs, width: int, most_cells: float) -> tuple[Listing, float] | None:
        """The completions that survive, and the highest hope that was dropped for lack of width. None if too dear."""
        problem, to_beat = self.problem, self.level(best)
        slack = self.hope(0, problem.base[None])[0] - to_beat
        viable = [
            rows[earned >= earned.max() - slack] for rows, earned in zip(self.choices, self.earnings, strict=True)
        ]
        cost, sizes = (
            width * problem.n * (tuning.NashSweep.WIDE_COST if problem.values.dtype == object else 1),
            [*map(len, viable)],
        )
        if cost * max(sum(sizes), tuning.NashSweep.LAYERS * max(sizes, default=1)) > most_cells:
            return None

        def promise(placed: int, states: Array) -> Array:
            hope = self.hope(placed, states)
            return np.where(hope >= to_beat, hope, -math.inf)

        return beam.sweep(problem, self.order, viable, promise, width, self.clock)
