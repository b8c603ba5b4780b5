"""Pairs that no Pareto optimal completion has. Later methods skip them, and floors get harder to cover."""

from __future__ import annotations

import numpy as np

from fairfill.base.clock import Clock
from fairfill.base.exact import Array
from fairfill.criteria import trades
from fairfill.model.pairs import Pairs
from fairfill.solvers import bounds
from fairfill.solvers.goal import Answer, Goal, Refuted


def _applies(goal: Goal) -> bool:
    problem = goal.problem
    return goal.efficient and problem.tabular and not goal.rivals.crowded and problem.copies.max(initial=0) <= 1


def narrow(goal: Goal, ruled_out: Array) -> bool:
    if not (ruled_out & goal.open).any():
        return False
    goal.open = goal.open & ~ruled_out
    certain = Pairs.from_matrix(goal.open & (goal.open.sum(axis=0) == 1))
    goal.forced = goal.problem.frozen.plus(certain.agents, certain.items)
    return True


def wasted_items(goal: Goal, clock: Clock) -> Answer:
    """An item never sits with someone who gains nothing from it while another would gain, or lose less than
    she does at no cost. For approvals that is all there is to PO. Cost: O(nm)."""
    if _applies(goal):
        problem = goal.problem
        keenest = np.where(problem.open, problem.values, -1).max(axis=0)
        narrow(goal, (problem.values <= 0) & (keenest >= 0) & (keenest > problem.values))
    return None


def tempting_trades(goal: Goal, clock: Clock) -> Answer:
    """Agent i cannot get item g if she could then trade it, to everyone's gain, for items whose place
    is certain. Items left with one taker become certain too, and so the rule repeats."""
    problem = goal.problem
    if not _applies(goal) or problem.approvals:
        return None
    for _ in range(8):
        certain = goal.forced if "po" in goal.notions else goal.forced.without(problem.frozen)
        if not len(certain) or len(certain) * goal.open.sum() > 2 * 10**8:
            break
        ruled_out = _rings(goal, certain, clock)
        if not problem.rankings:
            ruled_out |= _purchases(goal, certain, goal.open & ~ruled_out, clock)
        if not narrow(goal, ruled_out):
            break
        if not goal.open[:, problem.free].any(axis=0).all():
            return Refuted()
    return bounds.floors(goal, clock, rounds=300) if goal.open is not problem.open else None


def _rings(goal: Goal, certain: Pairs, clock: Clock) -> Array:
    """g goes to j for an item of hers, and a chain of one-for-one trades brings i something she prefers."""
    problem, may = goal.problem, goal.rivals.open
    seen = problem.values[:, certain.items]
    kept = seen[certain.agents, np.arange(len(certain))]
    covets = (seen[certain.agents] > kept[:, None]) & may[certain.agents][:, certain.items]
    reach = covets & (certain.agents[:, None] != certain.agents) | np.eye(len(certain), dtype=bool)
    if len(certain) < 1000:
        reach = trades.reachable(reach, clock)
    values = problem.values[:, problem.free]
    tempted = (values[certain.agents] > kept[:, None]) & may[certain.agents][:, problem.free]
    obtainable = reach.astype(np.float32) @ tempted.astype(np.float32) > 0  # [certain item, g]
    ruled_out = np.zeros_like(may)
    for agent in range(problem.n):
        clock.check()
        theirs = np.flatnonzero((certain.agents != agent) & may[agent, certain.items])
        falling = theirs[np.argsort(-seen[agent, theirs], kind="stable")]
        if len(falling):
            offers = obtainable[falling]
            ruled_out[agent, problem.free] = offers.any(axis=0) & (
                seen[agent, falling[offers.argmax(axis=0)]] >= values[agent]
            )
    ruled_out[certain.agents, certain.items] = False
    return ruled_out


def _purchases(goal: Goal, certain: Pairs, candidates: Array, clock: Clock) -> Array:
    """One agent buys g with several of her certain items."""
    problem, may = goal.problem, goal.rivals.open
    ruled_out, offers = np.zeros_like(may), Pairs.from_matrix(candidates & ~certain.matrix)
    for buyer in np.flatnonzero(certain.sizes).tolist():
        clock.check()
        wallet = certain.bundle(buyer)
        asked = offers.where((offers.agents != buyer) & may[buyer, offers.items] & ~certain.matrix[buyer, offers.items])
        sold = asked.where(trades.outbid(problem, asked, buyer, wallet, may[:, wallet])[0])
        ruled_out[sold.agents, sold.items] = True
        offers = offers.where(~ruled_out[offers.agents, offers.items])
    return ruled_out
