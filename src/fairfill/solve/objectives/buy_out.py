"""A buy-out: payments that add up to the cash and end all envy, with most for the worst off and then least paid in."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, Number, exact
from fairfill.base.engines import Sum
from fairfill.base.exact import times
from fairfill.model import Pairs
from fairfill.solve.methods import Found, Goal
from fairfill.solve.objectives.cash import Cash, heaviest_paths
from fairfill.solve.objectives.objective import NothingBetter, Objective, Proposal, Stage
from fairfill.solve.objectives.optimum import Depth, Optimum
from fairfill.solve.objectives.welfare import before_and_after
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps import Board, Listing, Moves, flows
from fairfill.solve.steps.flows import richest
from fairfill.solve.steps.local_search import welfare_gain
from fairfill.space import Space
from fairfill.space.assignment import Assignment


class Terms(NamedTuple):
    level: Fraction  # what the worst off has, for each unit of entitlement
    paid_in: Fraction
    payments: list[Fraction]


class BuyOut(Objective):
    """For fixed bundles, no envy means that each agent's level is at least another's plus a constant. The least levels
    above a given worst-off level follow from the heaviest paths, and the cash decides how high that can be."""

    def __init__(self, problem: Space, cash: Number, limits: Sequence[Number | None], clock: Clock) -> None:
        """Amounts are in scaled units. A limit of None is no limit."""
        super().__init__(problem)
        self.cash, self.limits, self._clock = Fraction(cash), limits, clock
        self._weights = problem.weights.tolist()
        self._unit = math.lcm(*self._weights)
        self._per_weight = exact.integers([self._unit // weight for weight in self._weights])
        self._ceiling: Fraction | None = None  # of the level
        self._cash, self._known = Cash(problem, clock), dict[Pairs, Terms | None]()
        self.batch = self._cash.batch

    def terms(self, held: Pairs) -> Terms | None:
        if held not in self._known:
            self._known[held] = self._terms(self.problem.preferences.views(held).worth)
        return self._known[held]

    def least_envy(self, held: Pairs) -> tuple[int, Terms] | None:
        """The least envy that payments within the limits can leave with these bundles, and such payments."""
        worth = self.problem.preferences.views(held).worth.astype(object)
        low, high, pardon = 0, 2 * self.problem.widest * max(self._weights) + 1, np.eye(len(worth), dtype=object)
        if (terms := self._terms(worth + pardon * high)) is None:
            return None
        while low < high:
            middle = (low + high) // 2
            if (within := self._terms(worth + pardon * middle)) is None:
                low = middle + 1
            else:
                high, terms = middle, within
        return high, terms

    def _terms(self, worth: Array) -> Terms | None:
        levels, weights = times(worth, self._per_weight).astype(object), self._weights
        lead = levels - levels.diagonal()  # [i, j]: how far i must end above j
        for k in range(len(lead)):
            self._clock.check()
            lead = np.maximum(lead, lead[:, k, None] + lead[k])
            if (lead.diagonal() > 0).any():
                return None
        own, above = worth.diagonal().tolist(), [Fraction(most, self._unit) for most in lead.max(axis=1).tolist()]
        lowest = {j: Fraction(own[j] - most, weights[j]) for j, most in enumerate(self.limits) if most is not None}
        floors = [
            max((Fraction(row[j], self._unit) + low for j, low in lowest.items()), default=None)
            for row in lead.tolist()
        ]
        budget = sum(own) + self.cash
        if lowest and sum(w * (floor or 0) for w, floor in zip(weights, floors, strict=True)) > budget:
            return None
        rising = sorted(range(len(own)), key=lambda i: (floors[i] or 0) - above[i])
        lifted, width, resting, tops = (
            Fraction(0),
            0,
            sum(w * (floor or 0) for w, floor in zip(weights, floors, strict=True)),
            [],
        )
        for i in rising:
            lifted, width, resting = (
                lifted + weights[i] * above[i],
                width + weights[i],
                resting - weights[i] * (floors[i] or 0),
            )
            tops.append((budget - lifted - resting) / width)
        level = min(tops) if lowest else tops[-1]
        ends = [
            level + up if floor is None else max(level + up, floor) for up, floor in zip(above, floors, strict=True)
        ]
        payments = [end * w - has for end, w, has in zip(ends, weights, own, strict=True)]
        return Terms(level, -sum((paid for paid in payments if paid < 0), Fraction(0)), payments)

    def key(self, held: Pairs) -> tuple[Fraction, Fraction] | None:
        terms = self.terms(held)
        return terms and (terms.level, -terms.paid_in)

    def gap(self, held: Pairs) -> float | None:
        terms = self.terms(held)
        return (
            None
            if terms is None or self._ceiling is None or terms.level <= 0
            else float(self._ceiling / terms.level - 1) * (1 + 1e-12)
        )

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        """The level is at most the average, so the richest candidates go first and the poorest are never priced."""
        worths, totals = candidates.views().worth, candidates.utilities.sum(axis=1)
        levels = exact.integers(times(worths, self._per_weight), 2 * self.problem.n + 2)
        acyclic = heaviest_paths(levels - levels.diagonal(axis1=-2, axis2=-1)[..., None], self.problem.n + 1, clock)[1]
        best: tuple[Fraction, Fraction, int] | None = None
        for k in np.flatnonzero(acyclic)[np.argsort(-totals[acyclic], kind="stable")].tolist():
            average = (int(totals[k]) + self.cash) / sum(self._weights)
            if best is not None and average < best[0]:
                break
            if best is not None and average == best[0] and -self._paid_in_at(average, worths[k]) <= best[1]:
                continue
            if (terms := self._terms(worths[k])) and (best is None or (terms.level, -terms.paid_in) > best[:2]):
                best = terms.level, -terms.paid_in, k
        return [] if best is None else [best[2]]

    def _paid_in_at(self, level: Fraction, worth: Array) -> Fraction:
        excess = (
            own * level.denominator - w * level.numerator
            for own, w in zip(worth.diagonal().tolist(), self._weights, strict=True)
        )
        return Fraction(sum(amount for amount in excess if amount > 0), level.denominator)

    def gain(self, board: Board, moves: Moves) -> Array:
        """More in total first; at the same total, less above one's share."""
        agents, before, after = before_and_after(board, moves)
        units, entitled = np.append(board.target.units, 0), np.append(board.target.entitled, 1)
        scale = max(int(self.problem.preferences.tops.max()), 1)
        share = (board.own @ units + float(self.cash / scale)) / board.n * entitled[agents]
        excess = np.maximum(after * units[agents] - share, 0) - np.maximum(before * units[agents] - share, 0)
        return np.asarray(1000 * welfare_gain(board, moves, board.target.units) - excess.sum(axis=0))

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        problem, even = self.problem, np.ones(self.problem.n, np.int64)
        if (held := richest(problem, even, clock)) is not None:
            self._ceiling = average = (flows.ceiling(problem, even, clock).most + self.cash) / sum(self._weights)
            yield Proposal(Found(held), self.key(held) == (average, Fraction(0)), "highest bidder")
        hindered = any(most is not None for most in self.limits) or held is None or self.key(held) is None
        if hindered and (
            best := Optimum(Goal(problem, (), Shares(problem)), self._cash, clock, Depth.QUICK).search().best
        ):
            yield Proposal(best, False, "local search")

    def stages(self) -> Iterator[Stage]:
        yield partial(self._stage, False)
        yield partial(self._stage, True)

    def _stage(self, less_paid_in: bool, program: Assignment, best: Pairs | None) -> bool:
        terms = None if best is None else self.terms(best)
        if (terms is None and less_paid_in) or (
            terms and (not terms.paid_in if less_paid_in else terms.level == self._ceiling)
        ):
            raise NothingBetter
        return self.encode(program, terms, less_paid_in, Sum(), 1)

    def encode(self, program: Assignment, terms: Terms | None, less_paid_in: bool, proceeds: Sum, unit: int) -> bool:
        """Payments that end all envy and beat `terms`. `proceeds`, over `unit`, join the cash.

        Each agent's level is a variable, in a unit so fine that the least levels are whole.
        """
        problem = self.problem
        known = [
            self.cash,
            *(Fraction(most) for most in self.limits if most is not None),
            *([terms.level] if terms else []),
        ]
        fine = math.lcm(unit, *(amount.denominator for amount in known)) * self._unit
        widest = problem.widest * 2 * problem.n + math.ceil(abs(self.cash)) + program.span(proceeds)[1] // unit + 1
        lowest = int(terms.level * fine) if terms else -widest * fine
        levels = [program.integer(lowest, widest * fine) for _ in range(problem.n)]
        for i, j in itertools.permutations(range(problem.n), 2):
            program.require(levels[i] - levels[j] - (program.worth(i, j) - program.own(j)) * (fine // self._weights[j]))
        paid_in = [program.own(i) * fine - levels[i] * weight for i, weight in enumerate(self._weights)]
        for amount, most in zip(paid_in, self.limits, strict=True):
            if most is not None:
                program.require(amount * -1 + int(most * fine))
        left = Sum.total(paid_in) + int(self.cash * fine) + proceeds * (fine // unit)
        program.require(left)
        if terms and not less_paid_in:
            # Money left over would raise the worst off. With none left, limits on paying in may have done so already.
            all_higher = Sum.of([program.boolean()])
            program.require(left + all_higher - 1)
            for level in levels:
                program.require(level - all_higher - lowest)
        if terms is None or not less_paid_in:
            program.maximize(left)
            return False
        parts = [program.integer(0, int(terms.paid_in * fine)) for _ in paid_in]
        for part, amount in zip(parts, paid_in, strict=True):
            program.require(part - amount)
        program.require(Sum.total(parts) * -1 + (math.ceil(terms.paid_in * fine) - 1))
        program.maximize(Sum.total(parts) * -1)
        return True
