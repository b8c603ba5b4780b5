"""A document as JSON, under the key `stated`, and the schema of the whole file."""

from __future__ import annotations

from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct

from fairfill.base import InputError, listing, quote, suggestion
from fairfill.model.document.answers import Answers
from fairfill.model.document.document import Case, Count, Document, Fact, named_by
from fairfill.model.document.kinds import KINDS, Amount
from fairfill.model.names import Names

Rows = dict[str, dict[str, Amount]]
Label = str | int
Lists = dict[str, list[Label]]
Counts = Count | dict[str, Count]
_LISTING = ("people", "items", "peers", "entries")


class Stated(Case, kw_only=True):
    """What the users said. The other keys follow from it."""

    answers: Rows | None = None  # left out if they are the numbers themselves
    second: Rows | None = None


class Limit(Struct, forbid_unknown_fields=True):
    """A bound on a sum over the pairs that are held."""

    name: str | None = None
    each: Literal["agent", "item"] | None = None
    agents: list[Label] | None = None
    items: list[Label] | dict[str, Amount] | None = None
    least: Amount | None = None
    most: Amount | None = None
    or_none: bool = False


class File(Struct, kw_only=True, forbid_unknown_fields=True, rename={"schema": "$schema"}):
    """A fairfill instance. It has exactly one of valuations, approvals and rankings."""

    schema: str = ""
    version: Annotated[int, Meta(ge=1, le=4)] = 4
    items: list[Label] = []
    valuations: Rows | list[list[Amount]] = {}
    approvals: Lists = {}
    rankings: Lists = {}
    frozen: Lists = {}
    forbidden: Lists = {}
    weights: dict[str, Amount] = {}
    item_capacities: Counts = {}
    agent_capacities: Counts = {}
    item_minimums: Counts = {}
    agent_minimums: Counts = {}
    item_conflicts: Lists = {}
    together: list[list[Label]] = []
    divisible: dict[str, Annotated[int, Meta(ge=1)]] = {}
    limits: list[Limit] = []
    priorities: dict[str, Amount] = {}
    on_top: list[Label] = []
    paid_first: list[Label] = []
    sale_prices: dict[str, Amount] = {}
    already_had: dict[str, Amount] = {}
    appraisals: dict[str, Amount] = {}
    equal_by: Literal["appraisals", "values"] | None = None
    stated: Stated | None = None


def schema() -> dict[str, Any]:
    one_kind = [{"required": [key]} for key in ("valuations", "approvals", "rankings")]
    whole = msgspec.json.schema(File)
    root = whole["$defs"].pop("File") | {"title": "fairfill instance", "oneOf": one_kind}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **root, "$defs": whole["$defs"]}


def _shared_fields(case: Case) -> dict[str, Any]:
    return {name: getattr(case, name) for name in Case.__struct_fields__}


def to_json(document: Document, with_answers: bool = True) -> dict[str, Any]:
    """Equal for documents that say the same."""

    def rows(answers: Answers) -> Rows:
        return answers.rows(document.people, document.items)

    fields = _shared_fields(document)
    fields["facts"] = [fact for fact in document.tidied().facts if fact.cells]
    second = None if document.second is None else rows(document.second)
    stated = Stated(**fields, answers=rows(document.answers) if with_answers else None, second=second)
    return dict(msgspec.to_builtins(stated, str_keys=True))


def from_json(given: object) -> tuple[Document, bool]:
    """Also returns whether it has answers of its own."""
    try:
        stated = msgspec.convert(given, Stated)
    except msgspec.ValidationError as error:
        raise InputError(f"stated: {error}. Correct it, or delete the key to keep the bare numbers.") from None
    people, items = Names(stated.people, "person"), Names(stated.items, "item")
    document = Document(**_shared_fields(stated), answers=Answers.of(stated.answers or {}, people, items))
    document.second = None if stated.second is None else Answers.of(stated.second, people, items)
    vet(document)
    return document, stated.answers is not None


def vet(document: Document) -> None:
    """What the types cannot say: that roles and names exist, and that ranks and grades are in range."""
    known = {"person": {*map(str, document.people)}, "item": {*map(str, document.items)}}

    def check(names: Any, side: str, place: str) -> None:
        for name in (name for name in names if name not in known[side]):
            raise InputError(f"{place}: unknown {side} {quote(name)}.{suggestion(name, known[side])}")

    for fact in document.facts:
        _vet_shape(fact)
        check(fact.cells, fact.about, fact.heading)
        if (side := named_by(fact)) and KINDS[fact.role].holds != "entries":
            check((name for names in fact.lists().values() for name in names), side, fact.heading)
    known["name"] = known["person"] | known["item"]
    check(document.without, "name", "without")
    cells, whole = document.answers.cells, document.answers.scale == 1 and document.answers.cells.dtype.kind in "iu"
    ungraded = document.scale == "grades" and not (whole and cells.max(initial=0) <= len(document.grades))
    if ungraded or (document.scale in ("ranks", "grades") and cells.min(initial=0) < 0):
        raise InputError(f"stated: the answers are {document.scale}, so each must be a place, counted from 1.")


def _vet_shape(fact: Fact) -> None:
    if fact.role not in KINDS or fact.about not in KINDS[fact.role].about:
        roles = listing((role for role, kind in KINDS.items() if fact.about in kind.about), len(KINDS), "or")
        raise InputError(f"{fact.heading}: {quote(fact.role)} is no role for each {fact.about}. Use {roles}.")
    listed = KINDS[fact.role].holds in _LISTING
    for name in (name for name, cell in fact.cells.items() if isinstance(cell, list) != listed):
        raise InputError(f"{fact.heading} of {quote(name)} must {'' if listed else 'not '}be a list.")
