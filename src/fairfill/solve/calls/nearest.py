"""How close a completion can come to a guarantee that is out of reach."""

import math
from contextlib import suppress
from fractions import Fraction

from fairfill.base import Clock, OutOfTime
from fairfill.model import Pairs
from fairfill.notions import EF1, Condition, Notion
from fairfill.solve import tuning
from fairfill.solve.methods import Found, Goal, Refuted, portfolio
from fairfill.solve.methods.goal import case_of
from fairfill.solve.methods.method import Method
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps.fill import fill
from fairfill.space import Space


class Nearest:
    """Bisection on a score. For goods the score is alpha; with chores it is minus the largest envy that one item
    does not cure. A score is proved best by refuting the very next one."""

    def __init__(
        self, problem: Space, shares: Shares, notion: Notion, clock: Clock, kept: tuple[Condition, ...] = ()
    ) -> None:
        """Only completions that meet the `kept` conditions count."""
        self.problem, self.shares, self.notion, self.clock, self.kept = problem, shares, notion, clock, kept
        self.perfect = self.score = Fraction(problem.goods)
        self.held, self.method, self.proved = problem.frozen, "any completion", False
        self.refuted: Fraction | None = None  # the lowest score known to be out of reach

    def search(self, start: Pairs | None = None, roughly: bool = False, briefly: bool = False) -> None:
        """`start` meets the kept conditions. `roughly` stops after the heuristics, and `briefly` after two tries."""
        self.held = fill(self.problem, self.problem.frozen if start is None else start)
        self.score = self._measure(self.held)
        with suppress(OutOfTime):
            self._by_heuristics(tuning.Nearest.FEW_BISECTIONS if briefly else tuning.Nearest.QUICK_BISECTIONS)
            if not roughly:
                self._exactly()
        self.proved |= self.score == self.perfect

    def condition(self, score: Fraction) -> Condition:
        return Condition(self.notion, score) if self.problem.goods else Condition(self.notion, slack=-int(score))

    def _by_heuristics(self, bisections: int) -> None:
        high = self.perfect
        if self.score < high and not self._ask(high, portfolio.QUICK):
            for _ in range(bisections):
                middle = self._between(high)
                if middle < high and not self._ask(middle, portfolio.QUICK):
                    high = middle

    def _exactly(self) -> None:
        while self.score < self.perfect:
            self.score = self._measure(self.held, exactly=True)
            if self.score == self.perfect or not self._ask(self._next(), portfolio.DIRECT):
                self.proved = self.refuted is not None and self.refuted <= self._next()
                return
            if (middle := self._between(self.refuted or self.perfect)) < (self.refuted or self.perfect):
                self._ask(middle, portfolio.DIRECT, effort=1)

    def _ask(self, score: Fraction, methods: tuple[Method, ...], effort: float = math.inf) -> bool:
        if self.refuted is not None and score >= self.refuted:
            return False
        goal = Goal(self.problem, (*self.kept, self.condition(score)), self.shares)
        answer, method = portfolio.decide(goal, self.clock.limited(effort), methods)
        if isinstance(answer, Refuted):
            self.refuted = score
        held = (
            answer.held
            if isinstance(answer, Found)
            else None
            if self.kept or self.problem.pins
            else goal.learned.attempt
        )
        if held is not None and (reached := self._measure(held)) > self.score:
            self.held, self.score, self.method = held, reached, method
            if self.refuted is not None and reached >= self.refuted:  # an allocation in hand beats any claim
                self.refuted = None
        self.clock.check()
        return isinstance(answer, Found)

    def _between(self, high: Fraction) -> Fraction:
        middle = (self.score + high) / 2
        if not self.problem.goods:
            return max(Fraction(math.floor(middle)), self.score + 1)
        return high if high <= self.score else middle.limit_denominator(math.ceil(8 / (high - self.score)))

    def _next(self) -> Fraction:
        """The least score above the present one that any completion could have: its Farey successor."""
        if not self.problem.goods:
            return self.score + 1
        p, q = self.score.numerator, self.score.denominator
        widest = max(
            int((self.problem.values @ self.problem.copies + self.problem.liquid).max())
            * int(self.problem.weights.max()),
            q,
        )
        below = widest - (widest + pow(p, -1, q)) % q
        return Fraction((p * below + 1) // q, below)

    def _measure(self, held: Pairs, exactly: bool = False) -> Fraction:
        problem = self.problem
        if problem.goods:
            return self.notion.part_met(case_of(problem, self.shares, self.clock), held, exactly)
        gaps = EF1.gaps(Condition(EF1), problem.preferences.views(held), problem)
        return Fraction(min(int((-gaps // problem.weights).min()), 0))
