"""Money: debts, cash, bequests, appraisals and sale prices."""

from __future__ import annotations

import itertools
from fractions import Fraction

import numpy as np

from fairfill.base import InputError, Number, count, exact, fold, listing, quote
from fairfill.model.compiling.numbers import Numbers
from fairfill.model.compiling.scoring import in_scores
from fairfill.model.document import MONEY, NO, Answers, Document, Misstated

CENTS = 100
_RATINGS = 10  # numbers no higher than this are marks, not prices
_UNLIKE = 4  # people whose totals are this far from the appraisals' are not speaking of money


def net_debts(numbers: Numbers) -> None:
    document = numbers.document
    owed, debts = {item: x for item, x in document.numbers("owed").items() if x}, document.marked("debt")
    if not document.chores:
        numbers.appraised = document.numbers("appraisal")
        numbers.appraised |= {
            item: -exact.magnitude(numbers.appraised[item]) for item in debts if item in numbers.appraised
        }
        if numbers.appraised:
            numbers.appraised |= {item: numbers.appraised.get(item, 0) - amount for item, amount in owed.items()}
    if owed and not document.chores and are_wishes(document):
        numbers.note(f"What is owed comes off the appraisal of {listing(owed)}.")
        owed = {}
    if not (owed or debts):
        return
    if document.scale != "numbers" or document.chores:
        fact = document.having("owed" if owed else "debt")[0]
        raise Misstated("debts need values in money. Drop --debts and --tie, or --ignore what is owed.", fact)
    table = numbers.editable_table()
    for g in numbers.columns(debts) if document.stand_in != "one" else ():
        table.cells[:, g] *= -1 if table.cells[:, g].min() >= 0 else 1
    row, factor = exact.common_scale([owed.get(str(item), 0) * table.scale for item in numbers.items])
    numbers.table = Answers(exact.times(table.cells, factor) - exact.integers(row), table.scale * factor)
    if owed:
        sums = (f"{item} ({exact.for_people(amount)})" for item, amount in owed.items())
        numbers.note(f"What is owed comes off everyone's value for {listing(sums)}.")


def state_money(numbers: Numbers) -> None:
    """Beside wishes, money is worth nothing in them, and its face at the appraisals."""
    document, parts = numbers.document, dict[str, Number]()
    cash = 0 if document.cash is None else exact.number(document.cash, "--cash")
    sums = [(fact, item) for fact in document.having("divisible") for item, cell in fact.cells.items() if cell == MONEY]
    apart = bool(cash or sums) and document.equal_by != "values" and bool(numbers.appraised) and are_wishes(document)
    if apart:
        in_scores(numbers, "Beside money")
    for fact, item in sums:
        if numbers.kind != "valuations":
            text = f'"yes" under {fact.heading} is for amounts of money. Give {quote(item)} a number of parts.'
            raise Misstated(text, fact, item)
        parts[item] = max(round(_state_sum(numbers, item, apart) * CENTS), 1)
    for fact in document.having("divisible"):
        counts = {item: cell for item, cell in fact.cells.items() if cell not in (MONEY, NO)}
        parts |= {item: exact.number(cell, f"{fact.heading} of {quote(item)}") for item, cell in counts.items()}
    numbers.rules |= {"divisible": parts, "paid_first": document.marked("paid-first")}
    if cash:
        _add_cash(numbers, cash, apart)
    if document.rent is not None:
        _let_rooms(numbers)


def _state_sum(numbers: Numbers, item: str, apart: bool) -> Number:
    """Returns its amount: what people gave, or else its appraisal."""
    table, g = numbers.editable_table(), numbers.columns([item])[0]
    given = exact.simplify(Fraction(exact.largest(table.cells[:, g]), table.scale))
    if apart:
        table.cells[:, g] = 0
        return numbers.appraised.setdefault(item, given)
    if given or (appraised := numbers.appraised.get(item, 0)) <= 0:
        return given
    _set_for_all(numbers, g, appraised)
    return appraised


def _set_for_all(numbers: Numbers, g: int, amount: Number) -> None:
    table = numbers.editable_table()
    (cell,), factor = exact.common_scale([amount * table.scale])
    cells = exact.times(table.cells, factor).astype(object)
    cells[:, g] = cell
    numbers.table = Answers(exact.integers(cells), table.scale * factor)


def _add_cash(numbers: Numbers, amount: Number, apart: bool) -> None:
    if numbers.kind != "valuations" or amount < 0 or (amount * CENTS).denominator != 1:
        raise InputError("--cash takes whole cents, and needs values in money or appraisals, not just ticks or ranks.")
    taken = set(map(fold, numbers.items))
    names = itertools.chain(["Cash"], (f"Cash ({k})" for k in itertools.count(2)))
    name, table = next(name for name in names if fold(name) not in taken), numbers.editable_table()
    numbers.table = Answers(np.pad(table.cells, ((0, 0), (0, 1))), table.scale)
    numbers.items.append(name)
    numbers.rules["divisible"][name] = int(amount * CENTS)
    if apart:
        numbers.appraised[name] = amount
    else:
        _set_for_all(numbers, len(numbers.items) - 1, amount)


