"""Money among the items: rows that plainly are, rows that are said to be, and --cash."""

import itertools
import re
from dataclasses import replace
from fractions import Fraction

import numpy as np

from fairfill.base import InputError, Number, exact, fold, listing, quote
from fairfill.files import words
from fairfill.files.cells import numerals
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft
from fairfill.model import Instance, problem_of
from fairfill.model.amounts import in_money
from fairfill.model.instance import stated_problem
from fairfill.model.tables import Scaled

_CENTS = 100
_LOOKED_THROUGH = 2000  # items; a longer list is no estate


def state_money(draft: Draft) -> None:
    """For sheets. A row is taken as money unasked only if its name says so and everyone gives the same amount."""
    document, table = draft.document, draft.document.get("valuations")
    if not isinstance(table, Scaled) or table.listed is not None or table.cells.dtype == float or draft.unvalued:
        if any(draft.money.values()) and not draft.unvalued:
            raise InputError('"yes" under Divisible is for amounts of money. Give a number of parts instead.')
        return
    items, taken = document["items"], []
    hinted = [] if len(items) > _LOOKED_THROUGH else [g for g, item in enumerate(items) if words.is_money(item)]
    tied = {
        *itertools.chain(
            *document.get("together", ()),
            *document.get("item_conflicts", {}).values(),
            document.get("item_conflicts", ()),
        )
    }
    tied |= (
        {*itertools.chain(*document.get("frozen", {}).values()), *document.get("item_capacities", ())}
        if isinstance(document.get("item_capacities", {}), dict)
        else set(items)
    )
    for g in sorted({*hinted, *(items.index(item) for item, said in draft.money.items() if said)}):
        item, column = items[g], table.cells[:, g]
        plain = words.is_money(item) and (column == column[0]).all() and column[0] > 0 and item not in tied
        if draft.money.get(item, plain and item not in document.get("divisible", ()) and not draft.signed):
            document.setdefault("divisible", {})[item] = max(
                round(Fraction(exact.largest(column) * _CENTS, table.scale)), 1
            )
            taken += [item] * (item not in draft.money)
    if taken:
        draft.note(
            f"Took {listing(map(quote, taken))} as money, which divides to the cent.",
            f'To keep it whole, use --role {quote(f"{taken[0]}=item")}, or type "no" in a column "Divisible".',
        )


def amount_of_money(given: object, flag: str, draft: Draft) -> Number:
    """As typed on a command line: 60000, 60,000 or $60k."""
    text = str(given)
    amount = (
        numerals.read_all([text], lambda _: flag, Draft(draft.options), ",")[text]
        if "," in text or (numeral(text) and not re.fullmatch(r"[\d.]+", text))
        else exact.number(given, flag)
    )
    if amount < 0:
        raise InputError(f"{flag} is {quote(given)}. Give an amount of 0 or more.")
    return amount


def with_cash(instance: Instance, draft: Draft) -> Instance:
    amount, problem = amount_of_money(draft.options.cash, "--cash", draft), stated_problem(instance)
    if instance.kind != "valuations" or (amount * _CENTS).denominator != 1:
        raise InputError("--cash takes whole cents, and needs values in money, not ticks or ranks.")
    if not amount:
        return instance
    if (
        not in_money(replace(problem_of(instance), legend=replace(problem_of(instance).legend, topic=draft.topic)))
        and not draft.unvalued
    ):
        draft.warn("money is added to these numbers. If they are points or ratings, that has no meaning.")
    taken = set(map(fold, instance.items))
    name = next(
        name
        for name in itertools.chain(["Cash"], (f"Cash ({k})" for k in itertools.count(2)))
        if fold(name) not in taken
    )
    column = np.full((problem.n, 1), int(amount * _CENTS) * problem.legend.scale, object)
    table = exact.integers(np.hstack([exact.times(problem.values, _CENTS), column]))
    document = instance.to_dict()
    document["divisible"] = document.get("divisible", {}) | {name: int(amount * _CENTS)}
    draft.document = document | {
        "items": [*instance.items, name],
        "valuations": Scaled(list(instance.agents), table, problem.legend.scale * _CENTS),
    }
    return Instance(**draft.document)
