"""What people are asked about. It holds nobody's values, so no form made from it can."""

from __future__ import annotations

import functools
import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from fairfill.base import InputError, exact, listing, quote
from fairfill.base.exact import in_cents, with_currency
from fairfill.files import words
from fairfill.files.cells.numerals import numeral
from fairfill.model import Instance, problem_of
from fairfill.model.amounts import money_in
from fairfill.model.document import Document
from fairfill.model.document.kinds import spelled
from fairfill.model.instance import instance_of, stated_problem
from fairfill.model.rules import Divisible, OnTop, Together

MOST_ITEMS, MOST_PEOPLE = 2000, 1000  # nobody fills in a longer form, or collects more by hand
MOST_POINTS = 10**9
_MARK_DIGITS = 16


class Entry(NamedTuple):
    name: str
    about: str  # its description and appraisal
    facts: list[str]  # "Already promised to Maya", and the like


@dataclass(frozen=True)
class Inventory:
    people: list[str]
    entries: list[Entry]  # the items that are asked about
    money: dict[str, str]  # the items that are not, with their amounts
    barred: Mapping[str, Sequence[str]]  # items that a person may not have, and is not asked about
    chores: bool
    currency: str | None
    debts: Mapping[str, str] = field(default_factory=dict)  # with their amounts, which nobody is asked to value
    appraisals: Mapping[str, float] = field(default_factory=dict)  # for querying a slip
    title: str | None = None
    on_top: Sequence[str] = ()
    earlier_wordings: Sequence[list[Entry]] = ()  # the same list, as the forms of releases 0.2.0 and 0.3.0 put it

    @cached_property
    def mark(self) -> str:
        """Changes with anything that could change an answer. The amount of money, and who else is asked, could not."""
        return self._digest(self.entries)

    @cached_property
    def marks(self) -> set[str]:
        return {self.mark, *map(self._digest, self.earlier_wordings)}

    def _digest(self, entries: list[Entry]) -> str:
        return hashlib.sha256(json.dumps([self.chores, sorted(entries)]).encode()).hexdigest()[:_MARK_DIGITS]

    def respelled(self, earlier: Mapping[str, str]) -> Inventory:
        """With some items under their `earlier` names."""

        def fact(text: str) -> str:
            return functools.reduce(lambda text, names: text.replace(*names), earlier.items(), text)

        def renamed(entries: list[Entry]) -> list[Entry]:
            return [Entry(earlier.get(x.name, x.name), x.about, list(map(fact, x.facts))) for x in entries]

        return replace(self, entries=renamed(self.entries), earlier_wordings=list(map(renamed, self.earlier_wordings)))

    def asked(self, person: str) -> list[Entry]:
        barred = set(self.barred.get(person, ()))
        return [entry for entry in self.entries if entry.name not in barred and entry.name not in self.debts]

    def vet(self, points: int | None) -> None:
        if len(self.entries) > MOST_ITEMS or len(self.people) > MOST_PEOPLE:
            raise InputError(f"Forms are for up to {MOST_PEOPLE:,} people and {MOST_ITEMS:,} items. Split the list.")
        if not self.entries:
            raise InputError("There is nothing to ask about. List the items first.")
        if points is not None and (type(points) is not int or not 1 <= points <= MOST_POINTS):
            raise InputError(f"The points are {quote(points)}. Give a whole number, such as 100 or 1000.")
        if points is not None and self.money and not any(entry.name in self.appraisals for entry in self.entries):
            raise InputError(
                f"Points cannot be weighed against money, such as {listing(map(quote, self.money))}. "
                "Add the items' appraisals, ask for values in money, or divide the money apart."
            )


