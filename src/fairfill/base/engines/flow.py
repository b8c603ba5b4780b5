"""Bipartite flows on OR-Tools. Arc k joins agent `agents[k]` to item `items[k]` and carries one copy."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from fairfill.base import Array, exact
from fairfill.base.engines.loading import ortools


class Matching(NamedTuple):
    used: Array  # a mask over the arcs
    starved: Array  # agents who together want more than their items supply; empty if all are served


class Panels(NamedTuple):
    """How many of each class of agents an item takes."""

    classes: Array  # of each agent, or -1
    least: Array  # [class, item]
    most: Array


@dataclass(frozen=True)
class Capacities:
    room: Array
    supply: Array
    least_room: Array = field(default_factory=lambda: np.zeros(1, np.int64))
    least_supply: Array = field(default_factory=lambda: np.zeros(1, np.int64))
    slots: Array | None = None  # an agent takes at most one item of each slot
    pools: Array | None = None  # for each item: the pool whose quota it shares, or -1
    quotas: Array | None = None  # of each pool
    panels: Panels | None = None
    amount: int | None = None  # how many arcs are used; by default as many as possible
    any_amount: bool = False


class Network:
    """Agents come first among the nodes, then items; the given arcs come first among the arcs."""

    def __init__(
        self, agents: Array, items: Array, capacities: Capacities, steps: tuple[Array, Array] | None = None
    ) -> None:
        """`steps` is (a mask of arcs, a table of rising costs): agent i's k-th masked arc costs `table[i, k]` more."""
        n, m = len(capacities.room), len(capacities.supply)
        self.capacities, self.n, self.m, self.pairs = capacities, n, m, len(agents)
        self.source, self.sink, self.size = n + m, n + m + 1, n + m + 2
        parts: list[tuple[Any, ...]] = []  # tails, heads, least, most, cost
        tails = agents
        if steps is not None:
            tails = np.where(steps[0], self.size + agents, agents)
            parts.append((np.arange(n)[:, None], self.size + np.arange(n)[:, None], 0, 1, steps[1]))
            self.size += n
        if capacities.slots is not None:
            shared = np.bincount(capacities.slots)[capacities.slots[items]] > 1
            gates, gate_of = np.unique((tails * m + capacities.slots[items])[shared], return_inverse=True)
            parts.append((gates // m, self.size + np.arange(len(gates)), 0, 1, 0))
            tails = tails.copy()
            tails[shared] = self.size + gate_of
            self.size += len(gates)
        heads = n + items
        if (panels := capacities.panels) is not None:
            gates = self.size + np.arange(panels.most.size).reshape(panels.most.shape)
            heads = np.where(panels.classes[agents] < 0, heads, gates[panels.classes[agents], items])
            parts.append((gates, n + np.arange(m), np.minimum(panels.least, panels.most), panels.most, 0))
            self.size += gates.size
        parts.insert(0, (tails, heads, 0, 1, 0))
        parts.append((self.source, np.arange(n), capacities.least_room, capacities.room, 0))
        outlets = np.full(m, self.sink)
        if capacities.pools is not None and capacities.quotas is not None:
            outlets = np.where(capacities.pools < 0, self.sink, self.size + capacities.pools)
            parts.append((self.size + np.arange(len(capacities.quotas)), self.sink, 0, capacities.quotas, 0))
            self.size += len(capacities.quotas)
        parts.append((n + np.arange(m), outlets, capacities.least_supply, capacities.supply, 0))
        columns = zip(*([np.ravel(part) for part in np.broadcast_arrays(*arcs)] for arcs in parts), strict=True)
        self.tails, self.heads, self.least, self.most, self._costs = (
            np.concatenate(c).astype(np.int64) for c in columns
        )
        self.amount = capacities.amount

    @property
    def largest_cost(self) -> int:
        """What OR-Tools takes without overflow."""
        return int(2**60 // (self.size + 2) ** 2)

    def largest(self) -> tuple[Array, Array]:
        """A largest flow with no regard to lower limits, and a mask of the nodes on the source's side of its cut."""
        solver = ortools("graph.python.max_flow").SimpleMaxFlow()
        arcs = solver.add_arcs_with_capacity(self.tails, self.heads, self.most)
        if solver.solve(self.source, self.sink) != solver.OPTIMAL:
            raise ArithmeticError("the maximum flow overflowed")
        reached = np.zeros(self.size, bool)
        reached[solver.get_source_side_min_cut()] = True
        self.amount = int(solver.optimal_flow())
        return np.asarray(solver.flows(arcs)), reached

    def priced(self, costs: Array) -> "Priced":
        """Lower limits become supplies. Without panels they never lower the largest flow (Mendelsohn and Dulmage)."""
        if self.capacities.any_amount:
            amount = int(self.capacities.supply.sum())
        else:
            amount = self.amount if self.amount is not None else int(self.largest()[0][: self.pairs].sum())
        supplies = np.zeros(self.size, np.int64)
        supplies[[self.source, self.sink]] = amount, -amount
        np.add.at(supplies, self.heads, self.least)
        np.subtract.at(supplies, self.tails, self.least)
        bypass = amount * self.capacities.any_amount
        costs = np.concatenate([costs, self._costs[self.pairs :], [0]])
        ends = np.append(self.tails, self.source), np.append(self.heads, self.sink)
        return Priced(*ends, np.append(self.most - self.least, bypass), costs, supplies, self.largest_cost)


class Priced(NamedTuple):
    """A minimum-cost flow problem."""

    tails: Array
    heads: Array
    capacities: Array
    costs: Array
    supplies: Array
    largest_cost: int

    def solve(self) -> Array | None:
        """Exact for costs of any width, or None if there is no flow. Wide costs go a few digits at a time."""
        unit = exact.largest(self.costs) // self.largest_cost + 1
        leading = self._replace(costs=np.asarray(self.costs // unit, np.int64))
        solver = ortools("graph.python.min_cost_flow").SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(self.tails, self.heads, self.capacities, leading.costs)
        solver.set_nodes_supplies(np.arange(len(self.supplies)), self.supplies)
        if (status := solver.solve()) == solver.INFEASIBLE:
            return None
        if status != solver.OPTIMAL:
            raise ArithmeticError("the minimum-cost flow overflowed")
        flows = np.asarray(solver.flows(arcs), np.int64)
        return flows if unit == 1 else leading.refined(flows, leading.potentials(flows), unit, self.costs.__getitem__)

    def potentials(self, flows: Array) -> Array:
        """The duals of an optimal flow, by Bellman-Ford: no residual arc has `cost + at tail - at head` below 0."""
        forth, back = flows < self.capacities, flows > 0
        tails = np.concatenate([self.tails[forth], self.heads[back]])
        heads = np.concatenate([self.heads[forth], self.tails[back]])
        costs = np.concatenate([self.costs[forth], -self.costs[back]])
        levels, moved = np.zeros(len(self.supplies), np.int64), np.ones(len(self.supplies), bool)
        while len(live := np.flatnonzero(moved[tails])):
            before = levels.copy()
            np.minimum.at(levels, heads[live], before[tails[live]] + costs[live])
            moved = levels < before
        return levels

    @property
    def doubt(self) -> int:
        """Rounding each cost by up to 2 cannot change the flow on an arc whose reduced cost is further from 0."""
        return 2 * len(self.supplies)

    def refined(self, flows: Array, levels: Array, unit: int, true_costs: Callable[[Array], Array]) -> Array:
        """The optimum for costs of which these are the multiples of `unit`. Only the arcs in doubt are asked for."""
        drop = levels[self.tails] - levels[self.heads]
        near = np.flatnonzero(np.abs(self.costs + drop) <= self.doubt)
        supplies = np.zeros_like(self.supplies)
        np.add.at(supplies, self.tails[near], flows[near])
        np.subtract.at(supplies, self.heads[near], flows[near])
        costs = exact.integers(true_costs(near).astype(object) + drop[near].astype(object) * unit)
        rest = Priced(
            self.tails[near],
            self.heads[near],
            self.capacities[near],
            costs,
            supplies,
            max(self.largest_cost, 4 * self.doubt),
        )
        flows = flows.copy()
        flows[near] = rest.solve() if len(near) else 0
        return flows


def match(agents: Array, items: Array, wants: Array, supply: Array) -> Matching:
    """Use as many arcs as possible: at most `wants` for an agent and `supply` for an item."""
    flows, reached = Network(agents, items, Capacities(wants, supply)).largest()
    return Matching(flows[: len(agents)] > 0, np.flatnonzero(reached[: len(wants)]))


def cheapest(
    agents: Array, items: Array, costs: Array, capacities: Capacities, steps: tuple[Array, Array] | None = None
) -> Array | None:
    """The mask of a set of arcs of least cost within the capacities, or None if there is none."""
    flows = Network(agents, items, capacities, steps).priced(costs).solve()
    return None if flows is None else np.asarray(flows[: len(agents)] > 0)
