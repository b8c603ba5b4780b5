"""The sums of the side limits under local search, with whole batches of moves tried against them at once."""

import numpy as np

from fairfill.base import Array
from fairfill.model import Pairs
from fairfill.model.limit import Limit


class SideSums:
    """In floats, with a place for the dummy agent and the dummy item, which count for nothing."""

    def __init__(self, limits: tuple[Limit, ...], held: Pairs) -> None:
        def joined(columns: list[Array]) -> Array:
            return np.concatenate([np.append(column, 0) for column in columns]).astype(float)

        self.counted = np.array([np.append(limit.agents, 0) for limit in limits], float)
        self.sizes = np.array([np.append(limit.sizes, 0) for limit in limits], float)
        self.by_agent, self.by_item = (np.array([[limit.each == x] for limit in limits]) for x in ("agent", "item"))
        self.starts = np.cumsum([0, *(len(limit.most) + 1 for limit in limits)])[:-1, None]
        self.sums = joined([limit.sums(held) for limit in limits])
        self.least, self.most = joined([limit.least for limit in limits]), joined([limit.most for limit in limits])
        self.or_none = joined([limit.or_none for limit in limits]) > 0

    def _changes(self, giver: Array, taker: Array, out: Array, back: Array) -> tuple[Array, Array]:
        """[2, limit, move]: the two sums of each limit that a move may touch, and what it adds to them."""
        takers, givers = self.counted[:, taker], self.counted[:, giver]
        outs, backs = self.sizes[:, out], self.sizes[:, back]
        places = np.array([taker, giver])[:, None] * self.by_agent + np.array([out, back])[:, None] * self.by_item
        first = (takers - givers * ~self.by_agent) * (outs - backs * ~self.by_item)
        second = givers * (backs - outs) * self.by_agent + backs * (givers - takers) * self.by_item
        return places + self.starts, np.array([first, second])

    def allow(self, giver: Array, taker: Array, out: Array, back: Array) -> Array:
        places, added = self._changes(giver, taker, out, back)
        sums = self.sums[places] + added
        within = (sums <= self.most[places]) & ((sums >= self.least[places]) | (self.or_none[places] & (sums == 0)))
        return np.asarray((within | (added == 0)).all(axis=(0, 1)))

    def play(self, giver: Array, taker: Array, out: Array, back: Array) -> None:
        np.add.at(self.sums, *self._changes(giver, taker, out, back))
