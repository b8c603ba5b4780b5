"""Values for whole items, and for the parts of divisible ones."""

from dataclasses import replace

import numpy as np

from fairfill.base import Array, exact
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Valuations
from fairfill.model.views import Views


class WithParts(Valuations):
    """`table` is of the whole items alone. Wherever an allocation has parts, each counts as an item would."""

    def __init__(self, table: Array, part_values: Array, counts: Array) -> None:
        most = exact.largest(table) * table.shape[1] + sum(exact.times(part_values, counts).max(axis=0).tolist())
        wide = most * len(table) ** 2 >= exact.ROOM
        super().__init__(table)
        self.table = self.table.astype(object) if wide else self.table
        self.part_values: Array = part_values.astype(self.table.dtype)  # [agent, divisible item]

    def as_approvals(self) -> None:
        return None

    def as_rankings(self) -> None:
        return None

    def _held_parts(self, held: Pairs) -> Array:
        return np.zeros(self.part_values.shape, np.int64) if held.parts is None else held.parts

    def own(self, held: Pairs) -> Array:
        return np.asarray(super().own(held) + (self.part_values * self._held_parts(held)).sum(axis=1))

    def totals(self, held: Pairs) -> Array:
        return np.asarray(super().totals(held) + self.part_values @ self._held_parts(held).sum(axis=0))

    def best_elsewhere(self, held: Pairs) -> Array:
        parts = self._held_parts(held)
        return np.asarray(
            np.maximum(super().best_elsewhere(held), (self.part_values * (parts.sum(axis=0) > parts)).max(axis=1))
        )

    def _views(self, held: Pairs, fine: bool, viewers: Array, holders: Array, own: Array) -> Views:
        views, parts = super()._views(held, fine, viewers, holders, own), self._held_parts(held)[holders]
        seen = np.where(parts > 0, self.part_values[viewers, None], -1)  # [viewer, holder, divisible item]
        part, least = seen.max(axis=2), views.least
        for column in np.moveaxis(seen, 2, 0) if fine else ():
            least = np.where((column > 0) & ((least == 0) | (column < least)), column, least)
        worth = views.worth + self.part_values[viewers] @ parts.T
        return replace(views, worth=worth, best=np.maximum(views.best, part), least=least, part=part)
