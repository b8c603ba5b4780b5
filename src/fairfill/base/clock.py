"""Deadlines, cancellation and progress.

Wall time only ever ends a search. Hand-overs between methods depend on counted effort, so an
answer that arrives within the limit is the same on every run.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from numbers import Real

from fairfill.base.errors import InputError


class OutOfTime(Exception):
    """The deadline passed, or the search was cancelled."""

    def __init__(self) -> None:
        note_expiry()


class GaveUp(Exception):
    """A step spent the effort that it was allowed."""


CUT_SHORT = (OutOfTime, GaveUp)  # every public function turns these into "unknown"


@dataclass
class Watcher:
    """Another thread's window on a search: it hears each stage and may cancel."""

    on_stage: Callable[[str], None] = lambda stage: None
    cancelled: bool = False


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Attach `watcher` to every search that this thread starts inside the block."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


_expiries: ContextVar[list[bool] | None] = ContextVar("expiries", default=None)


def note_expiry() -> None:
    if (seen := _expiries.get()) is not None:
        seen[:] = [True]


@contextmanager
def noting_expiry() -> Iterator[list[bool]]:
    """The list is not empty afterwards if time ended any step inside the block."""
    token = _expiries.set(seen := list[bool]())
    try:
        yield seen
    finally:
        _expiries.reset(token)


@dataclass(frozen=True)
class Clock:
    deadline: float = math.inf
    effort: float = math.inf  # for each solver call, in CP-SAT's deterministic seconds
    ration: list[float] | None = None  # effort left for all the solver calls together; shared, so a list
    watcher: Watcher = field(default_factory=lambda: _watcher.get() or Watcher())

    @classmethod
    def start(cls, time_limit: float | None) -> Clock:
        if time_limit is None:
            return cls()
        if isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not float(time_limit) >= 0:
            raise InputError(f"The time limit must be a number of seconds, 0 or more, not {time_limit!r}.")
        return cls(time.monotonic() + float(time_limit))

    @property
    def left(self) -> float:
        if not (left := 0.0 if self.watcher.cancelled else max(self.deadline - time.monotonic(), 0.0)):
            note_expiry()
        return left

    def check(self) -> None:
        if not self.left:
            raise OutOfTime

    def stage(self, text: str) -> None:
        self.check()
        self.watcher.on_stage(text)

    def within(self, seconds: float) -> Clock:
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def part(self, fraction: float) -> Clock:
        return self.within(self.left * fraction)

    def limited(self, effort: float) -> Clock:
        return replace(self, effort=min(self.effort, effort))

    def rationed(self, effort: float) -> Clock:
        return replace(self.limited(effort), ration=[effort])

    def spend(self, effort: float) -> None:
        """Count a solver call against the ration; the call after the last raises `GaveUp`."""
        if self.ration is not None:
            if self.ration[0] <= 0:
                raise GaveUp
            self.ration[0] -= effort
