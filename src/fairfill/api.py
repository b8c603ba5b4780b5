"""Complete an allocation, check one, or work out the maximin shares."""

from __future__ import annotations

import copy
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from fairfill.base.clock import Clock, GaveUp, OutOfTime
from fairfill.base.errors import InputError
from fairfill.base.words import quote
from fairfill.explain import reasons, witnesses
from fairfill.explain.core import Core
from fairfill.explain.voice import Voice
from fairfill.explain.witnesses import Finding
from fairfill.model.instance import Instance
from fairfill.model.names import Bundles, Name
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem
from fairfill.model.requirement import parse, spell
from fairfill.optimise.driver import Optimum
from fairfill.optimise.nash import Nash
from fairfill.optimise.objective import Objective
from fairfill.optimise.welfare import Leximin, Total
from fairfill.result import Result, Share, Verdict
from fairfill.shares.book import Shares
from fairfill.solvers.goal import Found, Goal, Refuted
from fairfill.solvers.portfolio import Decision, decide

TIME_LIMIT = 60


def complete(
    instance: Instance,
    requirement: str | None = None,
    maximize: str | None = None,
    time_limit: float | None = TIME_LIMIT,
) -> Result:
    """Find a completion that meets `requirement`, such as "ef1+po", or prove that there is none.

    `maximize` is "nash", "leximin" or "total". Out of time, the result is `unknown`, or the best
    completion found with `optimal` false. Raises `InputError` for a request that makes no sense.
    """
    clock, started = Clock.start(time_limit), time.monotonic()
    problem = problem_of(instance)
    goal = Goal(problem, parse(requirement), Shares(problem))
    objective = None if maximize is None else welfare(instance, maximize, problem)
    decision = decide(goal, clock)
    if not isinstance(decision.answer, Found):
        return failure(instance, goal, decision, clock, time.monotonic() - started)
    if objective is None:
        return success(instance, goal, decision.answer, decision.method)
    optimum = Optimum(goal, objective, decision.answer, decision.method, clock)
    best = optimum.best or decision.answer
    return success(instance, goal, best, optimum.method, objective=str(maximize).lower(), optimal=optimum.proved)


def check(
    instance: Instance,
    allocation: Mapping[Name, Iterable[Name]],
    requirement: str | None = "ef1",
    time_limit: float | None = TIME_LIMIT,
) -> Verdict:
    """Judge `allocation`, with witnesses. It may be partial, such as `instance.frozen`.

    One that moves a frozen item, uses a forbidden pair or passes a load does not hold. Unknown names
    and more copies than exist raise `InputError`.
    """
    return judge(instance, allocation, requirement, time_limit, {})


def judge(
    instance: Instance, allocation: object, requirement: str | None, time_limit: float | None, released: Bundles
) -> Verdict:
    """`check`, for an allocation that was allowed to move the `released` items. Shares stay as they were."""
    clock, problem, conditions = Clock.start(time_limit), problem_of(instance), parse(requirement)
    held, shares = instance._pairs(allocation, "allocation"), Shares(problem)
    if released:
        instance = copy.copy(instance)
        instance._problem = problem = problem.freezing(problem.frozen.without(instance._pairs(released, "released")))
    broken = _broken_rules(instance, held)
    findings = [Finding("rules", False, " ".join(broken[:5]))] if broken else []
    findings += [witnesses.examine(instance, shares, condition, held, clock) for condition in conditions]
    return Verdict(tuple(findings), len(held) >= problem.quota)


def maximin_shares(
    instance: Instance, classic: bool = False, time_limit: float | None = TIME_LIMIT
) -> dict[Name, Share]:
    """Each agent's maximin share; with `classic`, as if nothing were frozen. Out of time, bounds on it."""
    clock = Clock.start(time_limit)
    book = Shares(problem_of(instance)).book("mms-classic" if classic else "mms", clock)
    everyone = range(len(instance.agents))
    with suppress(OutOfTime):
        # Rising effort, so that one hard share does not starve the others.
        for effort in 0, 0.05, 1, 20, np.inf:
            for agent in (i for i in everyone if book.lower[i] < book.upper[i]):
                clock.stage(f"share of {instance.agents[agent]}")
                with suppress(GaveUp):
                    (book.pin if effort else book.estimate)(agent, clock.limited(effort or np.inf))
    return {instance.agents[agent]: Share(instance, book, agent) for agent in everyone}


def problem_of(instance: object) -> Problem:
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"Expected a fairfill.Instance, not a {kind}. Use fairfill.read(...) or Instance(**document).")
    return instance._problem


def welfare(instance: Instance, name: object, problem: Problem) -> Objective:
    key = str(name).lower()
    if key == "nash" and not problem.goods:
        raise InputError('Nash welfare has no accepted meaning with chores (negative values). Maximize "leximin".')
    if key == "nash":
        return Nash(problem, instance._scale)
    if key not in ("leximin", "total"):
        raise InputError(f'Cannot maximize {quote(name)}. Choose "nash", "leximin" or "total".')
    return Leximin(problem) if key == "leximin" else Total(problem)


def default_welfare(instance: Instance) -> str:
    return "nash" if instance._problem.goods else "leximin"


def polished(instance: Instance, goal: Goal, found: Found, clock: Clock) -> Found:
    """A remedy fixes one thing and leaves the rest open, so quick methods pick a good completion among its equals."""
    return (
        Optimum(goal, welfare(instance, default_welfare(instance), goal.problem), found, "", clock, quick=True).best
        or found
    )


def success(instance: Instance, goal: Goal, found: Found, method: str, **fields: Any) -> Result:
    usual: dict[str, Any] = {
        "requirement": spell(goal.conditions),
        "guarantees": dict.fromkeys(map(str, goal.conditions), "holds"),
        "evidence": witnesses.proof_of_efficiency(instance, found.held, found.grounds) if goal.efficient else {},
    }
    return Result(instance, "found", method, _held=found.held, _shares=goal.shares, **(usual | fields))


def failure(instance: Instance, goal: Goal, decision: Decision, clock: Clock, spent: float) -> Result:
    """The reason may take about as long again as the proof did."""
    requirement = spell(goal.conditions)
    if isinstance(decision.answer, Refuted):
        reason = reasons.impossible(instance, Core(goal, decision.answer, clock.part(0.8).within(1 + 2 * spent)))
        return Result(instance, "impossible", decision.method, requirement, *reason)
    return Result(instance, "unknown", decision.method, requirement, *reasons.out_of_time(instance, decision.method))


def _broken_rules(instance: Instance, held: Pairs) -> list[str]:
    problem, voice = instance._problem, Voice(instance)
    missing = problem.frozen.without(held)
    ousted = (held.counts + missing.counts > problem.copies)[missing.items] | (len(held) >= problem.quota)
    moved, barred = missing.where(ousted), held.where(held.among(problem.forbidden))
    return [
        *(
            f"{voice.item(g)} is already assigned to {voice.agent(i)}."
            for i, g in zip(moved.agents, moved.items, strict=True)
        ),
        *(
            f"{voice.item(g)} is forbidden for {voice.agent(i)}."
            for i, g in zip(barred.agents, barred.items, strict=True)
        ),
        *(
            f"{voice.agent(i)} holds {held.sizes[i]} items but may hold {problem.loads[i]}."
            for i in np.flatnonzero(held.sizes > problem.loads).tolist()
        ),
    ]
