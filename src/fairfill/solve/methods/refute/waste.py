"""Waste that no efficient completion has."""

import numpy as np

from fairfill.base import Clock
from fairfill.model.rules import BASIC_RULES
from fairfill.notions import PO
from fairfill.notions.case import Certificate
from fairfill.notions.pareto import among_themselves
from fairfill.solve import tuning
from fairfill.solve.efficiency import dominance
from fairfill.solve.methods.answers import Answer, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method


@method("trade among frozen items", notions=None, rules=BASIC_RULES, dense=False)
def frozen_trade(goal: Goal, clock: Clock) -> Answer:
    """PO is impossible if the frozen items can be traded among themselves to everyone's gain (Lemma 1).

    With loads or copies such a trade may not be open once the other items are out, so it is left to search.
    """
    problem, frozen = goal.problem, goal.problem.frozen
    if PO not in goal.notions or not len(frozen) or goal.rivals.items_compete or problem.copies.max() > 1:
        return None
    among = among_themselves(goal.rivals, frozen)
    better = dominance.dominator(among, frozen, clock.limited(tuning.Waste.TRADE_EFFORT), Certificate())
    return None if better is None else Refuted(trade=(frozen, better))


@method("wasted items", notions=None, rules=BASIC_RULES)
def wasted_items(goal: Goal, clock: Clock) -> Answer:
    """An item never sits with someone who gains nothing from it while another would gain, or lose less than
    she does at no cost. For approvals that is all there is to PO. Cost: O(nm)."""
    problem = goal.problem
    if goal.efficient and not goal.rivals.items_compete and problem.copies.max(initial=0) <= 1:
        keenest = np.where(problem.open, problem.values, -1).max(axis=0)
        goal.learned.rule_out((problem.values <= 0) & (keenest >= 0) & (keenest > problem.values))
    return None
