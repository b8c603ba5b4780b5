"""Maximin shares, as judges and reports see them. The searches behind them are in `solve.shares`."""

from __future__ import annotations

from functools import cached_property
from typing import Protocol

from fairfill.base import Clock, Number, exact
from fairfill.model.names import Bundles, Name
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem


class KnownShares(Protocol):
    """`lower[i] <= share <= upper[i]`. The methods with a clock bring the two closer."""

    lower: list[Number]
    upper: list[Number]

    @property
    def problem(self) -> Problem: ...
    def partition(self, agent: int) -> Pairs: ...
    def estimate(self, agent: int, clock: Clock) -> None: ...
    def exceeds(self, agent: int, value: Number, clock: Clock) -> bool: ...
    def pin(self, agent: int, clock: Clock) -> None: ...


class ShareBook(Protocol):
    """Both kinds of share of one problem."""

    def bounds(self, classic: bool, clock: Clock) -> KnownShares: ...
    def restored(self, problem: Problem, agents: list[int]) -> ShareBook: ...


class Share:
    """One agent's maximin share lies in [`lower`, `upper`]; the two are equal when it is exact."""

    def __init__(self, known: KnownShares, agent: int) -> None:
        self._known, self._agent = known, agent
        self.lower: Number = known.problem.legend.amount(known.lower[agent])
        self.upper: Number = known.problem.legend.amount(known.upper[agent])

    @cached_property
    def partition(self) -> Bundles:
        """A completion whose worst bundle is worth `lower` to this agent."""
        return self._known.problem.legend.bundles(self._known.partition(self._agent))

    @cached_property
    def parts(self) -> dict[Name, dict[Name, int]]:
        """How that partition shares the divisible items."""
        return self._known.problem.legend.parts(self._known.partition(self._agent))

    def __repr__(self) -> str:
        low, high = exact.spell(self.lower), exact.spell(self.upper)
        return f"<Share: {low}>" if low == high else f"<Share: {low} to {high}>"
