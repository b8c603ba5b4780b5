"""Envy in a large table: floats rule out nearly every pair, with a margin, and only the rest are made exact."""

from collections.abc import Iterator

import numpy as np

from fairfill.base import Array, Clock, thresholds
from fairfill.model.pairs import Pairs, distinct
from fairfill.model.problem import Problem
from fairfill.model.scores import ROUNDING, SMALLEST_ROUGH
from fairfill.model.views import Views


def can_screen(problem: Problem) -> bool:
    return problem.stays_rough and problem.goods and problem.weights.dtype != object


def envious_views(problem: Problem, held: Pairs, up_to_one: bool, clock: Clock) -> Iterator[Views]:
    """Exact views wherever there may be envy; other bundles appear empty. For goods.

    A bundle of k items that beats one's own has an item worth a k-th of that, so one pass over the values finds
    the few bundles that need a look.
    """
    preferences, n = problem.preferences, problem.n
    entitled = problem.weights / problem.weights.max()
    largest = max(int(held.sizes.max()), 1)
    own = preferences.rough_own(held)
    content = (own * (1 - ROUNDING) - SMALLEST_ROUGH * largest) / entitled
    notable = np.maximum(content * entitled.min() / max(largest - up_to_one, 1), SMALLEST_ROUGH / 2)
    holders_of = held.transposed
    for agents, items, _ in preferences.surpluses(np.ones(n), notable, np.zeros(problem.m)):
        rows, places = holders_of.spread(items)
        pairs = distinct(agents[rows] * n + holders_of.grouped[0][places])
        for some in np.array_split(pairs, 1 + len(pairs) * largest // thresholds.BLOCK_CELLS) if len(pairs) else ():
            clock.check()
            viewers, holders = np.divmod(some, n)
            starts, seers, seen_items = _bundles(held, viewers, holders)
            seen = preferences.rough_at(seers, seen_items)
            claims = np.add.reduceat(seen, starts) * (1 + ROUNDING) - np.maximum.reduceat(seen, starts) * up_to_one
            suspect = np.flatnonzero(
                (claims > content[viewers] * entitled[holders])
                & (viewers != holders)
                & problem.may_envy(viewers, holders)
            )
            for first in range(0, len(suspect), thresholds.SUSPECTS_AT_ONCE):
                clock.check()
                chosen = suspect[first : first + thresholds.SUSPECTS_AT_ONCE]
                yield _exact_views(problem, held, viewers[chosen], holders[chosen])


def _bundles(held: Pairs, viewers: Array, holders: Array) -> tuple[Array, Array, Array]:
    """Each pair's bundle laid end to end: where each starts, and the viewer and item of every entry."""
    rows, places = held.spread(holders)
    return held.sizes[holders].cumsum() - held.sizes[holders], viewers[rows], held.grouped[0][places]


def _exact_views(problem: Problem, held: Pairs, viewers: Array, holders: Array) -> Views:
    starts, seers, items = _bundles(held, viewers, holders)
    seen = problem.preferences.at(seers, items)
    (agents, rows), (others, columns) = np.unique(viewers, return_inverse=True), np.unique(holders, return_inverse=True)

    def by_bundle(combine: np.ufunc, values: Array) -> Array:
        table = np.zeros((len(agents), len(others)), seen.dtype)
        table[rows, columns] = combine.reduceat(values, starts)
        return table

    best, none = by_bundle(np.maximum, seen), np.zeros(len(agents), np.int64)
    least = np.minimum(by_bundle(np.minimum, np.where(seen > 0, seen, seen.max())), best)
    own = problem.preferences.own(held)[agents]
    return Views(agents, others, own, by_bundle(np.add, seen), best, none, least, none)
