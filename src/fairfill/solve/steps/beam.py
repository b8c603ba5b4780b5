"""Beam search over the free items, with all partial completions of one depth in one array."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, thresholds
from fairfill.solve.steps.enumeration import Listing, options
from fairfill.space import Space

Promise = Callable[[int, Array], Array]


class Swept(NamedTuple):
    survivors: Listing
    dropped: float  # the highest promise lost for want of width; -inf if the sweep was exhaustive


def sweep(
    problem: Space,
    order: Array,
    choices: list[Array],
    promise: Promise,
    width: int,
    clock: Clock,
    merge: bool = False,
) -> Swept:
    """Give out the free items in `order`, the k-th to one of the rows of `choices[k]`.

    `promise(k, utilities)` scores the states once k items are out. States that score -inf are
    hopeless, and only the `width` best of the others go on. With `merge`, only one
    of the states with the same values is kept. Loads must not bind.
    Cost: width x choices x n for each item.
    """
    states, dropped, trail = problem.base.astype(problem.values.dtype)[None], -math.inf, []
    for done, (item, rows) in enumerate(zip(order, choices, strict=True), 1):
        clock.check()
        states = (states[:, None] + rows * problem.values[:, item]).reshape(-1, problem.n)
        scores = promise(done, states)
        kept = np.flatnonzero(scores > -math.inf)
        if merge and len(kept) > width:
            kept = kept[np.argsort(states[kept] @ np.arange(1009, 1009 + problem.n) ** 2, kind="stable")]
            kept = kept[np.concatenate([[True], (states[kept[1:]] != states[kept[:-1]]).any(axis=1)])]
        if len(kept) > width:
            ranked = kept[np.argpartition(-scores[kept], width)]
            kept, dropped = np.sort(ranked[:width]), max(dropped, float(scores[ranked[width]]))
        states = states[kept]
        trail.append(kept)
    takers = np.zeros((len(states), len(order), problem.n), bool)
    cursor = np.arange(len(states))
    for place, rows, kept in zip(np.searchsorted(problem.free, order)[::-1], choices[::-1], trail[::-1], strict=True):
        cursor, chosen = np.divmod(kept[cursor], max(len(rows), 1))
        takers[:, place] = rows[chosen]
    return Swept(Listing(problem, takers), dropped)


def plan(problem: Space) -> tuple[Array, list[Array]] | None:
    """The free items, weightiest first, with their choices; None where a sweep does not apply."""
    if (
        not problem.has_table
        or problem.items_compete
        or problem.divisible
        or len(problem.free) * problem.n > thresholds.BEAM_PAIRS
    ):
        return None
    order = problem.free[np.argsort(-np.abs(problem.rough[:, problem.free]).sum(axis=0), kind="stable")]
    if problem.anything_goes:
        return order, [np.eye(problem.n, dtype=bool)] * len(order)
    choices = []
    for item in order:
        if (rows := options(problem, item)) is None:
            return None
        choices.append(rows)
    return order, choices


def still_to_come(table: Array) -> Array:
    """Row k is the sum of the rows of `table` from k on; the last row is zero."""
    return np.concatenate([table[::-1].cumsum(axis=0)[::-1], np.zeros((1, *table.shape[1:]), table.dtype)])
