"""The limits that are stated, and those that facts come to: credits, sections, quotas, friends, people kept apart."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Sequence
from typing import Any

from fairfill.base import InputError, Number, exact, fold, listing, quote, suggestion, tidy
from fairfill.model.compiling.numbers import Numbers
from fairfill.model.document import MONEY, About, Document, Fact, Misstated, StatedLimit
from fairfill.model.document.kinds import spelled

ONE_SECTION = "One section of "


class BadLimit(InputError):
    def __init__(self, message: str, index: int) -> None:
        super().__init__(message)
        self.index = index


def state_limits(numbers: Numbers) -> None:
    document = numbers.document
    for fact in document.facts:
        if fact.role in ("max-credits", "min-credits"):
            _bound_credits(numbers, fact)
        elif fact.role in ("per-person", "quota"):
            _cap_groups(numbers, fact)
        elif fact.role == "course":
            for label, items in labelled(fact).items():
                if len(items) > 1:
                    numbers.add_limit(name=f"{ONE_SECTION}{label}", each="agent", items=items, most=1)
    _keep_company(numbers)
    for index, limit in enumerate(document.limits):
        try:
            numbers.add_limit(**_resolved(numbers, limit, f"The limit {quote(limit.name or index + 1)}"))
        except InputError as error:
            raise BadLimit(str(error), index) from None


def labelled(fact: Fact, several: bool = False) -> dict[str, list[str]]:
    """The subjects under each label, in its first spelling. With `several`, semicolons part a cell's labels."""
    found: dict[str, list[str]] = {}
    spellings: dict[str, str] = {}
    for name, cell in fact.cells.items():
        text = spelled(cell)
        for label in dict.fromkeys(filter(None, map(tidy, re.split("[;\n]", text) if several else [text]))):
            found.setdefault(spellings.setdefault(fold(label), label), []).append(name)
    return found


def fact_headed(document: Document, heading: str, about: About, place: str) -> Fact:
    if (fact := document.headed(heading, about)) is None:
        known = listing(quote(fact.heading) for fact in document.facts if fact.about == about)
        advice = f"There is {known}." if known else "List the names instead."
        raise InputError(f"{place}: nothing is said of each {about} under {quote(heading)}. {advice}")
    return fact


def selected(numbers: Numbers, entries: Sequence[str], about: About, place: str) -> list[str]:
    """Each entry is a name, or `Heading=label`. A label is a slip only if those who dropped out lack it too."""
    names, chosen = numbers.document.names(about), dict[str, None]()
    for entry in entries:
        heading, equals, label = entry.partition("=")
        if not equals or names.get(entry) is not None:
            chosen[str(names[names.find(entry, place)])] = None
            continue
        labels = labelled(fact_headed(numbers.stated, tidy(heading), about, place), several=True)
        if not (found := [name for each, some in labels.items() if fold(each) == fold(label) for name in some]):
            raise InputError(f"{place}: no {about} has {quote(entry)}.{suggestion(label, labels)}")
        chosen |= dict.fromkeys(name for name in found if names.get(name) is not None)
    return list(chosen)


def _resolved(numbers: Numbers, limit: StatedLimit, place: str) -> dict[str, Any]:
    items: Any = None if limit.items is None else selected(numbers, limit.items, "item", place)
    if limit.counting:
        sizes = fact_headed(numbers.document, limit.counting, "item", place).numbers()
        items = {item: sizes[item] for item in (sizes if items is None else items) if sizes.get(item)}
    elif limit.sizes:
        items = {item: limit.sizes.get(item, 1) for item in items or ()}
    elif items is None:
        _leave_parts_out(numbers, place)
    people = None if limit.people is None else selected(numbers, limit.people, "person", place)
    bounds = {"least": limit.least, "most": limit.most, "or_none": limit.or_none}
    return {"name": limit.name or None, "each": limit.each, "agents": people, "items": items} | bounds


