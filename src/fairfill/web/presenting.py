"""A result as the page shows it, and back again: the server keeps nothing, so the page returns what it was given."""

from fractions import Fraction
from typing import Any

from fairfill.api.result import Result
from fairfill.base import InputError, Number, exact
from fairfill.model import Instance, Name, problem_of
from fairfill.model.allocations import read_allocation
from fairfill.model.instance import stated_problem
from fairfill.model.outcome import with_division
from fairfill.model.rules import Together
from fairfill.present import page, summary
from fairfill.present.cover import Cover
from fairfill.present.record import Record, record
from fairfill.web.fields import field
from fairfill.web.refusal import Json

_WIDEST_GAP = 10**300  # that a float holds


def presented(result: Result) -> Json:
    made = record(result, Cover())
    return {
        "result": result.to_dict(),
        "headline": made.headline,
        "reasons": made.opening,
        "guarantees": [guarantee._asdict() | {"text": guarantee.text} for guarantee in made.guarantees],
        "optimality": summary.optimality(result),
        "remedies": [remedy._asdict() for remedy in summary.remedies(result, any_envy=True)],
        "cash": {agent: exact.for_people(paid) for agent, paid in (result.payments or {}).items() if paid},
        "frozen": result.instance.frozen,
        "notes": result.instance.notes,
        "lots": _lots(result, made),
        "payments": made.payments,
        "holders": list(made.holders.items()),
        "html": page.charts(result, made),
        "task": made.view.task,
        "troubled": made.view.troubled,
        "view": page.overview(made),
        "changes": result.changes is not None,
    }


def _lots(result: Result, made: Record) -> list[Json]:
    """A holding that can be moved by hand says what moves with it, and who may not have it."""
    stated, divisible = stated_problem(result.instance), set(problem_of(result.instance).legend.divisible)
    legend, barred = stated.legend, stated.forbidden.transposed
    sets = {g: members.tolist() for members in stated.rule(Together).sets for g in members.tolist()}

    def move(item: Name) -> Json:
        g = legend.items.find(item, "")
        moving = sets.get(g, [g])
        not_for = {str(legend.agents[i]) for h in moving for i in barred.bundle(h).tolist()}
        return {"items": [legend.items[h] for h in moving], "barred": sorted(not_for)}

    return [
        {
            "person": str(agent),
            "holdings": [
                {"item": h.item, "label": h.label, "note": h.note}
                | {"move": None if h.note == "promised" or h.item in divisible else move(h.item)}
                for h in lot.holdings
            ],
            "payment": made.cover.payment(lot.paid),
            "ends": None
            if legend.ordinal or person is None
            else problem_of(result.instance).legend.figure(person.own + person.cash),
            "sentences": [] if person is None else person.sentences,
        }
        for agent, lot, person in zip(
            result.instance.agents, made.lots, map(made.people.get, range(len(made.lots))), strict=False
        )
    ]


def payments_in(instance: Instance, saved: Json) -> dict[Name, Number] | None:
    payments: dict[str, Any] | None = field(saved, "payments", dict)
    return (
        {agent: exact.number(payments.get(str(agent), 0), "payments") for agent in instance.agents}
        if payments
        else None
    )


def restored(instance: Instance, saved: Json) -> Result:
    problem, outcomes = problem_of(instance), ("holds", "fails", "impossible", "undecided")
    allocation, guarantees = field(saved, "allocation", dict), field(saved, "guarantees", dict, {})
    if saved.get("status") not in ("found", "impossible", "unknown") or any(
        g not in outcomes for g in guarantees.values()
    ):
        raise InputError('"result" must be one that /api/solve or /api/check returned.')
    alpha, gap, bound = (
        None if saved.get(key) is None else exact.number(saved[key], key) for key in ("alpha", "gap", "bound")
    )
    released = read_allocation(problem, field(saved, "released", dict, {}), "released")
    result = Result(
        instance,
        saved["status"],
        field(saved, "method", str, ""),
        field(saved, "requirement", str, ""),
        field(saved, "reason", str),
        field(saved, "evidence", dict, {}),
        guarantees,
        field(saved, "objective", str),
        field(saved, "optimal", bool),
        None if alpha is None or not guarantees else Fraction(alpha),
        problem.legend.bundles(released, everyone=False) or None,
        payments_in(instance, saved),
        gap=None if gap is None else float(min(gap, _WIDEST_GAP)),
        bound=bound,
        seed=field(saved, "seed", str),
        sold=_sold(instance, saved),
        changes=_changes(saved),
    )
    held = None if allocation is None else read_allocation(problem, allocation, "allocation", saved.get("parts"))
    return with_division(result, held)


def _sold(instance: Instance, saved: Json) -> list[Name] | None:
    items, sold = stated_problem(instance).legend.items, field(saved, "sold", list)
    return None if sold is None else items.pick(items.find_all(sold, "sold"))


def _changes(saved: Json) -> dict[Name, dict[str, list[Name]]] | None:
    if (changes := field(saved, "changes", dict)) is None:
        return None
    return {
        agent: {
            key: list(map(str, field(field(changes, agent, dict, {}), key, list, []))) for key in ("gains", "loses")
        }
        for agent in changes
    }
