"""Pareto optimality for rankings: an allocation has it exactly when a picking sequence yields it."""

from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs, Rankings
from fairfill.solve.steps.turns import take_turns


class Picking(NamedTuple):
    sequence: Array  # the items, in the order picked
    cycle: Array  # if picking got stuck: the holder of each of these would rather have the next


def picking_sequence(rankings: Rankings, owner: Array, clock: Clock) -> Picking:
    """GetSEQ (Algorithm 1) on the items that have an owner. Cost: O(nm).

    Whoever holds her top remaining good picks it. When nobody does, the holders' tops form a cycle.

    >>> p = problem(rankings=[[0, 1], [0, 1]])
    >>> picking_sequence(p.rankings, np.array([1, 0]), Clock()).sequence.tolist()
    [0, 1]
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


def extend_sequence(rankings: Rankings, owner: Array, counted: Array, clock: Clock) -> tuple[Pairs, Array] | None:
    """Theorems 4 and 10, by Lemma 2: a Pareto optimal completion of `owner`, with its picking sequence.

    A free good goes to the first picker who prefers it to her pick, and what nobody picks goes round in turns.
    None if the `counted` goods that are given out have no picking sequence. Cost: O(nm).

    >>> p = problem(rankings=[[0, 1, 2], [0, 2, 1]])
    >>> extend_sequence(p.rankings, np.array([-1, -1, 1]), np.ones(3, bool), Clock())[0].owner.tolist()
    [1, 0, 1]
    """
    picked, cycle = picking_sequence(rankings, np.where(counted, owner, -1), clock)
    if len(cycle):
        return None
    owner, reached, turns = owner.copy(), np.zeros(rankings.n, np.int64), []
    for item in picked.tolist():
        agent = owner[item]
        passed = rankings.order[agent, reached[agent] : rankings.place[agent, item]]
        reached[agent] += len(passed) + 1
        owner[taken := passed[owner[passed] < 0]] = agent
        turns += [*taken.tolist(), item]
    turns += take_turns([rankings.order[i, reached[i] :] for i in range(rankings.n)], owner, range(rankings.n), clock)
    return Pairs.from_owner(rankings.n, owner), np.array(turns, np.int64)
