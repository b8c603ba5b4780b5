"""Limits that cannot be met together: the fewest that are to blame, and the least change that mends them."""

from __future__ import annotations

import itertools
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, listing
from fairfill.model.choices import Choices
from fairfill.model.limit import Limit
from fairfill.model.pairs import Pairs
from fairfill.model.rules.rule import figure
from fairfill.model.shortfall import OR_CANCEL

_SECONDS = 5  # for the whole explanation
_FEW = 8  # named limits up to which each smaller group is tried


@dataclass(frozen=True)
class Contradiction:
    limits: tuple[Limit, ...]
    frozen: Pairs
    allowed: Array
    clock: Clock

    def explain(self, cancellable: tuple[Limit, ...]) -> str:
        """`cancellable` are the limits that `--or-cancel` would soften."""
        hasty = replace(self, clock=self.clock.within(_SECONDS))
        names, mends, offer = list(dict.fromkeys(limit.name for limit in self.limits)), list[str](), ""
        with suppress(*CUT_SHORT):
            names = hasty.fewest(names)
            softened = [replace(each, or_none=each.or_none | (each in cancellable)) for each in self.limits]
            offer = f" {OR_CANCEL}" if cancellable and hasty.can_meet(softened) else ""
            for name in names:
                mends.extend(hasty.mends(name))
        named = listing(map(_within_a_sentence, names))
        given = ", given what is already assigned or forbidden" * bool(not self.allowed.all())
        advice = f"It would do to {listing(mends, word='or')}." if mends else "Lower a minimum, or raise a maximum."
        return f"No allocation meets {named}{' together' * (len(names) > 1)}{given}. {advice}{offer}"

    def can_meet(self, limits: Iterable[Limit]) -> bool:
        program = Choices(self.frozen, self.allowed, self.clock)
        for limit in limits:
            program.keep_within(limit)
        return program.solve() is not None

    def _contradict(self, names: Iterable[str]) -> bool:
        chosen = set(names)
        return not self.can_meet(limit for limit in self.limits if limit.name in chosen)

    def fewest(self, names: list[str]) -> list[str]:
        needed = names
        for name in names:
            if self._contradict(rest := [other for other in needed if other != name]):
                needed = rest
        groups = (itertools.combinations(names, size) for size in range(1, len(needed) if len(names) <= _FEW else 0))
        return list(next(filter(self._contradict, itertools.chain.from_iterable(groups)), needed))

    def mends(self, name: str) -> Iterator[str]:
        """The least easing of this one limit with which all can be met."""
        named = [limit for limit in self.limits if limit.name == name]
        if len(named) > 1:
            return
        limit, others = named[0], [other for other in self.limits if other.name != name]
        highest = int(limit.least.max(initial=0))
        widest = min(int(limit.sizes.sum()) * self.frozen.n, 2**60)

        def lowered(by: int) -> bool:
            return self.can_meet([*others, replace(limit, least=np.minimum(limit.least, highest - by))])

        def raised(by: int) -> bool:
            return self.can_meet([*others, replace(limit, most=limit.most + by)])

        if 0 < highest < 2**60 and lowered(highest):
            least = highest - bisect_left(range(highest), True, key=lowered)
            yield f"lower {_within_a_sentence(name)} to {figure(limit, least)}"
        if raised(widest):
            by, alike = bisect_left(range(widest), True, key=raised), len(set(limit.most.tolist())) == 1
            change = f"to {figure(limit, limit.most[0] + by)}" if alike else f"by {figure(limit, by)}"
            yield f"raise {_within_a_sentence(name)} {change}"


def _within_a_sentence(name: str) -> str:
    return name[0].lower() + name[1:]
