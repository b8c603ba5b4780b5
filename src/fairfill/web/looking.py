"""What the rows that were typed suggest, as a sheet's rows would: money, debts and what they stay with."""

from fairfill.base import quote
from fairfill.files import estates
from fairfill.model.document import Document
from fairfill.model.document.kinds import spelled
from fairfill.web import table
from fairfill.web.refusal import Json
from fairfill.web.typed import Typed

_SUGGESTED = ("divisible", "debt", "tie", "paid-first")


def suggestions(given: Json) -> list[Json]:
    """For each row that has not been `seen` under its present name: the cells to fill in, and why."""
    draft = table.read(typed := Typed.of(given))
    names, before = typed.names("item"), draft.document.copy()
    rows = zip(names, typed.texts("item", "name"), typed.texts("item", "seen"), strict=True)
    estates.suggest(draft, {name for name, as_typed, seen in rows if seen != as_typed})
    fields = {column.role: column.field for column in reversed(typed.columns) if column.about == "item"}
    found = []
    for row, name in zip(typed.places["item"], names, strict=True):
        if cells := _new_cells(before, draft.document, name):
            typed_cells = {fields[role]: text for role, text in cells.items()}
            found.append({"item": row, "name": name, "cells": typed_cells, "text": _sentence(name, cells)})
    return found


def _new_cells(before: Document, after: Document, item: str) -> dict[str, str]:
    roles = (role for role in _SUGGESTED if item in after.cells(role) and item not in before.cells(role))
    return {role: spelled(after.cells(role)[item]) for role in roles}


def _sentence(item: str, cells: dict[str, str]) -> str:
    if "divisible" in cells:
        return f"{quote(item)} is taken as money, which divides to the cent."
    stays = f" that stays with {quote(cells['tie'])}" if "tie" in cells else ""
    return f"{quote(item)} is taken as a debt{stays}{' that is paid from the money first' * ('paid-first' in cells)}."
