"""`revise`: a change of plan that takes as little as possible from anybody."""

from __future__ import annotations

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fairfill.base import CUT_SHORT, Clock, InputError, exact, quote
from fairfill.model import Bundles, Instance, Pairs, problem_of
from fairfill.model.amounts import in_whole_cents
from fairfill.model.containers import as_list
from fairfill.model.document import Division
from fairfill.model.instance import numbers_of, stated_problem
from fairfill.model.outcome import Outcome, division_of, with_division
from fairfill.model.pairs import distinct, regroup_pairs
from fairfill.model.pins import NamedPins, Pins
from fairfill.model.rules import EqualBy
from fairfill.notions import APPRAISED_EF, EF, Condition, Envy, parse_requirement, spell_requirement
from fairfill.notions.payments import envy_with_payments
from fairfill.solve import tuning
from fairfill.solve.calls.outcomes import failure, success, undecided
from fairfill.solve.calls.recommend import Recommendation
from fairfill.solve.calls.revise_money import steadied, still_sold, without_sold
from fairfill.solve.methods.answers import Found, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.portfolio import decide
from fairfill.solve.objectives.cash import Cash
from fairfill.solve.objectives.estate_money import EstateMoney
from fairfill.solve.objectives.keeping import Undisturbed
from fairfill.solve.objectives.optimum import Optimum
from fairfill.solve.shares.known import Shares
from fairfill.space import Space, space_of
from fairfill.space.relaxation import topped_up


def revise(
    instance: Instance,
    previous: Division,
    requirement: str | None,
    time_limit: float | None,
    pins: NamedPins | None = None,
) -> Outcome:
    """First the fewest items taken away, then `recommend` with the others kept, and then the least change of money."""
    clock, before = Clock.start(time_limit), _as_named_today(instance, previous.allocation)
    if previous.has_money:
        result = _with_money(instance, previous, before, requirement, clock, pins)
    else:
        result = _of_items(instance, before, requirement, clock, pins)
    return result if result.allocation is None else recounted(replace(result, previous=previous))


def _with_money(
    instance: Instance,
    previous: Division,
    before: Bundles,
    requirement: str | None,
    clock: Clock,
    pins: NamedPins | None,
) -> Outcome:
    """With payments, envy is a matter of money, so only the rest of the requirement binds the items."""
    sold, paying = still_sold(instance, previous), previous.payments is not None
    conditions, unsold = parse_requirement(requirement), without_sold(instance, sold)
    of_items = spell_requirement(each for each in conditions if not (paying and isinstance(each.notion, Envy))) or None
    result = _of_items(unsold, before, of_items, clock.part(0.5), pins)
    if (found := division_of(result)[0]) is None:
        return result
    problem, wanted = space_of(unsold, clock, pins), _pairs(instance, before)
    kept = _keeping(problem, wanted, found)
    if paying and of_items is None and len(kept.frozen) < len(found) and problem.legend.kind == "valuations":
        found = _least_envious(kept, clock.part(0.8)) or found
    legend, everybody = (
        stated_problem(instance).legend,
        [agent for agent in before if before[agent] or agent in previous.paid],
    )
    is_whole = len(wanted) <= len(kept.frozen) and all(
        legend.items.get(g) is not None for x in before.values() for g in x
    )
    is_whole &= (
        all(legend.agents.get(agent) is not None for agent in everybody) and len(before | previous.paid) >= problem.n
    )
    strictly = any(isinstance(each.notion, Envy) for each in conditions)
    held, due = steadied(instance, previous, found, kept.frozen, is_whole, strictly and paying)
    if due is not None:
        payments = dict(zip(instance.agents, map(problem.legend.amount, due), strict=True))
        can_pay = {name: exact.number(most, "can_pay") for name, most in (previous.can_pay or {}).items()} or None
        paid = with_division(
            replace(
                result, instance=instance, payments=payments, sold=sold if previous.sold else None, can_pay=can_pay
            ),
            held,
        )
        name = APPRAISED_EF.name if problem.rule(EqualBy).appraisals else EF.name
        if (envious := envy_with_payments(problem, held, due)[0]) and strictly:
            reason = "With the earlier items and sales kept, no payments end all envy. Use `settle` to start afresh."
            return Outcome(instance, "unknown", result.method, spell_requirement(conditions), reason)
        return replace(paid, guarantees={} if envious else {name: "holds"}, requirement="" if envious else name)
    judge = Goal(problem, (), Shares(problem))
    holds = {name: judge.asking(parse_requirement(name)).accepts(Found(held), clock) for name in result.guarantees}
    if not all(holds[str(each)] for each in conditions):
        held = steadied(instance, previous, found, kept.frozen, is_whole, strictly=True).held
        holds = {name: judge.asking(parse_requirement(name)).accepts(Found(held), clock) for name in result.guarantees}
        if not all(holds[str(each)] for each in conditions):
            return result
    guarantees = {
        name: "holds" if holds[name] else outcome.replace("holds", "undecided")
        for name, outcome in result.guarantees.items()
    }
    return with_division(
        replace(result, guarantees=guarantees, requirement="+".join(name for name in holds if holds[name])), held
    )


