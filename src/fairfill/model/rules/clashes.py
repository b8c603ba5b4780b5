"""Items of which nobody holds both, such as courses that meet at the same hour."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from fairfill.base import Array, InputError, quote, size_limits
from fairfill.model.legend import Legend
from fairfill.model.limit import Limit
from fairfill.model.names import Name, read_pairs
from fairfill.model.pairs import Pairs
from fairfill.model.rules.rule import Bounded


class Clashes(Bounded):
    key, since = "item_conflicts", 2

    def __init__(self, given: Any, legend: Legend) -> None:
        listed = read_pairs(given, legend.items, legend.items, self.key, repeats=True)
        listed = listed.where(listed.agents != listed.items)
        if len(listed):
            size_limits.check_cells(listed.m, listed.m, "items by items that clash")
        self._matrix = (listed.matrix | listed.matrix.T) if len(listed) else None
        if self._matrix is not None:
            self.limits = tuple(
                Limit.on("agent", legend.shape, sizes=members.astype(np.int64), most=1, name="the clashes")
                for members in _cliques(self._matrix)
            )

    @property
    def matrix(self) -> Array:
        assert self._matrix is not None
        return np.asarray(self._matrix)

    def write(self, legend: Legend) -> Any:
        later = np.triu(self.matrix) if self.in_force else ()
        return {legend.items[g]: legend.items.pick(np.flatnonzero(row)) for g, row in enumerate(later) if row.any()}

    @property
    def in_force(self) -> bool:
        return self._matrix is not None

    def too_much(self, limit: Limit, place: int, held: Pairs, legend: Legend) -> str:
        g, h = np.intersect1d(held.bundle(place), limit.items)[:2]
        return f"{legend.agent(place)} has both {legend.item(g)} and {legend.item(h)}, which clash."

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        merged: dict[Name, list[Name]] = {}
        for g, h in np.argwhere(self.matrix).tolist() if self.in_force else ():
            assert legend.stated is not None
            if min(unit[g], unit[h]) < 0 or unit[g] == unit[h]:
                why = "are in one set" if unit[g] == unit[h] else "a divisible item cannot clash"
                raise InputError(
                    f"{quote(legend.stated[g])} and {quote(legend.stated[h])} clash, but {why}. Remove the clash."
                )
            merged.setdefault(legend.items[unit[g]], []).append(legend.items[unit[h]])
        return type(self)(merged, legend)


def _cliques(clashing: Array) -> Iterator[Array]:
    """Masks of items that all clash with each other, which between them cover every clash. Large ones bound best."""
    uncovered = clashing.copy()
    for first in range(len(clashing)):
        while uncovered[first].any():
            members, joining = np.arange(len(clashing)) == first, clashing[first].copy()
            covering = uncovered[first].astype(np.int64)
            while joining.any():
                item = int((joining * (covering + 1)).argmax())
                members[item] = True
                joining &= clashing[item]
                covering += uncovered[item]
            uncovered[np.ix_(members, members)] = False
            yield members
