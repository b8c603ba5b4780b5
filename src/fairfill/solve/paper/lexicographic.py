"""Maximin shares for rankings (Section 4 and Appendix B)."""

from bisect import bisect_left
from functools import partial
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock
from fairfill.base.engines import flow
from fairfill.model import Pairs, Rankings
from fairfill.solve.paper.binary import Shortage
from fairfill.space import Space


class Lift(NamedTuple):
    """What lifts one agent to her share."""

    singles: Array  # free goods that each suffice
    segment: Array | None  # all her other free goods, if together they do


def maximin_partition(rankings: Rankings, frozen: Pairs, agent: int) -> tuple[Array, int]:
    """Proposition 4: the holder of each item in the agent's maximin partition, and whose bundle is its worst.

    From the poorest frozen bundle up, each takes the best free good for as long as that good beats the next
    bundle; then one takes all the rest. Disjoint bundles compare by their best goods. Cost: O(m + n log n).

    >>> p = problem(rankings=[[0, 1, 2, 3]] * 2, frozen={0: [1]})
    >>> maximin_partition(p.rankings, p.frozen, 0)
    (array([1, 0, 0, 0]), 0)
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


def what_suffices(problem: Space, rankings: Rankings, agent: int, lacking: int) -> Lift:
    """Lemma 3: these are the only ways to make up what she lacks of her share."""
    free = rankings.order[agent][problem.spare[rankings.order[agent]] > 0]
    worth = partial(problem.preferences.value, agent)
    enough = bisect_left(range(len(free)), True, key=lambda k: worth(free[k : k + 1]) < lacking)
    return Lift(free[:enough], free[enough:] if worth(free[enough:]) >= lacking else None)


def maximin_by_matching(problem: Space, rankings: Rankings, lacking: Array, clock: Clock) -> Pairs | Shortage | None:
    """Theorem 5: all who are short get one good each, except perhaps one who gets her bottom segment.

    The others' matching must avoid that segment. None if there is no way, but no simple shortage either.
    Cost: O(nm), and at most n + 1 matchings.

    >>> p = problem(rankings=[[0, 1, 2]] * 2)
    >>> maximin_by_matching(p, p.rankings, np.array([3, 3]), Clock()).owner.tolist()
    [1, 0, 0]
    """
    ways = {i: what_suffices(problem, rankings, i, int(lacking[i])) for i in np.flatnonzero(lacking > 0).tolist()}
    for taker in [None, *(agent for agent, way in ways.items() if way.segment is not None)]:
        clock.check()
        owner = problem.frozen.owner.copy()
        if taker is not None:
            owner[ways[taker].segment] = taker
        singles = {i: goods[owner[goods] < 0][: problem.n] for i, (goods, _) in ways.items() if i != taker}
        if singles:
            agents = np.repeat(list(singles), [len(goods) for goods in singles.values()])
            items = np.concatenate(list(singles.values()))
            used, starved = flow.match(agents, items, np.bincount(list(singles), minlength=problem.n), problem.spare)
            if len(starved) and taker is None and all(ways[i].segment is None for i in starved.tolist()):
                return Shortage(starved, np.unique(items[np.isin(agents, starved)]))
            if len(starved):
                continue
            owner[items[used]] = agents[used]
        return Pairs.from_owner(problem.n, owner)
    return None
