"""Fair and efficient together: move prices until the allocation that they support is fair."""

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.model import Pairs
from fairfill.model.rules import BASIC_RULES
from fairfill.notions import PO
from fairfill.notions.case import Certificate
from fairfill.notions.target import TOLERANCE, Target
from fairfill.solve import tuning
from fairfill.solve.efficiency import agent_prices
from fairfill.solve.methods.answers import Answer, Found
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.steps import Board, repair
from fairfill.solve.steps.flows import richest


class Market:
    """Log prices on the target's rescaled values. For `po` they stay where the frozen items allow."""

    def __init__(self, goal: Goal, target: Target, clock: Clock) -> None:
        problem = self.problem = goal.problem
        self.clock, self.target = clock, target
        self.units = exact.logs(np.abs(problem.values).max(axis=1)) - np.log(
            np.abs(target.values).max(axis=1).clip(1e-9)
        )
        self.limits: Array | None = None
        if PO in goal.notions and len(problem.frozen):
            limit, _ = agent_prices.bounds(problem.values, problem.frozen, goal.rivals.open & ~problem.frozen.matrix)
            margin = 1e-6 if agent_prices.potentials(limit - 1e-6, clock) is not None else -1e-12
            if agent_prices.potentials(limit - margin, clock) is not None:
                self.limits = _closure(limit - margin + self.units - self.units[:, None])
        self.free = np.where(goal.learned.open, target.values, -np.inf)[:, problem.free]

    def admissible(self, levels: Array) -> Array:
        """Midway between the nearest allowed prices above and below."""
        if self.limits is None:
            return levels
        return np.asarray(((levels[:, None] + self.limits).min(axis=0) + (levels - self.limits).max(axis=1)) / 2)

    def whole(self, levels: Array) -> Array:
        return exact.from_logs(levels - self.units)

    def allocation(self, levels: Array) -> Pairs | None:
        problem = self.problem
        if problem.items_compete or problem.spare.max(initial=0) > 1:
            return richest(problem, self.whole(levels) >> 14, self.clock)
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


@method("prices", notions=None, rules=BASIC_RULES)
def by_prices(goal: Goal, clock: Clock, rounds: int = 200, safe: bool = True) -> Answer:
    """Give each item to whoever has the highest priced value for it, which is efficient; raise the prices
    of the discontent and lower those of the envied, in shrinking steps. Cost: O(nm) a round."""
    problem = goal.problem
    if not goal.efficient or goal.ranked or not problem.quota:
        return None
    if problem.approvals and goal.learned.attempt is not None:
        return None
    market, rng = Market(goal, goal.target(clock, safe), clock), None
    levels = market.admissible(np.zeros(problem.n))
    typical, least, nearest = max(problem.quota / problem.n, 1), np.inf, None
    rounds = max(goal.worth(rounds), 60) // (tuning.MovingPrices.FLOW_COST if problem.items_compete else 1)
    rounds = min(
        rounds, rounds * tuning.MovingPrices.FULL_ROUNDS_CELLS // (problem.n * (problem.m + 4 * problem.n)) + 5
    )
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
    goal.learned.prices = market.whole(levels)
    if least > TOLERANCE:  # ties leave choices that prices cannot make
        board = Board(market.target, goal.learned.open, held)
        repair(board, 30, clock, np.exp(levels))
        held = board.pairs()
    goal.learned.attempt, found = held, Found(held, Certificate(goal.learned.prices))
    return found if goal.accepts(found, clock) else None
