"""What each API call does: a JSON object in, and a JSON object out. docs/page.md describes them."""

import base64
import binascii
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from fairfill.base import Clock, InputError, exact, listing, quote
from fairfill.formats.draft import Options
from fairfill.formats.reading import load
from fairfill.formats.source import Source
from fairfill.formats.writing.files import DATA, RESULTS, instance_bytes, result_bytes
from fairfill.model import Instance, problem_of
from fairfill.model.allocations import read_allocation
from fairfill.objectives.choice import default_welfare
from fairfill.outcome import with_division
from fairfill.remedies import approximation, recommendation, reopening, subsidy
from fairfill.report import page, summary
from fairfill.result import Result, judged
from fairfill.web import table

Json = dict[str, Any]
MOST_SECONDS = 120
MOST_CELLS = 500_000
_CHECK_SECONDS = 2


def _field(body: Json, key: str, kind: type, default: Any = None) -> Any:
    value = body.get(key)
    if value is not None and not isinstance(value, kind):
        raise InputError(f"{quote(key)} must be a JSON {'object' if kind is dict else kind.__name__}.")
    return default if value is None else value


def _sized(instance: Instance) -> Instance:
    page.check_size(len(instance.agents))
    if len(instance.agents) * len(instance.items) > MOST_CELLS:
        raise InputError(f"The page takes up to {MOST_CELLS:,} values. For more, use the fairfill command.")
    return instance


def _instance(body: Json) -> Instance:
    return _sized(
        table.to_instance(body["table"]) if "table" in body else Instance(**_field(body, "instance", dict, {}))
    )


def read(body: Json) -> Json:
    options = _field(body, "options", dict, {})
    if {"frozen", "forbidden"} & set(options):  # these name files, and the server opens none
        raise InputError("The options frozen and forbidden are not available here. Put the pairs in the instance.")
    try:
        data = base64.b64decode(_field(body, "base64", str, "")) or _field(body, "text", str, "").encode(
            errors="replace"
        )
    except (binascii.Error, ValueError):
        raise InputError('"base64" is not valid Base64.') from None
    instance = _sized(load(Source(_field(body, "name", str, "the text"), data), Options.of(options)))
    return {"instance": instance.to_dict(), "table": table.from_instance(instance), "notes": instance.notes}


def solve(body: Json) -> Json:
    instance, requirement = _instance(body), _field(body, "requirement", str)
    Clock.start(seconds := body.get("time_limit") or recommendation.TIME_LIMIT)
    seconds = min(seconds, MOST_SECONDS)
    maximize = _field(body, "maximize", str, requirement and default_welfare(problem_of(instance)))
    searches: dict[str, Callable[[], Result]] = {
        "solve": lambda: recommendation.solve(instance, requirement, maximize, seconds),
        "closest": lambda: approximation.closest(instance, requirement or "ef1", seconds),
        "release": lambda: reopening.release(instance, requirement or "ef1", seconds),
        "settle": lambda: subsidy.settle(instance, body.get("cash"), seconds),
    }
    if (action := _field(body, "action", str, "solve")) not in searches:
        raise InputError(f"Unknown action {quote(action)}. Use {listing(searches, word='or')}.")
    return _presented(searches[action]())


def check(body: Json) -> Json:
    instance, released = _instance(body), _field(body, "released", dict, {})
    allocation, requirement = (
        _field(body, "allocation", dict, {}),
        _field(body, "requirement", str, "ef1+mms+po-rest+ef"),
    )
    verdict = judged(instance, allocation, requirement, Clock.start(_CHECK_SECONDS), released)
    outcomes, rules = (
        {True: "holds", False: "fails", None: "undecided"},
        [f for f in verdict.findings if f.requirement == "rules"],
    )
    result = Result(
        instance,
        "found",
        "by hand",
        reason=rules[0].text if rules else None,
        guarantees={f.requirement: outcomes[f.holds] for f in verdict.findings if f not in rules},
        released=released or None,
    )
    result = with_division(result, read_allocation(problem_of(instance), allocation, "allocation"))
    return _presented(result) | {"verdict": verdict.to_dict()}


def _presented(result: Result) -> Json:
    return {
        "result": result.to_dict(),
        "headline": summary.headline(result),
        "reasons": [text for text in (result.reason, summary.closeness(result)) if text],
        "guarantees": [guarantee._asdict() for guarantee in summary.guarantees(result)],
        "optimality": summary.optimality(result),
        "remedies": [remedy._asdict() for remedy in summary.remedies(result)],
        "cash": {agent: exact.for_people(paid) for agent, paid in (result.payments or {}).items() if paid},
        "frozen": result.instance.frozen,
        "notes": result.instance.notes,
        "html": page.details(result),
    }


def export(body: Json) -> Json:
    instance, suffix = _instance(body), f".{_field(body, 'format', str, 'html')}"
    saved = _field(body, "result", dict)
    if suffix not in (DATA if saved is None else RESULTS):
        raise InputError('"format" must be json, csv or xlsx, or html for a result.')
    if saved is None:
        data = instance_bytes(instance, suffix)
    else:
        data = result_bytes(_restored(instance, saved), suffix, body.get("person"))
    return {"base64": base64.b64encode(data).decode()}


def _restored(instance: Instance, saved: Json) -> Result:
    """The server keeps nothing, so the page hands back the result that it was given."""
    allocation, payments, guarantees = (_field(saved, key, dict) for key in ("allocation", "payments", "guarantees"))
    outcomes = ("holds", "fails", "impossible", "undecided")
    if saved.get("status") not in ("found", "impossible", "unknown") or any(
        g not in outcomes for g in (guarantees or {}).values()
    ):
        raise InputError('"result" must be one that /api/solve or /api/check returned.')
    alpha = None if saved.get("alpha") is None or not guarantees else Fraction(exact.number(saved["alpha"], "alpha"))
    result = Result(
        instance,
        saved["status"],
        _field(saved, "method", str, ""),
        _field(saved, "requirement", str, ""),
        _field(saved, "reason", str),
        _field(saved, "evidence", dict, {}),
        guarantees or {},
        _field(saved, "objective", str),
        _field(saved, "optimal", bool),
        alpha,
        problem_of(instance).legend.bundles(
            read_allocation(problem_of(instance), _field(saved, "released", dict, {}), "released"), everyone=False
        )
        or None,
        payments and {agent: exact.number(payments.get(str(agent), 0), "payments") for agent in instance.agents},
    )
    return with_division(
        result, None if allocation is None else read_allocation(problem_of(instance), allocation, "allocation")
    )
