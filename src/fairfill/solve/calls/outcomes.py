"""How an outcome is put together from what the methods found."""

from typing import Any

from fairfill.base import Clock
from fairfill.model import Instance
from fairfill.model.outcome import Outcome, with_division
from fairfill.notions import spell_requirement
from fairfill.solve.explain import reasons
from fairfill.solve.explain.smallest_conflict import SmallestConflict
from fairfill.solve.explain.witnesses import proof_of_efficiency
from fairfill.solve.methods import Decision, Found, Goal, Refuted
from fairfill.space import space_of


def success(instance: Instance, goal: Goal, found: Found, method: str, **fields: Any) -> Outcome:
    usual: dict[str, Any] = {
        "requirement": spell_requirement(goal.conditions),
        "guarantees": dict.fromkeys(map(str, goal.conditions), "holds"),
        "gap": 0 if fields.get("optimal") else None,
        "evidence": proof_of_efficiency(goal.problem.legend, found.held, found.grounds) if goal.efficient else {},
    }
    return with_division(Outcome(instance, "found", method, **(usual | fields)), found.held, goal.shares)


def failure(instance: Instance, goal: Goal, decision: Decision, clock: Clock, spent: float) -> Outcome:
    """The reason may take about as long again as the proof did."""
    requirement = spell_requirement(goal.conditions)
    if not isinstance(decision.answer, Refuted):
        return undecided(instance, decision.method, requirement)
    problem, brief = goal.problem, clock.part(0.8).within(1 + 2 * spent)
    if problem.pins is None:
        reason = reasons.impossible(problem, SmallestConflict(goal, decision.answer, brief))
    else:
        reason = reasons.pinned(problem, goal.conditions, decision.answer.conflict)
    return Outcome(instance, "impossible", decision.method, requirement, *reason)


def undecided(instance: Instance, method: str, requirement: str, **fields: Any) -> Outcome:
    return Outcome(instance, "unknown", method, requirement, *reasons.out_of_time(space_of(instance), method), **fields)
