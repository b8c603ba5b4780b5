"""The most copies that can be handed out, in memory that does not grow with people times items."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, thresholds
from fairfill.base.engines.flow import Capacities, Network
from fairfill.model.pairs import Pairs, distinct

_SAMPLED = 4  # arcs for each copy at first, which nearly always carry a largest flow


class Largest(NamedTuple):
    added: Pairs
    agents: Array  # a mask: these have room left, and could still pass an item on
    items: Array  # a mask: these are all taken, by way of those agents


def largest_matching(is_open: Callable[[Array, Array], Array], capacities: Capacities) -> Largest:
    """Start from a sample of the pairs, and add those that cross the minimum cut until there are none."""
    n, m = len(capacities.room), len(capacities.supply)
    agents, items, rng = np.flatnonzero(capacities.room), np.flatnonzero(capacities.supply), np.random.default_rng(0)
    keys, first = np.zeros(0, np.int64), True
    size = _SAMPLED * int(min(capacities.room.sum(), capacities.supply.sum())) + n + m
    while True:
        # A cut may pass between an agent and her slots, and then it does not say which pairs are missing.
        whole = capacities.slots is not None or len(agents) * len(items) <= max(thresholds.MATCHED_PAIRS, size)
        if whole:
            rows, columns = np.repeat(agents, len(items)), np.tile(items, len(agents))
        else:
            rows = rng.choice(agents, size, p=capacities.room[agents] / capacities.room[agents].sum())
            columns = rng.choice(items, size, p=capacities.supply[items] / capacities.supply[items].sum())
        known, fresh = len(keys), (rows * m + columns)[is_open(rows, columns)]
        keys = distinct(np.append(keys, fresh)) if known or not whole else fresh
        arcs = Pairs.from_keys(n, m, keys)
        flows, reached = Network(arcs.agents, arcs.items, capacities).largest()
        agents, items = np.flatnonzero(reached[:n]), np.flatnonzero(~reached[n : n + m] & (capacities.supply > 0))
        if (whole and (first or len(keys) == known)) or not len(agents) * len(items):
            return Largest(arcs.where(flows[: len(arcs)] > 0), reached[:n], reached[n : n + m])
        first, size = False, 2 * size
