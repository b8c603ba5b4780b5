"""Which limits a flow can state: those of unit size on items that no other such limit shares."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from fairfill.base import Array
from fairfill.model.limit import Limit
from fairfill.model.pairs import Pairs


def slots(limits: Iterable[Limit], m: int) -> Array | None:
    """A label for each item, such that nobody holds two with the same label."""
    labels, placed = np.arange(m), np.zeros(m, bool)
    for limit in _for_everyone(limits):
        if limit.each == "agent" and limit.most.max() < 2 * limit.sizes[limit.items].min():
            members = limit.items[~placed[limit.items]]
            if len(members) > 1:
                labels[members], placed[members] = members[0], True
    return labels if placed.any() else None


def pools(limits: Iterable[Limit], frozen: Pairs) -> tuple[Array | None, Array | None]:
    """For each item the pool whose quota it shares, or -1; and the most further copies that each pool can give."""
    labels, quotas = np.full(frozen.m, -1), list[int]()
    for limit in _for_everyone(limits):
        if limit.each is None and len(members := limit.items[labels[limit.items] < 0]):
            labels[members] = len(quotas)
            room = int(limit.most[0] - limit.sums(frozen)[0]) // int(limit.sizes[members].min())
            quotas.append(min(room, frozen.n * frozen.m))
    return (labels, np.array(quotas)) if quotas else (None, None)


def _for_everyone(limits: Iterable[Limit]) -> list[Limit]:
    """The widest first, since an item can be in only one."""
    return sorted((each for each in limits if each.agents.all() and len(each.items)), key=lambda each: -len(each.items))
