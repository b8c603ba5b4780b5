"""The money side of `revise`: what was sold stays sold, and parts and payments move only so that no envy grows."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, InputError, Number, exact, listing
from fairfill.model import Instance, Name, Pairs
from fairfill.model.amounts import coin
from fairfill.model.document import Division
from fairfill.model.instance import restated, said, stated_problem
from fairfill.model.market import market_of
from fairfill.model.pairs import distinct
from fairfill.model.rules import Divisible, EqualBy, Forbidden, SalePrices
from fairfill.solve.objectives.estate_money import EstateMoney
from fairfill.solve.objectives.steady_money import nearest_sums
from fairfill.space import Space, space_of

_FAMILY = 60  # people up to whom envy is weighed; with more, a difference is only spread
_CENTS = 100


class Money(NamedTuple):
    held: Pairs
    payments: list[Fraction] | None  # in scaled units


def still_sold(instance: Instance, previous: Division) -> list[Name]:
    stated = stated_problem(instance)
    indices = [g for item in previous.sold if (g := stated.legend.items.get(item)) is not None]
    return [stated.legend.items[g] for g in indices if not stated.frozen.counts[g]]


def without_sold(instance: Instance, sold: list[Name]) -> Instance:
    """The same indices, with what is sold closed to everybody and nothing else for sale."""
    stated = stated_problem(instance)
    items = stated.legend.items.find_all(sold, "sold")
    keys = np.append(stated.forbidden.keys, (np.arange(stated.n)[:, None] * stated.m + items).ravel())
    closed = stated.rule(Forbidden).of(Pairs.from_keys(stated.n, stated.m, distinct(keys)))
    return restated(instance, stated.with_rule(closed).with_rule(SalePrices({}, stated.legend)))


def steadied(
    instance: Instance, previous: Division, found: Pairs, kept: Pairs, is_whole: bool, strictly: bool
) -> Money:
    """`found` has today's items, and `kept` those that stay. If the earlier division `is_whole` today, the envy that
    it had was agreed to; unless `strictly`, that much may stay."""
    problem = stated = space_of(instance)
    if stated.rule(EqualBy).appraisals:
        problem = Space.of(market_of(stated))
    money, old = EstateMoney(problem), _old_parts(problem, previous)
    paying, parts = previous.payments is not None, old.copy()
    for d in (d for d in range(old.shape[1]) if d not in money.columns):
        parts[:, d] = _rescaled(old[:, d], problem, d) if old[:, d].any() or found.parts is None else found.parts[:, d]
    parts[:, money.columns] = 0
    things = found.with_parts(parts if problem.divisible else None)
    paid = _by_index(previous.paid, problem)
    before = [
        paid[i] + sum(int(problem.part_values[0, d]) * int(old[i, d]) for d in money.columns) for i in range(problem.n)
    ]
    has_new_cash = any(not old[:, d].any() for d in money.columns)
    outside = _paid_out(instance, previous, has_new_cash) * problem.legend.scale
    floors = _floors(instance, problem, previous)
    now, then = _leads(problem, things), _leads(problem, kept.with_parts(things.parts), before)
    tolerant = (
        now and then and [[a - max(b, 0) for a, b in zip(*rows, strict=True)] for rows in zip(now, then, strict=True)]
    )
    total, cent = outside + money.amount, coin(problem) or Fraction(problem.legend.scale, _CENTS)
    attempts = [*[now] * (strictly or not is_whole), tolerant, None]
    sums = next(
        filter(None, (nearest_sums(before, total, x, floors, problem.weights.tolist(), cent) for x in attempts)), None
    )
    if sums is None:
        raise InputError("What they can pay no longer covers what is due. Raise a limit, or settle afresh.")
    if sums == before and (old.sum(axis=0)[money.columns] == problem.rule(Divisible).counts[money.columns]).all():
        parts[:, money.columns] = old[:, money.columns]
        held, due = things, list(map(Fraction, paid))
    else:
        held, due = money.handed_out(things, sums, [None if floor is None else -floor for floor in floors])
    return Money(held, [amount * stated.legend.scale / problem.legend.scale for amount in due] if paying else None)


def _by_index(amounts: dict[str | int, Number], problem: Space) -> list[Number]:
    known = {problem.legend.agents.get(name): amount for name, amount in amounts.items()}
    return [known.get(i, 0) * problem.legend.scale for i in range(problem.n)]


def _old_parts(problem: Space, previous: Division) -> Array:
    parts, legend = np.zeros(problem.part_values.shape, np.int64), problem.legend
    column = {str(item): d for d, item in enumerate(legend.divisible)}
    for person, row in previous.parts.items():
        for item, count in row.items():
            if (i := legend.agents.get(person)) is not None and str(item) in column:
                parts[i, column[str(item)]] = min(count, exact.ROOM // problem.n)
    return np.asarray(parts * problem.rule(Divisible).open)


def _rescaled(parts: Array, problem: Space, d: int) -> list[int]:
    """In the same proportions, with the largest remainders rounded up."""
    total, had = int(problem.rule(Divisible).handed[d]), parts.tolist()
    whole = [count * total // sum(had) for count in had]
    for i in sorted(range(problem.n), key=lambda i: -(had[i] * total % sum(had)))[: total - sum(whole)]:
        whole[i] += 1
    return whole


def proceeds_today(instance: Instance, previous: Division) -> dict[Name, Number | None]:
    """What each sold item fetches: today's price, or else the earlier one."""
    legend = stated_problem(instance).legend
    prices = {legend.items[g]: price for g, price in stated_problem(instance).rule(SalePrices).prices.items()}
    earlier = {
        legend.items.get(item): None if x is None else exact.number(x, "sold") for item, x in previous.sold.items()
    }
    return {item: prices.get(item, earlier[legend.items.get(item)]) for item in still_sold(instance, previous)}


