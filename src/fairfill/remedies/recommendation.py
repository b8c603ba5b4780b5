"""`recommend`: as many guarantees as can be had together, and then the best completion that has them."""

import time
from contextlib import suppress
from typing import Any

from fairfill.api import complete
from fairfill.base import Clock, OutOfTime
from fairfill.methods import Decision, Found, Goal, Refuted, decide
from fairfill.model import Instance, problem_of
from fairfill.notions import EF, EF1, MMS, PO_REST, Condition, Notion
from fairfill.objectives.choice import default_welfare, welfare_named
from fairfill.objectives.optimum import Optimum, polished
from fairfill.remedies.approximation import Nearest
from fairfill.result import Result, failure, success
from fairfill.search.fill import fill
from fairfill.shares.known import Shares

TIME_LIMIT = 10
_WISHES = ((EF1, 0.45), (MMS, 0.3), (PO_REST, 0.35), (EF, 0.3))  # each with its part of the time left


def recommend(instance: Instance, time_limit: float | None = TIME_LIMIT) -> Result:
    """Always returns an allocation.

    Keeps each of ef1, mms, po-rest and ef, in that order, if it is possible together with those already
    kept, and then maximises Nash welfare (leximin with chores). If EF1 is out of reach it comes as close
    as it can, and `reason` says why. `guarantees` tells what holds, what is impossible and what is undecided.
    """
    problem = problem_of(instance, whole_clock := Clock.start(time_limit))
    clock = whole_clock.within(max(whole_clock.left * 0.95 - 0.2, whole_clock.left / 2))  # solvers stop late
    goal, best, method = Goal(problem, (), Shares(problem)), Found(fill(problem, problem.frozen)), "any completion"
    guarantees: dict[Notion, str] = {}
    fields: dict[str, Any] = {}
    settled = True
    notion: Notion
    for notion, part in _WISHES:
        if notion is EF and guarantees[EF1] == "impossible":
            guarantees[notion] = "impossible"
            continue
        if notion is PO_REST and problem.spare.sum() <= problem.n:  # prices rarely settle with so few items
            best = polished(goal, best, clock.part(0.3))
        trial, started = goal.asking((*goal.conditions, Condition(notion))), time.monotonic()
        decision = _decide(trial, best if goal.conditions else None, method, clock.part(part))
        if isinstance(decision.answer, Found):
            goal, best, method, guarantees[notion] = trial, decision.answer, decision.method, "holds"
            continue
        guarantees[notion] = "impossible" if isinstance(decision.answer, Refuted) else "undecided"
        if notion is EF1 and problem.tabular:
            why = failure(instance, trial, decision, clock.part(0.15), time.monotonic() - started)
            nearest = Nearest(problem, goal.shares, notion, clock.part(0.4), trial.lessons.attempt)
            goal, best = goal.asking((nearest.condition(nearest.score),)), Found(nearest.held)
            method, settled = nearest.method, nearest.proved
            if nearest.score == nearest.perfect:
                guarantees[notion] = "holds"
            else:
                fields = {
                    "reason": why.reason,
                    "evidence": why.evidence,
                    "alpha": nearest.score if problem.goods else None,
                }
    name = default_welfare(problem)
    optimum = Optimum(goal, welfare_named(name, problem), best, method, clock)
    best = optimum.best or best
    for notion in (notion for notion, outcome in guarantees.items() if outcome != "holds"):
        with suppress(OutOfTime):  # the allocation in hand beats any claim that there is none
            whole_clock.check()
            if goal.asking((Condition(notion),)).accepts(best, whole_clock, 0):
                guarantees[notion], settled = "holds", False
                fields = {} if notion is EF1 else fields
    return success(
        instance,
        goal,
        best,
        optimum.method,
        requirement="+".join(notion.name for notion, outcome in guarantees.items() if outcome == "holds"),
        guarantees={notion.name: outcome for notion, outcome in guarantees.items()},
        objective=name,
        optimal=optimum.proved and settled and "undecided" not in guarantees.values(),
        **fields,
    )


def solve(instance: Instance, requirement: str | None, maximize: str | None, time_limit: float | None) -> Result:
    """What the `solve` command does: `recommend`, unless something is asked for. None takes the default limit."""
    limit = {} if time_limit is None else {"time_limit": time_limit}
    if requirement is None and maximize is None:
        return recommend(instance, **limit)
    return complete(instance, requirement, maximize, **limit)


def _decide(goal: Goal, so_far: Found | None, method: str, clock: Clock) -> Decision:
    """The completion in hand often meets the next wish too."""
    with suppress(OutOfTime):
        if so_far is not None and goal.accepts(so_far, clock, 0):
            return Decision(so_far, method)
    return decide(goal, clock)
