"""Debts in an estate: which rows are debts, which stay with an asset, and which come off the money first."""

from __future__ import annotations

import itertools
import math
from contextlib import suppress
from fractions import Fraction

import numpy as np

from fairfill.base import Array, InputError, exact, fold, listing, quote
from fairfill.files import words
from fairfill.files.draft import Draft
from fairfill.model import Instance
from fairfill.model.instance import stated_problem
from fairfill.model.names import Names
from fairfill.model.notes import Setting
from fairfill.model.paying import purses
from fairfill.model.rules import Together
from fairfill.model.tables import Scaled

_LOOKED_THROUGH = 2000  # items; a longer list is no estate
_NO_ASSET = "none"


def state_debts(draft: Draft) -> None:
    """For a sheet of values. Signs and ties are settled here, and the money later by `paid_from_the_money`."""
    table, options = draft.document.get("valuations"), draft.options
    plain = isinstance(table, Scaled) and table.listed is None and table.cells.dtype != float
    if not (plain and len(draft.document["items"]) <= _LOOKED_THROUGH) or draft.signed or draft.direction == "ranks":
        if draft.owed or options.debts or options.tie:
            raise InputError("debts need a sheet of values in money. Drop --debts and --tie, or --ignore what is owed.")
        return
    if draft.topic not in (None, "estate") and not (draft.owed or options.debts or options.tie):
        return
    items = Names(draft.document["items"], "item")
    _subtract_what_is_owed(draft, items)
    cells = draft.document["valuations"].cells
    stated = {items.find(name, "--debts") for name in options.debts}
    named = {g for g, item in enumerate(items.all) if is_debt(item) and draft.money.get(item) is not False}
    for g in sorted(stated | named):
        if cells[:, g].min() >= 0 and cells[:, g].any() and not draft.unvalued:
            cells[:, g] *= -1
            if g not in stated:
                text = f"{quote(items[g])} is taken as a debt that is owed, though it has no minus sign."
                asset = None if "," in items[g] else Setting("role", f"{items[g]}=item")
                draft.guess(text, Setting("debts", items[g]), "it is an asset", asset, of_values=True)
    if not draft.keeps_debts:
        _tie_to_assets(draft, items, [g for g in sorted(stated | named) if cells[:, g].min() < 0], cells)


def is_debt(item: object) -> bool:
    """A loan "to" somebody is an asset."""
    return words.mentions("debt", str(item)) and " to " not in f" {fold(item)} ".replace(" owed to ", " ")


def _subtract_what_is_owed(draft: Draft, items: Names) -> None:
    table: Scaled = draft.document["valuations"]
    column = next((part for part in draft.reading.parts if part.role == "owed"), None) if draft.reading else None
    if column is not None and column.basis != "stated" and _net_already(draft, table, items):
        text = f"The values are taken to be net of {column} already, since they are nearer to that."
        confirming, turning = (Setting("role", f"{column.place}={role}") for role in ("unused", "owed"))
        draft.guess(text, confirming, "it is still to come off them", turning)
        draft.details.pop("appraisals", None)  # they are gross, and would be set beside values that are not
        draft.owed.clear()
    factor = math.lcm(*((amount * table.scale).denominator for amount in draft.owed.values()))
    owed = exact.integers([int(draft.owed.get(item, 0) * table.scale * factor) for item in items.all])
    cells = exact.times(table.cells, factor) - owed
    draft.document["valuations"] = table._replace(cells=cells, scale=table.scale * factor)
    if draft.owed:
        sums = (f"{item} ({exact.for_people(amount)})" for item, amount in draft.owed.items())
        draft.note(f"What is owed comes off everyone's value for {listing(sums)}.")
        if "appraisals" in draft.details:
            known = draft.details["appraisals"]
            known |= {item: known.get(item, 0) - amount for item, amount in draft.owed.items()}
        prices = draft.document.get("sale_prices", {})
        prices |= {item: max(prices[item] - amount, 0) for item, amount in draft.owed.items() if item in prices}


def _net_already(draft: Draft, table: Scaled, items: Names) -> bool:
    """Whether people's values lie nearer to the appraisal less the debt. A debt's own row is appraised at nothing."""
    appraisals, nearer_to_net = draft.details.get("appraisals", {}), Fraction(0)
    for item, owed in draft.owed.items():
        value = Fraction(int(table.cells[:, items.find(item, "")].sum()), len(table.cells) * table.scale)
        if (gross := appraisals.get(item, 0 if value < 0 else None)) is not None:
            nearer_to_net += abs(value - gross) - abs(value - (gross - owed))
    return nearer_to_net > 0


