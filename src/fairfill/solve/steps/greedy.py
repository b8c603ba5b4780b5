"""A first completion: whoever is furthest from her claim picks next."""

from collections.abc import Iterator

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs
from fairfill.notions.target import Target
from fairfill.solve.steps.fill import fill


def _queue(liking: Array, items: Array) -> Iterator[int]:
    """Sorted only when the agent first picks, between two looks at the clock."""
    yield from items[np.argsort(-liking[items], kind="stable")].data


def greedy(target: Target, allowed: Array, clock: Clock) -> Pairs:
    """The neediest agent takes the good that she values most relative to the others; then the most
    comfortable agent takes the chore that she minds least relative to them.

    With weights this is a weighted picking sequence. Cost: a sort, then O(n) for each copy.
    """
    problem, values, entitled = target.problem, target.values, target.entitled
    size = np.abs(values).mean(axis=0) + 1e-12
    relative = values / size
    # Large items go early, so that small ones are left to even things out.
    liking = np.where(values > 0, relative * size**0.15, relative / size**0.15)
    clock.check()
    worth, _ = target.views(problem.frozen)
    own = worth.diagonal().copy()
    owed = target.floors_given(values @ (problem.spare + problem.frozen.counts), worth * 0, own * 0)
    watching = target.envious | np.isinf(owed)
    rival = worth / entitled
    np.fill_diagonal(rival, -np.inf)
    columns, spare, room = np.ascontiguousarray(values.T), problem.spare.tolist(), problem.room.tolist()
    agents: list[int] = []
    items: list[int] = []
    for sign, eligible in (1, allowed & (values > 0)), (-1, allowed & (values <= 0)):
        queues = [_queue(row, np.flatnonzero(mask)) for row, mask in zip(liking, eligible, strict=True)]
        out = np.where(eligible.any(axis=1) & (np.array(room) > 0), 0.0, -np.inf)
        envied = np.maximum(rival.max(axis=1), -1e18)
        while out.max() == 0:
            clock.check()
            need = np.maximum(np.where(watching, envied * entitled, -1e18), owed) - own
            i = int((sign * need + out).argmax())
            item = next((g for g in queues[i] if spare[g]), None)
            if item is None or room[i] == 1:
                out[i] = -np.inf
            if item is None:
                continue
            spare[item] -= 1
            room[i] -= 1
            agents.append(i)
            items.append(item)
            own[i] += columns[item, i]
            rival[:, i] += columns[item] / entitled[i]
            envied = np.maximum(envied, rival[:, i]) if problem.goods else np.maximum(rival.max(axis=1), -1e18)
    return fill(problem, problem.frozen.plus(np.array(agents, np.int64), np.array(items, np.int64)))
