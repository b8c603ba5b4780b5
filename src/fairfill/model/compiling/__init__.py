"""From a document to the numbers that are solved on. Nothing else nets, lifts, scores or renumbers."""

from __future__ import annotations

from fairfill.base import InputError, listing
from fairfill.model.compiling import estate, limits, periods, rules, scoring
from fairfill.model.compiling.numbers import Numbers
from fairfill.model.compiling.swapping import swap_sides
from fairfill.model.document import Document

__all__ = ["Numbers", "compile_document"]


def compile_document(document: Document) -> Numbers:
    """The document is left as it is."""
    numbers = Numbers(document.tidied())
    _leave_out(numbers)
    steps = (
        scoring.score,
        estate.net_debts,
        rules.state_facts,
        estate.state_money,
        limits.state_limits,
        rules.state_defaults,
        rules.forbid_unwanted,
        estate.state_prices,
        estate.state_appraisals,
        periods.spread,
        rules.keep_earlier,
        rules.let_cancel,
        swap_sides,
    )
    for step in steps:
        step(numbers)
    return numbers


def _leave_out(numbers: Numbers) -> None:
    document = numbers.document
    if not (gone := set(document.without)):
        return
    people = [name for name in document.people if str(name) not in gone]
    if not people:
        raise InputError("--without leaves nobody. Keep at least one person.")
    numbers.document = document.copy()
    numbers.document.resize(people, [name for name in document.items if str(name) not in gone])
    freed = [item for item, who in document.lists("assigned").items() if item not in gone and gone & {*who}]
    again = f" Free again: {listing(freed, 40)}." * bool(freed)
    numbers.note(f"Left out: {listing(document.without, 40)}.{again}")
