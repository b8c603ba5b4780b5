"""Debts that come off the money before it is divided."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np

from fairfill.base import InputError, exact, listing, quote
from fairfill.model.preferences import Valuations
from fairfill.model.problem import Problem
from fairfill.model.rules import Divisible, PaidFirst, Together


def purses(stated: Problem) -> dict[int, int]:
    """The divisible items that all value alike and anyone may have, in parts of at most one unit, with their worth."""
    counts, taken = stated.rule(Divisible).stated, stated.frozen.counts + stated.forbidden.counts
    alike = (g for g in counts if not taken[g] and stated.values[:, g].min() == stated.values[:, g].max() > 0)
    return {g: int(stated.values[0, g]) for g in alike if stated.legend.amount(stated.values[0, g]) <= counts[g]}


def with_debts_paid(stated: Problem) -> Problem:
    """Each debt becomes a divisible item of no parts, and the money has that much fewer."""
    if not (debts := stated.rule(PaidFirst).items.tolist()):
        return stated
    legend, rule, values = stated.legend, stated.rule(Divisible), stated.values.copy()
    tied = {*itertools.chain(*stated.rule(Together).sets), *stated.frozen.items.tolist(), *rule.stated}
    for g in (g for g in debts if g in tied or not values[:, g].min() == values[:, g].max() < 0):
        raise InputError(
            f"{quote(legend.items[g])} is to be paid first, so it must be a debt of one amount for all, "
            "which goes with nothing and to nobody. Correct it, or drop it from paid_first."
        )
    counts, due = dict(rule.stated), -sum(values[0, debts].tolist())
    # The largest pays first. A draw reorders the items, and must not change what is left of each.
    for g, worth in sorted(purses(stated).items(), key=lambda purse: (-purse[1], repr(legend.items[purse[0]]))):
        spent = min(due * counts[g] // worth, counts[g])
        if spent * worth % counts[g] == 0:
            values[:, g] -= spent * worth // counts[g]
            due, counts[g] = due - spent * worth // counts[g], counts[g] - spent
    if due:
        names, short = listing(map(quote, legend.items.pick(np.array(debts)))), exact.for_people(legend.amount(due))
        raise InputError(f"The money is {short} short of paying {names} first. Add money, or hand a debt out instead.")
    values[:, debts] = 0
    counts = dict(sorted((counts | dict.fromkeys(debts, 0)).items()))
    paid = rule.changed(stated=counts, counts=np.array(list(counts.values()), np.int64))
    return replace(stated.with_rule(paid), preferences=Valuations(values))
