"""The roles that become clashes and limits. Several take two lines together, such as credits and their maximums."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from fairfill.base import InputError, Number, exact, fold, listing, quote, tidy
from fairfill.files import words
from fairfill.files.cells.numerals import numeral
from fairfill.files.roles.facts import Fact, Facts
from fairfill.files.roles.meetings import labels_in, meeting
from fairfill.files.roles.mentions import named_in
from fairfill.files.roles.statements import labelled

_WHEN = ("day", "start", "end")


def _about_items(facts: Facts, *roles: str) -> list[Fact]:
    return [fact for fact in facts.listed if fact.part.role in roles and fact.subjects.noun == "item"]


def _clock_time(cell: str) -> str:
    """A workbook keeps a time of day as a part of one day."""
    found = numeral(cell) if ":" not in cell else None
    if found is None or not tidy(cell).startswith("0."):
        return tidy(cell)
    return "{:02}:{:02}".format(*divmod(round(float(tidy(cell)) * 24 * 60), 60))


def times(facts: Facts, fact: Fact) -> None:
    """A day, a start and an end make one meeting, and so do a day and a slot."""
    days, starts, ends = ([each.cells for each in _about_items(facts, role)][:1] for role in _WHEN)
    slots = _about_items(facts, "slot")
    if fact.part.role in _WHEN and (fact is not _about_items(facts, *_WHEN)[0] or (slots and not starts)):
        return
    meetings = []
    for g, item in enumerate(facts.items.all):
        day = tidy(days[0][g]) if days and not words.names_nobody(days[0][g]) else ""
        hours = "-".join(filter(None, (_clock_time(cells[g]) for cells in starts + ends)))
        labels = labels_in(fact.cells[g]) if fact.part.role == "slot" else [hours]
        for label in dict.fromkeys(tidy(f"{day} {x}") for x in labels if not words.names_nobody(x) or len(labels) == 1):
            if not words.names_nobody(label):
                facts.draft.slots.setdefault(item, []).append(label)
                meetings.append((item, meeting(label)))
    for (item, when), (other, then) in itertools.combinations(meetings, 2):
        if item != other and when.overlaps(then):
            facts.draft.add("item_conflicts", item, other)


def measure_in(heading: str) -> str:
    """ "credit" in "Max credits"."""
    kept = (
        word for word in words.plain(words.without_unit(heading)).split() if words.hint(word) not in ("most", "fewest")
    )
    return " ".join(word.removesuffix("s") for word in kept if not words.mentions("cap", word))


def sized(bound: str) -> Callable[[Facts, Fact], None]:
    """A bound on the sum of each person's credits, or hours, or whatever another line gives for each item."""

    def state(facts: Facts, fact: Fact) -> None:
        lines = _about_items(facts, "credits", "appraisal", "description")
        named = [line for line in lines if measure_in(line.part.heading) == measure_in(fact.part.heading)]
        if not (sizes := named or _about_items(facts, "credits")):
            raise InputError(
                f"{fact.part} bounds a sum, but nothing says what each item adds to it. Add a line such as "
                '"Credits", or give it the --role load if it counts items.'
            )
        amounts = _amounts(facts, sizes[0])
        if missing := [item for g, item in enumerate(facts.items.all) if g not in amounts]:
            raise InputError(f"{sizes[0].part} is empty for {listing(map(quote, missing))}. Type a number, or 0.")
        items, people = {facts.items[g]: size for g, size in amounts.items() if size}, dict[Number, list[str]]()
        for i, amount in _amounts(facts, fact).items():
            people.setdefault(amount, []).append(facts.people[i])
        for amount, agents in people.items():
            whose = {"agents": agents} if len(agents) < len(facts.people) else {}
            facts.draft.limit(name=fact.part.heading, each="agent", items=items, **whose, **{bound: amount})

    return state


def _amounts(facts: Facts, fact: Fact) -> dict[int, Number]:
    amounts = facts.numbers(fact)
    for k in (k for k, amount in amounts.items() if amount < 0):
        raise InputError(f"{fact.where(k)}: {quote(fact.subjects[k])} needs 0 or more, not {exact.spell(amounts[k])}.")
    return amounts


def credits(facts: Facts, fact: Fact) -> None:
    if not any(other.part.role in ("max-credits", "min-credits") for other in facts.listed):
        facts.draft.note(f"{fact.part} limits nothing.", 'To bound the sum, add "Max credits" for each person.')


def one_of_each(facts: Facts, fact: Fact) -> None:
    for label, members in labelled(fact).items():
        if len(members) > 1:
            items = [facts.items[g] for g in members]
            facts.draft.limit(name=f"One section of {label}", each="agent", items=items, most=1)


def capped(each: str | None) -> Callable[[Facts, Fact], None]:
    """A most for each label of a group: for each person, or in all."""

    def state(facts: Facts, fact: Fact) -> None:
        groups, caps = _about_items(facts, "group"), _amounts(facts, fact)
        named = [group for group in groups if words.plain(group.part.heading) in words.plain(fact.part.heading)]
        if len(groups := named or groups) != 1:
            raise InputError(f"{fact.part} needs one line of labels to count by. Give that line the --role group.")
        for label, members in labelled(groups[0], several=True).items():
            stated = {caps[g]: g for g in members if g in caps}
            if len(stated) > 1:
                raise InputError(
                    f"{listing(map(fact.where, stated.values()))} disagree about {quote(label)}. Keep one."
                )
            for most in stated:
                scope = {"each": each} if each else {}
                facts.draft.limit(name=label, items=[facts.items[g] for g in members], most=most, **scope)

    return state


def together(facts: Facts, fact: Fact) -> None:
    """Items that name each other make a set. People who do get the same items."""
    subjects, groups = fact.subjects, dict[int, set[int]]()
    for k, cell in enumerate(fact.cells):
        with facts.draft.going_on():
            members = {k, *(named_in(cell, subjects, fact.where(k)) if fold(cell) else ())}
            members = members.union(*(groups.get(member, ()) for member in members))
            groups |= dict.fromkeys(members, members)
    named = [
        [subjects[k] for k in members] for members in sorted({tuple(sorted(g)) for g in groups.values() if len(g) > 1})
    ]
    for names in named:
        if subjects.noun == "item":
            facts.draft.document.setdefault("together", []).append(names)
        else:
            facts.draft.limit(
                name=f"{listing(names)} together", each="item", agents=names, least=len(names), or_none=True
            )
    if named and subjects.noun != "item":
        facts.draft.note(f"These get the same items or none: {'; '.join(map(listing, named))}.")
