"""Exact methods for tiny problems and for agents who agree, which need no integer program."""

from collections.abc import Iterable

import numpy as np

from fairfill.base import Clock
from fairfill.model.rules import Weights
from fairfill.solve import tuning
from fairfill.solve.efficiency.dominance import dominates
from fairfill.solve.methods.answers import Answer, Conflict, Found, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.methods.needs import own_needs
from fairfill.solve.shares import partitions
from fairfill.solve.steps import Listing, enumeration


def plausible(goal: Goal, candidates: Listing, clock: Clock) -> Listing:
    """The candidates that pass every test that needs no search."""
    if goal.problem.pins is not None:
        candidates = candidates.where(goal.problem.pins.allow(candidates.holdings))
    passed, step = np.ones(len(candidates), bool), max(tuning.Exhaustive.SCREENED_CELLS // goal.problem.n**2, 1)
    for start in range(0, len(candidates) if goal.conditions else 0, step):
        clock.check()
        block = np.arange(start, min(start + step, len(candidates)))
        views = candidates.where(block).views(goal.fine_views)
        for condition in goal.conditions:
            content = condition.notion.screen(condition, goal.case(clock), views)
            passed[block] &= content[:, condition.mask(goal.problem.n)].all(axis=1)
    return candidates.where(passed)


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
            alive &= ~dominates(goal.problem.preferences.own(breach.better), candidates.utilities)
        elif (floors := goal.share_floors(clock, safe=False)) is not None:
            alive &= (candidates.utilities >= floors).all(axis=1)
    return None


@method("enumeration", notions=None, rules=None)
def by_listing(goal: Goal, clock: Clock) -> Answer:
    """Look at every completion, when there are at most some thousands."""
    if (everything := enumeration.everything(goal.problem)) is None:
        return None
    candidates = plausible(goal, everything, clock)
    richest_first = np.argsort(-candidates.utilities.sum(axis=1), kind="stable").tolist()
    return first_accepted(goal, candidates, richest_first, clock) or Refuted()


@method("bin covering", notions=None, rules=[Weights])
def by_covering(goal: Goal, clock: Clock) -> Answer:
    """When the needy agree on the free items, meeting their floors is bin covering: subset sum for two."""
    problem = goal.problem
    needs = [] if goal.learned.narrowed else own_needs(goal, clock)
    rows = problem.values[[need.holder for need in needs]]
    if not needs or not (rows == rows[0])[:, problem.free].all() or not partitions.coverable(problem, rows[0]):
        return None
    lacking = [0] * problem.n
    for need in needs:
        lacking[need.holder] = need.amount
    held = partitions.split(
        problem, rows[0], lacking, tuning.Exhaustive.COVERING_STEPS, clock.limited(tuning.Exhaustive.COVERING_EFFORT)
    )
    if held is None:
        return Refuted(Conflict(needs))
    return Found(held) if goal.accepts(Found(held), clock) else None
