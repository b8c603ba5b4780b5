"""From the problem as stated to the one that is solved: a set is one item, and divisible items stand apart."""

import copy
import math
from dataclasses import replace

import numpy as np

from fairfill.base import Array, Clock, InputError, exact, quote
from fairfill.model.names import Names
from fairfill.model.pairs import regroup_pairs
from fairfill.model.paying import with_debts_paid
from fairfill.model.preferences import Valuations
from fairfill.model.problem import Problem
from fairfill.model.rules import Divisible, OnTop, SalePrices, Together
from fairfill.model.with_parts import WithParts


def grouped(given: Problem) -> Problem:
    stated = with_debts_paid(given)
    sets, divisible = stated.rule(Together).sets, stated.rule(Divisible)
    if not sets and not divisible.in_force and not stated.rule(OnTop).is_stated:
        return stated
    if not stated.tabled(Clock()).has_table:
        raise InputError(
            "Sets, divisible items and bequests on top need a table of values that fits in memory. Split the problem."
        )
    values = _without_bequests_on_top(stated)
    if not sets and not divisible.in_force:
        return replace(stated, preferences=Valuations(values), stated=stated)
    pools = np.array(list(divisible.stated), np.int64)
    _check_divisible(stated, pools)
    leader = np.arange(stated.m)
    for members in sets:
        leader[members] = members.min()
    firsts = np.setdiff1d(leader, pools)
    unit = np.searchsorted(firsts, leader)
    unit[pools] = ~np.arange(len(pools))
    # Each part must be worth a whole number, so all values grow by the least factor that makes it so.
    pool_values = values[:, pools].astype(object)
    divisors = np.maximum(divisible.counts, 1)
    factor = math.lcm(
        *(parts // math.gcd(parts, *column) for parts, column in zip(divisors.tolist(), pool_values.T, strict=True))
    )
    table = np.zeros((stated.n, len(firsts)), stated.values.dtype)
    np.add.at(table.T, unit[unit >= 0], values.T[unit >= 0])
    table = exact.times(table, factor)
    preferences = Valuations(table)
    if len(pools):
        preferences = WithParts(
            table, exact.integers(pool_values * factor // divisors.astype(object)), divisible.counts
        )
    legend = replace(
        stated.legend,
        items=_unit_names(stated.legend.items, firsts, sets),
        scale=stated.legend.scale * factor,
        stated=stated.legend.items,
        unit=unit,
    )
    held = divisible.changed(barred=stated.forbidden.matrix[:, pools], promised=stated.frozen.owner[pools])
    rules = tuple(held if rule is divisible else rule.regrouped(unit, legend) for rule in _priced_in_full(stated).rules)
    return Problem(preferences, regroup_pairs(stated.frozen, unit, len(firsts)), rules, legend, stated=given)


def _without_bequests_on_top(stated: Problem) -> Array:
    on_top, promised = stated.rule(OnTop).items, stated.frozen.counts > 0
    for members in stated.rule(Together).sets:
        promised[members] = promised[members].any()
    for item in on_top[~promised[on_top]].tolist():
        raise InputError(
            f"{quote(stated.legend.items[item])} is to come on top of a share, but nobody holds it. "
            "Say who it is assigned to, or drop it from on_top."
        )
    return np.asarray(stated.values * ~np.isin(np.arange(stated.m), on_top))


def _priced_in_full(stated: Problem) -> Problem:
    """A set is sold whole. A debt in it, on which all agree, is paid off from the price."""
    rule, legend = copy.copy(stated.rule(SalePrices)), stated.legend
    rule.prices = dict(rule.prices)
    for members in (members.tolist() for members in stated.rule(Together).sets):
        for item in [g for g in members if g not in rule.prices] if rule.prices.keys() & members else ():
            if (column := stated.values[:, item]).max() > 0 or column.min() < column.max():
                name = quote(legend.items[item])
                raise InputError(f"{name} has no sale price, but goes with something that has. Price both, or neither.")
            rule.prices[item] = legend.amount(column[0])
    return stated.with_rule(rule)


def _unit_names(items: Names, firsts: Array, sets: list[Array]) -> Names:
    joined = {int(members.min()): " + ".join(str(items[g]) for g in items.as_given(members)) for members in sets}
    names = Names([joined.get(g, items[g]) for g in firsts.tolist()], "item")
    names.places = None if items.places is None else items.places[firsts]
    return names


def _check_divisible(stated: Problem, pools: Array) -> None:
    legend, in_sets = stated.legend, {g for members in stated.rule(Together).sets for g in members.tolist()}
    for item in pools.tolist():
        name = quote(legend.items[item])
        if stated.values[:, item].min() < 0:
            raise InputError(
                f"{name} is divisible but has a negative value. Net the debt off the estate's money, "
                "or put it in a set with the item that it belongs to."
            )
        if item in in_sets:
            raise InputError(f"{name} is both divisible and in a set, which goes whole. Choose one.")
        if stated.frozen.counts[item] > 1:
            raise InputError(
                f"{name} is divisible and promised to several people. Give each promised amount a row of its own."
            )
