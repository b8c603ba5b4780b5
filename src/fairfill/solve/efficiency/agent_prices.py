"""Prices that prove Pareto optimality.

If an allocation has the largest sum of `price[i] * value[i]` for some positive prices, nothing
dominates it. The converse fails for indivisible items, so having no prices proves nothing.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from fairfill.base import Array, Clock, exact, thresholds
from fairfill.base.exact import logs
from fairfill.model import Pairs
from fairfill.solve.steps import flows
from fairfill.space import Space


def support(problem: Space, held: Pairs, prices: Array, clock: Clock) -> bool:
    """Whether no completion has a larger priced sum than `held`. Exact."""
    if prices.min() <= 0:
        return False
    if not problem.has_only_basic_rules or not problem.has_table or problem.items_compete or not problem.is_full(held):
        return flows.weighted_total(problem, held, prices) >= flows.ceiling(problem, prices, clock).most
    scores, moving = exact.times(problem.values, prices[:, None]), held.without(problem.frozen)
    best_outsider = np.where(problem.open & ~held.matrix, scores, scores.min(initial=0)).max(axis=0)
    return bool((scores[moving.agents, moving.items] >= best_outsider[moving.items]).all())


def bounds(table: Array, moving: Pairs, outsiders: Array) -> tuple[Array, Array]:
    """(limit, item): keeping `item[a, b]` in place needs `log price[b] - log price[a] <= limit[a, b]`."""
    n = len(table)
    limit, item = np.full((n, n), np.inf), np.zeros((n, n), np.int64)
    for holder in np.flatnonzero(moving.sizes).tolist():
        items = moving.bundle(holder)
        values = table[:, items]
        ratios = logs(values[holder]) - logs(values)
        for sign, limits, chosen in (1, limit[holder], item[holder]), (-1, limit[:, holder], item[:, holder]):
            rivals = outsiders[:, items] & (sign * values > 0) & (sign * values[holder] > 0)
            gaps = np.where(rivals, sign * ratios, np.inf)
            tighter = gaps.min(axis=1) < limits
            limits[tighter], chosen[tighter] = gaps.min(axis=1)[tighter], items[gaps.argmin(axis=1)][tighter]
    return limit, item


def potentials(limit: Array, clock: Clock) -> Array | None:
    """Log prices within all the limits, by Bellman-Ford; None if some cycle is negative."""
    levels = np.zeros(len(limit))
    for _ in range(len(limit) + 1):
        clock.check()
        lowered = np.minimum(levels, (levels[:, None] + limit).min(axis=0))
        if (lowered >= levels - 1e-13).all():
            return levels
        levels = lowered
    return None


def find(problem: Space, held: Pairs, clock: Clock) -> Array | None:
    """Prices that support `held`, if any can be found. Cost: O(nm + n**3)."""
    even = np.ones(problem.n, np.int64)
    if support(problem, held, even, clock):
        return even
    if problem.items_compete and problem.n > thresholds.PRICED_CROWD:
        return None
    table, moving, outsiders = problem.values, held.without(problem.frozen), problem.open & ~held.matrix
    if problem.divisible and held.parts is not None:  # one part of each holding stands for all of it
        holders, kinds = np.nonzero(held.parts)
        table = np.hstack([table, problem.part_values[:, kinds]])
        outsiders = np.hstack(
            [outsiders, problem.divisible.open[:, kinds] & (np.arange(problem.n)[:, None] != holders)]
        )
        moving = replace(moving, m=table.shape[1]).plus(holders, problem.m + np.arange(len(holders)))
    limit, item = bounds(table, moving, outsiders)
    if (levels := potentials(limit - 1e-7, clock)) is not None:
        prices = exact.from_logs(levels)
    elif (levels := potentials(limit + 1e-12, clock)) is not None:
        prices = _through_ties(table, limit, item, levels, clock)
    else:
        return None
    return prices if support(problem, held, prices, clock) else None


def _through_ties(table: Array, limit: Array, item: Array, levels: Array, clock: Clock) -> Array:
    """Where limits are tight, rounding would break them, so those are met in fractions."""
    prices = [Fraction(price) for price in exact.from_logs(levels).tolist()]
    tight = [
        (a, b, Fraction(int(table[a, item[a, b]]), int(table[b, item[a, b]])))
        for a, b in zip(*np.nonzero(levels[:, None] + limit - levels < 1e-6), strict=True)
    ]
    for _ in range(len(table)):
        clock.check()
        before = list(prices)
        for a, b, ratio in tight:
            prices[b] = min(prices[b], prices[a] * ratio)
        if prices == before:
            break
    scale = math.lcm(*(price.denominator for price in prices))
    return exact.integers([int(price * scale) for price in prices])
