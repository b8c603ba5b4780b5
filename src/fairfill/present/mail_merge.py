"""A table with one row for each person, for writing to them all."""

from __future__ import annotations

from fairfill.base import InputError
from fairfill.model.amounts import in_whole_cents
from fairfill.model.outcome import Outcome
from fairfill.present.cover import Cover
from fairfill.present.lots import described, labelled
from fairfill.present.tasks.rota import people_table


def person_rows(result: Outcome, cover: Cover) -> list[list[str]]:
    if result.allocation is None:
        raise InputError("There is no division to write.")
    about, paid = described(result.instance, cover), in_whole_cents(result.payments or {})
    if result.schedule is None:
        lots = labelled(result.instance, result.allocation, result.parts or {})
        header, rows = ["Name", "Gets"], [[str(name), "; ".join(lot.values())] for name, lot in lots.items()]
    else:
        header, rows = people_table(result)
    payments = [[cover.payment(amount)] for amount in paid.values()] or [[]] * len(rows)
    rows = [
        [name, *(cells.get(name, "") for cells in about.values()), *rest, *payment]
        for (name, *rest), payment in zip(rows, payments, strict=True)
        if cover.person in (None, name)
    ]
    return [[header[0], *about, *header[1:], *["Payment"] * bool(paid)], *rows]
