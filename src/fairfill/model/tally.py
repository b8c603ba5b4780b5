"""The running sums of the limits, for methods that hand out one item at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fairfill.model.limit import Each, Limit
from fairfill.model.pairs import Pairs

Pair = tuple[int, int]


class _Account(NamedTuple):
    each: Each
    counted: list[bool]
    sums: list[int]
    least: list[int]
    most: list[int]
    or_none: list[bool]


class Tally:
    def __init__(self, limits: Iterable[Limit], held: Pairs) -> None:
        self._accounts: list[list[tuple[_Account, int]]] = [[] for _ in range(held.m)]
        for limit in limits:
            columns = limit.agents, limit.sums(held), limit.least, limit.most, limit.or_none
            account = _Account(limit.each, *(column.tolist() for column in columns))
            for item, size in zip(limit.items.tolist(), limit.sizes[limit.items].tolist(), strict=True):
                self._accounts[item].append((account, size))

    def _entries(self, agent: int, item: int) -> Iterator[tuple[_Account, int, int]]:
        for account, size in self._accounts[item]:
            if account.counted[agent]:
                yield account, agent if account.each == "agent" else item if account.each else 0, size

    def has_room(self, agent: int, item: int) -> bool:
        return all(account.sums[k] + size <= account.most[k] for account, k, size in self._entries(agent, item))

    def add(self, agent: int, item: int, sign: int = 1) -> None:
        for account, k, size in self._entries(agent, item):
            account.sums[k] += sign * size

    def take(self, agent: int, item: int) -> bool:
        """Add the pair if it passes no `most`."""
        if fits := self.has_room(agent, item):
            self.add(agent, item)
        return fits

    def exchange(self, gained: Iterable[Pair], lost: Iterable[Pair]) -> None:
        for sign, pairs in (1, gained), (-1, lost):
            for agent, item in pairs:
                self.add(agent, item, sign)

    def allows(self, gained: list[Pair], lost: list[Pair]) -> bool:
        """Whether every sum that the exchange touches would be within its bounds."""
        self.exchange(gained, lost)
        fits = all(
            account.least[k] <= account.sums[k] <= account.most[k] or (account.or_none[k] and not account.sums[k])
            for pair in gained + lost
            for account, k, _ in self._entries(*pair)
        )
        self.exchange(lost, gained)
        return fits
