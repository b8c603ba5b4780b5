"""Maximin shares for approvals in the paper's model (the proof of Theorem 2)."""

from __future__ import annotations

import numpy as np

from fairfill.base.exact import Array
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Approvals


def shares(approvals: Approvals, frozen: Pairs) -> Array:
    """Each share is the level reached by giving the approved free items to the poorest bundles.

    All agents bisect their level together. Cost: a sort of the approvals of frozen items.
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
