"""Quick attempts that often find a completion, and prove nothing when they fail."""

from __future__ import annotations

import numpy as np

from fairfill.base.clock import Clock
from fairfill.search.board import Board
from fairfill.search.fill import evenest, fill
from fairfill.search.greedy import greedy
from fairfill.search.local import repair
from fairfill.solvers.goal import Answer, Found, Goal
from fairfill.solvers.lexicographic import ranked


def anything(goal: Goal, clock: Clock) -> Answer:
    """With no requirement, any completion does."""
    return None if goal.conditions else Found(fill(goal.problem, goal.problem.frozen))


def _suits(goal: Goal) -> bool:
    """Where efficiency does not come down to allowed pairs, `market` is the heuristic to use."""
    problem = goal.problem
    if not problem.tabular or (ranked(goal) and problem.m > 60):
        return False
    return not goal.efficient or bool(problem.approvals) or bool((problem.values == problem.values[0]).all())


def by_greed(goal: Goal, clock: Clock) -> Answer:
    """The agent furthest from her claim picks next. Cost: a sort, then O(n) for each copy."""
    if not _suits(goal):
        return None
    goal.attempt = greedy(goal.target(clock), goal.open, clock)
    return Found(goal.attempt) if goal.accepts(Found(goal.attempt), clock, 0) else None


def by_even_flow(goal: Goal, clock: Clock) -> Answer:
    """For approvals, under any capacities: the completion that spreads approved items most evenly."""
    problem = goal.problem
    if not problem.approvals or not problem.tabular or goal.open.sum() > 500_000:
        return None
    if (held := evenest(problem, problem.approvals.liked.matrix, goal.open)) is None:
        return None
    goal.attempt = held
    return Found(held) if goal.accepts(Found(held), clock, 0) else None


def by_repair(goal: Goal, clock: Clock, steps: int = 300, safe: bool = True) -> Answer:
    """Moves and swaps from the last near miss. Unless `safe`, it aims only at the shares' lower bounds,
    and tries again whenever the judge raises one."""
    if not _suits(goal) or goal.attempt is None:
        return None
    prices = None
    for _ in range(1 if safe else 2 * goal.problem.n):
        target = goal.target(clock, safe)
        if goal.efficient and (goal.rivals.crowded or goal.problem.copies.max() > 1):
            prices = target.units
        board = Board(target, goal.open, goal.attempt)
        repaired = repair(board, goal.worth(steps), clock, prices, seed=steps)
        goal.attempt = board.pairs()
        if goal.accepts(Found(goal.attempt), clock, 0.5 * repaired):
            return Found(goal.attempt)
        if not repaired or np.array_equal(target.floors, goal.target(clock, safe).floors):
            break
    return None


def by_long_repair(goal: Goal, clock: Clock) -> Answer:
    return by_repair(goal, clock, steps=2000, safe=False)
