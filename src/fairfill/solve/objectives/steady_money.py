"""After a change of plan: sums of money as near as can be to those that were agreed."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from fairfill.base import Number, exact

Table = Sequence[Sequence[Number]]


def nearest_sums(
    before: Sequence[Number],
    total: Number,
    leads: Table | None,
    floors: Sequence[Number | None],
    weights: list[int],
    coin: Number,
) -> list[Fraction] | None:
    """Sums that make `total`, of which the one that moves most moves least, to within a `coin`. None if there are none.

    For each unit of entitlement, i must have `leads[i][j]` more than j. Such difference constraints have a least and
    a greatest solution within any box, by longest paths, and every total between theirs is met by a mixture. So
    bisect on the width of the box. Cost: n cubed, and n squared for each bit of the answer.
    """
    n, start = len(before), [Fraction(amount, weight) for amount, weight in zip(before, weights, strict=True)]
    paths = None if leads is None else _longest_paths(leads)
    if paths is not None and any(paths[i][i] > 0 for i in range(n)):
        return None

    def within(width: Number) -> list[Fraction] | None:
        low = [
            x - width if floor is None else max(x - width, Fraction(floor, w))
            for x, floor, w in zip(start, floors, weights, strict=True)
        ]
        high = [max(x + width, least) for x, least in zip(start, low, strict=True)]
        if paths is not None:
            low = [max(low[j] + paths[i][j] for j in range(n)) for i in range(n)]
            high = [min(high[j] - paths[j][i] for j in range(n)) for i in range(n)]
        least, most = (sum(x * w for x, w in zip(side, weights, strict=True)) for side in (low, high))
        if not least <= total <= most or any(a > b for a, b in zip(low, high, strict=True)):
            return None
        part = Fraction(total - least) / (most - least or 1)
        return [(a + part * (b - a)) * w for a, b, w in zip(low, high, weights, strict=True)]

    step = Fraction(coin, max(weights))
    reach = (
        exact.magnitude(total)
        + 2 * sum(map(exact.magnitude, before))
        + sum(exact.magnitude(x) for row in paths or () for x in row)
        + sum(exact.magnitude(x or 0) for x in floors)
    )
    narrow, wide = -1, int(reach / step) + 1
    if within(wide * step) is None:
        return None
    while wide - narrow > 1:
        middle = (narrow + wide) // 2
        narrow, wide = (middle, wide) if within(middle * step) is None else (narrow, middle)
    return within(wide * step)


def _longest_paths(leads: Table) -> list[list[Number]]:
    paths = [[max(lead, 0) if i == j else lead for j, lead in enumerate(row)] for i, row in enumerate(leads)]
    for k, through in enumerate(paths):
        for row in paths:
            row[:] = [max(direct, row[k] + onward) for direct, onward in zip(row, list(through), strict=True)]
    return paths
