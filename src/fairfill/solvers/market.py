"""Fair and efficient together: move prices until the allocation that they support is fair."""

from __future__ import annotations

import numpy as np

from fairfill.base.clock import Clock
from fairfill.base.exact import Array
from fairfill.criteria import prices
from fairfill.criteria.pareto import Certificate
from fairfill.model.pairs import Pairs
from fairfill.search.board import Board
from fairfill.search.fill import richest
from fairfill.search.local import repair
from fairfill.search.target import TOLERANCE, Target
from fairfill.solvers.goal import Answer, Found, Goal
from fairfill.solvers.lexicographic import ranked


class Market:
    """Log prices on the target's rescaled values. For `po` they stay where the frozen items allow."""

    def __init__(self, goal: Goal, target: Target, clock: Clock) -> None:
        problem = self.problem = goal.problem
        self.goal, self.target = goal, target
        self.units = prices.logs(np.abs(problem.values).max(axis=1)) - np.log(
            np.abs(target.values).max(axis=1).clip(1e-9)
        )
        self.limits: Array | None = None
        if "po" in goal.notions and len(problem.frozen):
            limit, _ = prices.bounds(problem, problem.frozen, goal.rivals.open & ~problem.frozen.matrix)
            margin = 1e-6 if prices.potentials(limit - 1e-6, clock) is not None else -1e-12
            if prices.potentials(limit - margin, clock) is not None:
                self.limits = _closure(limit - margin + self.units - self.units[:, None])
        self.free = np.where(goal.open, target.values, -np.inf)[:, problem.free]

    def admissible(self, levels: Array) -> Array:
        """Midway between the nearest allowed prices above and below."""
        if self.limits is None:
            return levels
        return np.asarray(((levels[:, None] + self.limits).min(axis=0) + (levels - self.limits).max(axis=1)) / 2)

    def whole(self, levels: Array) -> Array:
        return prices.whole(levels - self.units)

    def allocation(self, levels: Array) -> Pairs | None:
        problem = self.problem
        if problem.crowded or problem.spare.max(initial=0) > 1:
            return richest(problem, self.whole(levels) >> 14)
        return problem.frozen.plus((self.free * np.exp(levels)[:, None]).argmax(axis=0), problem.free)

    def complaints(self, held: Pairs) -> tuple[Array, Array]:
        """How far each agent is from content, and how much she is envied."""
        worth, best = self.target.views(held)
        worst = np.zeros(self.problem.n)
        np.minimum.at(worst, held.agents, self.target.values[held.agents, held.items])
        gaps = self.target.gaps(worth, best, worst)
        short = self.target.floors_given(worth.sum(axis=1), best, worst) - worth.diagonal()
        return np.maximum(gaps.max(axis=1), short).clip(0), gaps.max(axis=0).clip(0)


def _closure(limits: Array) -> Array:
    np.fill_diagonal(limits, 0)
    for k in range(len(limits)):
        limits = np.minimum(limits, limits[:, k, None] + limits[k])
    return limits


def by_prices(goal: Goal, clock: Clock, rounds: int = 200, safe: bool = True) -> Answer:
    """Give each item to whoever has the highest priced value for it, which is efficient; raise the prices
    of the discontent and lower those of the envied, in shrinking steps. Cost: O(nm) a round."""
    problem = goal.problem
    if not goal.efficient or not problem.tabular or ranked(goal) or not problem.quota:
        return None
    if problem.approvals and goal.attempt is not None:
        return None
    market, rng = Market(goal, goal.target(clock, safe), clock), None
    levels = market.admissible(np.zeros(problem.n))
    typical, least, nearest = max(problem.quota / problem.n, 1), np.inf, None
    rounds = max(goal.worth(rounds), 60) // (10 if problem.crowded else 1)
    rounds = min(rounds, rounds * 100_000 // (problem.n * (problem.m + 4 * problem.n)) + 5)
    for step in range(rounds):
        clock.check()
        if (held := market.allocation(levels)) is None:
            return None
        short, envied = market.complaints(held)
        if (total := short.sum()) < least:
            least, nearest = total, (held, levels)
        if total <= TOLERANCE:
            break
        rng = rng or np.random.default_rng(rounds)
        push = np.minimum((short + (short > TOLERANCE)) / typical, 1) - np.minimum(envied / typical, 1) / 2
        levels = market.admissible(levels + push * rng.random(problem.n) * 0.5 / (1 + step % 200) ** 0.5)
        levels -= levels.max()
    assert nearest is not None
    held, levels = nearest
    goal.prices = market.whole(levels)
    if least > TOLERANCE:  # ties leave choices that prices cannot make
        board = Board(market.target, goal.open, held)
        repair(board, 30, clock, np.exp(levels))
        held = board.pairs()
    goal.attempt, found = held, Found(held, Certificate(goal.prices))
    return found if goal.accepts(found, clock) else None


def by_patient_prices(goal: Goal, clock: Clock) -> Answer:
    return by_prices(goal, clock, rounds=600, safe=False)