def _paid_out(instance: Instance, previous: Division, has_new_cash: bool) -> Number:
    """What the payments add up to today: the rent, or else what they did, with any change in the proceeds."""
    document, legend = said(instance), stated_problem(instance).legend
    if document.rent is not None and previous.payments is not None:
        return -exact.number(document.rent, "rent")
    today = proceeds_today(instance, previous)
    earlier = {item: price for item, price in previous.sold.items() if price is not None}
    if unpriced := [
        item
        for item in previous.sold
        if item not in earlier and legend.items.get(item) not in map(legend.items.get, today)
    ]:
        raise InputError(
            f"The earlier result sold {listing(unpriced)}, which today is gone or promised. Settle afresh."
        )
    sold_for = {legend.items.get(item): exact.number(price, "sold") for item, price in earlier.items()}
    then = sum(exact.number(x, "sold") for x in earlier.values())
    then += sum(price or 0 for item, price in today.items() if legend.items.get(item) not in sold_for)
    cash = sum(previous.paid.values()) - then
    if has_new_cash and document.cash is not None:  # the sum that `settle` paid out is now among the items
        cash = min(cash, 0)
    return exact.simplify(Fraction(cash + sum(price or 0 for price in today.values())))


def _floors(instance: Instance, problem: Space, previous: Division) -> list[Number | None]:
    """Nobody pays in, unless it was a buy-out or a rent."""
    document = said(instance)
    limits: dict[str | int, Number] = {name: exact.number(x, "can_pay") for name, x in (previous.can_pay or {}).items()}
    limits |= document.numbers("budget")  # type: ignore[arg-type]
    if not any(paid * _CENTS <= -1 for paid in previous.paid.values()) and not (limits and previous.payments):
        return [min(paid, 0) for paid in _by_index(previous.paid, problem)]
    stated = {problem.legend.agents.get(name) for name in limits}
    free = not limits or document.rent is not None
    return [None if free and i not in stated else -most for i, most in enumerate(_by_index(limits, problem))]


def _leads(problem: Space, held: Pairs, sums: list[Number] | None = None) -> list[list[Number]] | None:
    """How much more j has than i in i's eyes, for each unit of entitlement."""
    if problem.n > _FAMILY or problem.legend.kind != "valuations":
        return None
    weights = problem.weights.tolist()
    levels = [
        [Fraction(worth + (sums[j] if sums else 0), weights[j]) for j, worth in enumerate(row)]
        for row in problem.preferences.views(held).worth.tolist()
    ]
    return [[level - row[i] for level in row] for i, row in enumerate(levels)]
