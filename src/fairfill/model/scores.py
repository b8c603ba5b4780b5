"""Large tables kept as they came, dense or sparse. A cell becomes an exact integer only when a verdict needs it."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np

from fairfill.base import Array, Clock, exact, size_limits, thresholds
from fairfill.base.memory import remembered
from fairfill.model.pairs import Order, Pairs
from fairfill.model.preferences import Approvals, Preferences, in_turn

SMALLEST_ROUGH = 1e-200  # no positive value is less in rough terms, so rounding never hides one
ROUNDING = 1e-9  # a part that is far above the error in a sum of a million doubles
_EXACT_BYTES = 48  # of a Python integer and its place in a table


class Scores(Preferences):
    """A dense table of doubles. Each stands for its shortest decimal, and doubles order as those decimals do."""

    lazy = True

    def __init__(self, cells: Array, places: int) -> None:
        """A stored integer is the decimal times 10**places."""
        self.cells, self._places = cells, places
        self.n, self.m = cells.shape
        self.goods = self.streams = bool(cells.min(initial=0) >= 0)

    def reordered(self, order: Order) -> Preferences:
        return Scores(order.of_table(self.cells), self._places)

    def _exact(self, cells: Array) -> Array:
        return exact.from_floats(cells, self._places)

    def _stored(self, agents: Array, items: Array) -> Array:
        return np.asarray(self.cells[agents, items])

    @cached_property
    def _tops(self) -> Array:
        return np.asarray(np.maximum(self.cells.max(axis=1), -self.cells.min(axis=1)))

    @cached_property
    def _units(self) -> Array:
        return np.where(self._tops > 0, self._tops, 1)

    @cached_property
    def tops(self) -> Array:
        return self._exact(self._tops)

    @property
    def table_bytes(self) -> int:
        return self.n * self.m * _EXACT_BYTES

    @cached_property
    def table(self) -> Array:
        return self.tabulate(Clock())

    def tabulate(self, clock: Clock) -> Array:
        if "table" not in vars(self):
            pieces = []
            for piece in np.array_split(self.cells.ravel(), 1 + self.cells.size // thresholds.EXACT_CELLS_AT_ONCE):
                clock.check()
                pieces.append(self._exact(piece))
            self.table = np.concatenate(pieces).reshape(self.n, self.m)
        return self.table

    def at(self, agents: Array, items: Array) -> Array:
        return self._exact(self._stored(agents, items))

    def row(self, agent: int, items: Array) -> Array:
        return np.asarray(self.table[agent][items]) if "table" in vars(self) else self.at(np.array(agent), items)

    def block(self, agents: Array, items: Array) -> Array:
        return self.at(agents[:, None], items)

    def _columns(self, viewers: Array, items: Array) -> Array:
        return super()._columns(viewers, items) if "table" in vars(self) else self.block(viewers, items)

    def own(self, held: Pairs) -> Array:
        return _own(held, self)

    def best_first(self, agent: int) -> Array:
        return np.argsort(-self.cells[agent], kind="stable")

    def keenest(self) -> Array:
        return in_turn(self.cells == self.cells.max(axis=0))

    def rough_rows(self, agents: Array) -> Array:
        rows: Array = self.cells[agents]
        rows /= self._units[agents, None]
        return rows

    def rough_columns(self, items: Array) -> Array:
        return np.asarray(self.cells[:, items] / self._units[:, None])

    def rough_at(self, agents: Array, items: Array) -> Array:
        return np.asarray(self.cells[agents, items] / self._units[agents])

    def _rough_sums(self, copies: Array) -> Array:
        return np.concatenate([np.maximum(rows, 0) @ copies for _, rows in self._rough_blocks(np.ones(self.n))])

    def most_in_all(self, copies: Array) -> Array:
        sums = (self._rough_sums(copies) * (1 + ROUNDING)).tolist()
        return exact.integers([math.ceil(Fraction(s) * top) for s, top in zip(sums, self.tops.tolist(), strict=True)])

    def best_elsewhere(self, held: Pairs) -> Array:
        best = np.zeros(self.n)
        for i, row in enumerate(self.cells):
            counts = held.counts.copy()
            counts[held.bundle(i)] -= 1
            best[i] = row[counts > 0].max(initial=0)
        return self._exact(best)

    def worst_own(self, held: Pairs) -> Array:
        cells = self._stored(held.agents, held.items)
        worst = np.zeros(self.n, cells.dtype)
        np.minimum.at(worst, held.agents, cells)
        return self._exact(worst)


@remembered
def _own(held: Pairs, scores: Scores) -> Array:
    values = scores.at(held.agents, held.items)
    own = np.zeros(scores.n, values.dtype)
    np.add.at(own, held.agents, values)
    own.flags.writeable = False  # it is shared
    return own


class SparseScores(Scores):
    """`cells[k]` is the value of the k-th of the `listed` pairs, and all others are 0. Cost: linear in the entries."""

    def __init__(self, listed: Pairs, cells: Array, places: int | None) -> None:
        """With no `places`, the cells are exact integers already."""
        order = np.flatnonzero(cells)
        order = order[np.argsort(listed.keys[order], kind="stable")]
        self.n, self.m, self.listed = listed.n, listed.m, listed.where(order)
        self.cells = cells[order] if places is not None else exact.integers(cells[order], self.n * self.m)
        self._places, self._integral, self._keys = places or 0, places is None, self.listed.keys
        self.goods = self.streams = bool(self.cells.min(initial=0) >= 0)

    def reordered(self, order: Order) -> Preferences:
        return SparseScores(order.of_pairs(self.listed), self.cells, None if self._integral else self._places)

    def _exact(self, cells: Array) -> Array:
        return cells if self._integral else super()._exact(cells)

    def _look_up(self, entries: Array, agents: Array, items: Array) -> Array:
        keys = agents * self.m + items
        if not len(entries):
            return np.zeros(np.shape(keys), entries.dtype)
        places = np.minimum(np.searchsorted(self._keys, keys), len(entries) - 1)
        return np.where(self._keys[places] == keys, entries[places], 0)

    def _stored(self, agents: Array, items: Array) -> Array:
        return self._look_up(self.cells, agents, items)

    def _largest(self, entries: Array) -> Array:
        tops = np.zeros(self.n, entries.dtype)
        np.maximum.at(tops, self.listed.agents, entries)
        return tops

    @cached_property
    def _tops(self) -> Array:
        return self._largest(np.abs(self.cells))

    @cached_property
    def _rough(self) -> Array:
        rough = np.asarray(self.cells / self._units[self.listed.agents], float)
        return np.where(self.cells > 0, np.maximum(rough, SMALLEST_ROUGH), rough)

    @cached_property
    def _by_item(self) -> tuple[Pairs, Array]:
        """The entries with agents and items exchanged, and their rough values in that order."""
        return self.listed.transposed, self._rough[np.argsort(self.listed.items, kind="stable")]

    @property
    def table_bytes(self) -> int:
        return 8 * self.n * self.m

    def tabulate(self, clock: Clock) -> Array:
        if "table" not in vars(self):
            size_limits.check_cells(self.n, self.m)
            values = self._exact(self.cells)
            self.table = np.zeros((self.n, self.m), values.dtype)
            self.table[self.listed.agents, self.listed.items] = values
        return self.table

    def as_approvals(self) -> Approvals | None:
        return Approvals(self.listed) if self._integral and (self.cells == 1).all() else None

    def best_first(self, agent: int) -> Array:
        items = self.listed.bundle(agent) if self.goods else np.arange(self.m)
        return np.asarray(items[np.argsort(-self._stored(np.array(agent), items), kind="stable")])

    def keenest(self) -> Array:
        keenest, rising = np.arange(self.m) % self.n, np.argsort(self.cells, kind="stable")
        rising = rising[self.cells[rising] > 0]
        keenest[self.listed.items[rising]] = self.listed.agents[rising]
        return keenest

    def rough_rows(self, agents: Array) -> Array:
        return _dense_rows(self.listed, self._rough, agents)

    def rough_entries(self, agents: Array) -> tuple[Array, Array, Array]:
        rows, places = self.listed.spread(agents)
        return rows, self.listed.grouped[0][places], self._rough[places]

    def rough_viewers(self, items: Array) -> tuple[Array, Array]:
        listed, entries = self._by_item
        columns, places = listed.spread(items)
        viewers, rows = np.unique(listed.grouped[0][places], return_inverse=True)
        seen = np.zeros((len(viewers), len(items)))
        seen[rows, columns] = entries[places]
        return viewers, seen

    def rough_at(self, agents: Array, items: Array) -> Array:
        return self._look_up(self._rough, agents, items)

    def _rough_sums(self, copies: Array) -> Array:
        return np.bincount(self.listed.agents, np.maximum(self._rough, 0) * copies[self.listed.items], self.n)

    def best_elsewhere(self, held: Pairs) -> Array:
        elsewhere = held.counts[self.listed.items] > self.listed.among(held)
        return self._exact(self._largest(np.where(elsewhere, self.cells, 0)))

    @cached_property
    def _place_for_agent(self) -> Array:
        return places_within(self.listed.agents, self._rough)

    def _best_rough(self, count: int) -> Array:
        best, kept = np.zeros((self.n, count)), self._place_for_agent < count
        best[self.listed.agents[kept], self._place_for_agent[kept]] = np.maximum(self._rough[kept], 0)
        return best

    def favourites(self, each_agent: int, each_item: int, rates: Array, clock: Clock) -> tuple[Array, Array]:
        agents, items = self.listed.agents, self.listed.items
        kept = (self._place_for_agent < each_agent) | (places_within(items, self._rough * rates[agents]) < each_item)
        return agents[kept], items[kept]

    def surpluses(self, rates: Array, costs: Array, prices: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Of the listed pairs alone."""
        agents, items = self.listed.agents, self.listed.items
        gains = self._rough * rates[agents] + prices[items] - costs[agents]
        covered = np.flatnonzero(gains >= 0)
        for some in np.array_split(covered, 1 + len(covered) // thresholds.EXACT_CELLS_AT_ONCE):
            yield agents[some], items[some], gains[some]


def _dense_rows(listed: Pairs, entries: Array, agents: Array) -> Array:
    rows, places = listed.spread(agents)
    dense = np.zeros((len(agents), listed.m))
    dense[rows, listed.grouped[0][places]] = entries[places]
    return dense


def places_within(groups: Array, scores: Array) -> Array:
    """Each entry's place in its group, from 0 for the highest score. Ties are broken at random."""
    scaled = scores / (2 * np.abs(scores).max(initial=0) + SMALLEST_ROUGH)
    order = np.argsort(groups - scaled * 0.99 + np.random.default_rng(0).random(len(groups)) * 1e-9)
    sizes, places = np.bincount(groups), np.empty(len(groups), np.int64)
    places[order] = np.arange(len(groups)) - (sizes.cumsum() - sizes)[groups[order]]
    return places
