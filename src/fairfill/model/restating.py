"""A saved file has both what was said and the numbers that follow. If somebody has edited the numbers, they count."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from fairfill.base import InputError, listing
from fairfill.model.compiling import Numbers, compile_document
from fairfill.model.document import Document
from fairfill.model.document.plain import DEFAULTS, document_of_numbers, restate
from fairfill.model.document.saved import from_json
from fairfill.model.problem import Problem
from fairfill.model.statement import stated_of, written

_WORDING = ("title", "task", "currency", "rent", "agreed")


def reconciled(keys: dict[str, Any]) -> tuple[Numbers, Problem]:
    """An edited rule replaces the fact that it came from. Any other edit leaves the numbers, with the wording."""
    document, has_answers = from_json(keys["stated"])
    given = stated_of({key: value for key, value in keys.items() if key != "stated"})
    plain = document_of_numbers(given) if not has_answers else None
    if plain is not None:  # the numbers are the answers, so people and items may have been added to them
        document.resize(plain.people, plain.items)
        document.answers = plain.answers
    wanted = _with_whole_sets(written(given, with_table=has_answers))

    def differences(trial: Document) -> tuple[Numbers, Problem, list[str]]:
        problem = stated_of((numbers := compile_document(trial)).keys)
        found = _with_whole_sets(written(problem, with_table=has_answers))
        return numbers, problem, [key for key in wanted | found if not _same(wanted.get(key), found.get(key))]

    edited = ["the numbers"]
    with suppress(InputError):
        numbers, problem, edited = differences(document)
        if edited:
            trial = document.copy()
            for key in edited:
                restate(trial, key, _with_defaults(key, wanted.get(key), from_json(keys["stated"])[0], given))
            numbers, problem, still = differences(trial)
        if not edited or not set(still) - set(DEFAULTS):
            return numbers, problem
    numbers = compile_document(_bare(document, plain or document_of_numbers(given)))
    numbers.warn(
        f"{listing(edited)} no longer follow from `stated`, so they count as they are, and of `stated` only the "
        "wording is kept.",
        "To keep ranks, debts and the like, edit the table or a workbook from `convert`.",
    )
    return numbers, stated_of(numbers.keys)


def _with_whole_sets(keys: dict[str, Any]) -> dict[str, Any]:
    """Freezing one member freezes them all, and a saved file lists them all."""
    if "frozen" not in keys or "together" not in keys:
        return keys
    set_of = {item: members for members in keys["together"] for item in members}
    frozen = {
        agent: sorted({member for item in items for member in set_of.get(item, [item])}, key=str)
        for agent, items in keys["frozen"].items()
    }
    return keys | {"frozen": frozen}


def _same(first: Any, second: Any) -> bool:
    return bool(first == second or as_text(first) == as_text(second))


def as_text(value: Any) -> Any:
    """JSON turns a name that is a number into text, if it is a key."""
    if isinstance(value, dict):
        return {str(key): as_text(entry) for key, entry in value.items()}
    return [as_text(entry) for entry in value] if isinstance(value, list) else str(value)


def _with_defaults(key: str, entry: Any, saved: Document, given: Problem) -> Any:
    """Those who were added since it was saved take the number for all."""
    if key not in DEFAULTS or (usual := getattr(saved, DEFAULTS[key])) is None:
        return entry
    now, then = (given.legend.items, saved.items) if key.startswith("item") else (given.legend.agents, saved.people)
    known = {*map(str, then)}
    return {name: usual for name in now.all if str(name) not in known} | (entry or {})


def _bare(saved: Document, plain: Document) -> Document:
    for field in _WORDING:
        setattr(plain, field, getattr(saved, field))
    if saved.fair_to or saved.periods:
        return plain
    for key, field in DEFAULTS.items():
        role, about = field.replace("_", "-"), "item" if key.startswith("item") else "person"
        if about == "person" and getattr(plain, field) is None and plain.having(role):
            setattr(plain, field, getattr(saved, field))
    described = saved.copy()
    described.resize(plain.people, plain.items)
    for fact in described.having("description", "budget"):
        plain.add(fact.about, fact.role, fact.heading, fact.cells)
    return plain
