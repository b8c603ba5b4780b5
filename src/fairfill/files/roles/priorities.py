"""Who is served first, from numbers, from words such as "senior", or from labels such as "Year 6"."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from fairfill.base import InputError, Number, exact, fold, quote
from fairfill.files import words
from fairfill.files.cells.marks import BLANK, is_no, is_yes
from fairfill.files.cells.numerals import numeral
from fairfill.files.roles import statements
from fairfill.files.roles.facts import Facts, RawFact
from fairfill.model.document import KINDS
from fairfill.model.notes import Setting

_NUMBERED = re.compile(r"\D*(\d{1,4})\D*")


def priority(lowest_first: bool | None) -> Callable[[Facts, RawFact], None]:
    """With None the heading decides: 1 is first under "Priority", and last under "Year"."""

    def state(facts: Facts, fact: RawFact) -> None:
        heading, filled = fact.part.heading, {i: fold(x) for i, x in enumerate(fact.cells) if fold(x) not in BLANK}
        numeric = all(numeral(fact.cells[i]) for i in filled)
        numbered = {i: int(found[1]) for i, cell in filled.items() if (found := _NUMBERED.fullmatch(cell))}
        worded = not numeric and len(numbered) < len(filled)
        if not (levels := facts.numbers(fact) if numeric else _levels(fact, filled) if worded else {**numbered}):
            return
        counting_up = not worded and words.mentions("first-is-one", heading) and "highest" not in fold(heading)
        rising = counting_up if lowest_first is None else lowest_first
        order = sorted(set(levels.values()), reverse=rising)
        as_they_are = (
            numeric and not rising and (len(levels) == len(fact.cells) or order[0] > 0 or lowest_first is False)
        )
        places = {level: k for k, level in enumerate(order, 1)}
        cells = {str(fact.subjects[i]): exact.for_json(x if as_they_are else places[x]) for i, x in levels.items()}
        if not as_they_are:
            statements.fact(facts, fact._replace(part=replace(fact.part, role="description")))
        facts.draft.document.add("person", "priority", heading if as_they_are else KINDS["priority"].heading, {**cells})
        first, last = (next(fact.cells[i] for i in levels if levels[i] == order[end]) for end in (-1, 0))
        turned = Setting("role", f"{heading or fact.part.place}={'highest' if rising else 'lowest'}-first")
        blanks = ", and those with none after them" * (
            len(levels) < len(fact.cells) and (not as_they_are or order[0] > 0)
        )
        facts.draft.note(
            f"In {fact.part}, {quote(first.strip())} is served first and {quote(last.strip())} last{blanks}.",
            f"{turned} turns that round.",
        )

    return state


def _levels(fact: RawFact, filled: dict[int, str]) -> dict[int, Number]:
    known, levels = words.entries("cells", "seniority"), dict[int, Number]()
    for i, cell in filled.items():
        if not (words.plain(cell) in known or is_yes(cell) or is_no(cell)):
            raise InputError(f"{fact.where(i)}: {quote(cell)} is no priority. Use numbers, or high, medium and low.")
        levels[i] = known.index(words.plain(cell)) if words.plain(cell) in known else is_yes(cell) * len(known)
    return levels
