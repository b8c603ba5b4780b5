"""Cheap proofs that no completion will do."""

from __future__ import annotations

import numpy as np

from fairfill.base.clock import Clock, GaveUp
from fairfill.criteria import pareto
from fairfill.model.requirement import MAXIMIN
from fairfill.solvers.goal import Answer, Goal, Refuted
from fairfill.solvers.needs import Ledger, Need, burden_needs, own_needs


def frozen_trade(goal: Goal, clock: Clock) -> Answer:
    """PO is impossible if the frozen items can be traded among themselves to everyone's gain (Lemma 1).

    With loads or copies such a trade may not be open once the other items are out, so it is left to search.
    """
    problem, frozen = goal.problem, goal.problem.frozen
    if "po" not in goal.notions or not len(frozen) or goal.rivals.crowded or problem.copies.max() > 1:
        return None
    among = pareto.among_themselves(goal.rivals, frozen)
    try:
        better = pareto.dominator(among, frozen, clock.limited(0.2), pareto.Certificate())
    except GaveUp:
        return None
    return None if better is None else Refuted(trade=(frozen, better))


def floors(goal: Goal, clock: Clock, rounds: int = 30) -> Answer:
    """The frozen items alone force floors on the bundles, and the free items may not cover them.

    For goods, EF1 makes i reach the worth of j's frozen items less the best of them.
    Cost: a sort, two maximum flows, and `rounds` passes over the table.
    """
    if not goal.problem.tabular:
        return None
    for needs in own_needs(goal, clock), burden_needs(goal):
        clock.check()
        if needs and not _ample(goal, needs) and (conflict := Ledger(goal, needs).smallest_conflict(clock, rounds)):
            return Refuted(conflict)
    return None


def _ample(goal: Goal, needs: list[Need]) -> bool:
    """With very many items, and needs that slices of each would meet, the tests are not worth their sorts."""
    problem = goal.problem
    if len(problem.free) < max(2000, 10 * problem.n) or not problem.goods or problem.crowded:
        return False
    reach = (problem.values * goal.open).sum(axis=1).tolist()
    return sum(min(need.amount, reach[need.holder] + 1) / max(reach[need.holder], 1) for need in needs) < 0.9


def tighter_floors(goal: Goal, clock: Clock) -> Answer:
    """`floors` again, after a quick partition has raised each share's lower bound."""
    for condition in goal.conditions:
        if condition.notion in MAXIMIN:
            for agent in np.flatnonzero(condition.mask(goal.problem.n)).tolist():
                goal.shares.book(condition.notion, clock).estimate(agent, clock)
    return floors(goal, clock, rounds=300)
