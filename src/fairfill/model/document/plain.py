"""The document of an instance that was given as bare numbers. Its arrays are shared, and not copied."""

from __future__ import annotations

from typing import Any

import numpy as np

from fairfill.base import exact
from fairfill.model.document.answers import Answers
from fairfill.model.document.document import Document, StatedLimit
from fairfill.model.document.kinds import KINDS, YES, About, Cell
from fairfill.model.preferences import Approvals, Rankings
from fairfill.model.problem import Problem
from fairfill.model.scores import Scores, SparseScores

# The roles of the facts that each key comes from.
ROLES_OF_KEYS = {kind.key: role for role, kind in KINDS.items() if kind.key} | {
    "frozen": "assigned",
    "forbidden": "forbidden",
    "item_conflicts": "clashes",
    "together": "set",
    "divisible": "divisible",
    "on_top": "on-top",
    "paid_first": "paid-first",
    "sale_prices": "sale-price",
    "already_had": "already-had",
    "appraisals": "appraisal",
}
DEFAULTS = {
    "item_capacities": "copies",
    "item_minimums": "min_copies",
    "agent_capacities": "load",
    "agent_minimums": "min_load",
}


def answers_of(stated: Problem) -> Document:
    """Without the rules."""
    legend = stated.legend
    document = Document(people=list(legend.agents.all), items=list(legend.items.all))
    given = stated.preferences
    if isinstance(given, Approvals):
        document.scale, document.answers = "ticks", Answers(np.ones(len(given.liked), np.int64), 1, given.liked)
    elif isinstance(given, Rankings):
        document.scale, document.answers = "ranks", Answers(given.place + 1)
    elif isinstance(given, SparseScores):
        chores = not given.goods  # there a blank would be filled in, and here a missing entry is 0
        answers = Answers.of_sparse(given, legend.scale)
        document.answers = Answers(answers.dense().cells, answers.scale) if chores else answers
    else:
        document.answers = Answers(given.cells) if isinstance(given, Scores) else Answers(given.table, legend.scale)
    return document


def document_of_numbers(stated: Problem) -> Document:
    document, legend = answers_of(stated), stated.legend
    written = {rule.key: rule.write(legend) for rule in stated.rules}
    for key, entry in ({"frozen": legend.bundles(stated.frozen, everyone=False)} | written).items():
        restate(document, key, entry)
    document.equal_by = written["equal_by"] or ("values" if written["appraisals"] else None)
    return document


def restate(document: Document, key: str, entry: Any) -> None:
    """Put one key of the numbers, as a rule writes it, in place of the fact that it came from."""
    if key == "limits":
        document.limits = [_stated_limit(limit, document) for limit in entry or ()]
    if key not in ROLES_OF_KEYS:
        return
    role, entry = ROLES_OF_KEYS[key], entry or {}
    about: About = KINDS[role].about[0]
    heading = next((fact.heading for fact in document.having(role)), "")
    document.facts = [fact for fact in document.facts if fact.role != role]
    if key in ("frozen", "forbidden"):
        document.pair(role, ((person, item) for person, items in entry.items() for item in items), heading)
        return
    cells = _cells(key, entry, document)
    if key in DEFAULTS:
        alike = len(cells) == len(document.names(about)) and len({*map(str, cells.values())}) == 1
        setattr(document, DEFAULTS[key], next(iter(cells.values())) if alike else None)
        cells = {} if alike else cells
    if key == "item_minimums" and document.min_copies and document.copies is None and not document.having("copies"):
        document.copies = 1  # or the minimum would stand for it
    if cells:
        document.add(about, role, heading, cells)


def _cells(key: str, entry: Any, document: Document) -> dict[str, Cell]:
    if key == "together":
        return {str(item): f"Set {k}" for k, members in enumerate(entry, 1) for item in members}
    if isinstance(entry, list):
        return dict.fromkeys(map(str, entry), YES)
    if key == "weights" and entry:
        entry = dict.fromkeys(document.people, 1) | entry
    if key == "already_had" and document.chores:
        entry = {name: exact.for_json(-exact.number(had, key)) for name, had in entry.items()}
    return {str(name): list(map(str, cell)) if isinstance(cell, list) else cell for name, cell in entry.items()}


def _stated_limit(limit: dict[str, Any], document: Document) -> StatedLimit:
    """Bare numbers count no parts, as the contract has it, so beside divisible items the whole ones are listed."""
    items, divisible = limit.get("items"), document.cells("divisible")
    items = [item for item in document.items if str(item) not in divisible] if items is None and divisible else items
    return StatedLimit(
        name=limit.get("name", ""),
        each=limit.get("each"),
        people=list(map(str, limit["agents"])) if "agents" in limit else None,
        items=None if items is None else list(map(str, items)),
        sizes={str(item): size for item, size in items.items()} if isinstance(items, dict) else {},
        least=limit.get("least"),
        most=limit.get("most"),
        or_none=limit.get("or_none", False),
    )
