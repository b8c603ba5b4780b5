"""The appendix of a report: the values and rules that the division was worked out from."""

from typing import Any, NamedTuple

import numpy as np

from fairfill.base import exact, listing
from fairfill.model import Instance, problem_of
from fairfill.model.amounts import is_money
from fairfill.model.instance import stated_problem

_MOST_CELLS = 20_000  # about forty pages
_PEOPLE_ACROSS = 8  # that fit a printed page
_COUNTS = {
    "weights": "Shares",
    "item_capacities": "Copies",
    "item_minimums": "Fewest copies",
    "agent_capacities": "Most items",
    "agent_minimums": "Fewest items",
    "divisible": "Equal parts",
    "priorities": "Priority, highest first",
    "sale_prices": "Sale prices",
    "already_had": "Already had",
}
_LISTS = {"forbidden": "Not for", "item_conflicts": "Clashes with"}
_SET_APART = {"on_top": "On top of the shares", "paid_first": "Paid from the money first"}
_LISTED = 200  # names in one rule


class ValueTable(NamedTuple):
    people: list[str]
    rows: list[tuple[str, list[str]]]


def value_tables(instance: Instance, shown: list[int]) -> list[ValueTable]:
    """Of the people `shown`, a few at a time. There are none if they would be too long to read."""
    stated = stated_problem(instance)
    if not shown or len(shown) * stated.m > _MOST_CELLS:
        return []

    def spelled(value: int) -> str:
        if instance.kind == "rankings":
            return str(stated.m + 1 - value.bit_length())
        return "yes" * value if instance.kind == "approvals" else stated.legend.figure(value)

    tables = []
    for start in range(0, len(shown), _PEOPLE_ACROSS):
        some = shown[start : start + _PEOPLE_ACROSS]
        columns = stated.preferences.block(np.array(some), np.arange(stated.m)).T.tolist()
        rows = [(str(item), list(map(spelled, row))) for item, row in zip(instance.items, columns, strict=True)]
        tables.append(ValueTable(list(map(stated.legend.agent, some)), rows))
    return tables


def rules_in_words(instance: Instance) -> list[str]:
    stated, problem, sentences = stated_problem(instance), problem_of(instance), []
    money = [item for d, item in enumerate(problem.legend.divisible) if is_money(problem, d)]
    for rule in stated.rules:
        if not (written := rule.write(stated.legend)):
            continue
        if rule.key == "divisible" and money:
            sentences.append(f"Divided as money: {listing(money, _LISTED)}.")
            written = {item: parts for item, parts in written.items() if item not in money}
        if written and rule.key in _COUNTS:
            counts = {name: exact.for_people(exact.number(number, rule.key)) for name, number in written.items()}
            everyone = len(instance.items if rule.key.startswith(("item", "sale")) else instance.agents)
            alike = len(counts) == everyone and len(set(counts.values())) == 1 and rule.key != "divisible"
            entries = (
                [f"{next(iter(counts.values()))} each"]
                if alike
                else [f"{name} {number}" for name, number in counts.items()]
            )
            sentences.append(f"{_COUNTS[rule.key]}: {listing(entries, _LISTED)}.")
        elif rule.key in _LISTS:
            sentences += [f"{_LISTS[rule.key]} {name}: {listing(items, _LISTED)}." for name, items in written.items()]
        elif rule.key in _SET_APART:
            sentences.append(f"{_SET_APART[rule.key]}: {listing(written, _LISTED)}.")
        elif rule.key == "limits":
            sentences += map(_limit_in_words, written)
        elif rule.key == "together":
            sentences += [f"Kept together: {listing(members, _LISTED)}." for members in written]
    return sentences


def _limit_in_words(limit: dict[str, Any]) -> str:
    bounds = [f"at {key} {limit[key]}" for key in ("least", "most") if key in limit]
    scope = {"agent": "for each person", "item": "for each item"}.get(limit.get("each", ""), "in all")
    items = limit.get("items", ())
    counted = [f"{item} ({size})" for item, size in items.items()] if isinstance(items, dict) else items
    among = f", of {listing(counted, _LISTED)}" * bool(items)
    among += f", among {listing(limit.get('agents', ()), _LISTED)}" * ("agents" in limit)
    return f"{limit.get('name', 'A limit')}: {listing(bounds)}{' or none' * ('or_none' in limit)} {scope}{among}."
