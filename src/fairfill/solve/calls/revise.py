"""`revise`: a change of plan that takes as little as possible from anybody."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from fairfill.base import Clock, InputError, quote
from fairfill.model import Bundles, Instance, Name, Pairs, Problem, problem_of
from fairfill.model.containers import as_list
from fairfill.model.instance import stated_problem
from fairfill.model.outcome import Outcome, division_of
from fairfill.model.pairs import distinct, regroup_pairs
from fairfill.notions import Condition, parse_requirement, spell_requirement
from fairfill.solve.calls.outcomes import failure, success, undecided
from fairfill.solve.calls.recommend import Recommendation
from fairfill.solve.methods.answers import Found
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.portfolio import decide
from fairfill.solve.objectives.keeping import Undisturbed
from fairfill.solve.objectives.optimum import Optimum
from fairfill.solve.shares.known import Shares


def revise(
    instance: Instance,
    previous: Mapping[Name, Iterable[Name]] | Outcome,
    requirement: str | None,
    time_limit: float | None,
) -> Outcome:
    """First the fewest items taken away, then `recommend` with the others kept."""
    clock, started = Clock.start(time_limit), time.monotonic()
    problem, before = problem_of(instance, clock), _as_named_today(instance, previous)
    goal = Goal(problem, parse_requirement(requirement), Shares(problem))
    wanted = _pairs(instance, before)
    possible = wanted.among(problem.frozen) | problem.is_open(wanted.agents, wanted.items)
    keeping = Undisturbed(problem, wanted, int(possible.sum()))
    optimum = Optimum(goal.asking(()), keeping, clock.part(0.4)).search()
    if goal.conditions:
        found = optimum.best and _around(goal, wanted, optimum.best, clock.part(0.3))
        decision = None if found else decide(goal, clock.part(0.7))
        if decision is not None and not isinstance(found := decision.answer, Found):  # type: ignore[assignment]
            return failure(instance, goal, decision, clock, time.monotonic() - started)
        keeping.visited = []
        optimum = Optimum(goal, keeping, clock.part(0.6)).search(found, optimum.method)
    if optimum.best is None:
        return undecided(instance, optimum.method, spell_requirement(goal.conditions))
    result = _recommended(instance, goal, wanted, optimum.best, clock) or success(
        instance, goal, optimum.best, optimum.method
    )
    gap = 0 if optimum.proved else None
    changes = _changes(before, result.allocation or {})
    return replace(result, changes=changes, objective="changes", optimal=optimum.proved, gap=gap)


def _as_named_today(instance: Instance, previous: object) -> Bundles:
    previous = previous.allocation if isinstance(previous, Outcome) else previous
    if not isinstance(previous, Mapping):
        raise InputError(f"previous must look like {{agent: [item, ...]}}, not {quote(previous)}.")
    legend, before, known = stated_problem(instance).legend, Bundles(), False
    for agent, items in previous.items():
        i, listed = legend.agents.get(agent), as_list(items, f"previous of {quote(agent)}", "a list of items")
        indices = list(map(legend.items.get, listed))
        known |= i is not None or any(g is not None for g in indices)
        named = [item if g is None else legend.items[g] for item, g in zip(listed, indices, strict=True)]
        before.setdefault(agent if i is None else legend.agents[i], []).extend(named)
    if not known:
        raise InputError("The previous allocation shares no name with the table. Check that it is the right file.")
    return before


def _pairs(instance: Instance, before: Bundles) -> Pairs:
    legend, problem = stated_problem(instance).legend, problem_of(instance)
    n, m = legend.shape
    indices = ((legend.agents.get(agent), legend.items.get(item)) for agent, items in before.items() for item in items)
    keys = [i * m + g for i, g in indices if i is not None and g is not None]
    pairs = Pairs.from_keys(n, m, distinct(np.array(keys, np.int64)))
    return pairs if problem.legend.unit is None else regroup_pairs(pairs, problem.legend.unit, problem.m)


def _keeping(problem: Problem, wanted: Pairs, held: Pairs) -> Problem:
    return problem.freezing(held.where(held.among(wanted) | held.among(problem.frozen)))


def _asking(goal: Goal, problem: Problem, conditions: tuple[Condition, ...]) -> Goal:
    """Maximin shares stay those of the whole problem."""
    return Goal(problem, conditions, goal.shares)


def _around(goal: Goal, wanted: Pairs, loose: Found, clock: Clock) -> Found | None:
    """The requirement can often be met with no more taken away than without it."""
    answer = decide(_asking(goal, _keeping(goal.problem, wanted, loose.held), goal.conditions), clock).answer
    return found if isinstance(answer, Found) and goal.accepts(found := Found(answer.held), clock) else None


def _recommended(instance: Instance, goal: Goal, wanted: Pairs, best: Found, clock: Clock) -> Outcome | None:
    """What is efficient depends on what may move, so an efficient answer stays as it is."""
    if goal.efficient or not clock.left:
        return None
    rest = _keeping(goal.problem, wanted, best.held).for_objectives(clock.part(0.5))
    result = Recommendation(instance, rest, clock, only_envy=True).run(
        _asking(goal, rest, goal.conditions), Found(best.held)
    )
    held = division_of(result)[0]
    if held is None or not goal.problem.obeys(held):
        return None
    guarantees = dict.fromkeys(map(str, goal.conditions), "holds") | result.guarantees
    return replace(result, guarantees=guarantees, reason=None, evidence={}, alpha=None)


def _changes(before: Bundles, after: Bundles) -> dict[Name, dict[str, list[Name]]]:
    changes = {}
    for agent in after | before:
        old, new = dict.fromkeys(before.get(agent, ())), dict.fromkeys(after.get(agent, ()))
        if old != new:
            changes[agent] = {"gains": [g for g in new if g not in old], "loses": [g for g in old if g not in new]}
    return changes
