"""Bin covering: split positive integers into bins that each reach their need.

This is the core of maximin shares, and of any case in which agents agree on the free items.
"""

import heapq
import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from operator import neg

import numpy as np

from fairfill.base import Array, Clock, GaveUp, exact
from fairfill.base.engines import Program, Sum

Bins = list[list[int]]


def greedy_cover(values: list[int], deficits: list[int]) -> list[int]:
    """The bin of each value, when each in turn goes to the bin that lacks most."""
    heap = [(-deficit, k) for k, deficit in enumerate(deficits)]
    heapq.heapify(heap)
    chosen = []
    for value in values:
        surplus, k = heap[0]
        heapq.heapreplace(heap, (surplus + value, k))
        chosen.append(k)
    return chosen


def cover(values: list[int], needs: list[int], steps: int, clock: Clock) -> list[int] | None:
    """The bin of each of the falling `values`, such that all needs are met; None if that is impossible.

    Tries a greedy cover, then meeting in the middle for two bins, then bin completion, then an exact cover
    by whole bins. Raises `GaveUp` when `steps` of search do not settle it.
    """
    water_filled, lacking = greedy_cover(values, needs), list(needs)
    for value, k in zip(values, water_filled, strict=True):
        lacking[k] -= value
    if max(lacking) <= 0:
        return water_filled
    unit = math.gcd(*values) or 1
    needy = sorted((k for k, need in enumerate(needs) if need > 0), key=lambda k: -needs[k])
    wanted = [-(-needs[k] // unit) for k in needy]
    sizes = [min(value // unit, wanted[0]) for value in values]
    if sum(sizes) < sum(wanted) or len(sizes) < len(wanted):
        return None
    if len(wanted) == 2 and 16 < len(sizes) <= 42 and wanted[0] > 2**16 and sum(sizes) < exact.ROOM:
        bins = _meet_in_the_middle(sizes, wanted)
    else:
        try:
            bins = _Completion(steps, clock).run(sizes, wanted)
        except GaveUp:
            bins = _exact_cover(sizes, wanted, _Completion(steps, clock))
    if bins is None:
        return None
    claims: dict[int, list[int]] = {}
    for k, contents in zip(needy, bins, strict=True):
        for size in contents:
            claims.setdefault(size, []).append(k)
    chosen, lacking = [claims[size].pop() if claims.get(size) else -1 for size in sizes], list(needs)
    for value, k in zip(values, chosen, strict=True):
        lacking[k] -= value * (k >= 0)
    rest = iter(greedy_cover([value for value, k in zip(values, chosen, strict=True) if k < 0], lacking))
    return [k if k >= 0 else next(rest) for k in chosen]


def _without(sizes: list[int], taken: list[int]) -> list[int]:
    rest = list(sizes)
    for size in taken:
        del rest[bisect_right(rest, -size, key=neg) - 1]
    return rest


class _Completion:
    """Fill one bin at a time, tightest fit first, never wasting more than the total surplus."""

    def __init__(self, steps: int, clock: Clock) -> None:
        self.steps, self.clock = steps, clock

    def run(self, sizes: list[int], needs: list[int]) -> Bins | None:
        failed: set[tuple[int, ...]] = set()
        chosen: Bins = []
        stack = [(sizes, self._next_bin(sizes, needs))]
        while stack:
            left, fills = stack[-1]
            del chosen[len(stack) - 1 :]
            if (contents := next(fills, None)) is None:
                failed.add((len(stack), *left))
                stack.pop()
                continue
            chosen.append(contents)
            if len(chosen) == len(needs):
                return chosen
            rest = _without(left, contents)
            if (len(stack) + 1, *rest) not in failed:
                stack.append((rest, self._next_bin(rest, needs[len(stack) :])))
        return None

    def _next_bin(self, sizes: list[int], needs: list[int]) -> Iterator[list[int]]:
        surplus = sum(min(size, needs[0]) for size in sizes) - sum(needs)
        if surplus < 0:
            return
        if len(needs) == 1:
            yield sizes
        elif sizes[0] >= needs[0]:
            yield sizes[:1]  # it fills a bin alone, and does most good in the neediest
        elif needs[0] == needs[-1]:  # alike bins: the largest size may as well go in this one
            yield from ([sizes[0], *rest] for rest in self.fills(sizes[1:], needs[0] - sizes[0], surplus))
        else:
            yield from self.fills(sizes, needs[0], surplus)

    def fills(self, sizes: list[int], need: int, surplus: int, every: bool = False) -> Iterator[list[int]]:
        """Minimal sets that reach `need` and waste at most `surplus`, in widening bands of waste.

        Unless `every`, a set ends with the smallest size that completes it, which is never worse.
        """
        surplus = min(surplus, sizes[0] if sizes else 0)
        tails, reach = [0] * (len(sizes) + 1), [1] * (len(sizes) + 1)
        bits = need + surplus + 1
        tabled = bits < 2**21 and bits * len(sizes) < 2**28  # bit k of reach[p]: sizes[p:] can sum to k
        mask = (1 << bits) - 1 if tabled else 0
        for place in range(len(sizes) - 1, -1, -1):
            tails[place] = tails[place + 1] + sizes[place]
            if tabled:
                reach[place] = (reach[place + 1] | reach[place + 1] << min(sizes[place], bits)) & mask
        self._spend(len(sizes) * (1 + tabled * bits // 4096) // 4)
        low, high = 0, 0 if tabled else surplus // 4
        while low <= surplus:
            window = (1 << (high - low + 1)) - 1 if tabled else 0
            stack: list[tuple[int, int, list[int]]] = [(0, need, [])]
            while stack:
                self._spend(1 + tabled * bits // 16384)
                place, lack, taken = stack.pop()
                if tails[place] < lack + low or (tabled and not reach[place] >> (lack + low) & window):
                    continue
                smaller = bisect_right(sizes, -lack, place, key=neg)
                for size in set(sizes[place if every else max(place, smaller - 1) : smaller]):
                    if low <= size - lack <= high:
                        yield [*taken, size]
                branches = []
                while smaller < len(sizes) and tails[smaller] >= lack + low:
                    size = sizes[smaller]
                    branches.append((smaller + 1, lack - size, [*taken, size]))
                    smaller = bisect_right(sizes, -size, smaller, key=neg)
                self._spend(len(branches) * (1 + len(taken) // 64) // 4)
                stack += reversed(branches)
            low, high = high + 1, min(4 * high + 3, surplus)

    def _spend(self, steps: int) -> None:
        if (self.steps - steps) >> 10 != self.steps >> 10:
            self.clock.check()
        self.steps -= steps
        if self.steps < 0:
            raise GaveUp


def _meet_in_the_middle(sizes: list[int], needs: list[int]) -> Bins | None:
    """Horowitz and Sahni's subset sum: time and memory 2**(k/2) for k sizes."""

    def sums(part: list[int]) -> Array:
        totals = np.zeros(1, np.int64)
        for size in part:
            totals = np.concatenate([totals, totals + size])
        return totals

    half = len(sizes) // 2
    left, right = sums(sizes[:half]), sums(sizes[half:])
    rising, falling = np.sort(right), np.sort(left)[::-1]
    partner = rising[np.minimum(np.searchsorted(rising, needs[0] - falling), len(rising) - 1)]
    fits = np.flatnonzero((falling + partner >= needs[0]) & (falling + partner <= sum(sizes) - needs[1]))
    if not len(fits):
        return None
    members = int((left == falling[fits[0]]).argmax()) | int((right == partner[fits[0]]).argmax()) << half
    first = [size for place, size in enumerate(sizes) if members >> place & 1]
    return [first, _without(sizes, first)]


def _exact_cover(sizes: list[int], needs: list[int], search: _Completion) -> Bins | None:
    """When a bin can be filled in few ways, let CP-SAT choose among whole bins."""
    surplus, patterns = sum(sizes) - sum(needs), []
    for need in dict.fromkeys(needs):
        for contents in search.fills(sizes, need, surplus, every=True):
            patterns.append((need, contents))
            if len(patterns) > 5000:
                raise GaveUp
    program = Program(search.clock)
    stock, bins = Counter(sizes), Counter(needs)
    uses: dict[int, list[Sum]] = {size: [] for size in stock}
    repeats = []
    for need, contents in patterns:
        parts = Counter(contents)
        repeats.append(program.integer(0, min(bins[need], *(stock[size] // k for size, k in parts.items()))))
        for size, k in parts.items():
            uses[size].append(repeats[-1] * k)
    for size, available in stock.items():
        program.between(Sum.total(uses[size]), max(available - surplus // size, 0), available)
    for need, wanted in bins.items():
        program.between(Sum.total(r for r, p in zip(repeats, patterns, strict=True) if p[0] == need), wanted, wanted)
    if (solution := program.solve()) is None:
        return None
    return [p[1] for r, p in zip(repeats, patterns, strict=True) for _ in range(solution[r.variables[0]])]
