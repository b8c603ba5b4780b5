"""A draft in which the worst off picks next: a decent answer at once, under any limits."""

from __future__ import annotations

import heapq

import numpy as np

from fairfill.base import Clock
from fairfill.model import Pairs
from fairfill.model.tally import Tally
from fairfill.solve.steps.fill import fill
from fairfill.space import Space


def draft(problem: Space, clock: Clock) -> Pairs:
    """For goods. Each takes her best item that still fits, and a tier picks all it can before the next.

    Cost: a sort, and a look at each pair."""
    values, tally = problem.rough * problem.open, Tally(problem.limits, problem.frozen)
    orders = np.argsort(-values, axis=1, kind="stable")
    queues = [iter(row[:liked].tolist()) for row, liked in zip(orders, (values > 0).sum(axis=1), strict=True)]
    weights, agents, items = problem.weights.tolist(), list[int](), list[int]()
    have, top = problem.base.tolist(), max(int(problem.preferences.tops.max()), 1)
    waiting = sorted((int(problem.tiers[i]), have[i] / (top * weights[i]), i) for i in range(problem.n))
    while waiting:
        clock.check()
        tier, _, i = heapq.heappop(waiting)
        if (item := next((g for g in queues[i] if tally.take(i, g)), None)) is not None:
            agents.append(i)
            items.append(item)
            have[i] += int(problem.values[i, item])
            heapq.heappush(waiting, (tier, have[i] / (top * weights[i]), i))
    return fill(problem, problem.frozen.plus(np.array(agents, np.int64), np.array(items, np.int64)))
