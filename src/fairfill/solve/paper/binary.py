"""Approvals (Section 3)."""

from typing import NamedTuple

import numpy as np

from fairfill.base import Array, thresholds
from fairfill.base.engines import flow
from fairfill.model import Approvals, Pairs
from fairfill.space import Space


class Shortage(NamedTuple):
    """These agents want more of these items than there are."""

    agents: Array
    items: Array


def maximin_shares(approvals: Approvals, frozen: Pairs) -> Array:
    """Theorem 2: a share is the level reached by giving the approved free items to the poorest bundles.

    All agents bisect their level together. Cost: a sort of the approvals of frozen items.

    >>> p = problem(approvals=[[1, 1, 1, 1], [0, 0, 1, 1]], frozen={0: [0, 1, 2]})
    >>> maximin_shares(p.approvals, p.frozen).tolist()
    [1, 1]
    """
    n, liked = approvals.n, approvals.liked
    holder = frozen.owner[liked.items]
    taken = holder >= 0
    cells, worth = np.unique(liked.agents[taken] * n + holder[taken], return_counts=True)
    viewer = cells // n
    free = liked.sizes - np.bincount(viewer, worth, n)
    low, high = np.zeros(n, np.int64), liked.sizes // n
    while (low < high).any():
        level = (low + high + 1) // 2
        reachable = n * level - np.bincount(viewer, np.minimum(worth, level[viewer]), n) <= free
        low, high = np.where(reachable, level, low), np.where(reachable, high, level - 1)
    return low


def maximin_directly(problem: Space, approvals: Approvals, shares: Array) -> Pairs | None:
    """Proposition 1: if the frozen items are Pareto optimal, each agent in order of rising share takes as many
    approved free items as she lacks, and enough are always left. Cost: linear in the approvals.

    >>> p = problem(approvals=[[1, 1, 1, 1], [0, 1, 1, 0]], frozen={0: [0]})
    >>> maximin_directly(p, p.approvals, np.array([2, 1])).owner.tolist()
    [0, 1, 0, -1]
    """
    if problem.base.sum() < (approvals.liked.counts[problem.frozen.items] > 0).sum():
        return None
    owner = problem.frozen.owner.copy()
    for agent in np.argsort(shares, kind="stable"):
        if (lacking := shares[agent] - problem.base[agent]) > 0:
            liked = approvals.best_first(agent)
            owner[liked[owner[liked] < 0][:lacking]] = agent
    return Pairs.from_owner(problem.n, owner)


def meet_quotas(problem: Space, approvals: Approvals, wants: Array) -> Pairs | Shortage:
    """Theorem 2 and Corollary 2: give each agent `wants` more approved items. Cost: one maximum flow, whose
    minimum cut names a group that wants more than it approves.

    >>> p = problem(approvals=[[1, 1, 0], [0, 1, 1]], frozen={1: [0]})
    >>> meet_quotas(p, p.approvals, np.array([1, 1])).owner.tolist()
    [1, 0, 1]
    """
    if not wants.any():
        return problem.frozen
    liked = approvals.liked
    arcs = liked.where((wants[liked.agents] > 0) & (problem.spare[liked.items] > 0))
    tries = [arcs]
    if len(arcs) > thresholds.SAMPLED_ARCS:
        stride = np.maximum(arcs.sizes // (4 * wants + 8), 1)
        tries.insert(0, arcs.where(np.arange(len(arcs)) % stride[arcs.agents] == 0))
    for tried in tries:
        used, starved = flow.match(tried.agents, tried.items, wants, problem.spare)
        if not len(starved):
            return problem.frozen.plus(tried.agents[used], tried.items[used])
    return Shortage(starved, np.unique(arcs.items[np.isin(arcs.agents, starved)]))