def inventory_of(document: Document, as_typed: Mapping[str, list[str]] | None = None) -> Inventory:
    """Each item is asked about once, and gross: a rota's periods and what is owed are left for later."""
    unasked = ("paid-first", "tie", "date", "periods", "away", "kept")
    plain = document.copy(periods=[], per_period=None, repeat=None, rest=None, fair_to=None, only_wanted=False)
    plain.facts = [fact for fact in plain.facts if fact.role not in unasked]
    instance = instance_of(plain)
    problem, stated = problem_of(instance), stated_problem(instance)
    chores = document.chores or (not problem.goods and problem.has_table and bool(problem.values.max() <= 0))
    facts, money = _facts(instance, chores)
    on_top, owed = list(map(str, stated.rule(OnTop).write(stated.legend))), document.numbers("owed")

    def entries(about: Mapping[str, str], more: Mapping[str, list[str]]) -> list[Entry]:
        return [Entry(g, about.get(g, ""), facts[g] + more.get(g, [])) for g in facts if g not in money]

    more = {item: ["It comes on top of that share"] for item in on_top}
    for item, amount in owed.items():
        more.setdefault(item, []).append(
            f"{in_cents(amount)} is owed on it. Value it as if nothing were: that comes off later"
        )
    described = _descriptions(document, ("description", "group"))
    wordings = described, {item: "; ".join(lines) for item, lines in (as_typed or {}).items()}
    forbidden = stated.legend.bundles(stated.forbidden, everyone=False)
    return Inventory(
        list(map(str, instance.agents)),
        entries(_descriptions(document, ("description", "group", "appraisal")), more),
        money,
        {str(agent): list(map(str, items)) for agent, items in forbidden.items()},
        chores,
        document.currency,
        {} if chores else _debts(instance),
        {item: float(amount) for item, amount in document.numbers("appraisal").items()},
        document.title,
        on_top,
        [entries(about, {}) for about in wordings],
    )


def _descriptions(document: Document, roles: tuple[str, ...]) -> dict[str, str]:
    """A bare number that is no appraisal might be somebody's value, and is left out."""
    lines: dict[str, list[str]] = {}
    for fact in document.having(*roles, about="item"):
        heading = "" if words.hint(fact.heading) == "description" else f"{fact.heading}: "
        for item, cell in fact.cells.items():
            if fact.role == "appraisal":
                lines.setdefault(item, []).append(heading + with_currency(exact.number(cell, ""), document.currency))
            elif not numeral(spelled(cell)):
                lines.setdefault(item, []).append(heading + spelled(cell))
    return {item: "; ".join(texts) for item, texts in lines.items()}


def _facts(instance: Instance, chores: bool) -> tuple[dict[str, list[str]], dict[str, str]]:
    """What is said of each item, and the amount of each that is money."""
    problem, stated = problem_of(instance), stated_problem(instance)
    legend, names = problem.legend, list(map(str, instance.items))
    facts, money = {name: list[str]() for name in names}, dict[str, str]()
    for d, item in enumerate(legend.divisible):
        parts = int(problem.rule(Divisible).counts[d])
        if (amount := money_in(problem, d, parts)) is not None:
            money[str(item)] = in_cents(amount)
        facts[str(item)].append(f"Can be shared in {parts:,} equal parts; value them all together")
    for members in stated.rule(Together).sets:
        for g in members.tolist():
            facts[names[g]].append(f"Goes with {listing(names[h] for h in members.tolist() if h != g)}")
    holders: dict[str, list[str]] = {}
    for agent, items in instance.frozen.items():
        for item in items:
            holders.setdefault(str(item), []).append(str(agent))
    for name, people in holders.items():
        verb = "assigned" if chores or len(people) > 1 else "promised"
        facts[name].insert(0, f"Already {verb} to {listing(sorted(people))}")
    return facts, money


def _debts(instance: Instance) -> dict[str, str]:
    """What all have at the same amount below 0."""
    stated = stated_problem(instance)
    if stated.goods or not stated.has_table:
        return {}
    owed = (stated.values == stated.values[0]).all(axis=0) & (stated.values[0] < 0)
    return {str(instance.items[g]): in_cents(-stated.legend.amount(stated.values[0, g])) for g in owed.nonzero()[0]}
