"""The options that change an instance once it is read. Each takes the instance, and returns it or another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from fairfill.base import InputError, count, exact, listing, quote
from fairfill.files import limits_table
from fairfill.files.draft import Draft
from fairfill.files.money import amount_of_money
from fairfill.files.reshaping import or_cancel, sides_swapped, unwanted, without
from fairfill.model import Instance, problem_of
from fairfill.model.instance import stated_problem
from fairfill.model.names import Names


def adjusted(instance: Instance, draft: Draft) -> Instance:
    for step in _limited, _left_out, _only_wanted, _bequeathed, _priced, _rented, _swapped:
        if (document := step(instance, draft)) is not None:
            draft.document, instance = document, Instance(**document)
    return instance


def _limited(instance: Instance, draft: Draft) -> dict[str, Any] | None:
    if draft.options.limits is None:
        return None
    rows = limits_table.rows_of_file(draft.options.limits, draft.options)
    limits_table.state_rows(rows, Names(instance.agents, "person"), Names(instance.items, "item"), draft)
    return draft.document


def cancelling(draft: Draft) -> None:
    """Before the instance is made, since minimums that cannot be met would be refused."""
    if draft.options.or_cancel:
        items = Instance(**draft.document | {"item_minimums": {}, "agent_minimums": {}}).items
        draft.document |= or_cancel(draft.document, Names(items, "item"))


def _left_out(instance: Instance, draft: Draft) -> dict[str, Any] | None:
    if not draft.options.without:
        return None
    everyone, people, items = Names(instance.agents, "person"), [], []
    things = Names(instance.items, "item")
    for name in _rejoined(draft.options.without, everyone, things):
        if everyone.get(name) is None and (g := things.get(name)) is not None:
            items.append(things[g])
        else:
            people.append(everyone[everyone.find(name, "--without")])
    if set(people) == set(instance.agents):
        raise InputError("--without leaves nobody. Keep at least one person.")
    freed = [item for person in people for item in instance.frozen.get(person, ()) if item not in items]
    draft.note(f"Left out: {listing(people + items, 40)}." + f" Free again: {listing(freed, 40)}." * bool(freed))
    return without(instance, people, items)


def _rejoined(pieces: Sequence[str], *known: Names) -> Iterator[str]:
    """The flag was split at its commas, and "Lee, Ann" is one name."""
    longest = max(str(name).count(",") for names in known for name in names.all) + 1
    while pieces:
        runs = {size: ", ".join(pieces[:size]) for size in range(1, min(longest, len(pieces)) + 1)}
        size = max((size for size, run in runs.items() if any(x.get(run) is not None for x in known)), default=1)
        yield runs[size]
        pieces = pieces[size:]


def _only_wanted(instance: Instance, draft: Draft) -> dict[str, Any] | None:
    return draft.document | {"forbidden": unwanted(instance)} if draft.options.only_wanted else None


def _bequeathed(instance: Instance, draft: Draft) -> dict[str, Any] | None:
    if draft.options.bequests is None:
        return None
    draft.details["bequests_chosen"] = True
    promised = [item for items in instance.frozen.values() for item in items]
    if not promised:
        draft.note("Nothing is assigned, so --bequests changes nothing.")
    return draft.document | {"on_top": promised if draft.options.bequests == "on-top" else []}


def _priced(instance: Instance, draft: Draft) -> dict[str, Any] | None:
    if (given := draft.options.selling_cost) is None:
        return None
    cost = Fraction(exact.number(str(given).strip().removesuffix("%").strip(), "--selling-cost"), 100)
    if not 0 <= cost <= 1:
        raise InputError(f"--selling-cost is {quote(given)}. Give a percentage from 0 to 100, such as 15%.")
    whole = set(instance.items) - set(problem_of(instance).legend.divisible)
    appraised = {x: amount for x, amount in draft.details.get("appraisals", {}).items() if x in whole and amount > 0}
    stated = stated_problem(instance)
    owed = {x for g, x in enumerate(instance.items) if x in appraised and stated.values[:, g].max() < 0}
    # An appraisal is net of what is owed on the item, but the cost of selling is a part of the whole price.
    fees = {item: (amount + draft.owed.get(item, 0)) * cost for item, amount in appraised.items()}
    if not (prices := {item: max(amount - fees[item], 0) for item, amount in appraised.items() if item not in owed}):
        raise InputError('--selling-cost turns appraisals into prices, and there are none. Add a column "Appraisal".')
    draft.note(f"{count(len(prices), 'item')} may be sold, at the appraisal less {exact.spell(cost * 100)}%.")
    return draft.document | {"sale_prices": prices | dict(draft.document.get("sale_prices") or {})}


def _rented(instance: Instance, draft: Draft) -> dict[str, Any] | None:
    if draft.options.rent is not None:
        draft.details["rent"] = amount_of_money(draft.options.rent, "--rent", draft)
    if "rent" not in draft.details:
        return None
    if draft.document.get("agent_capacities") not in (None, {}, 1):
        raise InputError("with a rent everybody gets one room. Drop the loads.")
    if (rooms := int(problem_of(instance).copies.sum())) < len(instance.agents):
        raise InputError(
            f"{len(instance.agents)} people cannot have a room each of {rooms}. Add a room, or its copies."
        )
    draft.topic = "rent"
    return draft.document | {"agent_capacities": 1, "agent_minimums": 1}


def _swapped(instance: Instance, draft: Draft) -> dict[str, Any] | None:
    if draft.options.fair_to != "items":
        return None
    if not instance.items:
        raise InputError("--fair-to items needs items, and there are none. Keep at least one.")
    draft.details |= {"swapped": True, "about_people": {}}
    draft.note("The sides are swapped, so that it is the items that are treated fairly.")
    return sides_swapped(instance)
