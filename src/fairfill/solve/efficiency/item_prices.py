"""Prices on the items that prove Pareto optimality where no prices on the agents can.

Suppose that no bundle as good as an agent's own is cheaper, and that every better one is dearer. A
dominating completion would then cost more than all the items do (the first welfare theorem). Items
are indivisible, so such prices often exist for allocations that a fractional trade would improve.
"""

from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, GaveUp, exact
from fairfill.model import Pairs
from fairfill.solve import tuning
from fairfill.space import Space

_GRAINS = 2**16  # the most that a bundle is worth in a knapsack table
_DEAREST = 2**30  # at the start; low enough that sums in floats err by far less than 1


class Bargain(NamedTuple):
    """A cheaper bundle that is as good: the items to take or give up, and the saving."""

    items: Array
    saving: int


def find(rivals: Space, held: Pairs, start: Array, clock: Clock) -> Array:
    """Such prices for the free items, or `GaveUp`. `start` holds log prices for the agents, on `rivals.rough`.

    Each agent in turn looks for a bargain, and the prices of its items move just past the point where
    it ends (the relaxation method, with momentum). A round with no bargain is the proof, in integers.
    Cost: a small knapsack for each agent in each round; it stops once the savings no longer shrink.
    """
    free, mine = rivals.free, held.without(rivals.frozen).matrix[:, rivals.free]
    allowed = rivals.open[:, free]
    values = _rounded(rivals.values[:, free] * allowed, mine)
    lowest = 2 * values.max(axis=0)
    if (mine & (values == 0) & (lowest > 0)).any():
        raise GaveUp
    bids = (rivals.rough[:, free] * allowed * np.exp(start - start.max())[:, None]).max(axis=0)
    prices = np.maximum(bids / max(bids.max(), 1e-300) * _DEAREST, lowest).astype(np.int64) * (lowest > 0)
    margin, drift, savings = prices.mean() / 4000, np.zeros(len(free)), list[int]()
    for _ in range(int(1000 * min(clock.effort, 1))):
        before, saved = prices.copy(), 0
        for row, own in zip(values, mine, strict=True):
            clock.check()
            # Less the value, so that a better bundle must be strictly dearer.
            if bargain := _bargain(row, prices - row, own):
                items, parts = bargain.items, np.sqrt(row[bargain.items])
                step = np.ceil((1.2 * bargain.saving + margin) * parts / parts.sum()).astype(np.int64)
                prices[items] = (prices[items] + np.where(own[items], -step, step)).clip(lowest[items], 4 * _DEAREST)
                saved += bargain.saving
        if not saved:
            return np.asarray(prices)
        savings.append(saved)
        half = len(savings) // 2
        if len(savings) >= tuning.ItemPrices.PATIENCE and sum(savings[-half:]) > 0.8 * sum(savings[:half]):
            break
        drift = (drift + prices - before) / 2
        prices = (prices + drift.astype(np.int64)).clip(lowest, 4 * _DEAREST)
    raise GaveUp


def _rounded(values: Array, mine: Array) -> Array:
    """Small integers under which an exchange never looks worse than it is."""
    values = values // np.maximum(np.gcd.reduce(values, axis=1, keepdims=True), 1)
    totals = (values * mine).sum(axis=1, keepdims=True)
    unit = totals // _GRAINS + 1
    rounded = np.where(mine, values // unit, exact.ceil_divide(values, unit))
    return np.asarray(np.minimum(rounded, totals // unit + 1), np.int64)


def _bargain(values: Array, costs: Array, mine: Array) -> Bargain | None:
    """The cheapest bundle worth as much as `mine`, if it is cheaper. Valued items have positive costs."""
    rates = np.where(values > 0, costs / np.maximum(values, 1), np.inf)
    tempting = np.flatnonzero(rates <= rates[mine & (values > 0)].max(initial=0))
    if mine[tempting].all():
        return None
    rising = tempting[np.argsort(rates[tempting], kind="stable")]
    marginal = rates[rising[np.searchsorted(values[rising].cumsum(), values[mine].sum())]]
    # Against the marginal rate, an item whose change loses more than all others can gain stays as it is.
    losses = (costs - marginal * values) * np.where(mine, -1, 1)
    core = np.flatnonzero((losses < -losses.clip(None, 0).sum()) & (values > 0))
    need, paid = int(values[core][mine[core]].sum()), int(costs[core][mine[core]].sum())
    if len(core) * need > tuning.ItemPrices.LARGEST_TABLE:
        raise GaveUp
    sizes = np.minimum(values[core], need).tolist()
    least, offer = np.full(need + 1, paid), np.empty(need + 1, np.int64)  # the least cost of each worth or more
    least[0], taken = 0, np.empty((len(core), need + 1), bool)
    for better, size, cost in zip(taken, sizes, costs[core].tolist(), strict=True):
        offer[:size] = cost
        np.add(least[: need + 1 - size], cost, out=offer[size:])
        np.less(offer, least, out=better)
        np.minimum(least, offer, out=least)
    if not (saving := paid - int(least[need])):
        return None
    chosen = np.zeros(len(core), bool)
    for k in reversed(range(len(core))):
        if need > 0 and taken[k, need]:
            chosen[k], need = True, need - sizes[k]
    return Bargain(core[chosen != mine[core]], saving)
