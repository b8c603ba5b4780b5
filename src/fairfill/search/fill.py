"""Completions built without regard to fairness."""

import numpy as np

from fairfill.base import Array, exact
from fairfill.engines import flow
from fairfill.model import Pairs, Problem


def fill(problem: Problem, partial: Pairs) -> Pairs:
    """A completion that keeps as much of `partial` as it can and gives the rest to those who want it."""
    if len(partial) == problem.quota:
        return partial
    if not problem.basic:
        return problem.searched_completion
    if problem.unrestricted:
        return Pairs.from_owner(problem.n, np.where(partial.owner < 0, problem.preferences.keenest(), partial.owner))
    liking = np.rint(problem.rough * 100).astype(np.int64) if problem.tabular else 0
    return _best(problem, liking + partial.matrix * 1000)


def richest(problem: Problem, weights: Array) -> Pairs | None:
    """A completion with the largest weighted total, or None if the numbers or the rules are too much for a flow."""
    if not problem.basic:
        return None
    scores = exact.times(problem.values, weights[:, None])
    if problem.crowded and exact.largest(scores) > flow.largest_cost(problem.n, problem.m):
        return None
    return _best(problem, scores)


def _best(problem: Problem, scores: Array) -> Pairs:
    if problem.crowded:
        agents, items = np.nonzero(problem.open)
        used = flow.cheapest(agents, items, -scores[agents, items], problem.room, problem.spare)
        return problem.frozen.plus(agents[used], items[used])
    queue = np.argsort(np.where(problem.open, -scores, exact.largest(scores) + 1), axis=0, kind="stable")
    places, items = np.nonzero(np.arange(problem.n)[:, None] < problem.spare)
    return problem.frozen.plus(queue[places, items], items)


def evenest(problem: Problem, liked: Array, allowed: Array) -> Pairs | None:
    """For 0/1 values: hand out as many `allowed` pairs as possible, with the least sum of squared values.

    One minimum-cost flow, in which each further liked item earns an agent less than the one before.
    None if the table of earnings is too large.
    """
    agents, items = np.nonzero(allowed)
    most = int(np.minimum((liked & allowed).sum(axis=1), problem.room).max())
    relative = np.asarray(problem.weights.max() / problem.weights, float)
    steps = np.rint((2 * (problem.base[:, None] + np.arange(most)) + 1) * relative[:, None] * 8)
    if steps.max(initial=0) > flow.largest_cost(problem.n, problem.m) // 4:
        return None
    counted = liked[agents, items]
    costs = np.where(counted, 0, int(steps.max(initial=0)) + 1)
    used = flow.cheapest(agents, items, costs, problem.room, problem.spare, (counted, steps))
    return problem.frozen.plus(agents[used], items[used])
