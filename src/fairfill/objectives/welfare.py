"""Objectives that depend only on each agent's own value: the total, and leximin."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from fairfill.base import Array, Clock
from fairfill.engines import Sum
from fairfill.model import Pairs, Problem
from fairfill.objectives.objective import Objective, Proposal, Stage
from fairfill.search import Assignment, Board, Listing, Moves, Target
from fairfill.search.fill import evenest, richest
from fairfill.search.greedy import greedy
from fairfill.search.local_search import welfare_gain


class Welfare(Objective):
    @abstractmethod
    def of(self, values: list[int]) -> Any:
        """The key of a list of own values."""

    def key(self, held: Pairs) -> Any:
        return self.of(self.problem.preferences.own(held).tolist())

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        keys = [self.of(values) for values in candidates.utilities.tolist()]
        return sorted(range(len(keys)), key=keys.__getitem__, reverse=True)

    def even_flow(self) -> Iterator[Proposal]:
        """For approvals with equal weights, the most even values are best for Nash welfare and leximin alike.

        That holds among allocations of approved items alone, so it is a proof only where handing out
        the other items costs nothing.
        """
        problem = self.problem
        if not problem.approvals or problem.open.sum() > 500_000:
            return
        liked = problem.approvals.liked.matrix
        if (held := evenest(problem, liked, problem.open)) is not None:
            ideal = evenest(problem, liked, problem.open & liked)
            yield Proposal(held, problem.equal and ideal is not None and self.key(ideal) == self.key(held), "even flow")


def before_and_after(board: Board, moves: Moves) -> tuple[Array, Array, Array]:
    """The two agents of each move, and their own values without it and with it, as [2, move] arrays."""
    agents = np.array([moves.giver, moves.taker])
    before = board.own[agents]
    return agents, before, before + np.array([-board.change(moves, moves.giver), board.change(moves, moves.taker)])


class Total(Welfare):
    def of(self, values: list[int]) -> int:
        return sum(values)

    def gain(self, board: Board, moves: Moves) -> Array:
        return welfare_gain(board, moves, board.target.units)

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        if (held := richest(self.problem, np.ones(self.problem.n, np.int64))) is not None:
            yield Proposal(held, True, "highest bidder")

    def stages(self) -> Iterator[Stage]:
        def stage(program: Assignment, best: Pairs | None) -> bool:
            total = Sum.total(program.own(i) for i in range(self.problem.n))
            if best is not None:
                program.require(total - (self.key(best) + 1))
            program.maximize(total)
            return True

        yield stage


class Leximin(Welfare):
    """The lowest value for each unit of entitlement is as high as it can be, then the next lowest, and so on."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        weights = problem.weights.tolist()
        unit = math.lcm(*weights)
        self._per_weight = [unit // weight for weight in weights]

    def of(self, values: list[int]) -> list[int]:
        return sorted(value * per for value, per in zip(values, self._per_weight, strict=True))

    def gain(self, board: Board, moves: Moves) -> Array:
        agents, before, after = before_and_after(board, moves)
        rate = np.append(board.target.units / board.target.entitled, 0)[agents]
        pool = np.where(agents == board.n, 1e9, 0)
        before, after = np.sort(before * rate + pool, axis=0), np.sort(after * rate + pool, axis=0)
        low, high = after - before
        poverty = 1 / (1e-3 + before[0] - before.min(initial=0))
        return np.asarray(np.where(np.abs(low) > 1e-12, low, high / 1000) * poverty)

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        yield from self.even_flow()
        yield Proposal(greedy(Target(self.problem), self.problem.open, clock), False, "greedy")

    def stages(self) -> Iterator[Stage]:
        return (partial(self._raise, place) for place in range(self.problem.n))

    def _raise(self, place: int, program: Assignment, best: Pairs | None) -> bool:
        """Keep the lower places as they are in `best`, and lift this one."""
        assert best is not None
        n, levels = self.problem.n, self.key(best)
        own = [program.own(i) * per for i, per in enumerate(self._per_weight)]

        def all_but(exceptions: int, level: Sum | int) -> None:
            program.between(Sum.of(program.flag(value - level) for value in own), n - exceptions, n)

        for k in range(place):
            if not k or levels[k] != levels[k - 1]:
                all_but(k, levels[k])
        highest = sorted(program.span(value)[1] for value in own)[place]
        lifted = program.integer(levels[place] + 1, max(highest, levels[place] + 1))
        all_but(place, lifted)
        program.maximize(lifted)
        return True
