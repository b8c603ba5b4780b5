"""The appendix of a report: the values and rules that the division was worked out from."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fairfill.base import exact, listing
from fairfill.model import Instance, Pairs, problem_of
from fairfill.model.amounts import money_in
from fairfill.model.compiling.periods import PER_PERIOD, REPEAT, REST
from fairfill.model.document.kinds import spelled
from fairfill.model.instance import numbers_of, said, stated_problem
from fairfill.model.rules import SalePrices
from fairfill.present import given
from fairfill.present.copies import Said

_MOST_CELLS = 20_000  # about forty pages
_PEOPLE_ACROSS = 8  # that fit a printed page
_OF_ITEMS = {"item_capacities": "Copies", "item_minimums": "Fewest copies", "divisible": "Equal parts"}
_OF_PEOPLE = {
    "weights": "Shares",
    "agent_capacities": "Most items",
    "agent_minimums": "Fewest items",
    "priorities": "Priority, highest first",
    "already_had": "Already had",
}
_LISTS = {"forbidden": "Not for", "item_conflicts": "Clashes with"}
_SET_APART = {"on_top": ("bequests", "On top of the shares"), "paid_first": ("debts", "Paid from the money first")}
_LISTED = 200  # names in one rule


class ValueTable(NamedTuple):
    heading: str
    people: list[str]
    rows: list[tuple[str, list[str]]]


def value_tables(instance: Instance, shown: list[int]) -> list[ValueTable]:
    """What the people `shown` wrote, a few at a time. There are none if they would be too long to read."""
    stated, occurrences = stated_problem(instance), numbers_of(instance).occurrences
    firsts = {occurrences[x].row if occurrences else str(x): g for g, x in reversed(list(enumerate(instance.items)))}
    items = np.array(sorted(firsts.values()), np.int64)
    names = sorted(firsts, key=firsts.__getitem__)
    if not shown or len(shown) * len(items) > _MOST_CELLS or given.stands_in(instance):
        return []
    tables = []
    for start in range(0, len(shown), _PEOPLE_ACROSS):
        some = shown[start : start + _PEOPLE_ACROSS]
        pairs = Pairs(stated.n, stated.m, np.tile(some, len(items)), np.repeat(items, len(some)))
        document, cells = given.answers(instance, pairs)[0], given.in_words(instance, pairs)
        heading = "Rank" if document.scale == "ranks" else "Cost" if document.chores else "Value"
        rows = [(name, cells[k * len(some) : (k + 1) * len(some)]) for k, name in enumerate(names)]
        tables.append(ValueTable(f"{heading} of each item", list(map(stated.legend.agent, some)), rows))
    return tables


def rules_in_words(instance: Instance, reader: str | None) -> Iterator[str]:
    """A `reader` is told what is said of her alone."""
    stated, problem, document = stated_problem(instance), problem_of(instance), said(instance)
    money = [item for d, item in enumerate(problem.legend.divisible) if money_in(problem, d, 1) is not None]
    yield from [Said("counts of items", f"Divided as money: {listing(money, _LISTED)}.")] * bool(money)
    for rule in stated.rules:
        written = rule.write(stated.legend)
        if written and rule.key in _OF_ITEMS and not document.fair_to:
            counts = {item: x for item, x in written.items() if item not in money}
            yield from [Said("counts of items", _counts(_OF_ITEMS[rule.key], counts, len(instance.items)))] * bool(
                counts
            )
        elif written and rule.key in _OF_PEOPLE | _OF_ITEMS:
            sentence = _counts(
                (_OF_PEOPLE | _OF_ITEMS)[rule.key],
                written,
                len(instance.agents) if rule.key in _OF_PEOPLE else len(instance.items),
            )
            yield Said("shares", sentence) if rule.key == "weights" else sentence
            if own := {name: x for name, x in written.items() if str(name) == reader}:
                yield Said("own", _counts((_OF_PEOPLE | _OF_ITEMS)[rule.key], own, 0))
        elif written and rule.key in _LISTS and not (numbers_of(instance).periods or document.only_wanted):
            yield from (f"{_LISTS[rule.key]} {name}: {listing(items, _LISTED)}." for name, items in written.items())
        elif written and rule.key in _SET_APART:
            yield Said(_SET_APART[rule.key][0], f"{_SET_APART[rule.key][1]}: {listing(written, _LISTED)}.")
        elif written and rule.key == "limits":
            yield from (_limit_in_words(x) for x in written if x.get("name") not in (PER_PERIOD, REPEAT, REST))
        elif written and rule.key == "together":
            yield from (Said("sets", f"Kept together: {listing(members, _LISTED)}.") for members in written)
    yield from _settings(instance)


def _counts(title: str, written: dict[Any, Any], everyone: int) -> str:
    counts = {name: exact.for_people(exact.number(number, title)) for name, number in written.items()}
    if len(counts) == everyone > 1 and len(set(counts.values())) == 1:
        return f"{title}: {next(iter(counts.values()))} each."
    return f"{title}: {listing((f'{name} {number}' for name, number in counts.items()), _LISTED)}."


def _settings(instance: Instance) -> Iterator[str]:
    """What is shorter as it was stated than as the pairs and limits that it comes to."""
    document = said(instance)
    for name, most in (PER_PERIOD, document.per_period), (REPEAT, document.repeat), (f"{REST}, in days", document.rest):
        yield from [Said("loads", f"{name}: {most}.")] * (most is not None)
    yield from ["Nobody gets what they did not ask for."] * document.only_wanted
    spread = numbers_of(instance).periods or document.only_wanted
    for fact in document.having("sale-price", "budget", *["away", "open-to", "forbidden", "clashes"] * bool(spread)):
        text = (
            f"{fact.heading}: {listing((f'{name} ({spelled(cell)})' for name, cell in fact.cells.items()), _LISTED)}."
        )
        yield Said("sales", text) if fact.role == "sale-price" else text
    if not document.people and (
        prices := stated_problem(instance).rule(SalePrices).write(stated_problem(instance).legend)
    ):
        yield Said("sales", _counts("Sale prices", prices, 0))


def _limit_in_words(limit: dict[str, Any]) -> str:
    bounds = [f"at {key} {limit[key]}" for key in ("least", "most") if key in limit]
    scope = {"agent": "for each person", "item": "for each item"}.get(limit.get("each", ""), "in all")
    items = limit.get("items", ())
    counted = [f"{item} ({size})" for item, size in items.items()] if isinstance(items, dict) else items
    among = f", of {listing(counted, _LISTED)}" * bool(items)
    among += f", among {listing(limit.get('agents', ()), _LISTED)}" * ("agents" in limit)
    return f"{limit.get('name', 'A limit')}: {listing(bounds)}{' or none' * ('or_none' in limit)} {scope}{among}."
