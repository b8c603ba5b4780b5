"""What an estate's rows suggest: which are money, which are debts, what those stay with, and which are paid first.

Each suggestion becomes a cell of the document. An item of which that is said already is left alone.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection
from fractions import Fraction

import numpy as np

from fairfill.base import InputError, exact, fold, listing, quote
from fairfill.files import words
from fairfill.files.draft import Draft
from fairfill.model.compiling import Numbers, compile_document, scoring
from fairfill.model.compiling.estate import are_wishes
from fairfill.model.document import MONEY, NO, YES, Answers
from fairfill.model.instance import instance_of
from fairfill.model.notes import Setting
from fairfill.model.paying import purses
from fairfill.model.statement import stated_of

_LOOKED_THROUGH = 2000  # items; a longer list is no estate
_NO_ASSET = "none"


def is_debt(item: object) -> bool:
    """A loan "to" somebody is an asset."""
    return words.mentions("debt", str(item)) and " to " not in f" {fold(item)} ".replace(" owed to ", " ")


def state_debts(draft: Draft) -> None:
    """--debts and --tie."""
    document, items = draft.document, draft.document.names("item")
    for name in draft.options.debts:
        document.fact("debt").cells[str(items[items.find(name, "--debts")])] = YES
    for debt, equals, asset in (entry.rpartition("=") for entry in draft.options.tie):
        if not equals:
            raise InputError(f"--tie has {quote(asset)}. Write it like Mortgage=House, or Mortgage={_NO_ASSET}.")
        name = str(items[items.find(debt.strip(), "--tie")])
        draft.untied.add(name)
        if fold(asset) != _NO_ASSET:
            document.fact("tie").cells[name] = [str(items[items.find(asset.strip(), "--tie")])]
        for fact in document.having("tie") if fold(asset) == _NO_ASSET else ():
            fact.cells.pop(name, None)


def suggest(draft: Draft, among: Collection[str] | None = None) -> None:
    """`among` are the items that are new, if not all are."""
    document = draft.document
    _find_appraised_money(draft, among)
    if document.task is None and document.currency and not document.having("copies") and are_wishes(document):
        document.task = "estate"
    plain = document.scale == "numbers" and not document.chores and document.answers.cells.dtype != float
    if not plain or len(document.items) > _LOOKED_THROUGH or (document.answers.is_sparse and not document.stand_in):
        return
    if document.stand_in == "one":
        return
    new = [str(item) for item in document.items if (among is None or item in among) and item not in draft.whole]
    _check_net_already(draft)
    if document.task in (None, "estate") or document.having("owed", "debt", "tie"):
        _find_debts(draft, [item for item in new if is_debt(item)])
        _tie_to_assets(draft, new)
    _find_money(draft, [item for item in new if words.is_money(item)])
    _pay_first(draft, new)


def _find_appraised_money(draft: Draft, among: Collection[str] | None) -> None:
    """A sum that only the valuer's list has, or that nobody ranked or gave points."""
    document, appraised = draft.document, draft.document.numbers("appraisal")
    named = [g for g in appraised if appraised[g] > 0 and (among is None or g in among) and words.is_money(g)]
    if not named or document.stand_in or document.chores or document.answers.is_sparse:
        return
    unvalued = [g for g in named if not document.answers.dense().cells[:, document.names("item").find(g, "")].any()]
    settled = {*_bound(draft), *document.cells("divisible"), *draft.whole}
    _take_as_money(draft, [g for g in unvalued if g not in settled])


def _take_as_money(draft: Draft, taken: list[str]) -> None:
    if taken:
        draft.document.fact("divisible").cells |= dict.fromkeys(taken, MONEY)
        draft.note(
            f"Took {listing(map(quote, taken))} as money, which divides to the cent.",
            f'To keep it whole, use --role {quote(f"{taken[0]}=item")}, or type "no" in a column "Divisible".',
        )


def _gross(draft: Draft) -> dict[str, list[Fraction]]:
    """Everybody's value for each item, before anything that is owed comes off."""
    scoring.score(numbers := Numbers(draft.document))
    table: Answers = numbers.table.dense()
    columns = zip(numbers.items, table.cells.T.tolist(), strict=True)
    return {str(item): [Fraction(cell, table.scale) for cell in column] for item, column in columns}


def _check_net_already(draft: Draft) -> None:
    """People's values may lie nearer to the appraisal less the debt. A debt's own row is appraised at nothing."""
    document = draft.document
    column = next((part for part in draft.reading.parts if part.role == "owed"), None) if draft.reading else None
    if column is None or column.basis == "stated" or not document.having("owed") or are_wishes(document):
        return
    values, appraisals, nearer_to_net = _gross(draft), document.numbers("appraisal"), Fraction(0)
    for item, owed in document.numbers("owed").items():
        value = Fraction(sum(values[item]), len(values[item]))
        if (gross := appraisals.get(item, 0 if value < 0 else None)) is not None:
            nearer_to_net += Fraction(exact.magnitude(value - gross) - exact.magnitude(value - (gross - owed)))
    if nearer_to_net > 0:
        text = f"The values are taken to be net of {column} already, since they are nearer to that."
        confirming, turning = (Setting("role", f"{column.place}={role}") for role in ("unused", "owed"))
        draft.guess(text, confirming, "it is still to come off them", turning)
        # The appraisals are gross, and would be set beside values that are not.
        for fact in document.having("owed", *["appraisal"] * (not document.stand_in)):
            fact.role, fact.cells = "description", {item: exact.spell(x) for item, x in fact.numbers().items()}


