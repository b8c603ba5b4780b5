"""How each agent sees each bundle: all that envy and proportionality depend on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fairfill.base.exact import Array


@dataclass(frozen=True)
class Views:
    """Arrays indexed [..., i, j] for i's view of j's bundle. Leading axes list allocations."""

    worth: Array
    best: Array  # the most valued item, or 0
    worst: Array  # [..., i]: the worst chore in i's own bundle, or 0
    least: Array  # the least valued good, or 0; filled in only on request, for EFX
    mildest: Array  # [..., i]: the mildest chore in i's own bundle, or 0; likewise

    @property
    def own(self) -> Array:
        return self.worth.diagonal(axis1=-2, axis2=-1)

    def adding(self, values: Array, holders: Array, fine: bool) -> Views:
        """After one more item, worth `values[i]`, goes to the agents marked in `holders[..., j]`."""
        seen, mine = values[:, None] * holders[..., None, :], values * holders
        least, mildest = self.least, self.mildest
        if fine:
            least = np.where((seen > 0) & ((least == 0) | (seen < least)), seen, least)
            mildest = np.where((mine < 0) & ((mildest == 0) | (mine > mildest)), mine, mildest)
        return Views(self.worth + seen, np.maximum(self.best, seen), np.minimum(self.worst, mine), least, mildest)
