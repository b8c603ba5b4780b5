"""How the cells of each role go into the document."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from fairfill.base import InputError, exact, fold, listing, quote, tidy
from fairfill.files import words
from fairfill.files.cells.marks import BLANK, is_no, is_yes
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft
from fairfill.files.roles.facts import Fact, Facts
from fairfill.files.roles.mentions import GIVEN_TO, mentioned, named_in

Statement = Callable[[Facts, Fact], None]
_DESCRIBED = 5000  # items up to which descriptions are kept, for forms and reports


def pairs(key: str) -> Statement:
    """Each cell lists the people of an item, or the items of a person."""

    def state(facts: Facts, fact: Fact) -> None:
        draft, of_items, short = facts.draft, fact.subjects.noun == "item", dict[str, str]()
        others = facts.people if of_items else facts.items
        for k, cell in enumerate(fact.cells):
            with draft.going_on():
                for text, index in dict.fromkeys(mentioned(cell, others)) if cell else ():
                    place = f"{fact.where(k)}, for {quote(fact.subjects[k])}"
                    other = others[others.find(text, place) if index is None else index]
                    agent, item = (other, fact.subjects[k]) if of_items else (fact.subjects[k], other)
                    if item not in draft.document.get(key, {}).get(agent, ()):
                        draft.add(key, agent, item)
                    short |= {text: other} if fold(text) != fold(other) else {}
        if short:
            draft.note(f"Took {listing((f'{quote(text)} as {name}' for text, name in short.items()), most=20)}.")

    return state


def promises(facts: Facts, fact: Fact) -> None:
    """Among other remarks, those that give the item to one of the people."""

    def gives(cell: str) -> bool:
        return bool(GIVEN_TO.fullmatch(tidy(cell))) and all(i is not None for _, i in mentioned(cell, facts.people))

    pairs("frozen")(facts, fact._replace(cells=[cell if gives(cell) else "" for cell in fact.cells]))


def counts(key: str) -> Statement:
    def state(facts: Facts, fact: Fact) -> None:
        for k, value in facts.numbers(fact).items():
            name, stated = fact.subjects[k], facts.draft.document.setdefault(key, {})
            if value < 0 or value.denominator != 1:
                raise InputError(f"{fact.where(k)}: {quote(name)} needs a whole number, not {exact.spell(value)}.")
            if stated.setdefault(name, value) != value:
                raise InputError(f"{fact.where(k)} disagrees with another cell about {quote(name)}. Keep one.")

    return state


def shares(facts: Facts, fact: Fact) -> None:
    values = facts.numbers(fact)
    for k, name in enumerate(fact.subjects.all if values else ()):
        if k not in values:
            raise InputError(f"{fact.where(k)}: {quote(name)} has no share. Give everyone a share, or nobody.")
        if values[k] <= 0:
            raise InputError(f"{fact.where(k)}: {quote(name)} needs a share above 0, not {exact.spell(values[k])}.")
        facts.draft.document.setdefault("weights", {})[name] = values[k]


def divisible(facts: Facts, fact: Fact) -> None:
    """A number of parts, or "yes" for money."""
    worded = {k: fold(cell) for k, cell in enumerate(fact.cells) if cell.strip() and not numeral(cell)}
    for k, word in worded.items():
        money = facts.draft.money[fact.subjects[k]] = is_yes(word) or words.is_money(word)
        if not money and not is_no(word) and word not in BLANK:
            raise InputError(f'{fact.where(k)}: {quote(word)} is no number of parts. Type one, or "yes" for money.')
    counts("divisible")(facts, fact._replace(cells=["" if k in worded else x for k, x in enumerate(fact.cells)]))


def labelled(fact: Fact, several: bool = False) -> dict[str, list[int]]:
    """The subjects under each label, in its first spelling. With `several`, semicolons part a cell's labels."""
    groups: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for k, cell in enumerate(fact.cells):
        for label in dict.fromkeys(map(tidy, re.split("[;\n]", cell) if several else [cell])):
            if not words.names_nobody(label):
                groups.setdefault(spellings.setdefault(fold(label), label), []).append(k)
    return groups


def sets(facts: Facts, fact: Fact) -> None:
    for label, members in labelled(fact).items():
        if is_yes(fold(label)):
            place = fact.where(members[0])
            raise InputError(f"{place}: {quote(label)} does not say which set. Give the items of each set one label.")
        if len(members) > 1:
            facts.draft.document.setdefault("together", []).append([facts.items[g] for g in members])


def clashes(facts: Facts, fact: Fact) -> None:
    for g, cell in enumerate(fact.cells):
        for h in named_in(cell, facts.items, fact.where(g)) if cell else ():
            if g != h:
                facts.draft.add("item_conflicts", facts.items[g], facts.items[h])


def description(facts: Facts, fact: Fact) -> None:
    """For forms. A bare number that is no appraisal might be somebody's value, and is left out."""
    if fact.subjects.noun != "item" or len(fact.subjects) > _DESCRIBED:
        return
    if fact.part.role == "appraisal" and (fact.shared or "appraisals" not in facts.draft.details):
        with suppress(InputError):  # one that is no number is only shown
            quiet = replace(facts, draft=Draft(facts.draft.options))
            facts.draft.details["appraisals"] = {fact.subjects[g]: x for g, x in quiet.numbers(fact).items()}
        facts.draft.details["stand_in_values"] = fact.shared
    heading = "" if words.hint(fact.part.heading) == "description" else fact.part.heading
    for item, cell in zip(fact.subjects.all, fact.cells, strict=True):
        if cell.strip() and (fact.part.role == "appraisal" or not numeral(cell)):
            facts.draft.about.setdefault(str(item), []).append(f"{heading}: {tidy(cell)}".removeprefix(": "))