def _leave_parts_out(numbers: Numbers, place: str) -> None:
    """Nobody means money by "at most 3 items", but crates may well be meant."""
    stated = numbers.document.cells("divisible")
    if things := [item for item in numbers.rules["divisible"] if stated.get(item, MONEY) != MONEY]:
        raise InputError(
            f"{place} counts all items, but the parts of {listing(map(quote, things))} count towards no limit. "
            'Give them "Copies" or a row each in place of parts, or list the other items under "Items".'
        )
    if numbers.rules["divisible"]:
        numbers.note(f"{place} counts whole items, and no money.")


def _counted_by(document: Document, fact: Fact, role: str, wanted: str) -> Fact:
    """The fact that its heading names, as "Max hours" does "Hours", or else the only one."""
    candidates = document.having(role)
    said = [each for each in candidates if fold(each.heading).removesuffix("s") in fold(fact.heading)]
    candidates = said or candidates
    if not candidates or (role == "group" and len(candidates) > 1):
        raise Misstated(f"{quote(fact.heading)} {wanted}", fact)
    return candidates[0]


def _bound_credits(numbers: Numbers, fact: Fact) -> None:
    """A bound on the sum of each person's credits, or hours, or whatever another fact gives for each item."""
    wanted = 'bounds a sum, but nothing says what each item adds to it. Add a line such as "Credits", or give it the '
    line = _counted_by(numbers.document, fact, "credits", f"{wanted}--role load if it counts items.")
    sizes, people = line.numbers(), dict[Number, list[str]]()
    if missing := [item for item in map(str, numbers.document.items) if item not in sizes]:
        text = f"{quote(line.heading)} is empty for {listing(map(quote, missing))}. Type a number, or 0."
        raise Misstated(text, line, missing[0])
    for person, amount in fact.numbers().items():
        people.setdefault(amount, []).append(person)
    for amount, agents in people.items():
        bound = {"most" if fact.role == "max-credits" else "least": amount}
        whose = agents if len(agents) < len(numbers.agents) else None
        items = {item: size for item, size in sizes.items() if size}
        numbers.add_limit(name=fact.heading, each="agent", items=items, agents=whose, **bound)


def _cap_groups(numbers: Numbers, fact: Fact) -> None:
    """A most for each label of a group: for each person, or in all."""
    wanted = "needs one line of labels to count by. Give that line the --role group."
    caps = fact.numbers()
    for label, items in labelled(_counted_by(numbers.document, fact, "group", wanted), several=True).items():
        stated = {caps[item]: item for item in items if item in caps}
        if len(stated) > 1:
            said = listing(f"{exact.spell(cap)} for {quote(item)}" for cap, item in stated.items())
            text = f"The cells of {quote(fact.heading)} disagree about {quote(label)}: {said}. Keep one."
            raise Misstated(text, fact, next(reversed(stated.values())))
        for most in stated:
            numbers.add_limit(name=label, items=items, most=most, each="agent" if fact.role == "per-person" else None)


def _keep_company(numbers: Numbers) -> None:
    document = numbers.document
    place = {str(name): i for i, name in enumerate(document.people)}
    links = ([person, *others] for person, others in document.lists("with", "person").items())
    friends = sorted((sorted(group, key=place.__getitem__) for group in groups(links)), key=lambda x: place[x[0]])
    for names in friends:
        numbers.add_limit(name=f"{listing(names)} together", each="item", agents=names, least=len(names), or_none=True)
    if friends:
        numbers.note(f"These get the same items or none: {'; '.join(map(listing, friends))}.")
    apart = {frozenset((person, other)) for person, others in document.lists("apart").items() for other in others}
    for names in sorted(sorted(pair, key=place.__getitem__) for pair in apart if len(pair) > 1):
        numbers.add_limit(name=f"{listing(names)} apart", each="item", agents=names, most=1)


def groups(links: Iterable[list[str]]) -> list[list[str]]:
    """Names that are linked, at any remove."""
    group_of: dict[str, list[str]] = {}
    for names in links:
        members = list(dict.fromkeys(itertools.chain(*(group_of.get(name, [name]) for name in names))))
        group_of |= dict.fromkeys(members, members)
    return [members for members in {id(each): each for each in group_of.values()}.values() if len(members) > 1]
