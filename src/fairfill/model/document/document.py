"""One description of a case. Nothing in it is netted, lifted, scored or spread over periods."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
from msgspec import Meta, Struct, structs

from fairfill.base import InputError, Number, exact, fold
from fairfill.model.document.answers import Answers
from fairfill.model.document.division import Division
from fairfill.model.document.kinds import KINDS, YES, About, Amount, Cell
from fairfill.model.names import Name, Names

Count: TypeAlias = Annotated[int, Meta(ge=0)]
Task: TypeAlias = Literal["estate", "chores", "places", "reviews", "rent"]
# "scores" are numbers of which the negative ones are low, and no chores. A grade is its place among `grades`, from 1.
Scale: TypeAlias = Literal["numbers", "scores", "ranks", "ticks", "grades"]


class Fact(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """One column about people or about items, under the heading that its users gave it."""

    about: About
    role: str
    heading: str
    cells: dict[str, Cell] = {}  # under each name; a blank has no entry

    def numbers(self) -> dict[str, Number]:
        return {name: exact.number(cell, f"{self.heading} of {name}") for name, cell in self.cells.items()}

    def lists(self) -> dict[str, list[str]]:
        return {name: cell if isinstance(cell, list) else [str(cell)] for name, cell in self.cells.items()}


class Misstated(InputError):
    """A fault that one cell of a fact is to blame for."""

    def __init__(self, message: str, fact: Fact, name: str | None = None) -> None:
        super().__init__(message)
        self.fact, self.name = fact, name


class StatedLimit(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """People and items are names or `Heading=label`, so that a limit takes in whoever joins later. None is all."""

    name: str = ""
    each: Literal["agent", "item"] | None = None
    people: list[str] | None = None
    items: list[str] | None = None
    sizes: dict[str, Amount] = {}  # of `items`, unless it is `counting` a fact
    counting: str = ""
    least: Amount | None = None
    most: Amount | None = None
    or_none: bool = False


class Case(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """All but the tables of preferences."""

    title: str | None = None
    task: Task | None = None
    currency: str | None = None
    people: list[str | int] = []
    items: list[str | int] = []
    scale: Scale = "numbers"
    chores: bool = False  # whether the items are unwanted, and numbers their costs
    grades: dict[str, Amount] = {}  # each word with its score, best first
    blank_score: Amount = 0  # of no grade at all
    approving: bool = False  # whether a grade above 0 is an approval
    stand_in: Literal["appraisal", "one"] | None = None  # what a blank is worth, where people gave no values
    mix: Amount | None = None  # the weight of the second scores, from 0 to 1; without it they only break ties
    facts: list[Fact] = []
    limits: list[StatedLimit] = []
    copies: Count | None = None  # this and the next three are for all who have no number of their own
    min_copies: Count | None = None
    load: Count | None = None
    min_load: Count | None = None
    cash: Amount | None = None
    rent: Amount | None = None
    selling_cost: Amount | None = None  # in percent
    bequests: Literal["on-top", "counted"] | None = None
    equal_by: Literal["appraisals", "values"] | None = None
    or_cancel: bool = False
    only_wanted: bool = False
    fair_to: Literal["items"] | None = None
    without: list[str] = []  # people and items that have dropped out
    periods: list[str] = []
    per_period: Count | None = None
    repeat: Count | None = None
    rest: Count | None = None
    since: str | None = None  # the first period that is still open; before it, all stays as agreed
    agreed: Division | None = None  # from which changes are counted


class Document(Case, kw_only=True):
    answers: Answers = Answers.none(0, 0)
    second: Answers | None = None  # a second score for each pair

    def copy(self, **changes: Any) -> Document:
        """Its facts can be changed, and this one's stay."""
        facts = [structs.replace(fact, cells=dict(fact.cells)) for fact in self.facts]
        return structs.replace(self, **{"facts": facts, "limits": list(self.limits)} | changes)

    def tidied(self) -> Document:
        """With the facts in the order in which they are saved, so that it compiles alike from wherever they came."""
        facts = []
        for fact in sorted(self.facts, key=lambda fact: fact.about):
            names = map(str, self.people if fact.about == "person" else self.items)
            in_order = {name: fact.cells[name] for name in names if name in fact.cells}
            facts.append(structs.replace(fact, cells=in_order))
        return structs.replace(self, facts=facts, agreed=self.agreed and self.agreed.tidied())

    def names(self, about: About) -> Names:
        return Names(self.people if about == "person" else self.items, about, vetted=True)

    def having(self, *roles: str, about: About | None = None) -> list[Fact]:
        return [fact for fact in self.facts if fact.role in roles and about in (None, fact.about)]

    def headed(self, heading: str, about: About) -> Fact | None:
        return next((f for f in self.facts if f.about == about and fold(f.heading) == fold(heading)), None)

    def fact(self, role: str, about: About | None = None, heading: str = "") -> Fact:
        """The first with this role, which is added if there is none."""
        about = about or KINDS[role].about[0]
        return next(iter(self.having(role, about=about)), None) or self.add(about, role, heading)

    def add(self, about: About, role: str, heading: str = "", cells: dict[str, Cell] | None = None) -> Fact:
        """Under a heading that no other fact about these has."""
        free = heading = heading or KINDS[role].heading
        for number in range(2, len(self.facts) + 3):
            free = f"{heading} ({number})" if self.headed(free, about) else free
        self.facts.append(fact := Fact(about, role, free, cells or {}))
        return fact

    def cells(self, role: str, about: About | None = None) -> dict[str, Cell]:
        return {name: cell for fact in self.having(role, about=about) for name, cell in fact.cells.items()}

    def numbers(self, role: str) -> dict[str, Number]:
        """From all the facts with this role, which must agree."""
        found: dict[str, Number] = {}
        for fact in self.having(role):
            for name, number in fact.numbers().items():
                if found.setdefault(name, number) != number:
                    other = next(f for f in self.having(role) if name in f.cells)
                    text = f'"{other.heading}" and "{fact.heading}" disagree about "{name}". Keep one.'
                    raise Misstated(text, fact, name)
        return found

    def lists(self, role: str, about: About | None = None) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for fact in self.having(role, about=about):
            for name, entries in fact.lists().items():
                found[name] = list(dict.fromkeys([*found[name], *entries])) if name in found else entries
        return found

    def marked(self, role: str) -> list[str]:
        return [name for name, cell in self.cells(role).items() if cell == YES]

    def pair(self, role: str, pairs: Iterable[tuple[Name, Name]], heading: str = "") -> None:
        """Add (person, item) pairs to what is assigned or forbidden, with the people in their order."""
        added: dict[str, list[str]] = {}
        for person, item in pairs:
            added.setdefault(str(item), []).append(str(person))
        if added:
            fact, place = self.fact(role, "item", heading), {str(name): k for k, name in enumerate(self.people)}
            known = fact.lists()
            fact.cells |= {g: sorted({*known.get(g, ()), *who}, key=place.__getitem__) for g, who in added.items()}

    def resize(self, people: Sequence[Name], items: Sequence[Name]) -> None:
        """Take these as the people and the items. New ones have said nothing, and what is said of the others goes."""

        def old(names: Sequence[Name], known: Sequence[Name]) -> Any:
            place = {name: k for k, name in enumerate(known)}
            return np.array([place.get(name, -1) for name in names], np.int64)

        indices = old(people, self.people), old(items, self.items)
        gone = {"person": {*map(str, self.people)} - {*map(str, people)}}
        gone["item"] = {*map(str, self.items)} - {*map(str, items)}
        self.people, self.items = list(people), list(items)
        self.answers, self.second = self.answers.picked(*indices), self.second and self.second.picked(*indices)
        if gone["person"] or gone["item"]:
            self.facts = [_without(fact, gone) for fact in self.facts]
            self.limits = [_narrowed(limit, gone["person"], gone["item"]) for limit in self.limits]


