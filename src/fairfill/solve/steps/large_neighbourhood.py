"""Local search under any limits: everybody puts an item back, and a flow deals them out again in the best way."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fairfill.base import Array, Clock
from fairfill.base.engines import flow
from fairfill.base.engines.flow import Capacities
from fairfill.model import Pairs
from fairfill.model.limit import within
from fairfill.solve import tuning
from fairfill.solve.steps.flows import untangled
from fairfill.space import Space

Curve = Callable[[Array, Array], Array]  # from agents and their rough values to heights


def improved_by_lns(
    problem: Space,
    held: Pairs,
    curve: Curve,
    promising: Array,
    patience: int,
    clock: Clock,
    bonuses: Array | None = None,
) -> Pairs:
    """A completion with at least the sum of heights, and of the pairs' `bonuses`, of `held`. It stops after
    `patience` idle deals, or on time.

    One deal finds the best of all the rings of exchanges among those items. Cost: a flow on n agents for each.
    """
    rng, everyone, idle, best = np.random.default_rng(len(held)), np.arange(problem.n), 0, held
    extra = np.broadcast_to(0.0, promising.shape) if bonuses is None else bonuses

    def height_of(each: Pairs) -> float:
        return float(curve(everyone, problem.preferences.rough_own(each)).sum() + extra[each.agents, each.items].sum())

    height = height_of(held)
    for _ in range(tuning.LargeNeighbourhood.MOST_DEALS * patience):
        if idle >= patience or not clock.left:
            break
        idle += 1
        dealt = _dealt(problem, _all_but_one_each(problem, best, rng), best, curve, extra, promising | best.matrix)
        if dealt is not None and (reached := height_of(dealt)) > height:
            idle *= reached - height < tuning.LargeNeighbourhood.WORTHWHILE * problem.n
            best, height = dealt, reached
    return untangled(problem, best) or held


def _all_but_one_each(problem: Space, held: Pairs, rng: np.random.Generator) -> Pairs:
    movable = rng.permutation(np.flatnonzero(~held.among(problem.frozen)))
    returned = movable[np.unique(held.agents[movable], return_index=True)[1]]
    kept = np.ones(len(held), bool)
    kept[returned] = rng.random(len(returned)) < tuning.LargeNeighbourhood.KEEPING_ALL
    return held.where(kept)


def _dealt(problem: Space, kept: Pairs, held: Pairs, curve: Curve, bonuses: Array, promising: Array) -> Pairs | None:
    rest = problem.freezing(kept)
    agents, items = np.nonzero(rest.open & promising & (rest.room > 0)[:, None])
    own = problem.preferences.rough_own(kept)[agents]
    gains = curve(agents, own + problem.rough[agents, items]) - curve(agents, own) + bonuses[agents, items]
    if problem.may_leave_over and not any(limit.has_minimum for limit in problem.limits):
        agents, items, gains = agents[gains > 0], items[gains > 0], gains[gains > 0]
    if not gains.any():
        return None
    costs = (
        np.rint(-gains / np.median(np.abs(gains[gains != 0])) * tuning.LargeNeighbourhood.COST_STEPS)
        .clip(-1e12, 1e12)
        .astype(np.int64)
    )
    capacities = _with_the_same_running(rest, held, replace(rest.capacities, room=np.minimum(rest.room, 1), slots=None))
    used = flow.cheapest(
        agents, items, costs, replace(capacities, amount=len(held) - len(kept), any_amount=problem.may_leave_over)
    )
    dealt = None if used is None else kept.plus(agents[used], items[used])
    return dealt if dealt is not None and within(problem.side_limits, dealt) else None


def _with_the_same_running(rest: Space, held: Pairs, capacities: Capacities) -> Capacities:
    """What runs in `held` keeps its minimum, and what is cancelled stays so. A flow cannot choose between the two."""
    least, supply = capacities.least_supply, capacities.supply
    for limit in (limit for limit in rest.side_limits if limit.each == "item" and limit.agents.all()):
        needed = -(-limit.least // np.maximum(limit.sizes, 1))
        least = np.maximum(least, needed * (held.counts > 0) - rest.frozen.counts).astype(np.int64)
        supply = supply * ((held.counts > 0) | (needed <= 1))
    return replace(capacities, least_supply=least, supply=supply)