def _least_envious(problem: Space, clock: Clock) -> Pairs | None:
    """The new items go where least money is needed to end envy."""
    money = EstateMoney(problem)
    best = Optimum(Goal(money.rest, (), Shares(money.rest)), Cash(money.rest, clock), clock).search().best
    return None if best is None or problem.rule(EqualBy).appraisals else best.held


def _of_items(
    instance: Instance, before: Bundles, requirement: str | None, clock: Clock, pins: NamedPins | None
) -> Outcome:
    started, wanted = time.monotonic(), _pairs(instance, before)
    problem, settled = _warmly_started(Space.of(problem_of(instance), clock), wanted)
    if pins is not None and (read := Pins.read(pins, problem)) is not None:
        problem = problem.pinned(read)
    goal, start = Goal(problem, parse_requirement(requirement), Shares(problem)), None
    if problem.pins is not None and not isinstance(start := (first := decide(goal.asking(()), clock)).answer, Found):
        return failure(instance, goal.asking(()), first, clock, 0)
    assert not isinstance(start, Refuted)
    possible = wanted.among(problem.frozen) | problem.is_open(wanted.agents, wanted.items)
    keeping = Undisturbed(problem.narrowed or problem, wanted, int(possible.sum()))
    optimum = Optimum(goal.asking(()), keeping, clock.part(0.4)).search(start)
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
    evidence = result.evidence | ({} if settled or not result.left_over else {"fuller_not_ruled_out": True})
    return replace(result, objective="changes", optimal=optimum.proved, gap=gap, distance=None, evidence=evidence)


def _warmly_started(problem: Space, wanted: Pairs) -> tuple[Space, bool]:
    """With what still fits of the earlier allocation in hand. Also says whether it is known how much must go out."""
    if problem.is_flow or not problem.has_table:
        return problem, True
    kept = topped_up(problem.limits, problem.open & wanted.matrix, problem.frozen, problem.rough)
    problem = replace(problem, warm_start=topped_up(problem.limits, problem.open, kept, problem.rough))
    with suppress(*CUT_SHORT):
        problem.vet_minimums()
    return problem.settled(problem.clock.part(tuning.Recommend.SETTLING)) if problem.packing else (problem, True)


def _as_named_today(instance: Instance, previous: object) -> Bundles:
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
    legend, problem = stated_problem(instance).legend, space_of(instance)
    n, m = legend.shape
    indices = ((legend.agents.get(agent), legend.items.get(item)) for agent, items in before.items() for item in items)
    keys = [i * m + g for i, g in indices if i is not None and g is not None]
    pairs = Pairs.from_keys(n, m, distinct(np.array(keys, np.int64)))
    return pairs if problem.legend.unit is None else regroup_pairs(pairs, problem.legend.unit, problem.m)


def _keeping(problem: Space, wanted: Pairs, held: Pairs) -> Space:
    return problem.freezing(held.where(held.among(wanted) | held.among(problem.frozen)))


def _asking(goal: Goal, problem: Space, conditions: tuple[Condition, ...]) -> Goal:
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


def recounted(result: Outcome) -> Outcome:
    """With its changes from the division that it revised, or else from the agreed one."""
    if (previous := result.previous or numbers_of(result.instance).stated.agreed) is None:
        return result
    before, done = _as_named_today(result.instance, previous.with_leavers), numbers_of(result.instance).done_by_leavers
    before = {agent: [g for g in items if str(agent) not in done.get(str(g), ())] for agent, items in before.items()}
    return replace(result, previous=previous, changes=_changes(previous, before, result))


def _changes(previous: Division, before: Bundles, result: Outcome) -> dict[Any, dict[str, Any]]:
    after, found = result.allocation or {}, dict[Any, dict[str, Any]]()
    parts = {str(agent): row for agent, row in previous.parts.items()}
    paid = {str(agent): amount for agent, amount in previous.paid.items()}
    then, now = in_whole_cents(paid), in_whole_cents(result.payments or {})  # as each answer prints them
    for agent in after | before | {name: [] for name in previous.paid if str(name) not in map(str, after)}:
        old, new = dict.fromkeys(before.get(agent, ())), dict.fromkeys(after.get(agent, ()))
        change: dict[str, Any] = {"gains": [g for g in new if g not in old], "loses": [g for g in old if g not in new]}
        had, has = parts.get(str(agent), {}), (result.parts or {}).get(agent, {})
        if previous.has_money and (
            moved := {g: [had.get(g, 0), has.get(g, 0)] for g in had | has if had.get(g) != has.get(g)}
        ):
            change["parts"] = moved
        sums = [paid.get(str(agent), 0), (result.payments or {}).get(agent, 0)]
        if round(sums[0] * 100) != round(sums[1] * 100):
            change["payment"] = [then.get(str(agent), 0), now.get(agent, 0)]
        found |= {agent: change} if any(change.values()) else {}
    return found
