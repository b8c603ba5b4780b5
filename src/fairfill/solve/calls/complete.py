"""`complete`: a completion that meets a requirement, or the reason why there is none."""

import time
from functools import partial

import numpy as np

from fairfill.base import Clock
from fairfill.model import Instance
from fairfill.model.outcome import Outcome
from fairfill.model.pins import NamedPins
from fairfill.notions import parse_requirement
from fairfill.solve.calls.outcomes import failure, success
from fairfill.solve.methods import Found, Goal, decide
from fairfill.solve.objectives.choice import welfare_named
from fairfill.solve.objectives.even_loads import evened
from fairfill.solve.objectives.optimum import Optimum
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps import flows
from fairfill.space import space_of


def complete(
    instance: Instance,
    requirement: str | None,
    maximize: str | None,
    time_limit: float | None,
    pins: NamedPins | None = None,
) -> Outcome:
    """The portfolio decides the requirement; an objective is then pursued from its answer."""
    clock, started = Clock.start(time_limit), time.monotonic()
    problem = space_of(instance, clock, pins)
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
        instance,
        goal,
        best,
        optimum.method,
        objective=str(maximize).lower(),
        optimal=optimum.proved,
        gap=optimum.gap,
        distance=optimum.distance,
    )
