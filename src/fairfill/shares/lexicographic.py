"""Maximin shares for rankings in the paper's model (Proposition 4)."""

from __future__ import annotations

import numpy as np

from fairfill.base.exact import Array
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Rankings


def partition(rankings: Rankings, frozen: Pairs, agent: int) -> tuple[Array, int]:
    """The holder of each item in the agent's maximin partition, and whose bundle is its worst.

    From the poorest frozen bundle up, each takes the best free good for as long as that good beats
    the next bundle; then one takes all the rest. Disjoint bundles compare by their best goods,
    so no values are needed. Cost: O(m + n log n).
    """
    n, m, place = rankings.n, rankings.m, rankings.place[agent]
    top = np.full(n, m)
    np.minimum.at(top, frozen.agents, place[frozen.items])
    poorest = np.argsort(-top, kind="stable")
    free = rankings.order[agent][frozen.owner[rankings.order[agent]] < 0]
    contested = min(n - 1, len(free))
    singles = int((place[free[:contested]] < top[poorest[1 : contested + 1]]).sum())
    owner = np.where(frozen.owner < 0, poorest[singles], frozen.owner)
    owner[free[:singles]] = poorest[:singles]
    served = poorest[: min(singles + 1, len(free))]
    top[served] = np.minimum(top[served], place[free[: len(served)]])
    return owner, int(top.argmax())
