"""Three ways to hold preferences behind one interface; `scores` has two more. All values are exact integers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fairfill.base import Array, Clock, exact, thresholds
from fairfill.model.pairs import Order, Pairs
from fairfill.model.views import Views

_WIDE_COST = 20  # of a Python integer, in cells of int64


def in_turn(tied: Array) -> Array:
    """A marked row for each column. Where several are marked they take turns, so that no one row gets them all."""
    chosen, counts = tied.argmax(axis=0), tied.sum(axis=0)
    shared = np.flatnonzero(counts > 1)
    turns = np.arange(len(shared)) % counts[shared]
    chosen[shared] = (tied[:, shared].cumsum(axis=0, dtype=np.int32) > turns).argmax(axis=0)
    return np.asarray(chosen)


class Preferences(ABC):
    n: int
    m: int
    goods = True  # no value is negative
    streams = False  # whether these are goods whose rough values can be had in blocks
    lazy = False  # whether `table` is costly, and made only on request

    @abstractmethod
    def row(self, agent: int, items: Array) -> Array:
        """The agent's value for each of `items`."""

    @abstractmethod
    def best_first(self, agent: int) -> Array:
        """Items from best to worst. Worthless ones at the end may be left out."""

    @abstractmethod
    def keenest(self) -> Array:
        """For each item, an agent who wants it most."""

    @abstractmethod
    def reordered(self, order: Order) -> Preferences:
        """The same preferences, with the agents and items in another order."""

    def as_approvals(self) -> Approvals | None:
        """The same preferences as approvals, if every value is 0 or 1."""
        return self if isinstance(self, Approvals) else None

    def as_rankings(self) -> Rankings | None:
        """The same preferences as rankings, if each item outweighs all lesser ones together."""
        return self if isinstance(self, Rankings) else None

    @property
    def table_bytes(self) -> int:
        return 8 * self.n * self.m

    @cached_property
    def table(self) -> Array:
        """All values, a row for each agent. See `Problem.has_table` before asking."""
        rows = [self.row(i, np.arange(self.m)) for i in range(self.n)]
        return exact.integers(np.array(rows).reshape(self.n, self.m), self.n * self.m)

    def tabulate(self, clock: Clock) -> Array:
        """`table`, or `OutOfTime`."""
        return np.asarray(self.table)

    @cached_property
    def rough(self) -> Array:
        """`table` as floats, each row over its top. They steer searches and never decide one."""
        return exact.rough(self.table)

    def rough_rows(self, agents: Array) -> Array:
        return np.asarray(self.rough[agents])

    def rough_columns(self, items: Array) -> Array:
        return np.asarray(self.rough[:, items])

    def best_rough(self, count: int) -> Array:
        """Each agent's `count` largest rough values, falling, and none below 0."""
        known = vars(self).get("_best")
        if known is None or known.shape[1] < count:
            known = vars(self)["_best"] = self._best_rough(count)
        return np.asarray(known[:, :count])

    def _best_rough(self, count: int) -> Array:
        blocks = (np.partition(-rows, max(count - 1, 0), axis=1) for _, rows in self._rough_blocks(np.ones(self.n)))
        return np.asarray(np.maximum(-np.vstack([np.sort(rows[:, :count], axis=1) for rows in blocks]), 0))

    def rough_entries(self, agents: Array) -> tuple[Array, Array, Array]:
        """What these agents value at all: places among `agents`, items, and rough values."""
        rows = self.rough_rows(agents)
        places, items = np.nonzero(rows)
        return places, items, rows[places, items]

    def rough_viewers(self, items: Array) -> tuple[Array, Array]:
        """Those who value any of these items, and their rough values for each."""
        columns = self.rough_columns(items)
        return (viewers := np.flatnonzero(columns.any(axis=1))), columns[viewers]

    def rough_at(self, agents: Array, items: Array) -> Array:
        return np.asarray(self.rough[agents, items])

    def rough_own(self, held: Pairs) -> Array:
        return np.bincount(held.agents, self.rough_at(held.agents, held.items), self.n)

    def _rough_blocks(self, rates: Array) -> Iterator[tuple[Array, Array]]:
        for agents in np.array_split(np.arange(self.n), min(1 + self.n * self.m // thresholds.BLOCK_CELLS, self.n)):
            yield agents, self.rough_rows(agents) * rates[agents, None]

    def favourites(self, each_agent: int, each_item: int, rates: Array, clock: Clock) -> tuple[Array, Array]:
        """Each agent's best few items, and each item's highest bidders at these rates on the rough values."""
        agents, items = [], []
        for rows, scores in self._rough_blocks(rates):
            clock.check()
            across, down = min(each_agent, self.m), min(2 * each_item * len(rows) // self.n + 1, len(rows))
            agents += [np.repeat(rows, across), rows[np.argpartition(scores, -down, axis=0)[-down:].ravel()]]
            items += [np.argpartition(scores, -across, axis=1)[:, -across:].ravel(), np.tile(np.arange(self.m), down)]
        return np.concatenate(agents), np.concatenate(items)

    def surpluses(self, rates: Array, costs: Array, prices: Array) -> Iterator[tuple[Array, Array, Array]]:
        """In blocks: the pairs whose rough value at the agent's rate, plus the item's price, covers her cost."""
        for agents, scores in self._rough_blocks(rates):
            scores += prices
            rows, items = np.nonzero(scores >= costs[agents, None])
            yield agents[rows], items, scores[rows, items] - costs[agents[rows]]

    def at(self, agents: Array, items: Array) -> Array:
        """The value of each (agent, item)."""
        return np.asarray(self.table[agents, items])

    def most_in_all(self, copies: Array) -> Array:
        """For each agent, at least her value for that many copies of every good."""
        return exact.integers([int(np.maximum(self.row(i, np.arange(self.m)), 0) @ copies) for i in range(self.n)])

    @cached_property
    def tops(self) -> Array:
        """The largest size among each agent's values."""
        return np.asarray(np.maximum(self.table.max(axis=1, initial=0), -self.table.min(axis=1, initial=0)))

    def block(self, agents: Array, items: Array) -> Array:
        """Each of these agents' value for each of these items."""
        rows = np.array([self.row(i, items) for i in agents.tolist()]).reshape(len(agents), len(items))
        return exact.integers(rows, self.n * self.m)

    def value(self, agent: int, items: Array) -> int:
        return int(self.row(agent, items).sum())

    def own(self, held: Pairs) -> Array:
        values = [0] * self.n
        for i in np.flatnonzero(held.sizes).tolist():
            values[i] = self.value(i, held.bundle(i))
        return exact.integers(values, self.n)

    def totals(self, held: Pairs) -> Array:
        """Each agent's value for everything that is handed out."""
        return np.asarray(self.table @ held.counts)

    def best_elsewhere(self, held: Pairs) -> Array:
        """Each agent's best value for an item that another holds, or 0."""
        return np.asarray((self.table * (held.counts > held.matrix)).max(axis=1, initial=0))

    def worst_own(self, held: Pairs) -> Array:
        if self.goods:
            return np.zeros(self.n, np.int64)
        return np.asarray((self.table * held.matrix).min(axis=1, initial=0))

    def views(self, held: Pairs, fine: bool = False) -> Views:
        """Everyone's view of every bundle."""
        everyone = np.arange(self.n)
        return self._views(held, fine, everyone, everyone, self.own(held))

    def view_blocks(self, held: Pairs, holders: Array, fine: bool = False) -> Iterator[Views]:
        """Views of the bundles of `holders`, who include all with an item, for a few viewers at a time."""
        own, step = self.own(held), max(thresholds.BLOCK_CELLS // max(self._cost_of_a_view(held), len(holders), 1), 1)
        for start in range(0, self.n, step):
            viewers = np.arange(start, min(start + step, self.n))
            yield self._views(held, fine, viewers, holders, own[viewers])

    def _cost_of_a_view(self, held: Pairs) -> int:
        return len(held) * (_WIDE_COST if self.lazy or self.table.dtype == object else 1)

    def _columns(self, viewers: Array, items: Array) -> Array:
        return self.table[viewers[0] : viewers[-1] + 1].take(items, axis=1)

    def _views(self, held: Pairs, fine: bool, viewers: Array, holders: Array, own: Array) -> Views:
        items, starts = held.grouped
        seen, filled = self._columns(viewers, items), np.flatnonzero(held.sizes[holders])

        def by_bundle(combine: np.ufunc, table: Array) -> Array:
            combined = np.zeros((len(viewers), len(holders)), table.dtype)
            if len(filled):
                combined[:, filled] = combine.reduceat(table, starts[holders[filled]], axis=1)
            return combined

        best = least = np.maximum(by_bundle(np.maximum, seen), 0)
        worst = mildest = np.zeros(len(viewers), np.int64)
        if fine:
            least = np.minimum(by_bundle(np.minimum, np.where(seen > 0, seen, best.max(initial=0))), best)
        if not self.goods:
            chores = np.minimum(seen, 0) * (np.repeat(np.arange(self.n), held.sizes) == viewers[:, None])
            worst = mildest = chores.min(axis=1, initial=0)
            if fine and len(items):
                mildest = np.where(chores < 0, chores, worst[:, None]).max(axis=1)
        return Views(viewers, holders, own, by_bundle(np.add, seen), best, worst, least, mildest)


class Valuations(Preferences):
    def __init__(self, table: Array) -> None:
        self.n, self.m = table.shape
        self.table = exact.integers(table, self.n * self.m)
        self.goods = bool(self.table.min(initial=0) >= 0)
        self.streams = self.goods and self.table.dtype != object

    def row(self, agent: int, items: Array) -> Array:
        return np.asarray(self.table[agent][items])

    def reordered(self, order: Order) -> Preferences:
        return Valuations(order.of_table(self.table))

    def block(self, agents: Array, items: Array) -> Array:
        return np.asarray(self.table[agents[:, None], items])

    def most_in_all(self, copies: Array) -> Array:
        return np.asarray((self.table if self.goods else np.maximum(self.table, 0)) @ copies)

    def best_first(self, agent: int) -> Array:
        regret = self.table[agent].max(initial=0) - self.table[agent]
        small = regret.max(initial=0) < 2**16  # NumPy sorts 16-bit keys by radix
        return np.argsort(regret.astype(np.uint16) if small else regret, kind="stable")

    def keenest(self) -> Array:
        return in_turn(self.table == self.table.max(axis=0))

    def own(self, held: Pairs) -> Array:
        own = np.zeros(self.n, self.table.dtype)
        np.add.at(own, held.agents, self.table[held.agents, held.items])
        return own

    def as_approvals(self) -> Approvals | None:
        if self.goods and self.table[0].max(initial=0) <= 1 and self.table.max(initial=0) <= 1:
            return Approvals(Pairs.from_matrix(self.table))
        return None

    def as_rankings(self) -> Rankings | None:
        if not self.m or int(self.table[0].max()).bit_length() < self.m:
            return None
        order = np.argsort(self.table, axis=1)
        rising = np.take_along_axis(self.table, order, axis=1)
        return Rankings(order[:, ::-1]) if self.goods and (2 * rising > rising.cumsum(axis=1)).all() else None


class Approvals(Preferences):
    """Kept sparse: every operation but `table` and `views` is linear in the approvals."""

    def __init__(self, liked: Pairs) -> None:
        self.n, self.m, self.liked = liked.n, liked.m, liked

    def reordered(self, order: Order) -> Preferences:
        return Approvals(order.of_sorted_pairs(self.liked))

    def row(self, agent: int, items: Array) -> Array:
        dense = np.zeros(self.m, np.int64)
        dense[self.liked.bundle(agent)] = 1
        return np.asarray(dense[items])

    @cached_property
    def tops(self) -> Array:
        return np.minimum(self.liked.sizes, 1)

    def most_in_all(self, copies: Array) -> Array:
        if (copies == 1).all():
            return self.liked.sizes
        return np.bincount(self.liked.agents, copies[self.liked.items], self.n).astype(np.int64)

    def best_first(self, agent: int) -> Array:
        return self.liked.bundle(agent)

    def keenest(self) -> Array:
        # A scrambled order of preference spreads the items over their approvers.
        ticket = np.arange(self.m) % self.n
        draw = (self.liked.keys * 2654435761 >> 11) % 1024 + 1
        np.maximum.at(ticket, self.liked.items, draw * self.n + self.liked.agents)
        return ticket % self.n

    def own(self, held: Pairs) -> Array:
        return self.liked.where(self.liked.among(held)).sizes

    def totals(self, held: Pairs) -> Array:
        return self.most_in_all(held.counts)

    def best_elsewhere(self, held: Pairs) -> Array:
        return (self.totals(held) > self.own(held)).astype(np.int64)

    def _cost_of_a_view(self, held: Pairs) -> int:
        return len(held) if held.counts.max(initial=0) > 1 else len(self.liked) // self.n

    def _columns(self, viewers: Array, items: Array) -> Array:
        return np.array([self.row(i, items) for i in viewers])

    def _views(self, held: Pairs, fine: bool, viewers: Array, holders: Array, own: Array) -> Views:
        if held.counts.max(initial=0) > 1:
            return super()._views(held, fine, viewers, holders, own)
        liked, starts = self.liked.grouped
        holder = held.owner[liked[starts[viewers[0]] : starts[viewers[-1] + 1]]]
        rows = np.repeat(np.arange(len(viewers)), self.liked.sizes[viewers])
        column = np.zeros(self.n, np.int64)
        column[holders] = np.arange(len(holders))
        cells = (rows * len(holders) + column[holder])[holder >= 0]
        worth = np.bincount(cells, minlength=len(viewers) * len(holders)).reshape(len(viewers), len(holders))
        best, none = np.minimum(worth, 1), np.zeros(len(viewers), np.int64)
        return Views(viewers, holders, own, worth, best, none, best, none)


class Rankings(Preferences):
    """Kept ordinal. Place r (from 0) is worth 2**(m-1-r), so a bundle's value is a bit set."""

    def __init__(self, order: Array) -> None:
        self.n, self.m = order.shape
        self.order = np.ascontiguousarray(order, np.int32)
        self.place = np.full((self.n, self.m), -1, np.int32)
        places = np.arange(self.m, dtype=np.int32)
        for row, ranking in zip(self.place, self.order, strict=True):
            row[ranking] = places

    def reordered(self, order: Order) -> Preferences:
        other = object.__new__(Rankings)  # both tables are at hand, and inverting one is the slow step
        other.n, other.m, other.place = self.n, self.m, order.of_table(self.place)
        other.order = order.new_items(self.order[order.agents]).astype(np.int32, copy=False)
        return other

    @property
    def table_bytes(self) -> int:
        return self.n * self.m * (40 + self.m // 8)

    def row(self, agent: int, items: Array) -> Array:
        return np.array([1 << (self.m - 1 - place) for place in self.place[agent][items].tolist()], object)

    @cached_property
    def tops(self) -> Array:
        return exact.integers([(1 << self.m) >> 1] * self.n, self.n * self.m)

    def best_first(self, agent: int) -> Array:
        return np.asarray(self.order[agent])

    def keenest(self) -> Array:
        return in_turn(self.place == self.place.min(axis=0))

    def value(self, agent: int, items: Array) -> int:
        bits = np.zeros(self.m, bool)
        bits[self.place[agent][items]] = True
        return int.from_bytes(np.packbits(bits).tobytes()) >> (-self.m % 8)

    def totals(self, held: Pairs) -> Array:
        layers = [np.flatnonzero(held.counts > k) for k in range(held.counts.max(initial=0))]
        return exact.integers([sum(self.value(i, layer) for layer in layers) for i in range(self.n)])

    def best_elsewhere(self, held: Pairs) -> Array:
        places = np.where(held.counts > held.matrix, self.place, self.m).min(axis=1, initial=self.m)
        return exact.integers([(1 << (self.m - place)) >> 1 for place in places.tolist()])

    def _cost_of_a_view(self, held: Pairs) -> int:
        if self._small_bundles(held):
            return super()._cost_of_a_view(held)
        return len(held) + 100 * min(self.n, len(held))  # a bundle's value is a call, not a cell

    def _small_bundles(self, held: Pairs) -> bool:
        """Then adding up cells of the table is quicker than a bit set for each bundle."""
        return len(held) <= thresholds.FEW_RANKED_EACH * self.n and self.n * self.m <= thresholds.BLOCK_CELLS

    def _views(self, held: Pairs, fine: bool, viewers: Array, holders: Array, own: Array) -> Views:
        if self.m <= 64 or self._small_bundles(held):
            return super()._views(held, fine, viewers, holders, own)
        worth = np.array([[self.value(i, held.bundle(j)) for j in holders] for i in viewers], object)
        best = np.frompyfunc(lambda bits: (1 << bits.bit_length()) >> 1, 1, 1)(worth)
        none = np.zeros(len(viewers), np.int64)
        return Views(viewers, holders, own, worth, best, none, worth & -worth if fine else best, none)
