"""A result as the page shows it, and back again: the server keeps nothing, so the page returns what it was given."""

from fractions import Fraction
from typing import Any, Literal, TypedDict

import msgspec

from fairfill.api.certificates import refuted_in
from fairfill.api.result import Result, advised
from fairfill.base import InputError, Number, exact
from fairfill.model import Instance, Name, problem_of
from fairfill.model.allocations import read_allocation
from fairfill.model.amounts import in_money
from fairfill.model.document import Division
from fairfill.model.document.dates import as_date
from fairfill.model.document.kinds import Amount
from fairfill.model.instance import numbers_of, stated_problem
from fairfill.model.outcome import with_division
from fairfill.model.rules import Together
from fairfill.present import page, summary
from fairfill.present.cover import Cover
from fairfill.present.record import Record, record
from fairfill.present.remedies import remedies
from fairfill.web.controls import in_page_words
from fairfill.web.fields import converted, field
from fairfill.web.refusal import Json

_WIDEST_GAP = 10**300  # that a float holds


def presented(result: Result) -> Json:
    made = record(result := advised(result, Cover()), Cover())
    return {
        "result": result.to_dict() | ({"previous": _plain(result.previous)} if result.previous else {}),
        "division": _plain(result.division),
        "headline": made.headline,
        "reasons": list(map(in_page_words, made.opening)),
        "guarantees": [guarantee._asdict() | {"text": guarantee.text} for guarantee in made.guarantees],
        "optimality": summary.optimality(result),
        "remedies": [remedy._asdict() for remedy in remedies(result, any_envy=True)],
        "cash": {agent: exact.for_people(paid) for agent, paid in (result.payments or {}).items() if paid},
        "frozen": result.instance.frozen,
        "notes": list(map(in_page_words, result.instance.notes)),
        "lots": _lots(result, made),
        "payments": made.payments,
        "holders": list(made.holders.items()),
        "html": page.charts(result, made),
        "task": made.view.task,
        "troubled": made.view.troubled,
        "view": page.overview(made),
        "changes": result.changes is not None,
        "items": list(map(str, result.instance.items)),
        "dated": any(map(as_date, numbers_of(result.instance).periods)),
        "refuted": refuted_in(result),
    }


def _plain(division: Division | None) -> Json | None:
    return division and dict(msgspec.to_builtins(division, str_keys=True))  # type: ignore[return-value]


def _lots(result: Result, made: Record) -> list[Json]:
    """A holding that can be moved by hand says what moves with it, and who may not have it."""
    stated, divisible = stated_problem(result.instance), set(problem_of(result.instance).legend.divisible)
    legend, barred = stated.legend, stated.forbidden.transposed
    sets = {g: members.tolist() for members in stated.rule(Together).sets for g in members.tolist()}

    def in_all(scaled: Number) -> str:
        problem = problem_of(result.instance)
        priced = made.cover.currency and in_money(problem)
        return made.cover.money(problem.legend.amount(scaled)) if priced else problem.legend.figure(scaled)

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
            "ends": None if legend.ordinal or person is None else in_all(person.own + person.cash),
            "sentences": [] if person is None else person.sentences,
        }
        for agent, lot, person in zip(
            result.instance.agents, made.lots, map(made.people.get, range(len(made.lots))), strict=False
        )
    ]


def payments_in(instance: Instance, saved: Json, key: str = "payments") -> dict[Name, Number] | None:
    payments: dict[str, Any] | None = field(saved, key, dict)
    if not payments:
        return None
    named = (agent for agent in instance.agents if key == "payments" or str(agent) in payments)
    return {agent: exact.number(payments.get(str(agent), 0), key) for agent in named}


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
        _evidence(saved),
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
        previous=converted(saved, "previous", Division | None),
        can_pay=payments_in(instance, saved, "can_pay"),
        distance=None if saved.get("distance") is None else exact.number(saved["distance"], "distance"),
        timed_out=field(saved, "timed_out", bool, False),
    )
    held = None if allocation is None else read_allocation(problem, allocation, "allocation", saved.get("parts"))
    return with_division(result, held)


def _sold(instance: Instance, saved: Json) -> list[Name] | None:
    items, sold = stated_problem(instance).legend.items, field(saved, "sold", list)
    return None if sold is None else items.pick(items.find_all(sold, "sold"))


class _Pick(TypedDict):
    person: str
    item: str


def _evidence(saved: Json) -> Json:
    evidence: Json = field(saved, "evidence", dict, {})
    converted(evidence, "picks", list[_Pick] | None)
    converted(evidence, "what_if", dict[Literal["no_longer_shown"], list[str]] | None)
    return evidence


class _Change(TypedDict, total=False):
    gains: list[str | int]
    loses: list[str | int]
    parts: dict[str, tuple[int, int]]
    payment: tuple[Amount, Amount]


def _changes(saved: Json) -> dict[Name, dict[str, Any]] | None:
    changes = converted(saved, "changes", dict[str, _Change] | None)
    for change in (changes or {}).values():
        change |= {key: change.get(key, []) for key in ("gains", "loses")}
        if "payment" in change:
            change["payment"] = [exact.number(amount, "changes") for amount in change["payment"]]
    return changes  # type: ignore[no-any-return]
