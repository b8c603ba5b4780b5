"""Complete an allocation, check one, or work out the maximin shares."""

import math
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial

import numpy as np

from fairfill.base import Clock, GaveUp, OutOfTime
from fairfill.methods import Found, Goal, decide
from fairfill.model import Instance, Name, problem_of
from fairfill.model.lot import SEED
from fairfill.notions import parse_requirement
from fairfill.objectives.choice import welfare_named
from fairfill.objectives.even_loads import evened
from fairfill.objectives.optimum import Optimum
from fairfill.outcome import Share
from fairfill.result import TIME_LIMIT, Result, Verdict, by_lot, failure, judged, success
from fairfill.search import flows
from fairfill.shares.known import Shares

_RISING_EFFORT = (0.05, 1, 20, math.inf)  # so that one hard share does not starve the others


@by_lot
def complete(
    instance: Instance,
    requirement: str | None = None,
    maximize: str | None = None,
    time_limit: float | None = TIME_LIMIT,
    *,
    seed: str = SEED,
) -> Result:
    """Find a completion that meets `requirement`, such as "ef1+po", or prove that there is none.

    `maximize` is "nash", "leximin" or "total". Out of time, the result is `unknown`, or the best
    completion found with `optimal` false. Raises `InputError` for a request that makes no sense.
    """
    clock, started = Clock.start(time_limit), time.monotonic()
    problem = problem_of(instance, clock)
    problem = problem if maximize is None else problem.for_objectives(clock.part(0.5))
    goal = Goal(problem, parse_requirement(requirement), Shares(problem))
    if maximize is not None:
        welfare_named(maximize, problem)  # a wrong name is refused before the search
    decision = decide(goal, clock)
    if decision.answer is None and (tabled := problem.tabled(clock)) is not problem:
        goal = Goal(problem := tabled, goal.conditions, Shares(tabled))
        decision = decide(goal, clock)
    if not isinstance(decision.answer, Found):
        return failure(instance, goal, decision, clock, time.monotonic() - started)
    if maximize is None:
        total = partial(flows.weighted_total, problem, weights=np.ones(problem.n, np.int64))
        found = evened(goal, decision.answer, total, clock)
        return success(instance, goal, found, decision.method)
    objective = welfare_named(maximize, problem)
    optimum = Optimum(goal, objective, clock).search(decision.answer, decision.method)
    best = evened(goal, optimum.best or decision.answer, objective.key, clock)
    return success(
        instance, goal, best, optimum.method, objective=str(maximize).lower(), optimal=optimum.proved, gap=optimum.gap
    )


def check(
    instance: Instance,
    allocation: Mapping[Name, Iterable[Name]],
    requirement: str | None = "ef1",
    time_limit: float | None = TIME_LIMIT,
    *,
    parts: Mapping[Name, Mapping[Name, int]] | None = None,
) -> Verdict:
    """Judge `allocation`, with witnesses. It may be partial, such as `instance.frozen`.

    `parts` says how divisible items are shared. An allocation that breaks a rule does not hold. Unknown names and
    more copies than exist raise `InputError`.
    """
    return judged(instance, allocation, requirement, Clock.start(time_limit), {}, parts)


def maximin_shares(
    instance: Instance, classic: bool = False, time_limit: float | None = TIME_LIMIT
) -> dict[Name, Share]:
    """Each agent's maximin share; with `classic`, as if nothing were frozen. Out of time, bounds on it."""
    clock = Clock.start(time_limit)
    known = Shares(problem_of(instance, clock).tabled(clock.part(0.5))).bounds(classic, clock)
    with suppress(OutOfTime):
        for step, effort in (known.estimate, math.inf), *((known.pin, effort) for effort in _RISING_EFFORT):
            for i, agent in enumerate(instance.agents):
                if known.lower[i] < known.upper[i]:
                    clock.stage(f"share of {agent}")
                    with suppress(GaveUp):
                        step(i, clock.limited(effort))
    return {agent: Share(known, i) for i, agent in enumerate(instance.agents)}
