"""Bipartite flows on OR-Tools. Arc k joins agent `agents[k]` to item `items[k]` and carries one copy."""

from typing import NamedTuple

import numpy as np

from fairfill.base import Array
from fairfill.engines.loading import ortools


class Matching(NamedTuple):
    used: Array  # a mask over the arcs
    starved: Array  # agents who together want more than their items supply; empty if all are served


def match(agents: Array, items: Array, wants: Array, supply: Array) -> Matching:
    """Use as many arcs as possible: at most `wants` for an agent and `supply` for an item."""
    n, m = len(wants), len(supply)
    source, sink = n + m, n + m + 1
    network = ortools("graph.python.max_flow").SimpleMaxFlow()
    arcs = network.add_arcs_with_capacity(agents, n + items, np.ones(len(agents), np.int64))
    network.add_arcs_with_capacity(np.full(n, source), np.arange(n), wants)
    network.add_arcs_with_capacity(n + np.arange(m), np.full(m, sink), supply)
    if network.solve(source, sink) != network.OPTIMAL:
        raise ArithmeticError("the maximum flow overflowed")
    cut = np.array(network.get_source_side_min_cut(), np.int64)
    return Matching(network.flows(arcs) > 0, np.sort(cut[cut < n]))


def cheapest(
    agents: Array, items: Array, costs: Array, room: Array, supply: Array, steps: tuple[Array, Array] | None = None
) -> Array:
    """The mask of a largest set of arcs, and of least cost among those.

    `steps` is (a mask of arcs, a table of rising costs): agent i's k-th masked arc costs
    `table[i, k]` more, which gives each agent a convex cost.
    """
    n, m = len(room), len(supply)
    source, sink, counters = n + m, n + m + 1, n + m + 2
    network = ortools("graph.python.min_cost_flow").SimpleMinCostFlow()

    def add(tails: Array | int, heads: Array | int, capacity: Array | int, cost: Array | int) -> Array:
        columns = (np.array(part, np.int64).ravel() for part in np.broadcast_arrays(tails, heads, capacity, cost))
        return np.asarray(network.add_arcs_with_capacity_and_unit_cost(*columns))

    arcs = add(agents if steps is None else np.where(steps[0], counters + agents, agents), n + items, 1, costs)
    if steps is not None:
        add(np.arange(n)[:, None], counters + np.arange(n)[:, None], 1, steps[1])
    add(source, np.arange(n), room, 0)
    add(n + np.arange(m), sink, supply, 0)
    network.set_node_supply(source, int(supply.sum()))
    network.set_node_supply(sink, -int(supply.sum()))
    if network.solve_max_flow_with_min_cost() != network.OPTIMAL:
        raise ArithmeticError("the minimum-cost flow overflowed")
    return np.asarray(network.flows(arcs) > 0)


def largest_cost(n: int, m: int) -> int:
    """The costs that `cheapest` can take without overflow."""
    return 2**60 // (2 * n + m + 4) ** 2
