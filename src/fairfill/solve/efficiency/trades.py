"""Simple trades that help someone and hurt nobody. Finding one disproves Pareto optimality at once."""

from collections.abc import Iterator

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.model import Pairs
from fairfill.solve import tuning
from fairfill.space import Space


def after(held: Pairs, leaving: Pairs, takers: Array) -> Pairs:
    return held.without(leaving).plus(takers, leaving.items)


def simple_trades(problem: Space, held: Pairs, clock: Clock) -> Iterator[Pairs]:
    """Allocations that dominate `held`: by a gift, a swap, a ring of single items, or one item for several.

    They may break loads, or give an agent two copies, so the caller checks the rules.
    """
    moving = held.without(problem.frozen)
    moving = moving.where(
        np.argsort(-np.abs(problem.rough[moving.agents, moving.items]), kind="stable")[: tuning.Trades.MOST_SLOTS]
    )
    seen = problem.values[:, moving.items]
    kept = seen[moving.agents, np.arange(len(moving))]
    outsider = (problem.open & ~held.matrix)[:, moving.items]

    def trade(slots: list[int], takers: list[int]) -> Pairs:
        return after(held, moving.where(np.array(slots)), np.array(takers))

    gifts = outsider & (kept <= 0) & (seen >= 0) & (seen > kept) & (held.sizes < problem.loads)[:, None]
    for taker, slot in np.argwhere(gifts)[:20]:
        yield trade([slot], [taker])
    yield from _sales(problem, held, moving, outsider)
    clock.check()
    offered, allowed = seen[moving.agents], outsider[moving.agents]  # [s, t]: the holder of s on t
    content, glad = allowed & (offered >= kept[:, None]), allowed & (offered > kept[:, None])
    for s, t in np.argwhere(glad & content.T)[:20]:
        yield trade([s, t], [moving.agents[t], moving.agents[s]])
    if ring := _ring(glad):
        yield trade(ring[1:] + ring[:1], moving.agents[ring].tolist())
    for other in np.flatnonzero(moving.sizes > 1).tolist():
        clock.check()
        hers = np.flatnonzero(moving.agents == other)
        deals, paid = _outbid(problem, moving.where(outsider[other]), other, moving.items[hers], outsider[:, hers])
        slots = np.flatnonzero(outsider[other])
        for k in np.flatnonzero(deals)[:5]:
            price = hers[paid[k]].tolist()
            yield trade([slots[k], *price], [other] + [moving.agents[slots[k]]] * len(price))


def _sales(problem: Space, held: Pairs, moving: Pairs, outsider: Array) -> Iterator[Pairs]:
    """Someone buys an item for the fewest parts that make up for it."""
    if not problem.divisible or held.parts is None:
        return
    seen = problem.values[:, moving.items]
    kept = seen[moving.agents, np.arange(len(moving))]
    for d, steps in enumerate(problem.part_values.T):
        payable = (steps[moving.agents] > 0) & problem.divisible.open[moving.agents, d] & (kept > 0)
        price = exact.ceil_divide(kept, np.maximum(steps[moving.agents], 1))
        deals = outsider & payable & (price <= held.parts[:, d, None]) & (seen > exact.times(steps[:, None], price))
        for buyer, slot in np.argwhere(deals)[:5]:
            parts = held.parts.copy()
            parts[[buyer, moving.agents[slot]], d] += [-price[slot], price[slot]]
            yield after(held, moving.where(np.array([slot])), np.array([buyer])).with_parts(parts)


def _ring(edges: Array) -> list[int]:
    """A cycle in the graph, found by peeling off nodes with no way out."""
    degree, alive = edges.sum(axis=1), np.ones(len(edges), bool)
    while (dead := alive & (degree == 0)).any():
        alive &= ~dead
        degree -= edges[:, dead].sum(axis=1)
    trail: list[int] = []
    node = int(alive.argmax()) if alive.any() else None
    while node is not None and node not in trail:
        trail.append(node)
        node = int((edges[node] & alive).argmax())
    return [] if node is None else trail[trail.index(node) :]


def _outbid(problem: Space, offers: Pairs, buyer: int, wallet: Array, accepts: Array) -> tuple[Array, Array]:
    """For each offered (holder, good): can the buyer pay for it from `wallet` so that both gain, or one
    gains and the other is even? Returns that mask, and for each offer a mask of the items paid.

    A greedy knapsack, run for all offers together: the buyer parts first with what the holder
    values most relative to her. `accepts[i, k]` says that i may take `wallet[k]`.
    """
    values = problem.values
    cost, gain = values[buyer, wallet], np.where(accepts, values[:, wallet], 0)
    bargain = np.where(accepts, problem.rough[:, wallet], 0) / np.maximum(problem.rough[buyer, wallet], 1e-300)
    order = np.argsort(-bargain, axis=1, kind="stable")
    costs, gains = cost[order].T, np.take_along_axis(gain, order, axis=1).T
    budget, owed = values[buyer, offers.items].copy(), values[offers.agents, offers.items].copy()
    paid, every = np.zeros((len(offers), len(wallet)), bool), np.arange(len(offers))
    for k in range(len(wallet)):
        price, worth = costs[k][offers.agents], gains[k][offers.agents]
        pay = (price <= budget) & (worth > 0) & (owed >= 0)
        budget, owed = budget - price * pay, owed - worth * pay
        paid[every, order[offers.agents, k]] = pay
    return (budget >= 0) & (owed <= 0) & (budget > owed), paid
