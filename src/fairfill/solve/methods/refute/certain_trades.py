"""Pairs that invite a trade for items whose place is certain. Without them, floors are harder to cover."""

import numpy as np

from fairfill.base import Array, Clock, thresholds
from fairfill.model import Kind, Pairs
from fairfill.model.rules import Forbidden, Weights
from fairfill.notions import PO
from fairfill.solve import tuning
from fairfill.solve.efficiency.trades import outbid
from fairfill.solve.methods.answers import Answer, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.methods.refute.shortage import floors


@method("floors after trades", notions=None, rules=[Weights, Forbidden], kinds=[Kind.GOODS, Kind.RANKINGS])
def floors_after_trades(goal: Goal, clock: Clock) -> Answer:
    """Part of a Pareto optimal allocation is Pareto optimal (Lemma 1), so nobody gets an item that she could trade
    to everyone's gain. An item left with one taker becomes certain too. Cost: certain items times pairs, a round."""
    problem, lessons = goal.problem, goal.lessons
    for _ in range(tuning.CertainTrades.ROUNDS if goal.efficient else 0):
        certain = lessons.forced if PO in goal.notions else lessons.forced.without(problem.frozen)
        before = int(lessons.open.sum())
        if not len(certain) or len(certain) * before > tuning.CertainTrades.MOST_CELLS:
            break
        lessons.rule_out(_in_rings(goal, certain, clock))
        if not problem.rankings:
            lessons.rule_out(_bought(goal, certain, clock))
        if (problem.open.any(axis=0) & ~lessons.open.any(axis=0)).any():
            return Refuted()
        if lessons.open.sum() == before:
            break
    return floors.again(rounds=300).run(goal, clock) if lessons.narrowed else None


def _in_rings(goal: Goal, certain: Pairs, clock: Clock) -> Array:
    """The item goes to someone who prefers it, and a chain of one-for-one trades brings back one no worse."""
    problem, may = goal.problem, goal.rivals.open
    seen, values = problem.values[:, certain.items], problem.values[:, problem.free]
    kept = seen[certain.agents, np.arange(len(certain))][:, None]
    covets = (seen[certain.agents] > kept) & may[certain.agents][:, certain.items]
    reach = (covets & (certain.agents[:, None] != certain.agents) | np.eye(len(certain), dtype=bool)).astype(np.float32)
    for _ in range(len(certain).bit_length() if len(certain) < thresholds.CHAINED_ITEMS else 0):
        clock.check()
        reach = np.minimum(reach @ reach, 1)
    tempted = (values[certain.agents] > kept) & may[certain.agents][:, problem.free]
    obtainable = reach @ tempted.astype(np.float32) > 0  # [certain item, free item]
    ruled_out = np.zeros_like(may)
    for agent in range(problem.n):
        clock.check()
        theirs = np.flatnonzero((certain.agents != agent) & may[agent, certain.items])
        if len(falling := theirs[np.argsort(-seen[agent, theirs], kind="stable")]):
            best_offer = seen[agent, falling[obtainable[falling].argmax(axis=0)]]
            ruled_out[agent, problem.free] = obtainable[falling].any(axis=0) & (best_offer >= values[agent])
    return np.asarray(ruled_out & ~certain.matrix)


def _bought(goal: Goal, certain: Pairs, clock: Clock) -> Array:
    """One agent buys the item with several of her certain ones."""
    problem, may = goal.problem, goal.rivals.open
    ruled_out, offers = np.zeros_like(may), Pairs.from_matrix(goal.lessons.open & ~certain.matrix)
    for buyer in np.flatnonzero(certain.sizes).tolist():
        clock.check()
        wallet = certain.bundle(buyer)
        asked = offers.where((offers.agents != buyer) & may[buyer, offers.items] & ~certain.matrix[buyer, offers.items])
        sold = asked.where(outbid(problem, asked, buyer, wallet, may[:, wallet])[0])
        ruled_out[sold.agents, sold.items] = True
        offers = offers.where(~ruled_out[offers.agents, offers.items])
    return ruled_out
