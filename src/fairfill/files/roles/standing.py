"""The roles that say where someone stands, or what is owed and what could be sold."""

from __future__ import annotations

import re
from collections.abc import Callable

from fairfill.base import InputError, Number, exact, fold, quote
from fairfill.files import words
from fairfill.files.cells.marks import BLANK, is_no, is_yes
from fairfill.files.cells.numerals import numeral
from fairfill.files.roles.facts import Fact, Facts
from fairfill.model.notes import Setting


def priority(lowest_first: bool | None) -> Callable[[Facts, Fact], None]:
    """With None the heading decides: 1 is first under "Priority", and last under "Year"."""

    def state(facts: Facts, fact: Fact) -> None:
        heading, worded = fact.part.heading, any(fold(x) not in BLANK and not numeral(x) for x in fact.cells)
        if not (levels := _levels(fact) if worded else facts.numbers(fact)):
            return
        counting_up = not worded and words.mentions("first-is-one", heading) and "highest" not in fold(heading)
        rising = counting_up if lowest_first is None else lowest_first
        order = sorted(set(levels.values()), reverse=rising)
        as_they_are = not rising and not worded and (len(levels) == len(fact.cells) or order[0] > 0)
        places = {level: k for k, level in enumerate(order, 1)}
        facts.draft.document["priorities"] = {
            facts.people[i]: x if as_they_are else places[x] for i, x in levels.items()
        }
        first, last = (next(fact.cells[i] for i in levels if levels[i] == order[end]) for end in (-1, 0))
        turned = Setting("role", f"{heading or fact.part.place}={'highest' if rising else 'lowest'}-first")
        blanks = ", and those with none after them" * (len(levels) < len(fact.cells))
        facts.draft.note(
            f"In {fact.part}, {quote(first.strip())} is served first and {quote(last.strip())} last{blanks}.",
            f"{turned} turns that round.",
        )

    return state


def _levels(fact: Fact) -> dict[int, Number]:
    known, levels = words.entries("cells", "seniority"), dict[int, Number]()
    for i, cell in ((i, fold(cell)) for i, cell in enumerate(fact.cells) if fold(cell) not in BLANK):
        if not (words.plain(cell) in known or is_yes(cell) or is_no(cell)):
            raise InputError(f"{fact.where(i)}: {quote(cell)} is no priority. Use numbers, or high, medium and low.")
        levels[i] = known.index(words.plain(cell)) if words.plain(cell) in known else is_yes(cell) * len(known)
    return levels


def already_had(facts: Facts, fact: Fact) -> None:
    sign = -1 if facts.draft.signed or facts.draft.options.chores else 1
    facts.draft.document["already_had"] = {facts.people[i]: sign * x for i, x in facts.numbers(fact).items()}


def rent(facts: Facts, fact: Fact) -> None:
    if len(amounts := set(facts.numbers(fact).values())) != 1 or min(amounts) < 0:
        raise InputError(
            f"{fact.part} must give the one rent that they pay between them. Type the same amount in each."
        )
    facts.draft.details["rent"] = amounts.pop()


def on_top(facts: Facts, fact: Fact) -> None:
    listed = facts.draft.document.setdefault("on_top", [])
    facts.draft.details["bequests_chosen"] = True
    for g, word in enumerate(map(fold, fact.cells)):
        if is_yes(word) or words.is_a("separate", word):
            listed.append(facts.items[g])
        elif not (word in BLANK or is_no(word) or words.is_a("shared", word)):
            raise InputError(f'{fact.where(g)}: does {quote(word)} come on top of a share? Type "yes" or "no".')


def paid_first(facts: Facts, fact: Fact) -> None:
    listed = facts.draft.document.setdefault("paid_first", [])
    for g, word in enumerate(map(fold, fact.cells)):
        if not (is_yes(word) or is_no(word) or word in BLANK):
            raise InputError(
                f'{fact.where(g)}: is {quote(facts.items[g])} paid from the money first? Type "yes" or "no".'
            )
        listed += [facts.items[g]] * is_yes(word)


def sale_prices(facts: Facts, fact: Fact) -> None:
    for g, price in facts.numbers(fact).items():
        if price < 0:
            raise InputError(
                f"{fact.where(g)}: a sale price of {exact.spell(price)}. Give 0 or more, or leave it empty."
            )
        facts.draft.document.setdefault("sale_prices", {})[facts.items[g]] = price


def owed(facts: Facts, fact: Fact) -> None:
    shared = [other.part for other in facts.listed if other.part.role == "appraisal" and other.shared]
    if shared and re.match(r"(?i)net|equity", shared[0].heading):
        facts.draft.note(f"What is owed is taken to be in {shared[0]} already.")
    else:
        facts.draft.owed |= {facts.items[g]: max(x, -x) for g, x in facts.numbers(fact).items() if x}