def _tie_to_assets(draft: Draft, items: Names, debts: list[int], cells: Array) -> None:
    sets, ties = draft.document.get("together", []), dict[int, int | None]()
    for debt, equals, asset in (entry.rpartition("=") for entry in draft.options.tie):
        if not equals:
            raise InputError(f"--tie has {quote(asset)}. Write it like Mortgage=House, or Mortgage={_NO_ASSET}.")
        ties[items.find(debt.strip(), "--tie")] = (
            None if fold(asset) == _NO_ASSET else items.find(asset.strip(), "--tie")
        )
    settled = {*itertools.chain(*sets, *draft.document.get("frozen", {}).values())}
    assets = [g for g, item in enumerate(items.all) if cells[:, g].min() > 0 and not words.is_money(item)]
    for g in (g for g in debts if g not in ties and items[g] not in settled):
        if (likely := _asset_of(items[g], {h: items[h] for h in assets})) is not None:
            ties[g], taken = likely, Setting("tie", f"{items[g]}={items[likely]}")
            text = f"The debt {quote(items[g])} is taken to stay with {quote(items[likely])}."
            draft.guess(text, taken, "it does not", Setting("tie", f"{items[g]}={_NO_ASSET}"))
    for g, h in ((g, h) for g, h in ties.items() if h is not None):
        joined = [members for members in sets if {items[g], items[h]} & {*members}]
        sets = [members for members in sets if members not in joined]
        sets.append(list(dict.fromkeys([*itertools.chain(*joined), items[h], items[g]])))
        draft.document["together"] = sets


def _asset_of(debt: str, assets: dict[int, str]) -> int | None:
    """The one asset that shares a word with the debt, or for a mortgage the one home."""
    telling = {word for word in words.plain(debt).split() if len(word) > 2 and not is_debt(word)} - {"the", "for"}
    likely = [g for g, name in assets.items() if telling & {*words.plain(name).split()}]
    if not likely and "mortgage" in fold(debt):
        likely = [g for g, name in assets.items() if words.mentions("property", words.plain(name).rpartition(" ")[2])]
    return likely[0] if len(likely) == 1 and ("loan" in fold(debt) or "mortgage" in fold(debt)) else None


def paid_from_the_money(instance: Instance, draft: Draft) -> Instance:
    """Debts on which all agree, and that stay with nothing, are paid first as far as the money goes."""
    stated, legend = stated_problem(instance), stated_problem(instance).legend
    if draft.keeps_debts or draft.reading is None or stated.goods or draft.signed or stated.m > _LOOKED_THROUGH:
        return instance
    _warn_if_insolvent(instance, draft)
    if "paid_first" in draft.document:
        return instance
    bound = {*itertools.chain(*stated.rule(Together).sets), *stated.frozen.items.tolist()}
    asked, money, paid = {*map(fold, draft.options.debts), *map(fold, draft.owed)}, sum(purses(stated).values()), []
    for g in np.argsort(stated.values[0], kind="stable").tolist():
        item, owed = instance.items[g], -int(stated.values[0, g])
        loose = g not in bound and (stated.values[:, g] == -owed).all() and draft.money.get(item) is not False
        if loose and (is_debt(item) or fold(item) in asked) and 0 < owed <= money and owed * 100 % legend.scale == 0:
            paid.append(item)
            money -= owed
    with suppress(InputError):  # the money may be in parts too coarse for them
        if paid:
            instance = Instance(**draft.document, paid_first=paid)
            draft.document["paid_first"] = paid
            advice = f'To hand a debt out instead, use --role "{paid[0]}=item".'
            draft.note(f"Paid from the money first: {listing(map(quote, paid))}.", advice)
    return instance


def _warn_if_insolvent(instance: Instance, draft: Draft) -> None:
    stated = stated_problem(instance)
    owing = any(is_debt(item) for item in instance.items) or draft.owed or draft.options.debts
    if owing and stated.values.max() > 0 > (richest := int(stated.values.max(axis=0).sum())):
        short = exact.for_people(stated.legend.amount(-richest))
        draft.warn(
            f"the estate owes {short} more than it has, even at the highest values. Take advice before dividing."
        )
