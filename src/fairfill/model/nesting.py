"""Which limits a flow can state: those of unit size on items, or on people, that no other such limit shares."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from fairfill.base import Array
from fairfill.base.engines.flow import Panels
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


def panels(limits: Iterable[Limit], frozen: Pairs) -> Panels | None:
    """Limits for each item on classes of people who are in no other, such as "one senior". Minimums go first."""
    classes, least, most = np.full(frozen.n, -1), list[Array](), list[Array]()
    of_some = [
        each for each in limits if each.each == "item" and each.largest == 1 and 1 < each.agents.sum() < frozen.n
    ]
    for limit in sorted(of_some, key=lambda each: (not each.has_minimum, -each.agents.sum())):
        if not limit.or_none.any() and (classes[limit.agents] < 0).all():
            classes[limit.agents], taken = len(least), limit.sums(frozen)
            least.append(np.maximum(limit.least - taken, 0).clip(max=frozen.n))
            most.append(np.where(limit.sizes > 0, (limit.most - taken).clip(0, frozen.n), frozen.n))
    return Panels(classes, np.array(least, np.int64), np.array(most, np.int64)) if least else None


def _for_everyone(limits: Iterable[Limit]) -> list[Limit]:
    """The widest first, since an item can be in only one."""
    return sorted((each for each in limits if each.agents.all() and len(each.items)), key=lambda each: -len(each.items))
