"""The completion with the largest weighted total, as a minimum-cost flow."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, exact, thresholds
from fairfill.base.engines import flow
from fairfill.base.memory import remembered
from fairfill.model import Pairs
from fairfill.model.limit import within
from fairfill.model.tally import Tally
from fairfill.solve.steps.column_generation import ColumnGeneration
from fairfill.space import Space
from fairfill.space.relaxation import topped_up


class Ceiling(NamedTuple):
    held: Pairs  # without side limits, a completion
    most: int  # no completion has a larger weighted total; unless ties were too many, `held` has just that


@remembered
def _memory(problem: Space) -> dict[tuple[int, ...], Ceiling]:
    return {}


def ceiling(problem: Space, weights: Array, clock: Clock) -> Ceiling:
    """The last few are remembered, since the judge asks for them again."""
    known, key = _memory(problem), tuple(weights.tolist())
    if key not in known:
        if len(known) > 20:
            known.clear()
        slack, held = 0, None
        if _large(problem):
            held, slack = ColumnGeneration(problem.whole, weights, clock).solve()
        else:
            held = best(problem.whole, exact.times(problem.values, weights[:, None]))
        held = problem.searched_completion if held is None else held  # raises, if the minimums cannot be met
        if rule := problem.divisible:
            bids = np.where(rule.open, exact.times(problem.part_values, weights[:, None]), -1)
            held = held.with_parts((np.arange(problem.n)[:, None] == bids.argmax(axis=0)) * rule.handed)
        known[key] = Ceiling(held, weighted_total(problem, held, weights) + slack)
    return known[key]


def weighted_total(problem: Space, held: Pairs, weights: Array) -> int:
    return int(sum(exact.times(problem.preferences.own(held), weights).tolist()))


def richest(problem: Space, weights: Array, clock: Clock) -> Pairs | None:
    """A completion with the largest weighted total. With side limits it may fall short of that, or be None."""
    return untangled(problem, ceiling(problem, weights, clock).held)


def _large(problem: Space) -> bool:
    return problem.is_flow and (
        not problem.has_table or (problem.items_compete and problem.n * problem.m > thresholds.FLOW_PAIRS)
    )


def best(problem: Space, scores: Array, room: Array | None = None, among: Array | None = None) -> Pairs | None:
    if problem.items_compete or room is not None:
        capacities = replace(problem.completing_capacities, room=problem.room if room is None else room)
        agents, items = np.nonzero(problem.open if among is None else problem.open & among)
        used = flow.cheapest(agents, items, -scores[agents, items], capacities)
        return None if used is None else problem.frozen.plus(agents[used], items[used])
    queue = np.argsort(np.where(problem.open, -scores, exact.largest(scores) + 1), axis=0, kind="stable")
    places, items = np.nonzero(np.arange(problem.n)[:, None] < problem.spare)
    return problem.frozen.plus(queue[places, items], items)


def any_large(problem: Space, partial: Pairs) -> Pairs:
    arcs = problem.backbone
    extra = partial.without(problem.frozen).without(arcs)
    arcs = arcs.plus(extra.agents, extra.items)
    used = flow.cheapest(arcs.agents, arcs.items, -arcs.among(partial).astype(np.int64), problem.capacities)
    assert used is not None
    return problem.frozen.plus(arcs.agents[used], arcs.items[used])


def untangled(problem: Space, held: Pairs) -> Pairs | None:
    """A flow as a completion. Under side limits: drop the least valued of what breaks one, then add what fits."""
    if problem.is_flow:
        return held
    if not within(problem.limits, held):
        moving, tally = held.without(problem.frozen), Tally(problem.limits, problem.frozen)
        moving = moving.where(np.argsort(-problem.rough[moving.agents, moving.items], kind="stable"))
        kept = moving.where(np.array([tally.take(i, g) for i, g in moving], bool))
        held = problem.frozen.plus(kept.agents, kept.items).with_parts(held.parts)
    while problem.may_cancel and (stranded := _stranded(problem, held)).any():
        held = held.where(~stranded).with_parts(held.parts)
    held = topped_up(problem.limits, problem.open, held, problem.rough)
    while problem.may_leave_over and problem.may_cancel and (more := problem.extension(held)) is not None:
        held = topped_up(problem.limits, problem.open, more, problem.rough)
    return held if problem.obeys(held) else None


def one_each(problem: Space) -> bool:
    """Whether nobody can take more than one item, so that any sum over agents is a sum over pairs."""
    return problem.has_table and not problem.divisible and problem.items_compete and bool((problem.room <= 1).all())


def _stranded(problem: Space, held: Pairs) -> Array:
    """A mask of the free pairs in sums that are short of a minimum, and could be 0 instead."""
    stranded = np.zeros(len(held), bool)
    for limit in problem.side_limits:
        short = limit.short(limit.sums(held)) & limit.or_none
        stranded |= short[limit.place(held.agents, held.items)] & (limit.size(held.agents, held.items) > 0)
    return stranded & ~held.among(problem.frozen)
