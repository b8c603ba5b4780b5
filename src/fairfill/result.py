"""The answers that users get, and how each is put together from what the methods found."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, cast

from fairfill.base import CUT_SHORT, Clock
from fairfill.explain import reasons
from fairfill.explain.smallest_conflict import SmallestConflict
from fairfill.explain.witnesses import Finding, broken_rules, examine, proof_of_efficiency
from fairfill.methods import Decision, Found, Goal, Refuted
from fairfill.model import Bundles, Instance, Name, problem_of
from fairfill.model.allocations import read_allocation, reopened, split_sets
from fairfill.model.instance import stated_problem
from fairfill.model.lot import SEED, Lot
from fairfill.notions import Case, Envy, parse_requirement, spell_requirement
from fairfill.notions.proportional import Proportional
from fairfill.outcome import Findings, Outcome, division_of, with_division
from fairfill.report import page, text
from fairfill.shares.known import Shares

TIME_LIMIT = 60
Search = TypeVar("Search", bound=Callable[..., "Result"])


class Result(Outcome):
    """The answer to a search. `found` and `impossible` are proofs; `unknown` means that time ran out.

    Printing it gives a summary in plain words, and a notebook shows the report.
    """

    def __repr__(self) -> str:
        return f"<Result: {self.status}, by {self.method}>"

    def __str__(self) -> str:
        return text.describe(self)

    def _repr_html_(self) -> str:
        return page.fragment(self)


class Verdict(Findings):
    """The answer of `check`: a finding for each condition, and for any rule that the allocation breaks."""

    def __str__(self) -> str:
        return text.describe_verdict(self)


def by_lot(search: Search) -> Search:
    """Search in the order of the draw. Any step may be cut short, since even one completion can take a search."""

    @wraps(search)
    def guarded(instance: Instance, *arguments: Any, **keywords: Any) -> Result:
        lot = Lot(instance, keywords.get("seed", SEED))
        try:
            return _restored(search(lot.shuffled, *arguments, **keywords), lot)
        except CUT_SHORT:
            return undecided(instance, "none", "", seed=lot.seed)

    return cast(Search, guarded)


def _restored(result: Result, lot: Lot) -> Result:
    instance, (held, shares) = lot.instance, division_of(result)

    def by_agent(entries: dict[Name, Any] | None, restore: Callable[[Any], Any]) -> dict[Name, Any] | None:
        if entries is None:
            return None
        in_order = {agent: entries[agent] for agent in instance.agents if agent in entries} | entries
        return {agent: restore(entry) for agent, entry in in_order.items()}

    def listed(items: list[Name]) -> list[Name]:
        return sorted(items, key=lambda item: stated_problem(instance).legend.items.get(item) or 0)

    result = replace(
        result,
        instance=instance,
        seed=lot.seed,
        payments=by_agent(result.payments, lambda paid: paid),
        released=by_agent(result.released, listed),
        changes=by_agent(result.changes, lambda change: {key: listed(items) for key, items in change.items()}),
        sold=None if result.sold is None else listed(result.sold),
    )
    if held is None:
        return result
    return with_division(
        result, lot.restored(held), shares and shares.restored(problem_of(instance), lot.order.agents.tolist())
    )


def success(instance: Instance, goal: Goal, found: Found, method: str, **fields: Any) -> Result:
    usual: dict[str, Any] = {
        "requirement": spell_requirement(goal.conditions),
        "guarantees": dict.fromkeys(map(str, goal.conditions), "holds"),
        "gap": 0 if fields.get("optimal") else None,
        "evidence": proof_of_efficiency(goal.problem.legend, found.held, found.grounds) if goal.efficient else {},
    }
    return with_division(Result(instance, "found", method, **(usual | fields)), found.held, goal.shares)


def failure(instance: Instance, goal: Goal, decision: Decision, clock: Clock, spent: float) -> Result:
    """The reason may take about as long again as the proof did."""
    requirement = spell_requirement(goal.conditions)
    if not isinstance(decision.answer, Refuted):
        return undecided(instance, decision.method, requirement)
    core = SmallestConflict(goal, decision.answer, clock.part(0.8).within(1 + 2 * spent))
    return Result(instance, "impossible", decision.method, requirement, *reasons.impossible(goal.problem, core))


def undecided(instance: Instance, method: str, requirement: str, **fields: Any) -> Result:
    return Result(
        instance, "unknown", method, requirement, *reasons.out_of_time(problem_of(instance), method), **fields
    )


def judged(
    instance: Instance,
    allocation: object,
    requirement: str | None,
    clock: Clock,
    released: Bundles,
    parts: object = None,
) -> Verdict:
    """For an allocation that was allowed to move the `released` items. Shares stay as they were."""
    problem, conditions = problem_of(instance, clock), parse_requirement(requirement)
    if not problem.goods or not all(isinstance(condition.notion, Envy | Proportional) for condition in conditions):
        problem = problem.tabled(clock.part(0.5))
    held, shares = read_allocation(problem, allocation, "allocation", parts), Shares(problem)
    if released:
        problem = reopened(problem, read_allocation(problem, released, "released"))
    for condition in conditions:
        condition.notion.vet(problem)
    try:
        full = problem.is_full(held)
    except CUT_SHORT:
        return Verdict((Finding("rules", None, "Time ran out before it was settled how much the rules allow."),), False)
    broken = split_sets(problem, allocation) + broken_rules(problem, held)
    findings = [Finding("rules", False, " ".join(broken[:5]))] if broken else []
    findings += [examine(Case(problem, shares, clock), condition, held) for condition in conditions]
    return Verdict(tuple(findings), full)