def _let_rooms(numbers: Numbers) -> None:
    document = numbers.document
    if {*document.numbers("load").values(), document.load} - {None, 1}:
        raise InputError("with a rent everybody gets one room. Drop the loads.")
    usual, copies = 1 if document.copies is None else document.copies, document.numbers("copies")
    if (rooms := sum(copies.get(str(item), usual) for item in numbers.items)) < len(numbers.agents):
        raise InputError(f"{len(numbers.agents)} people cannot have a room each of {rooms}. Add a room, or its copies.")
    numbers.rules |= {"agent_capacities": 1, "agent_minimums": 1}


def _debt_rows(numbers: Numbers) -> set[str]:
    if numbers.table.cells.min(initial=0) >= 0:
        return set()
    return {str(numbers.items[g]) for g in np.flatnonzero(numbers.table.dense().cells.max(axis=0) < 0).tolist()}


def state_prices(numbers: Numbers) -> None:
    """A price is net of what is owed on the item, but the cost of selling is a part of the whole price."""
    document = numbers.document
    owed, prices = document.numbers("owed"), dict[str, Number]()
    if document.selling_cost is not None:
        cost = Fraction(exact.number(document.selling_cost, "--selling-cost"), 100)
        if not 0 <= cost <= 1:
            raise InputError(f"--selling-cost is {quote(document.selling_cost)}. Give a percentage from 0 to 100.")
        unsold = {*numbers.rules["divisible"], *_debt_rows(numbers)}
        gross = document.numbers("appraisal")
        prices = {g: gross[g] * (1 - cost) for g, net in numbers.appraised.items() if net > 0 and g not in unsold}
        if not prices:
            raise InputError(
                '--selling-cost turns appraisals into prices, and there are none. Add a column "Appraisal".'
            )
        numbers.note(f"{count(len(prices), 'item')} may be sold, at the appraisal less {exact.spell(cost * 100)}%.")
    prices |= document.numbers("sale-price")
    numbers.rules["sale_prices"] = {item: max(price - owed.get(item, 0), 0) for item, price in prices.items()}


def state_appraisals(numbers: Numbers) -> None:
    """Money counts at its face, and a debt comes off the asset that it stays with."""
    document, appraised = numbers.document, numbers.appraised
    if document.task in ("chores", "places", "reviews") and document.equal_by != "appraisals":
        appraised.clear()
    if not appraised:
        if document.equal_by == "appraisals":
            raise InputError('--equal-by appraisals needs appraisals, and there are none. Add a column "Appraisal".')
        return
    if numbers.kind == "valuations" and document.scale == "numbers":
        table, debts = numbers.table.dense().exactly(), _debt_rows(numbers)
        agreed = [item for item in (*numbers.rules["divisible"], *debts) if item not in appraised]
        for item, g in zip(agreed, numbers.columns(agreed), strict=True):
            if (table.cells[:, g] == table.cells[0, g]).all():
                appraised[item] = exact.simplify(Fraction(int(table.cells[0, g]), table.scale))
        appraised |= {item: -exact.magnitude(appraised[item]) for item in debts if item in appraised}
    net = {item: max(amount, 0) for item, amount in appraised.items()}
    for members in numbers.rules.get("together", ()):
        if any(appraised.get(item, 0) < 0 for item in members):
            asset = max(members, key=lambda item: appraised.get(item, 0))
            net |= dict.fromkeys(members, 0) | {asset: max(sum(appraised.get(item, 0) for item in members), 0)}
    numbers.rules["appraisals"] = {item: amount for item, amount in net.items() if amount}
    if document.equal_by == "appraisals" or (document.equal_by is None and are_wishes(document)):
        numbers.rules["equal_by"] = "appraisals"
        if document.equal_by is None:
            text = "The preferences are no amounts of money, so the lots are first evened by their appraisals."
            numbers.note(text, "--equal-by values goes by the preferences alone.")
        covered = set(itertools.chain(document.marked("paid-first"), *numbers.rules.get("together", ())))
        if debts := {item for item, amount in appraised.items() if amount < 0} - covered:
            text = f"what is owed for {listing(sorted(debts))} counts as 0 in evening the lots."
            numbers.warn(text, 'Take it off the money, or put it under "Owed" beside an asset.')
        if missing := [item for item in numbers.items if str(item) not in appraised]:
            numbers.warn(f"there is no appraisal of {listing(missing)}, which counts as 0 in evening the lots.")


def are_wishes(document: Document) -> bool:
    """Whether, beside appraisals, people gave ranks, marks or points, and not what things are worth to them."""
    appraisals = document.numbers("appraisal")
    if document.scale != "numbers" or document.rent is not None or not appraisals:
        return document.scale != "numbers" and bool(appraisals)
    sums = {*document.marked("debt"), *(item for item, cell in document.cells("divisible").items() if cell == MONEY)}
    answers = document.answers.dense().exactly()
    cells = answers.cells[~answers.silent][:, [str(item) not in sums for item in document.items]]
    if not cells.size or cells.min() < 0:
        return False
    totals = [Fraction(int(total), answers.scale) for total in cells.sum(axis=1)]
    worth = sum(amount for item, amount in appraisals.items() if amount > 0 and item not in sums)
    net = worth - sum(document.numbers("owed").values())
    budget = len(totals) > 1 and len(set(totals)) == 1 and (cells != cells[0]).any()
    marks = cells.max() <= _RATINGS * answers.scale < worth * answers.scale
    return bool((budget and totals[0] not in (worth, net)) or marks or max(totals) * _UNLIKE < net)
