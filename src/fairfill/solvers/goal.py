"""One question put to the methods, with what they have learned about it so far."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fairfill.base import exact
from fairfill.base.clock import Clock, GaveUp
from fairfill.base.exact import Array
from fairfill.criteria import fairness, judge
from fairfill.criteria.judge import Breach
from fairfill.criteria.pareto import Certificate
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem
from fairfill.model.requirement import MAXIMIN, PARETO, Condition
from fairfill.search.target import Target
from fairfill.shares.book import Shares

if TYPE_CHECKING:
    from fairfill.solvers.needs import Conflict


@dataclass(frozen=True)
class Found:
    held: Pairs
    grounds: Certificate = field(default_factory=Certificate)


@dataclass(frozen=True)
class Refuted:
    """A proof that no completion will do. With neither field, the proof was a search."""

    conflict: Conflict | None = None
    trade: tuple[Pairs, Pairs] | None = None  # frozen items, and a better division of them


Answer = Found | Refuted | None


class Goal:
    def __init__(
        self, problem: Problem, conditions: tuple[Condition, ...], shares: Shares, anchor: Problem | None = None
    ) -> None:
        """With `anchor`, whose frozen items may move, an allocation is judged as a completion of those it keeps."""
        self.problem, self.conditions, self.shares, self.anchor = problem, conditions, shares, anchor
        self.notions = {condition.notion for condition in conditions}
        self.efficient = bool(self.notions & set(PARETO))
        self.forced = problem.frozen  # pairs that every answer has
        self.attempt: Pairs | None = None  # a near miss
        self.prices: Array | None = None  # under which a near miss was efficient
        self.watched: set[tuple[int, int]] = set()  # pairs whose envy has been a problem
        self.cuts: list[tuple[Pairs, Pairs]] = []  # no answer has all of the first and none of the second
        self.clashes: list[tuple[tuple[int, int], tuple[int, int]]] = []  # no answer has both of these pairs
        self.beaten: list[Array] = []  # no answer's values are dominated by one of these
        self._accepted: Pairs | None = None

    @cached_property
    def open(self) -> Array:
        """The pairs that an answer may add; `pruning` narrows it."""
        return self.problem.open

    @cached_property
    def rivals(self) -> Problem:
        return self.problem.unfrozen if "po" in self.notions else self.problem

    def only(self, *notions: str) -> bool:
        """Whether the requirement is made of these notions, unweakened."""
        return all(condition.notion in notions and condition.whole for condition in self.conditions)

    def worth(self, steps: int) -> int:
        """How many of a heuristic's steps pay off: on a small problem the exact method is quick anyway."""
        return max(int(steps * min(self.problem.n * len(self.problem.free) / 2000, 1)), 20)

    def asking(self, conditions: tuple[Condition, ...]) -> Goal:
        return Goal(self.problem, conditions, self.shares)

    def share_floors(self, clock: Clock, safe: bool) -> Array | None:
        """Values that surely meet the maximin conditions if `safe`, and otherwise ones surely needed."""
        floors = None
        for condition in self.conditions:
            if condition.notion in MAXIMIN:
                book = self.shares.book(condition.notion, clock)
                owed = fairness.maximin_floor(condition, book.upper if safe else book.lower)
                if condition.agents is not None:
                    owed = np.where(condition.mask(self.problem.n), owed, self.nothing)
                floors = owed if floors is None else np.maximum(floors, owed)
        return floors

    @cached_property
    def nothing(self) -> Array:
        """Floors that every allocation meets."""
        if self.problem.goods:
            return np.zeros(self.problem.n, np.int64)
        return exact.integers(np.minimum(self.problem.values, 0).sum(axis=1))

    def target(self, clock: Clock, safe: bool = True) -> Target:
        return Target(self.problem, self.conditions, self.share_floors(clock, safe))

    def objection(self, found: Found, clock: Clock) -> Breach | None:
        """The judge's verdict on a candidate. What it shows is kept for later methods."""
        held, problem = found.held, self.problem
        if held is self._accepted:
            return None
        if self.anchor is not None:
            problem = self.anchor.freezing(self.anchor.frozen.where(self.anchor.frozen.among(held)))
            if len(held) < problem.quota:
                self.cuts.append((held, Pairs.from_matrix(~held.matrix)))
                return Breach(Condition("completion"))
        if not problem.obeys(held):
            raise AssertionError("a method proposed an allocation that is not a completion")
        for condition in judge.cheapest_first(self.conditions):
            if breach := judge.breach(problem, self.shares, condition, held, clock, found.grounds):
                self._learn(held, breach)
                return breach
        self._accepted = held
        return None

    def accepts(self, found: Found, clock: Clock, effort: float = 0.5) -> bool:
        """For heuristics, whose candidates are not worth a long proof."""
        try:
            return self.objection(found, clock.limited(effort)) is None
        except GaveUp:
            return False

    def _learn(self, held: Pairs, breach: Breach) -> None:
        if breach.others is not None:
            self.watched.update(zip(breach.agents.tolist(), breach.others.tolist(), strict=True))
        if (better := breach.better) is None:
            return
        same_rivals = self.anchor is None or breach.condition.notion == "po"
        if self.rivals.crowded:  # a trade that works here may overload somebody elsewhere
            self.cuts.append((held, Pairs.from_matrix(~held.matrix)))
        else:
            self.cuts.append((held.without(better), better.without(held)))
        if same_rivals:
            self.beaten.append(self.problem.preferences.own(better))
