"""What is known of each maximin share so far, tightened only on demand."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from fairfill.base import CUT_SHORT, Clock, GaveUp, Number, exact, thresholds
from fairfill.base.clock import Watcher
from fairfill.model import Pairs, Problem
from fairfill.solve.paper import binary, lexicographic
from fairfill.solve.shares import partitions, upper_bounds
from fairfill.solve.steps import enumeration
from fairfill.solve.steps.fill import fill
from fairfill.space import Space


class ShareBounds:
    """`lower[i] <= share <= upper[i]`, and `partition(i)` attains `lower[i]`."""

    def __init__(self, problem: Space, clock: Clock) -> None:
        self.problem = problem
        self._found: dict[int, Pairs] = {}
        self._estimated: set[int] = set()
        self._tightened: set[int] = set()
        self._anyhow: Callable[[], Pairs] | None = None
        self.lower: list[Number]
        if problem.in_papers_model and problem.approvals:
            self.lower = binary.maximin_shares(problem.approvals, problem.frozen).tolist()
        elif problem.in_papers_model and (rankings := problem.rankings):
            splits = (lexicographic.maximin_partition(rankings, problem.frozen, i) for i in range(problem.n))
            value = problem.preferences.value
            self.lower = [value(i, np.flatnonzero(owner == worst)) for i, (owner, worst) in enumerate(splits)]
        else:
            self._bound(clock)
            return
        self.upper = list(self.lower)

    def _bound(self, clock: Clock) -> None:
        """Bounds that hold even if the clock has run out: they are then just looser."""
        problem = self.problem
        unhurried = problem if problem.is_flow else replace(problem, clock=Clock(watcher=Watcher()))
        self._anyhow = cache(lambda: fill(unhurried, problem.frozen))
        many = problem.goods and (problem.n > thresholds.EAGER_SHARES or not problem.has_table)
        try:
            self.lower = [0] * problem.n if many else self._worst_bundles(self._first())
            some_empty = problem.goods and not problem.divisible and problem.quota < problem.n
        except CUT_SHORT:
            many, some_empty = True, False
            heaviest = -(problem.preferences.tops.astype(object) * problem.m * problem.weights * (not problem.goods))
            self.lower = heaviest.tolist()
        if some_empty:
            self.upper = list(self.lower)
            return
        totals, everyone = (
            (problem.preferences.most_in_all(problem.copies) + problem.liquid).tolist(),
            int(problem.weights.sum()),
        )
        self.upper = [
            exact.simplify(Fraction(total * w, everyone))
            for total, w in zip(totals, problem.weights.tolist(), strict=True)
        ]
        for agent in () if many else range(problem.n):
            if clock.left and problem.has_table:
                with suppress(*CUT_SHORT):
                    self._tighten(agent)

    def _first(self) -> Pairs:
        held = fill(self.problem, self.problem.frozen)
        self._anyhow = lambda: held
        return held

    def _tighten(self, agent: int) -> None:
        problem = self.problem
        if agent not in self._tightened:
            self._tightened.add(agent)
            frozen_worth = np.array(partitions.bundle_worths(problem, agent, problem.frozen), problem.values.dtype)
            self.upper[agent] = max(
                min(self.upper[agent], upper_bounds.ceiling(problem, agent, frozen_worth)), self.lower[agent]
            )

    def _worst_bundles(self, held: Pairs) -> list[Number]:
        problem, worst = self.problem, list[Number]()
        for views in problem.view_blocks(held, Clock(watcher=Watcher())):
            least = exact.least_ratios(views.worth, problem.weights[views.holders])
            worst += [
                exact.simplify(r * w) for r, w in zip(least, problem.weights[views.viewers].tolist(), strict=True)
            ]
        return worst

    def _least(self, agent: int, worths: list[int]) -> Number:
        if self.problem.equal:
            return min(worths)
        weights = self.problem.weights.tolist()
        return exact.simplify(min(map(Fraction, worths, weights)) * weights[agent])

    @cached_property
    def _twins(self) -> list[list[int]]:
        """For each agent, all who have her values and weight, and so her share."""
        groups: dict[object, list[int]] = {}
        keys = list(
            zip(
                self.problem.weights.tolist(),
                map(exact.fingerprint, np.hstack([self.problem.values, self.problem.part_values])),
                strict=True,
            )
        )
        for i, key in enumerate(keys):
            groups.setdefault(key, []).append(i)
        return [groups[key] for key in keys]

    @cached_property
    def _all(self) -> enumeration.Listing | None:
        return enumeration.everything(self.problem)

    def partition(self, agent: int) -> Pairs:
        problem = self.problem
        if agent in self._found:
            return self._found[agent]
        if self._anyhow is not None:
            return self._anyhow()
        if problem.rankings and not problem.approvals:
            return Pairs.from_owner(
                problem.n, lexicographic.maximin_partition(problem.rankings, problem.frozen, agent)[0]
            )
        return partitions.attempt(problem, agent, [0] * problem.n, 0, Clock())

    def _offer(self, agent: int, held: Pairs) -> None:
        least = self._least(agent, partitions.bundle_worths(self.problem, agent, held))
        if least > self.lower[agent]:
            for twin in self._twins[agent]:
                self.lower[twin], self._found[twin] = least, held
                self.upper[twin] = max(self.upper[twin], least)  # a partition in hand beats any claim

    def _cap(self, agent: int, most: Number) -> None:
        for twin in self._twins[agent]:
            self.upper[twin] = max(min(self.upper[twin], exact.simplify(most)), self.lower[twin])

    def _levels(self, agent: int, value: Number) -> list[int]:
        """For each bundle, the most it can be worth without beating `value`, given its holder's weight."""
        weights = self.problem.weights.tolist()
        return [value.numerator * weight // (value.denominator * weights[agent]) for weight in weights]

    def estimate(self, agent: int, clock: Clock) -> None:
        """Raise the lower bound by a quick partition, once."""
        if self.lower[agent] == self.upper[agent] or agent in self._estimated:
            return
        clock.check()
        if not self.problem.has_table:
            raise GaveUp
        self._tighten(agent)
        self._estimated.update(self._twins[agent])
        row = self.problem.values[agent]
        if self.problem.in_papers_model or self._all is None:
            self._offer(
                agent, partitions.attempt(self.problem, agent, self._levels(agent, self.upper[agent]), 20, clock)
            )
            return
        weights = self.problem.weights.tolist()
        per_weight = exact.integers([math.lcm(*weights) // weight for weight in weights])
        worths = row[self.problem.free] @ self._all.takers + partitions.bundle_worths(
            self.problem, agent, self.problem.frozen
        )
        if self._all.parts is not None:
            worths = worths + self._all.parts @ self.problem.part_values[agent]
        self._offer(agent, self._all[int(exact.times(worths, per_weight).min(axis=1).argmax())])
        self._cap(agent, self.lower[agent])

    def exceeds(self, agent: int, value: Number, clock: Clock) -> bool:
        """Whether the share is above `value`. Afterwards the bounds alone say so."""
        if self.lower[agent] <= value < self.upper[agent] and not self.problem.has_table:
            raise GaveUp
        if self.lower[agent] <= value < self.upper[agent]:
            clock.check()
            self._tighten(agent)
        if self.lower[agent] <= value < self.upper[agent]:
            self.estimate(agent, clock)
        if self.lower[agent] <= value < self.upper[agent]:
            clock.check()
            levels = self._levels(agent, value)
            better = partitions.reach(self.problem, agent, [k + 1 for k in levels], clock)
            if better is None:
                weights = self.problem.weights.tolist()
                self._cap(agent, max(map(Fraction, levels, weights)) * weights[agent])
            else:
                self._offer(agent, better)
        return self.lower[agent] > value

    def pin(self, agent: int, clock: Clock) -> None:
        """Make the share exact: try each bound, since either is often right, with bisection in between."""
        self.estimate(agent, clock)
        turn = 0
        while (low := self.lower[agent]) < (high := self.upper[agent]):
            self.exceeds(agent, low if turn % 2 else max(low, (low + high - 1) // 2 if turn else high - 1), clock)
            turn += 1


class Shares:
    """The two kinds of share of one problem, each worked out on first use."""

    def __init__(self, problem: Space) -> None:
        self.problem = problem
        self._known: dict[Space, ShareBounds] = {}
        self._learned: tuple[ShareBounds, list[int]] | None = None

    def restored(self, problem: Problem, agents: list[int]) -> "Shares":
        """For reports: the same bounds, in the `problem` of which this one's k-th agent is `agents[k]`."""
        shares, known = Shares(Space.of(problem)), self._known.get(self.problem)
        shares._learned = None if known is None else (known, agents)
        return shares

    def bounds(self, classic: bool, clock: Clock) -> ShareBounds:
        problem = self.problem.unfrozen if classic else self.problem
        if problem not in self._known:
            self._known[problem] = bounds = ShareBounds(problem, clock)
            if self._learned is not None and problem is self.problem:
                known, agents = self._learned
                for i, low, high in zip(agents, known.lower, known.upper, strict=True):
                    bounds.lower[i], bounds.upper[i] = max(bounds.lower[i], low), min(bounds.upper[i], high)
        return self._known[problem]
