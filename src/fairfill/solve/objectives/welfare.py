"""Objectives that depend only on each agent's own value, and the total among them."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from fairfill.base import Array, Clock, Number, thresholds
from fairfill.base.engines import Sum
from fairfill.model import Pairs
from fairfill.model.rules import AgentMinimums, ItemMinimums
from fairfill.notions.case import Certificate
from fairfill.solve.methods import Found
from fairfill.solve.objectives.objective import Objective, Proposal, Stage
from fairfill.solve.steps import Board, Listing, Moves, flows, relaxed
from fairfill.solve.steps.balance import load_levelling
from fairfill.solve.steps.draft import draft
from fairfill.solve.steps.fill import evenest
from fairfill.solve.steps.flows import richest
from fairfill.solve.steps.local_search import welfare_gain
from fairfill.solve.steps.water_filling import level_out
from fairfill.space import Space
from fairfill.space.assignment import Assignment
from fairfill.space.relaxation import Aim

_UP = 1 + 1e-12  # so that a float is no less than the ratio that it stands for


class Welfare(Objective):
    def __init__(self, problem: Space) -> None:
        super().__init__(problem)
        self.bound: Any = None  # no accepted completion has a larger `measure`

    @abstractmethod
    def of(self, values: list[int], among: list[int] | None = None) -> Any:
        """The key of the own values of everyone, or of these agents."""

    @abstractmethod
    def aim(self, among: Array) -> Aim:
        """For the agents in this mask."""

    def aims(self) -> list[Aim]:
        return [self.aim(np.ones(self.problem.n, bool))]

    def pair_scores(self) -> tuple[Array, bool] | None:
        """With one item each: [agent, item] integers whose largest sum is best; and whether exactly so."""
        return None

    def no_worse(self, program: Assignment, best: Pairs, among: list[int], settled: bool) -> Sum:
        """Keep all that match `best` among these agents, and return what to raise. If `settled`, none beats it."""
        raise NotImplementedError

    @abstractmethod
    def measure(self, held: Pairs) -> Any:
        """What the gap compares."""

    def key(self, held: Pairs) -> Any:
        return self.of(self.problem.preferences.own(held).tolist())

    def tighten(self, bound: Any) -> None:
        self.bound = bound if self.bound is None else min(self.bound, bound)

    def gap(self, held: Pairs) -> float | None:
        return relative_gap(self.measure(held), self.bound)

    def better_by_tolerance(self, held: Pairs) -> Fraction:
        have, part = self.measure(held), Fraction(self.tolerance).limit_denominator(10**6) * Fraction(999, 1000)
        return Fraction(have * (1 + part) if have > 0 else have / (1 + part))

    def nothing_much_better(self, held: Pairs) -> None:
        self.tighten(self.better_by_tolerance(held))

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        keys = [self.of(values) for values in candidates.utilities.tolist()]
        return sorted(range(len(keys)), key=keys.__getitem__, reverse=True)

    @cached_property
    def grain(self) -> int:
        """Every value is a multiple of this."""
        return int(np.gcd.reduce(np.hstack([self.problem.values, self.problem.part_values]), axis=None, initial=0)) or 1

    def levelled(self, clock: Clock) -> list[int] | None:
        """The most even values that the best total could give if it flowed freely. No completion is more even."""
        problem = self.problem
        if not (problem.goods and problem.equal and problem.has_table) or problem.n > thresholds.LEVELLED_AGENTS:
            return None
        base = problem.base.tolist()
        spare = flows.ceiling(problem, np.ones(problem.n, np.int64), clock).most - sum(base)
        given = level_out(base, [self.grain] * problem.n, spare // self.grain)
        return [have + self.grain * more for have, more in zip(base, given, strict=True)]

    def first_proposals(self, clock: Clock) -> Iterator[Proposal]:
        """Under side limits a draft is in hand from the first moments."""
        if self.problem.side_limits and self.problem.goods and relaxed.applies(self.problem):
            levelled = load_levelling(self.problem, clock)
            yield Proposal(
                Found(levelled or draft(self.problem, clock)), False, "balanced flow" if levelled else "draft"
            )
        yield from self.even_flow()

    def even_flow(self) -> Iterator[Proposal]:
        """For approvals with equal weights, the most even values are best for Nash welfare and leximin alike.

        That holds among allocations of approved items alone, so it is a proof only where handing out
        the other items costs nothing.
        """
        problem = self.problem
        if not problem.has_table or not problem.approvals:
            return
        liked = problem.approvals.liked.matrix
        if (held := evenest(problem, liked, problem.open)) is not None:
            ideal = (
                evenest(problem, liked, problem.open & liked)
                if problem.equal and problem.in_force.isdisjoint((AgentMinimums, ItemMinimums))
                else None
            )
            yield Proposal(Found(held), ideal is not None and self.key(ideal) == self.key(held), "even flow")


def relative_gap(have: Any, most: Any) -> float | None:
    if most is not None and most <= have:
        return 0.0
    if most is None or have <= 0 <= most:
        return None
    return float(Fraction(most - have) / min(abs(have), abs(most))) * _UP


def before_and_after(board: Board, moves: Moves) -> tuple[Array, Array, Array]:
    """The two agents of each move, and their own values without it and with it, as [2, move] arrays."""
    agents = np.array([moves.giver, moves.taker])
    before = board.own[agents]
    return agents, before, before + np.array([-board.change(moves, moves.giver), board.change(moves, moves.taker)])


class Total(Welfare):
    def of(self, values: list[int], among: list[int] | None = None) -> int:
        return sum(values)

    def aim(self, among: Array) -> Aim:
        return Aim(relaxed.total_aim(self.problem).gains * among[:, None])

    def distance(self, held: Pairs) -> Number | None:
        return None if self.bound is None else self.bound - self.measure(held)

    def pair_scores(self) -> tuple[Array, bool]:
        return self.problem.values, True

    def no_worse(self, program: Assignment, best: Pairs, among: list[int], settled: bool) -> Sum:
        total = Sum.total(map(program.own, among))
        program.require(total - (sum(self.problem.preferences.own(best)[among].tolist()) + (not settled)))
        return total

    def measure(self, held: Pairs) -> Any:
        return self.key(held)

    def gain(self, board: Board, moves: Moves) -> Array:
        return welfare_gain(board, moves, board.target.units)

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        problem, even = self.problem, np.ones(self.problem.n, np.int64)
        if (held := richest(problem, even, clock)) is not None:
            self.tighten(flows.ceiling(problem, even, clock).most)
            yield Proposal(Found(held, Certificate(even)), self.key(held) >= self.bound, "highest bidder")
        if not problem.is_flow and relaxed.applies(problem):
            rounding = relaxed.solved(problem, relaxed.total_aim(problem), clock)
            self.tighten(Fraction(rounding.most) * int(problem.preferences.tops.max()) // self.grain * self.grain)
            if rounding.held is not None:
                yield Proposal(Found(rounding.held), self.key(rounding.held) >= self.bound, "rounding")

    def stages(self) -> Iterator[Stage]:
        def stage(program: Assignment, best: Pairs | None) -> bool:
            total = Sum.total(program.own(i) for i in range(self.problem.n))
            if best is not None:
                program.require(total - (math.floor(self.better_by_tolerance(best)) + 1))
            program.maximize(total)
            return True

        yield stage
