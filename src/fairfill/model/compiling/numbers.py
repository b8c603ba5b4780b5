"""What a document comes to: the keys that an instance takes, and the way back to what was said."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from fairfill.base import Array, Number
from fairfill.model.document import Answers, Document
from fairfill.model.names import Name
from fairfill.model.notes import Note
from fairfill.model.tables import Scaled


class Occurrence(NamedTuple):
    item: str  # under its own name
    period: str
    row: str  # the document's item, whose name has the date too if it has one


@dataclass
class Numbers:
    stated: Document
    document: Document = field(init=False)  # less those who have dropped out
    kind: str = "valuations"
    table: Answers = field(default_factory=lambda: Answers.none(0, 0))  # for rankings, each row is an order
    agents: list[Name] = field(default_factory=list)
    items: list[Name] = field(default_factory=list)
    rules: dict[str, Any] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    appraised: dict[str, Number] = field(default_factory=dict)  # less what is owed, and below 0 for a debt
    filled: Array | None = None  # [person, item]: where a cost was missing, and the others' stands in
    periods: list[str] = field(default_factory=list)
    occurrences: dict[str, Occurrence] = field(default_factory=dict)
    done_by_leavers: dict[str, list[str]] = field(default_factory=dict)  # past occurrences, with who had them and left

    def __post_init__(self) -> None:
        self.document = self.stated

    @property
    def keys(self) -> dict[str, Any]:
        table = self.table
        given = Scaled(self.agents, table.cells, table.scale, table.listed)
        return {"items": self.items, self.kind: given} | {key: rule for key, rule in self.rules.items() if _says(rule)}

    def note(self, text: str, advice: str = "", of_values: bool = False) -> None:
        self.notes.append(Note("detail", text, advice, of_values))

    def warn(self, text: str, advice: str = "", of_values: bool = False) -> None:
        self.notes.append(Note("warning", text, advice, of_values))

    def add_pair(self, key: str, first: str, second: str) -> None:
        self.rules.setdefault(key, {}).setdefault(first, []).append(second)

    def add_limit(self, **entry: Any) -> None:
        self.rules.setdefault("limits", []).append(entry)

    def columns(self, items: Any) -> list[int]:
        place = {str(name): g for g, name in enumerate(self.items)}
        return [place[item] for item in items]

    def editable_table(self) -> Answers:
        """Dense, exact, and no longer the document's own array."""
        table = self.table.dense().exactly()
        self.table = Answers(np.array(table.cells), table.scale)
        return self.table


def _says(rule: object) -> bool:
    return not isinstance(rule, dict | list) or bool(rule)
