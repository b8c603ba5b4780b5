"""The completion with the largest weighted total, as a minimum-cost flow."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, exact, thresholds
from fairfill.engines import flow
from fairfill.model import Pairs, Problem
from fairfill.model.rules import BASIC_RULES, Clashes, Divisible
from fairfill.search.promising_arcs import PromisingArcs


class Ceiling(NamedTuple):
    held: Pairs  # without clashes, a completion
    most: int  # no completion has a larger weighted total; unless ties were too many, `held` has just that


def flowing(problem: Problem) -> bool:
    """Whether a flow bounds every completion. With chores that clash it may hand out more than any of them can."""
    return problem.networked or (problem.goods and problem.in_force.issubset((*BASIC_RULES, Divisible, Clashes)))


@lru_cache(2)
def _memory(problem: Problem) -> dict[tuple[int, ...], Ceiling]:
    return {}


def ceiling(problem: Problem, weights: Array, clock: Clock) -> Ceiling:
    """For a problem that is `flowing`. The last few are remembered, since the judge asks for them again."""
    known, key = _memory(problem), tuple(weights.tolist())
    if key not in known:
        if len(known) > 20:
            known.clear()
        slack, held = 0, None
        if _large(problem):
            held, slack = PromisingArcs(problem.whole, weights, clock).solve()
        else:
            held = best(problem.whole, exact.times(problem.values, weights[:, None]), problem.lenient)
        held = problem.searched_completion if held is None else held  # raises, if the minimums cannot be met
        if rule := problem.divisible:
            bids = np.where(rule.open, exact.times(problem.part_values, weights[:, None]), -1)
            held = held.with_parts((np.arange(problem.n)[:, None] == bids.argmax(axis=0)) * rule.handed)
        known[key] = Ceiling(held, weighted_total(problem, held, weights) + slack)
    return known[key]


def weighted_total(problem: Problem, held: Pairs, weights: Array) -> int:
    return int(sum(exact.times(problem.preferences.own(held), weights).tolist()))


def richest(problem: Problem, weights: Array, clock: Clock) -> Pairs | None:
    """A completion with the largest weighted total. With clashes it may fall short of that, or be None."""
    return untangled(problem, ceiling(problem, weights, clock).held) if flowing(problem) else None


def _large(problem: Problem) -> bool:
    return not problem.clashes and (
        not problem.tabular or (problem.crowded and problem.n * problem.m > thresholds.FLOW_PAIRS)
    )


def best(problem: Problem, scores: Array, any_amount: bool = False) -> Pairs | None:
    if problem.crowded:
        agents, items = np.nonzero(problem.open)
        used = flow.cheapest(agents, items, -scores[agents, items], replace(problem.limits, any_amount=any_amount))
        return None if used is None else problem.frozen.plus(agents[used], items[used])
    queue = np.argsort(np.where(problem.open, -scores, exact.largest(scores) + 1), axis=0, kind="stable")
    places, items = np.nonzero(np.arange(problem.n)[:, None] < problem.spare)
    return problem.frozen.plus(queue[places, items], items)


def any_large(problem: Problem, partial: Pairs) -> Pairs:
    arcs = problem.backbone
    extra = partial.without(problem.frozen).without(arcs)
    arcs = arcs.plus(extra.agents, extra.items)
    used = flow.cheapest(arcs.agents, arcs.items, -arcs.among(partial).astype(np.int64), problem.limits)
    assert used is not None
    return problem.frozen.plus(arcs.agents[used], arcs.items[used])


def untangled(problem: Problem, held: Pairs) -> Pairs | None:
    """Under clashes: drop the lesser of each two that a flow let through, then add what still fits, best first."""
    if not (clashes := problem.clashes):
        return held
    matrix = held.matrix.copy()
    for i in np.flatnonzero((clashes.blocked(matrix) & matrix).any(axis=1)).tolist():
        for item in sorted(held.without(problem.frozen).bundle(i).tolist(), key=problem.rough[i].__getitem__):
            matrix[i, item] = not (clashes.matrix[item] & matrix[i]).any()
    addable, room, spare = (
        problem.addable(matrix),
        problem.loads - matrix.sum(axis=1),
        problem.copies - matrix.sum(axis=0),
    )
    agents, items = np.nonzero(addable)
    order = np.argsort(-problem.rough[agents, items], kind="stable")
    for i, item in zip(agents[order].tolist(), items[order].tolist(), strict=True):
        if room[i] and spare[item] and addable[i, item]:
            matrix[i, item] = True
            room[i] -= 1
            spare[item] -= 1
            addable[i] &= ~clashes.matrix[item]
    mended = Pairs.from_matrix(matrix).with_parts(held.parts)
    return mended if problem.obeys(mended) else None
