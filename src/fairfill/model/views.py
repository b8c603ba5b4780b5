"""How agents see bundles: all that envy and proportionality depend on."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fairfill.base import Array


@dataclass(frozen=True)
class Views:
    """Arrays indexed [..., i, j]: how the i-th viewer sees the j-th holder's bundle. Leading axes list allocations."""

    viewers: Array
    holders: Array
    own: Array  # [..., i]
    worth: Array
    best: Array  # the most valued item, or 0
    worst: Array  # [..., i]: the worst chore in i's own bundle, or 0
    least: Array  # the least valued good, or 0; filled in only on request, for EFX
    mildest: Array  # [..., i]: the mildest chore in i's own bundle, or 0; likewise
    part: Array | None = None  # the most valued part of a divisible item, or -1 if the holder has none

    def adding(self, values: Array, takers: Array, fine: bool) -> Views:
        """After one more item, worth `values[i]`, goes to those marked in `takers[..., j]`. All must view all."""
        seen, mine = values[:, None] * takers[..., None, :], values * takers
        least, mildest = self.least, self.mildest
        if fine:
            least = np.where((seen > 0) & ((least == 0) | (seen < least)), seen, least)
            mildest = np.where((mine < 0) & ((mildest == 0) | (mine > mildest)), mine, mildest)
        best, worst = np.maximum(self.best, seen), np.minimum(self.worst, mine)
        return replace(
            self, own=self.own + mine, worth=self.worth + seen, best=best, worst=worst, least=least, mildest=mildest
        )

    def adding_parts(self, step: Array, counts: Array, fine: bool) -> Views:
        """After `counts[..., j]` parts of one divisible item, each worth `step[i]`, go to each holder."""
        first, further = self.adding(step, counts > 0, fine), np.maximum(counts - 1, 0)
        seen = np.where(counts[..., None, :] > 0, step[:, None], -1)
        return replace(
            first,
            own=first.own + step * further,
            worth=first.worth + step[:, None] * further[..., None, :],
            part=seen if self.part is None else np.maximum(self.part, seen),
        )