def _find_debts(draft: Draft, named: list[str]) -> None:
    values = _gross(draft) if named else {}
    for item in (item for item in named if item not in draft.document.cells("debt")):
        if min(values[item]) >= 0 and any(values[item]):
            draft.document.fact("debt").cells[item] = YES
            text = f"{quote(item)} is taken as a debt that is owed, though it has no minus sign."
            asset = None if "," in item else Setting("role", f"{item}=item")
            draft.guess(text, Setting("debts", item), "it is an asset", asset, of_values=True)


def _bound(draft: Draft) -> set[str]:
    """Items that go with another, or to somebody."""
    document = draft.document
    linked = (document.lists("with", "item") | document.lists("tie")).items()
    return {*document.cells("set"), *document.cells("assigned"), *itertools.chain(*([g, *more] for g, more in linked))}


def _tie_to_assets(draft: Draft, new: list[str]) -> None:
    document, settled = draft.document, _bound(draft) | draft.untied | set(draft.document.marked("paid-first"))
    stated = document.marked("debt")
    if not (debts := [item for item in new if item not in settled and (item in stated or is_debt(item))]):
        return
    values = _gross(draft)
    assets = [g for g, column in values.items() if min(column) > 0 and g not in stated and not words.is_money(g)]
    assets.sort(key=lambda asset: -sum(values[asset]))
    for debt in (
        debt for debt in debts if (debt in stated or min(values[debt]) < 0) and document.cells("debt").get(debt) != NO
    ):
        if (asset := _asset_of(debt, assets)) is not None:
            document.fact("tie").cells[debt] = [asset]
            text = f"The debt {quote(debt)} is taken to stay with {quote(asset)}."
            draft.guess(text, Setting("tie", f"{debt}={asset}"), "it does not", Setting("tie", f"{debt}={_NO_ASSET}"))


def _asset_of(debt: str, assets: list[str]) -> str | None:
    """The one asset that shares a word with the debt, or for a mortgage the first home."""
    telling = {word for word in words.plain(debt).split() if len(word) > 2 and not is_debt(word)} - {"the", "for"}
    likely = [name for name in assets if telling & {*words.plain(name).split()}]
    if not likely and "mortgage" in fold(debt):
        likely = [name for name in assets if words.mentions("property", words.plain(name).rpartition(" ")[2])][:1]
    return likely[0] if len(likely) == 1 and ("loan" in fold(debt) or "mortgage" in fold(debt)) else None


def _find_money(draft: Draft, named: list[str]) -> None:
    """A row is taken as money unasked only if its name says so and everyone gives the same amount."""
    document = draft.document
    clashing = itertools.chain(*([item, *others] for item, others in document.lists("clashes").items()))
    tied = {*_bound(draft), *clashing, *document.cells("slot"), *document.cells("divisible"), *document.marked("debt")}
    tied |= {item for item, copies in document.numbers("copies").items() if copies != 1}
    if document.copies is not None or not (named := [item for item in named if item not in tied]):
        return
    values, said = _gross(draft), document.answers.said
    for item in named:
        given = [x for x, spoke in zip(values[item], said[:, document.items.index(item)], strict=True) if spoke]
        values[item] = given or values[item]
    _take_as_money(draft, [item for item in named if len(set(values[item])) == 1 and values[item][0] > 0])


def _pay_first(draft: Draft, new: list[str]) -> None:
    """Debts on which all agree, and that stay with nothing, are paid first as far as the money goes."""
    document = draft.document
    asked = {*document.marked("debt"), *document.cells("owed")}
    if not (asked or any(map(is_debt, new))):
        return
    stated = stated_of(compile_document(document.copy(without=[], fair_to=None)).keys)
    legend, values = stated.legend, stated.values
    if values.max() > 0 > (richest := int(values.max(axis=0).sum())):
        short = exact.for_people(legend.amount(-richest))
        draft.warn(
            f"the estate owes {short} more than it has, even at the highest values. Take advice before dividing."
        )
    decided = document.cells("paid-first")
    if draft.reading is not None and any(part.role == "paid-first" for part in draft.reading.parts):
        return
    money = sum(purses(stated).values()) + sum(
        int(values[0, legend.items.find(g, "")]) for g in document.marked("paid-first")
    )
    loose, paid = set(new) - _bound(draft) - set(decided) - set(document.without), list[str]()
    for g in np.argsort(values[0], kind="stable").tolist():
        item, owed = str(legend.items[g]), -int(values[0, g])
        agreed = item in loose and (values[:, g] == -owed).all() and (is_debt(item) or item in asked)
        if agreed and 0 < owed <= money and owed * 100 % legend.scale == 0:
            paid.append(item)
            money -= owed
    if paid and _can_pay(draft, paid):
        document.fact("paid-first").cells |= dict.fromkeys(paid, YES)
        advice = f'To hand a debt out instead, use --role "{paid[0]}=item".'
        draft.note(f"Paid from the money first: {listing(map(quote, paid))}.", advice)


def _can_pay(draft: Draft, debts: list[str]) -> bool:
    """The money may be in parts too coarse for them."""
    trial = draft.document.copy()
    trial.fact("paid-first").cells |= dict.fromkeys(debts, YES)
    try:
        instance_of(trial)
    except InputError:
        return False
    return True
