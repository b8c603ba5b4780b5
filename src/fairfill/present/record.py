"""A division as its reader may see it. Every personal or shared file is made from this alone, so none can say more."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fairfill.base import Number, exact, listing
from fairfill.base.memory import remembered
from fairfill.model import Bundles, Name, Pairs, problem_of
from fairfill.model.amounts import in_whole_cents, money_in, share_of
from fairfill.model.instance import said, stated_problem
from fairfill.model.outcome import Outcome, division_of, jsonable
from fairfill.model.rules import Divisible, OnTop
from fairfill.notions import EF
from fairfill.present import given, summary
from fairfill.present.copies import shown
from fairfill.present.cover import Cover
from fairfill.present.envy_left import envy_when_paid
from fairfill.present.inputs import rules_in_words
from fairfill.present.lots import by_item
from fairfill.present.people import People, Person
from fairfill.present.tasks import View, view_of
from fairfill.present.transfers import transfers

_FEW = 12  # pupils or reviewers; with more, nobody reads how it looks to each


class Holding(NamedTuple):
    item: Name
    share: str  # of a divisible item: "$25,000", "4 of 6", or just "a share"
    note: str  # "promised", "reopened" or nothing
    value: str  # to its holder; empty where that may not be shown
    parts: str = ""  # "4 of 6 parts", for reading the copy back

    @property
    def label(self) -> str:
        return f"{self.item} ({self.share})" if self.share else str(self.item)


class Lot(NamedTuple):
    person: str
    holdings: list[Holding]
    paid: Number  # to her, in whole cents; 0 where that may not be shown


@dataclass
class Record:
    cover: Cover
    view: View
    headline: str
    guarantees: list[summary.Guarantee]
    opening: list[str] = field(default_factory=list)
    lots: list[Lot] = field(default_factory=list)
    payments: list[str] = field(default_factory=list)
    promises: list[str] = field(default_factory=list)
    left_over: list[str] = field(default_factory=list)
    holders: dict[str, list[str]] = field(default_factory=dict)
    sold: dict[Name, Number | None] = field(default_factory=dict)
    rules: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    whole: bool = True  # whether it has everybody's lot
    people: dict[int, Person] = field(default_factory=dict)  # those whose own view is shown

    def to_dict(self) -> dict[str, Any]:
        lots = {
            lot.person: {"items": [holding.label for holding in lot.holdings]}
            | ({"payment": lot.paid} if lot.paid else {})
            for lot in self.lots
        }
        copy: dict[str, Any] = {
            "headline": self.headline,
            "reveals": self.cover.reveals,
            "lots": lots,
            "payments": self.payments,
        }
        views = {person.name: person.sentences for person in self.people.values()}
        parts = {lot.person: {h.item: int(h.parts.split()[0]) for h in lot.holdings if h.parts} for lot in self.lots}
        copy |= {"whole": self.whole, "sold": list(self.sold), "proceeds": self.sold}
        copy |= {"parts": parts} if self.cover.person is None else {}
        return dict(jsonable(copy | {"guarantees": [each.text for each in self.guarantees], "explanations": views}))


def record(result: Outcome, cover: Cover) -> Record:
    legend, held = problem_of(result.instance).legend, division_of(result)[0]
    reader = None if cover.person is None else legend.agents.find(cover.person, "The report's person")
    cover = cover.for_instance(result.instance)
    person, view = cover.person, view_of(result, cover)
    made = Record(cover, view, view.headline, summary.guarantees(result), view.lead)
    made.guesses = shown(cover, result.instance.guesses)
    made.rules = shown(cover, rules_in_words(result.instance, None if person is None else str(person)))
    if held is None:
        return made
    if result.payments is not None and not made.guarantees and not envy_when_paid(result)[0]:
        made.guarantees = [summary.Guarantee("holds", f"Counting the payments, {EF.meaning}", EF.label)]
    if reader is not None:
        made.headline = f"The division, as it concerns {person}."
        made.guarantees = [each for each in made.guarantees if each.outcome == "holds"]
    # Heirs must see each other's lots to judge their own. A pupil or a reviewer has no need to.
    made.whole, made.sold = reader is None or not (view.by_item or result.schedule), result.proceeds or {}
    made.lots = [_lot(result, cover, i, reader in (None, i)) for i in range(held.n) if made.whole or i == reader]
    made.payments = transfers(result.payments or {}, cover.money) if reader is None else _own_payment(made)
    made.payments = [] if view.task == "rent" and reader is None else made.payments
    made.promises, made.holders = (_promises(result), by_item(result)) if made.whole else ([], {})
    left_over = result.left_over.items() if made.whole else ()
    made.left_over = [f"{item} ({left['copies']})" + f": {left['why']}" * cover.full for item, left in left_over]
    if cover.values and made.whole and not ((view.by_item or result.schedule) and held.n > _FEW):
        people = People(result, held, reader)
        made.people = {i: people[i] for i in range(held.n) if reader in (None, i)}
    return made


def _lot(result: Outcome, cover: Cover, i: int, is_open: bool) -> Lot:
    """In an even division, another person's money is her distance from the common level, and so tells her values."""
    instance, problem, stated = result.instance, problem_of(result.instance), stated_problem(result.instance)
    agent, holdings = instance.agents[i], []
    items, parts = (result.allocation or {})[agent], (result.parts or {})[agent]
    promised, reopened = _promised_to(result, agent), {g for items in (result.released or {}).values() for g in items}
    indices = stated.legend.items.find_all(items, "")
    pairs = Pairs(stated.n, stated.m, np.full(len(indices), i), indices)
    ranked, owed = instance.kind == "rankings" or said(instance).scale == "ranks", said(instance).numbers("owed")
    for item, cell in zip(
        items, given.in_words(instance, pairs) if is_open and cover.values else [""] * len(items), strict=True
    ):
        share, worth, counted = (
            f"{cover.money(owed[item])} owed on it" if item in owed else "",
            f"choice {cell}" if ranked and cell else cell,
            "",
        )
        if item in parts:
            d = problem.legend.divisible.index(item)
            money = money_in(problem, d, parts[item])
            share = share_of(problem, d, parts[item]) if money is None else cover.money(money)
            share = share if is_open else "a share"
            amount = problem.legend.amount(int(problem.part_values[i, d]) * parts[item])
            worth = exact.for_people(amount) if money is None and not ranked else ""
            counted = f"{parts[item]} of {problem.rule(Divisible).counts[d]} parts" * is_open
        note = "promised" if item in promised else "reopened" if item in reopened else ""
        if item in stated.rule(OnTop).write(stated.legend):
            note, worth = "promised, on top of the share", ""
        holdings.append(Holding(item, share, note, worth if is_open and cover.values else "", counted))
    paid = _paid(result).get(agent, 0) if is_open else 0
    return Lot(problem.legend.agent(i), holdings, exact.simplify(paid))


@remembered
def _paid(result: Outcome) -> dict[Name, Fraction]:
    return in_whole_cents(result.payments or {})


@remembered
def _frozen(result: Outcome) -> Bundles:
    return result.instance.frozen


def _promised_to(result: Outcome, agent: Name) -> set[Name]:
    return set(_frozen(result).get(agent, ())) - set((result.released or {}).get(agent, ()))


def _own_payment(made: Record) -> list[str]:
    if not (paid := next(lot.paid for lot in made.lots if lot.person == made.cover.person)):
        return []
    if paid > 0:
        return [f"You receive {made.cover.money(paid)}, through the organiser."]
    return [f"You pay {made.cover.money(-paid)} to the organiser, who passes it on."]


def _promises(result: Outcome) -> list[str]:
    sentences = []
    for agent, items in _frozen(result).items():
        released = (result.released or {}).get(agent, [])
        if kept := [item for item in items if item not in released]:
            sentences.append(f"To {agent}, and kept: {listing(kept, len(kept))}.")
        if released:
            sentences.append(f"To {agent}, but reopened: {listing(released, len(released))}.")
    return sentences
