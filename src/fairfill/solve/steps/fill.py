"""Completions built without regard to fairness."""

import numpy as np

from fairfill.base import Array, exact, thresholds
from fairfill.base.engines import flow
from fairfill.model import Pairs
from fairfill.solve import tuning
from fairfill.solve.steps import flows
from fairfill.solve.steps.column_generation import first_arcs
from fairfill.solve.steps.water_filling import water_filled
from fairfill.space import Space


def fill(problem: Space, partial: Pairs) -> Pairs:
    """A completion that keeps as much of `partial` as it can and gives the rest to those who want it."""
    if problem.is_full(partial) and (problem.anything_goes or not any(problem.violations(partial))):
        return partial
    if problem.divisible:
        return water_filled(problem, fill(problem.whole, partial.with_parts(None)))
    if problem.anything_goes:
        return Pairs.from_owner(problem.n, np.where(partial.owner < 0, problem.preferences.keenest(), partial.owner))
    if problem.may_leave_over and (held := flows.untangled(problem, partial)) is not None:
        return held
    if problem.n * problem.m > thresholds.FLOW_PAIRS and problem.is_flow:
        return flows.any_large(problem, partial)
    scores, among = np.rint(problem.rough * 100).astype(np.int64) + partial.matrix * tuning.Fill.KEPT, None
    if problem.n * problem.m > thresholds.LARGE_CELLS and not problem.may_leave_over:
        among = partial.matrix | first_arcs(problem, np.ones(problem.n), problem.clock).matrix
    held = flows.best(problem, scores, among=among)
    return problem.searched_completion if held is None or (held := flows.untangled(problem, held)) is None else held


def evenest(problem: Space, liked: Array, allowed: Array) -> Pairs | None:
    """For 0/1 values: hand out as many `allowed` pairs as possible, with the least sum of squared values.

    One minimum-cost flow, in which each further liked item earns an agent less than the one before.
    None if that is too large, or misses a minimum.
    """
    if not problem.has_only_basic_rules or allowed.sum() > thresholds.EVEN_FLOW_PAIRS:
        return None
    agents, items = np.nonzero(allowed)
    most = int(np.minimum((liked & allowed).sum(axis=1), problem.room).max())
    relative = np.asarray(problem.weights.max() / problem.weights, float)
    steps = np.rint((2 * (problem.base[:, None] + np.arange(most)) + 1) * relative[:, None] * 8)
    if steps.max(initial=0) > exact.ROOM // 4:
        return None
    counted = liked[agents, items]
    costs = np.where(counted, 0, int(steps.max(initial=0)) + 1)
    used = flow.cheapest(agents, items, costs, problem.capacities, (counted, steps))
    return None if used is None else problem.frozen.plus(agents[used], items[used])


def with_even_loads(problem: Space, kept: Pairs, allowed: Array, scores: Array) -> Pairs | None:
    """`kept`, and the `allowed` pairs of the highest total score; of those, the ones with the most even loads."""
    rest = problem.whole.freezing(kept.with_parts(None))
    agents, items = np.nonzero(allowed & rest.open)
    if len(agents) > thresholds.EVEN_FLOW_PAIRS:
        return None
    most = int(min(rest.room.max(), rest.spare.sum(), np.bincount(agents, minlength=1).max()))
    steps = 2 * (kept.sizes[:, None] + np.arange(most)) + 1
    above_steps = int(steps.max(initial=0)) * (int(rest.spare.sum()) + 1) + 1
    used = flow.cheapest(
        agents, items, exact.times(-scores[agents, items], above_steps), rest.capacities, (agents >= 0, steps)
    )
    return None if used is None else kept.plus(agents[used], items[used])
