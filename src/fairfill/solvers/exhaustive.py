"""Exact methods for special shapes, which need no integer program."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from fairfill.base.clock import Clock, GaveUp
from fairfill.criteria import judge, pareto
from fairfill.model.requirement import MAXIMIN, PARETO
from fairfill.search import listing, sweep
from fairfill.search.listing import Listing
from fairfill.shares import partitions
from fairfill.solvers.goal import Answer, Found, Goal, Refuted
from fairfill.solvers.needs import Conflict, own_needs


def plausible(goal: Goal, candidates: Listing, clock: Clock) -> Listing:
    """The candidates that pass every test that needs no search."""
    if not goal.conditions:
        return candidates
    passed, step = [np.zeros(0, bool)], max(200_000 // goal.problem.n**2, 1)
    for start in range(0, len(candidates), step):
        clock.check()
        views = candidates.where(np.arange(start, min(start + step, len(candidates)))).views("efx" in goal.notions)
        passed.append(judge.plausible(goal.problem, goal.shares, goal.conditions, views, clock))
    return candidates.where(np.concatenate(passed))


def first_accepted(goal: Goal, candidates: Listing, order: Iterable[int], clock: Clock) -> Found | None:
    """Judge candidates in order. Each rejection strikes off all others that fail for the same reason."""
    alive = np.ones(len(candidates), bool)
    for index in order:
        if not alive[index]:
            continue
        clock.check()
        found = Found(candidates[index])
        if (breach := goal.objection(found, clock)) is None:
            return found
        if breach.better is not None and goal.anchor is None:
            alive &= ~pareto.dominates(goal.problem.preferences.own(breach.better), candidates.utilities)
        elif breach.condition.notion in MAXIMIN:
            alive &= (candidates.utilities >= goal.share_floors(clock, safe=False)).all(axis=1)
    return None


def _richest_first(candidates: Listing) -> list[int]:
    return list(np.argsort(-candidates.utilities.sum(axis=1), kind="stable").tolist())


def by_listing(goal: Goal, clock: Clock) -> Answer:
    """Look at every completion, when there are at most some thousands."""
    if (everything := listing.everything(goal.problem)) is None:
        return None
    candidates = plausible(goal, everything, clock)
    return first_accepted(goal, candidates, _richest_first(candidates), clock) or Refuted()


def by_covering(goal: Goal, clock: Clock) -> Answer:
    """When the needy agree on the free items, meeting their floors is bin covering: subset sum for two."""
    problem = goal.problem
    if not problem.tabular or not problem.unrestricted or goal.open is not problem.open:
        return None
    needs = own_needs(goal, clock)
    rows = problem.values[[need.holder for need in needs]]
    if not needs or not (rows == rows[0])[:, problem.free].all() or not partitions.divisible(problem, rows[0]):
        return None
    lacking = [0] * problem.n
    for need in needs:
        lacking[need.holder] = need.amount
    try:
        held = partitions.split(problem, rows[0], lacking, 60_000, clock.limited(2))
    except GaveUp:
        return None
    if held is None:
        return Refuted(Conflict(needs))
    return Found(held) if goal.accepts(Found(held), clock) else None


def by_frontier(goal: Goal, clock: Clock) -> Answer:
    """For two agents, list the efficient pairs of values by dynamic programming. That is exact for
    conditions that only set floors; for the others it finds completions, or shows the floors too high."""
    problem = goal.problem
    if problem.n != 2 or not problem.tabular:
        return None
    floors, needs = goal.nothing.astype(problem.values.dtype), own_needs(goal, clock)
    for need in needs:
        floors[need.holder] = problem.preferences.own(goal.forced)[need.holder] + need.amount
    if (frontier := sweep.frontier(problem, floors, clock)) is None:
        return None
    if not len(frontier):
        return Refuted(Conflict(needs) if goal.open is problem.open else None)
    candidates = plausible(goal, frontier, clock)
    if found := first_accepted(goal, candidates, _richest_first(candidates), clock):
        return found
    return Refuted() if goal.notions <= {"prop", *MAXIMIN, *PARETO} else None
