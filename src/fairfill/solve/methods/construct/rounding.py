"""Under any limits: a completion near the best welfare, and then swaps to end the envy that is left."""

from __future__ import annotations

from fairfill.base import Clock
from fairfill.solve.methods.answers import Answer, Found
from fairfill.solve.methods.construct.balanced_flow import without_envy
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.steps import floor, relaxed


@method("rounding", notions=None, rules=None)
def by_rounding(goal: Goal, clock: Clock) -> Answer:
    """The best Nash welfare is EF1 without limits (Caragiannis et al.), and nearly so with them."""
    problem = goal.problem
    if problem.is_flow or not relaxed.applies(problem):
        return None
    held = (relaxed.for_nash(problem, clock) if problem.goods else floor.lifted(problem, clock)).held
    if held is not None and problem.goods and not goal.accepts(Found(held), clock, 0):
        held = without_envy(goal, held, clock) or held
    if held is None:
        return None
    goal.learned.attempt = held
    return found if goal.accepts(found := Found(held), clock, 0) else None
