"""A greedy completion, and local search to mend it."""

import numpy as np

from fairfill.base import Clock, thresholds
from fairfill.model import Kind, Pairs
from fairfill.model.rules import BASIC_RULES
from fairfill.solve.methods.answers import Answer, Found
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.steps import Board, repair
from fairfill.solve.steps.fill import evenest
from fairfill.solve.steps.greedy import greedy


def _suits(goal: Goal) -> bool:
    """Where efficiency does not come down to allowed pairs, moving prices is the heuristic to use."""
    problem = goal.problem
    if goal.ranked and problem.m > thresholds.ROUGHLY_RANKED_ITEMS:
        return False
    return not goal.efficient or bool(problem.approvals) or bool((problem.values == problem.values[0]).all())


def _tried(goal: Goal, held: Pairs, clock: Clock, effort: float = 0) -> Found | None:
    goal.learned.attempt = held
    return found if goal.accepts(found := Found(held), clock, effort) else None


@method("greedy", notions=None, rules=BASIC_RULES)
def by_greed(goal: Goal, clock: Clock) -> Answer:
    """The agent furthest from her claim picks next. Cost: a sort, then O(n) for each copy."""
    return _tried(goal, greedy(goal.target(clock), goal.learned.open, clock), clock) if _suits(goal) else None


@method("even flow", notions=None, rules=BASIC_RULES, kinds=[Kind.APPROVALS])
def by_even_flow(goal: Goal, clock: Clock) -> Answer:
    """The completion that spreads approved items most evenly. Cost: a minimum-cost flow."""
    problem = goal.problem
    held = evenest(problem, problem.values > 0, goal.learned.open)
    return None if held is None else _tried(goal, held, clock)


@method("local search", notions=None, rules=BASIC_RULES)
def by_repair(goal: Goal, clock: Clock, steps: int = 300, safe: bool = True) -> Answer:
    """Moves and swaps from the last near miss. Unless `safe`, it aims only at the shares' lower bounds,
    and tries again whenever the judge raises one."""
    if not _suits(goal) or goal.learned.attempt is None:
        return None
    keep_total = goal.efficient and (goal.rivals.items_compete or goal.problem.copies.max() > 1)
    for _ in range(1 if safe else 2 * goal.problem.n):
        target = goal.target(clock, safe)
        board = Board(target, goal.learned.open, goal.learned.attempt)
        repaired = repair(board, goal.worth(steps), clock, target.units if keep_total else None, seed=steps)
        if found := _tried(goal, board.pairs(), clock, 0.5 * repaired):
            return found
        if not repaired or np.array_equal(target.floors, goal.target(clock, safe).floors):
            break
    return None
