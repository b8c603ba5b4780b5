"""Pareto optimality for rankings: an allocation has it exactly when a picking sequence yields it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairfill.base.clock import Clock
from fairfill.base.exact import Array
from fairfill.model.preferences import Rankings


class Picking(NamedTuple):
    sequence: Array  # the items, in the order picked
    cycle: Array  # if picking got stuck: the holder of each of these would rather have the next


def pick(rankings: Rankings, owner: Array, clock: Clock) -> Picking:
    """GetSEQ (Algorithm 1) on the items that have an owner. Cost: O(nm).

    Whoever holds her top remaining good picks it. When nobody does, the holders' tops form a cycle.
    """
    holders = np.unique(owner[owner >= 0]).tolist()
    holder_of, gone = owner.tolist(), bytearray(len(owner))
    in_play = owner >= 0
    queues = {i: iter(rankings.order[i][in_play[rankings.order[i]]].data) for i in holders}
    waiting: dict[int, list[int]] = {}
    wants: dict[int, int] = {}
    sequence: list[int] = []
    ready = holders[::-1]
    while ready:
        if not len(sequence) % 512:
            clock.check()
        agent = ready.pop()
        for item in queues[agent]:
            if gone[item]:
                continue
            if holder_of[item] != agent:
                wants[agent] = item
                waiting.setdefault(item, []).append(agent)
                break
            gone[item] = True
            sequence.append(item)
            ready += waiting.pop(item, ())
    trail: dict[int, None] = {}
    if waiting:
        item = next(iter(waiting))
        while item not in trail:
            trail[item] = None
            item = wants[holder_of[item]]
        trail = dict.fromkeys(list(trail)[list(trail).index(item) :])
    return Picking(np.array(sequence, np.int64), np.array(list(trail), np.int64))


def yields(rankings: Rankings, owner: Array, sequence: Array) -> bool:
    """Whether each owned item, picked in this order, is its owner's top remaining one. Cost: O(nm)."""
    turn = np.full(rankings.m, -1, np.int32)
    turn[sequence] = np.arange(len(sequence))
    if not np.array_equal(turn >= 0, owner >= 0):
        return False
    for agent, ranking in enumerate(rankings.order):
        turns, hers = turn[ranking], rankings.place[agent][owner == agent]
        if (np.maximum.accumulate(turns)[hers] != turns[hers]).any():
            return False
    return True
