"""A document as the page's editable table."""

from collections.abc import Mapping
from typing import Any

import msgspec

from fairfill.base import exact
from fairfill.files.cells.numerals import typed
from fairfill.files.limits_table import row_of
from fairfill.files.tabular.cells import Written, answer_table, fact_cells
from fairfill.model.document import Answers, Document
from fairfill.web.columns import AMOUNTS, DEFAULTS, PAIRS, SIDES, SWITCHES, WORDS, columns_of
from fairfill.web.refusal import Json


def table_of(document: Document, unread: Mapping[tuple[str, str], str] | None = None) -> Json:
    """`unread` has the cells that were no numbers, under their person and item, to be mended on the page."""
    people: list[Json] = [{"name": str(name), "share": "", "load": ""} for name in document.people]
    items: list[Json] = [
        {"name": str(name), "values": values, "copies": "", "assigned": [], "forbidden": [], "seen": str(name)}
        for name, values in zip(document.items, _by_item(document, document.answers), strict=True)
    ]
    table: Json = {"kind": _kind(document), "people": people, "items": items} | _settings(document)
    place, rows = {person["name"]: i for i, person in enumerate(people)}, {item["name"]: item for item in items}
    columns = columns_of(document)
    for fact, column in zip(document.facts, columns, strict=True):
        if fact.role in PAIRS:
            for item, names in fact.lists().items():
                rows[item][fact.role] = sorted({*rows[item][fact.role], *map(place.__getitem__, names)})
            continue
        lines = table[SIDES[fact.about]]
        for line, cell in zip(lines, fact_cells(fact, document.names(fact.about).all), strict=True):
            line[column.field] = as_typed(cell)
    for row, scores in zip(items, _by_item(document, document.second), strict=True) if document.second else ():
        row["second"] = scores
    for (person, item), text in (unread or {}).items():
        if person in place and item in rows:
            rows[item]["values"][place[person]] = text
    declared = {(column.about, column.field): column._asdict() for column in columns}
    return table | {"facts": list(declared.values())}


def as_typed(cell: Written) -> str:
    return cell if isinstance(cell, str) else typed(cell)


def _by_item(document: Document, answers: Answers) -> list[list[str]]:
    table = answer_table(document, answers)
    spelled = {cell: as_typed(cell) for cell in {cell for row in table for cell in row}}
    return [[spelled[row[g]] for row in table] for g in range(len(document.items))]


def _kind(document: Document) -> str:
    return document.scale if document.scale in ("ranks", "ticks") else "chores" if document.chores else "values"


def _settings(document: Document) -> Json:
    def amount(cell: object) -> str:
        return typed(exact.number(cell, ""))

    settings: dict[str, Any] = {name: getattr(document, name) for name in (*SWITCHES, "stand_in", "without")}
    for names, spell in (WORDS, str), (AMOUNTS, amount):
        settings |= {name: spell(cell) for name in names if (cell := getattr(document, name)) is not None}
    defaults: dict[str, Json] = {}
    for (side, field), name in DEFAULTS.items():
        if (usual := getattr(document, name)) is not None:
            defaults.setdefault(side, {})[field] = str(usual)
    settings |= {
        "defaults": defaults,
        "scale": document.scale in ("scores", "grades") and document.scale,
        "unwanted": document.chores and _kind(document) != "chores",
        "grades": [[word, amount(score)] for word, score in document.grades.items()],
        "blank_score": document.blank_score and amount(document.blank_score),
        "periods": "; ".join(document.periods) + ";" * (len(document.periods) == 1),
        "limits": list(map(row_of, document.limits)),
        "agreed": document.agreed and msgspec.to_builtins(document.agreed, str_keys=True),
    }
    always = {"task": "courses" if document.task == "places" else document.task, "currency": document.currency or ""}
    return always | {name: setting for name, setting in settings.items() if setting}
