"""The plain mixed integer program: a variable for each pair, and one for each sum that may be 0."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, thresholds
from fairfill.base.engines.linear import Linear
from fairfill.model.limit import Limit
from fairfill.model.pairs import Pairs
from fairfill.space.relaxation import Aim, add_limit, add_values

_GAP = 5e-4  # at which HiGHS stops
_SLACK = 1e-6  # that an earlier aim may lose, for the error of floats
_NODES_A_SECOND = 2000  # for each unit of effort
_MOST_NODES = 10**9


def in_whole_items(
    limits: tuple[Limit, ...], frozen: Pairs, allowed: Array, aims: Sequence[Aim], start: Pairs | None, clock: Clock
) -> Iterator[Pairs]:
    """The best for each aim in turn, with the earlier ones kept. HiGHS works in floats, so each is only a lead."""
    pairs, linear = Pairs.from_matrix(allowed), Linear()
    if not 0 < len(pairs) <= thresholds.MIXED_INTEGER_PAIRS:
        return
    takes = linear.add_variables(np.zeros(len(pairs)), whole=True)
    copies = np.min([limit.most for limit in limits if limit.each == "item" and limit.counts_all], axis=0)
    for limit in limits:
        if limit.each == "item" and limit.or_none.any():  # the lower its most, the nearer the relaxation
            limit = replace(limit, most=np.minimum(limit.most, copies.clip(max=frozen.n) * limit.sizes))
        _keep_within(linear, takes, limit, pairs, frozen)
    nodes = int(min(clock.effort * _NODES_A_SECOND + 1, _MOST_NODES))
    with suppress(*CUT_SHORT):
        for aim in aims:
            clock.stage("mixed integer program")
            linear.reward(takes, aim.gains[pairs.agents, pairs.items])
            add_values(linear, takes, frozen, pairs, aim)
            share = clock if aim is aims[-1] else clock.part(0.6)
            solution = linear.solve_whole(share, nodes, _GAP, None if start is None else (takes, pairs.among(start)))
            chosen = solution.values[takes] > 1 / 2
            yield (start := frozen.plus(pairs.agents[chosen], pairs.items[chosen]))
            linear.settle(solution, _SLACK)


def _keep_within(linear: Linear, takes: Array, limit: Limit, pairs: Pairs, frozen: Pairs) -> None:
    rows, unit = limit.rows(pairs, frozen), limit.largest
    add_limit(linear, takes, rows, unit)
    if rows.or_none.any():
        running = linear.add_variables(np.zeros(len(rows.places)), whole=True)
        sizes = np.asarray(rows.size / unit, float)
        most = np.minimum(np.asarray(rows.most / unit, float), np.bincount(rows.row, sizes, len(running)))
        for sign, bound in (1, np.asarray(rows.least / unit, float)), (-1, most):
            sums = linear.add_rows(np.where(rows.or_none, 0, -np.inf), np.inf)
            linear.add_entries(sums[rows.row], takes[rows.pair], sign * sizes)
            linear.add_entries(sums, running, -sign * bound)
