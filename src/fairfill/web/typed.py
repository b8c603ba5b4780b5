"""The shape of the page's table, which comes from a browser and may hold anything."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import msgspec
from msgspec import Struct

from fairfill.base import InputError, fold, quote, tidy
from fairfill.model.document import KINDS, About, Division
from fairfill.web.columns import PAIRS, SIDES, USUAL, Column
from fairfill.web.refusal import Json, Refusal

_MISSHAPEN = "The table does not have the shape that docs/page.md describes"


class Cell(NamedTuple):
    field: str
    item: int | None = None
    person: int | None = None


class CellError(Refusal):
    def __init__(self, message: str, cell: Cell) -> None:
        super().__init__(message, {"cell": cell._asdict()})


class _Item(Struct):
    name: str
    values: list[str]
    assigned: list[int]
    forbidden: list[int]
    second: list[str] = []


class _Declared(Struct):
    about: About
    field: str
    role: str
    heading: str


class Shape(Struct):
    kind: Literal["values", "chores", "ticks", "ranks"]
    people: list[dict[str, str]]
    items: list[_Item]
    facts: list[_Declared] = []
    limits: list[dict[str, str | int]] | None = None
    defaults: dict[str, dict[str, str]] = {}
    grades: list[tuple[str, str]] | dict[str, str] | None = None  # until version 4, the word for each score
    scale: Literal["scores", "grades"] | None = None
    stand_in: Literal["appraisal", "one"] | None = None
    without: list[str] = []
    agreed: Division | None = None


@dataclass(frozen=True)
class Typed:
    """A table of the right shape. Rows and columns that are wholly empty are left out."""

    given: Json
    shape: Shape
    columns: list[Column]
    places: dict[About, list[int]]  # of the people and items that take part

    @classmethod
    def of(cls, given: Any) -> Typed:
        try:
            shape = msgspec.convert(given, Shape)
        except msgspec.ValidationError as error:
            raise InputError(f"{_MISSHAPEN}: {error}.") from None
        declared = {(each.about, each.field): Column(*msgspec.structs.astuple(each)) for each in shape.facts}
        columns = [*declared.values(), *(column for column in USUAL if column[:2] not in declared)]
        _vet(given, shape, columns)
        rows = [g for g, item in enumerate(shape.items) if item.name.strip() or any(item.values) or item.assigned]
        used = {
            i for g in rows for i, x in enumerate(shape.items[g].values) if x.strip() or i in shape.items[g].assigned
        }
        people = [i for i, person in enumerate(shape.people) if person["name"].strip() or i in used]
        if not people:
            raise CellError("Type the name of each person who takes part.", Cell("name", person=0))
        if not rows:
            raise CellError("Type the name of each item to divide.", Cell("name", item=0))
        return cls(given, shape, columns, {"item": rows, "person": people})

    def cell(self, about: About, field: str, k: int) -> Cell:
        """Of the k-th who takes part."""
        return Cell(field, item=self.places[about][k]) if about == "item" else Cell(field, person=self.places[about][k])

    def texts(self, about: About, field: str) -> list[str]:
        return [self.given[SIDES[about]][k].get(field, "") for k in self.places[about]]

    def setting(self, name: str) -> str:
        return str(self.given.get(name) or "").strip()

    def names(self, about: About) -> list[str]:
        seen: dict[str, str] = {}
        for k, text in enumerate(self.texts(about, "name")):
            if not (key := fold(text)):
                raise CellError(f"This {about} needs a name.", self.cell(about, "name", k))
            if key in seen:
                complaint = f"Another {about} is called {quote(seen[key])} too. Make the names differ."
                raise CellError(complaint, self.cell(about, "name", k))
            seen[key] = tidy(text)
        return list(seen.values())


def _vet(given: Json, shape: Shape, columns: list[Column]) -> None:
    n, worded = len(shape.people), [c.field for c in columns if c.about == "item" and c.field not in PAIRS]
    sound = (
        all("name" in person for person in shape.people),
        all(len(item.values) == n >= len(item.second) for item in shape.items),
        all(0 <= i < n for item in shape.items for i in item.assigned + item.forbidden),
        all(isinstance(item.get(field, ""), str) for item in given["items"] for field in worded),
        all(c.role in KINDS and c.about in KINDS[c.role].about for c in columns),
        all(c.role == c.field for c in columns if c.role in PAIRS or c.field in PAIRS),
    )
    if not all(sound):
        raise InputError(f"{_MISSHAPEN}.")
