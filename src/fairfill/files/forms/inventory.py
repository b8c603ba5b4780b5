"""What people are asked about. It holds nobody's values, so no form made from it can."""

import functools
import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from fairfill.base import InputError, listing, quote
from fairfill.base.exact import in_cents
from fairfill.model import Instance, problem_of
from fairfill.model.amounts import is_money
from fairfill.model.instance import origin_of, stated_problem
from fairfill.model.rules import Divisible, Together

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

    @cached_property
    def mark(self) -> str:
        """Changes with anything that could change an answer. The amount of money, and who else is asked, could not."""
        seen = json.dumps([self.chores, sorted(self.entries)])
        return hashlib.sha256(seen.encode()).hexdigest()[:_MARK_DIGITS]

    def respelled(self, earlier: Mapping[str, str]) -> "Inventory":
        """With some items under their `earlier` names."""

        def fact(text: str) -> str:
            return functools.reduce(lambda text, names: text.replace(*names), earlier.items(), text)

        entries = [Entry(earlier.get(x.name, x.name), x.about, list(map(fact, x.facts))) for x in self.entries]
        return replace(self, entries=entries)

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
        if points is not None and self.money:
            raise InputError(
                f"Points cannot be weighed against money, such as {listing(map(quote, self.money))}. "
                "Ask for values in money, or divide the money apart."
            )


def inventory_of(instance: Instance, about: Mapping[str, str], chores: bool) -> Inventory:
    problem, stated = problem_of(instance), stated_problem(instance)
    legend, names = problem.legend, list(map(str, instance.items))
    facts: dict[str, list[str]] = {name: [] for name in names}
    money = {}
    for d, item in enumerate(legend.divisible):
        parts = int(problem.rule(Divisible).counts[d])
        if is_money(problem, d):
            money[str(item)] = in_cents(legend.amount(int(problem.part_values[0, d]) * parts))
        facts[str(item)].append(f"Can be shared in {parts:,} equal parts; value them all together")
    for members in stated.rule(Together).sets:
        for g in members.tolist():
            facts[names[g]].append(f"Goes with {listing(names[h] for h in members.tolist() if h != g)}")
    holders: dict[str, list[str]] = {}
    for agent, items in instance.frozen.items():
        for item in items:
            holders.setdefault(str(item), []).append(str(agent))
    for name, people in holders.items():
        facts[name].insert(
            0, f"Already {'assigned' if chores or len(people) > 1 else 'promised'} to {listing(sorted(people))}"
        )
    forbidden = stated.legend.bundles(stated.forbidden, everyone=False)
    return Inventory(
        list(map(str, instance.agents)),
        [Entry(name, about.get(name, ""), facts[name]) for name in names if name not in money],
        money,
        {str(agent): list(map(str, items)) for agent, items in forbidden.items()},
        chores,
        legend.currency,
        {} if chores else _debts(instance),
        {str(item): float(amount) for item, amount in origin_of(instance).appraisals.items()},
    )


def _debts(instance: Instance) -> dict[str, str]:
    """What all have at the same amount below 0."""
    stated = stated_problem(instance)
    if stated.goods or not stated.has_table:
        return {}
    owed = (stated.values == stated.values[0]).all(axis=0) & (stated.values[0] < 0)
    return {str(instance.items[g]): in_cents(-stated.legend.amount(stated.values[0, g])) for g in owed.nonzero()[0]}
