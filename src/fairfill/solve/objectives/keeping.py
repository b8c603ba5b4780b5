"""Keep as many as possible of some pairs: earlier promises, or an earlier allocation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from fairfill.base import Array, Clock
from fairfill.base.engines import Sum
from fairfill.model import Pairs
from fairfill.model.scores import SparseScores
from fairfill.solve.methods.answers import Found
from fairfill.solve.objectives.choice import default_welfare, welfare_named
from fairfill.solve.objectives.objective import NothingBetter, Objective, Proposal, Stage
from fairfill.solve.objectives.welfare import Total
from fairfill.solve.steps.enumeration import Listing
from fairfill.solve.steps.local_search import tolls_saved
from fairfill.solve.steps.moves import Board, Moves
from fairfill.solve.steps.water_filling import water_filled
from fairfill.space import Space
from fairfill.space.assignment import Assignment
from fairfill.space.relaxation import Aim


class Kept(Objective):
    """The number of the `wanted` pairs that an allocation has, known to be at most `most`."""

    def __init__(self, problem: Space, wanted: Pairs, most: int) -> None:
        super().__init__(problem)
        self.wanted, self.most = wanted, most

    def key(self, held: Pairs) -> int:
        return int(self.wanted.among(held).sum())

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        kept = (candidates.takers & self.wanted.matrix[:, candidates.problem.free].T).sum(axis=(1, 2))
        return list(np.argsort(-kept, kind="stable").tolist())

    def gain(self, board: Board, moves: Moves) -> Array:
        return tolls_saved(board, moves, -np.pad(self.wanted.matrix, ((0, 1), (0, 1))).astype(int))

    def stages(self) -> Iterator[Stage]:
        def stage(program: Assignment, best: Pairs | None) -> bool:
            if best is not None and self.key(best) >= self.most:
                raise NothingBetter
            kept = Sum.of(program.takes[self.wanted.matrix & program.allowed]) + self.wanted.among(program.frozen).sum()
            program.require(kept - (0 if best is None else self.key(best) + 1))
            program.require(kept * -1 + self.most)
            program.maximize(kept)
            return True

        yield stage


class Undisturbed(Kept):
    """For a revision. It is the total value when each wanted pair is worth 1, and welfare breaks the ties."""

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        welfare = welfare_named(default_welfare(self.problem), self.problem)
        order = np.array(list(welfare.ranking(candidates, clock)), np.int64)
        return list(order[list(super().ranking(candidates.where(order), clock))].tolist())

    def aims(self) -> list[Aim]:
        return [Aim(self.wanted.matrix.astype(float))]

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        if (start := self.problem.warm_start) is not None and self.problem.whole.obeys(start):
            yield Proposal(Found(water_filled(self.problem, start)), self.key(start) >= self.most, "warm start")
        marks = SparseScores(self.wanted, np.ones(len(self.wanted), np.int64), None)
        marks.goods = self.problem.goods  # which completions there are depends on it
        total = Total(replace(self.problem.whole, preferences=marks))
        for found, _, method in total.proposals(clock):
            self.most = min(self.most, int(total.bound))
            yield Proposal(Found(water_filled(self.problem, found.held)), self.key(found.held) >= self.most, method)