def named_by(fact: Fact) -> About | None:
    """The side whose names stand in its cells."""
    sides: dict[str, About] = {"people": "person", "items": "item", "peers": fact.about}
    others: dict[str, About] = {"open-to": "person", "kept": "item"}
    return sides.get(KINDS[fact.role].holds) or others.get(fact.role)


def _without(fact: Fact, gone: dict[str, set[str]]) -> Fact:
    cells = {name: cell for name, cell in fact.cells.items() if name not in gone[fact.about]}
    if side := named_by(fact):
        lists = {name: [entry for entry in fact_list if entry not in gone[side]] for name, fact_list in _lists(cells)}
        cells = {name: entries for name, entries in lists.items() if entries or fact.role == "open-to"}
    return structs.replace(fact, cells=cells)


def _lists(cells: dict[str, Cell]) -> Iterable[tuple[str, list[str]]]:
    return ((name, cell if isinstance(cell, list) else [str(cell)]) for name, cell in cells.items())


def _narrowed(limit: StatedLimit, people: set[str], items: set[str]) -> StatedLimit:
    staying = limit.people and [name for name in limit.people if name not in people]
    as_one = limit.or_none and limit.people and limit.least == len(limit.people)  # friends
    return structs.replace(
        limit,
        people=staying,
        items=limit.items and [name for name in limit.items if name not in items],
        sizes={name: size for name, size in limit.sizes.items() if name not in items},
        least=len(staying or ()) if as_one else limit.least,
    )
