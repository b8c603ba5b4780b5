"""The least cash that removes all envy (after Halpern and Shah's fair division with subsidy)."""

import itertools
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.base.engines import Sum
from fairfill.base.exact import times
from fairfill.model import Pairs
from fairfill.model.rules import Divisible
from fairfill.notions import EF, Condition
from fairfill.solve.methods import Found, Goal, portfolio
from fairfill.solve.objectives.objective import NothingBetter, Objective, Proposal, Stage
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps import Board, Listing, Moves
from fairfill.solve.steps.flows import richest
from fairfill.solve.steps.water_filling import water_filled
from fairfill.space import Space
from fairfill.space.assignment import Assignment


def heaviest_paths(envy: Array, rounds: int, clock: Clock) -> tuple[Array, Array]:
    """Bellman-Ford on [..., i, j]: each agent's heaviest path of envy, and whether the figures have settled."""
    paths = envy[..., 0] * 0
    settled = np.zeros(envy.shape[:-2], bool)
    for _ in range(rounds):
        clock.check()
        longer = (envy + paths[..., None, :]).max(axis=-1)
        settled, paths = (longer == paths).all(axis=-1), longer
        if settled.all():
            break
    return paths, settled


def _left_by_payments(envy: Array) -> Array:
    """The envy that remains in each matrix under the payments that suit the last one best, in least squares."""
    paid, margin = np.zeros(envy.shape[-1]), np.abs(envy[-1]).mean() / 100
    for _ in range(60):
        left = np.maximum(envy[-1] + margin + paid - paid[:, None], 0)
        paid += (left.sum(axis=1) - left.sum(axis=0)) / ((left > 0).sum(axis=0) + (left > 0).sum(axis=1) + 1)
    return np.asarray(np.maximum(envy + margin + paid - paid[:, None], 0))


class Cash(Objective):
    """Minus the least total payment. Each agent needs her heaviest path of envy; a positive cycle of envy
    means that no payments will do."""

    def __init__(self, problem: Space, clock: Clock, at_hand: int = 0) -> None:
        """Any total up to `at_hand` is as good as none."""
        super().__init__(problem)
        self._at_hand = at_hand
        self._clock, self._priced = clock, dict[Pairs, Array]()
        self.batch = max(8, min(128, 60_000 // problem.n**2))
        self._weights = problem.weights.tolist()
        self._unit = math.lcm(*self._weights)
        self._per_weight = exact.integers([self._unit // weight for weight in self._weights])

    def _owed(self, worth: Array) -> tuple[Array, Array]:
        """Payments times `_unit`, and whether they work."""
        levels = exact.integers(times(worth, self._per_weight), 2 * self.problem.n + 2)
        envy = levels - levels.diagonal(axis1=-2, axis2=-1)[..., None]
        paths, settled = heaviest_paths(envy, self.problem.n + 1, self._clock)
        return exact.integers(times(paths, self.problem.weights), self.problem.n), settled

    def payments(self, held: Pairs) -> list[Fraction]:
        """For an allocation whose key is known."""
        return [Fraction(owed, self._unit) for owed in self._priced[held].tolist()]

    def key(self, held: Pairs) -> int | None:
        owed, works = self._owed(self.problem.preferences.views(held).worth)
        self._priced[held] = owed
        return -max(int(owed.sum()), self._at_hand * self._unit) if works else None

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        owed, works = self._owed(candidates.views().worth)
        order = np.argsort(-candidates.utilities.sum(axis=1), kind="stable")  # among equals, the most in total
        order = order[
            np.argsort(np.maximum(owed.sum(axis=1).astype(object), self._at_hand * self._unit)[order], kind="stable")
        ]
        return list(order[works[order]].tolist())

    def gain(self, board: Board, moves: Moves) -> Array:
        n, k, target = board.n, np.arange(len(moves.giver)), board.target
        change = board.columns[board.item[moves.given]] - board.columns[board.item[moves.returned]]
        worth = np.tile(board.worth.T, (len(k) + 1, 1, 1))
        worth[k, :, moves.taker] += change
        worth[k, :, moves.giver] -= change
        levels = worth[:, :n, :n] * target.units[:, None] / target.entitled
        envy = levels - levels.diagonal(axis1=1, axis2=2)[..., None]
        if heaviest_paths(envy[-1], n + 1, self._clock)[1]:
            paths, settled = heaviest_paths(envy, min(n + 1, 12), self._clock)
            cost = paths @ target.entitled + 1000 * ~settled * (np.arange(len(envy)) < len(k))
        else:  # no payments work yet, so wear down the envy that the best ones leave
            cost = (_left_by_payments(envy) ** 2).sum(axis=(1, 2))
        return np.asarray(cost[-1] - cost[:-1])

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        problem = self.problem
        if self._at_hand and (held := richest(problem, np.ones(problem.n, np.int64), clock)) is not None:
            yield Proposal(Found(held), self.key(held) == -self._at_hand * self._unit, "highest bidder")
        goal = Goal(problem, (Condition(EF),), Shares(problem))
        answer, method = portfolio.decide(goal, clock, portfolio.QUICK)
        if isinstance(answer, Found):
            yield Proposal(answer, True, method)
        elif goal.learned.attempt is not None:
            yield Proposal(Found(goal.learned.attempt), False, method)
        if (held := richest(problem, np.ones(problem.n, np.int64), clock)) is not None:
            held = water_filled(problem, held) if self.key(water_filled(problem, held)) is not None else held
            yield Proposal(Found(held), self.key(held) == -self._at_hand * self._unit, "highest bidder")

    def least_needed(self) -> Fraction:
        """For goods: what it takes to catch up with the frozen bundles, less all that the free items could bring."""
        problem, weights = self.problem, self.problem.weights
        if not problem.goods:
            return Fraction(0)
        envied = exact.least_ratios(-problem.preferences.views(problem.frozen).worth, weights)
        needs = np.array([-most * w for most, w in zip(envied, weights.tolist(), strict=True)], object) - problem.base
        needy = np.asarray(needs > 0, bool)
        supply = int(problem.values[needy].max(axis=0, initial=0) @ problem.spare) + int(
            problem.part_values.max(axis=0) @ problem.rule(Divisible).handed
        )
        return Fraction(max(needs[needy].sum() - supply, 0))

    def stages(self) -> Iterator[Stage]:
        yield self._less_cash

    def _less_cash(self, program: Assignment, best: Pairs | None) -> bool:
        """Payments as variables. Long numbers make a solver crawl round cycles of envy one unit at a time,
        so they are rounded in the payer's favour, and completions already priced exactly are cut off."""
        problem, per_weight = self.problem, self._per_weight.tolist()
        to_beat = None if best is None else self.key(best)
        if to_beat == -self._at_hand * self._unit:
            raise NothingBetter
        widest = 2 * problem.widest * max(per_weight)
        shift = max(widest.bit_length() - 22, 0)
        most = [problem.n * widest if to_beat is None else -to_beat // weight for weight in self._weights]
        paths = [program.integer(0, bound >> shift) for bound in most]
        envy: dict[tuple[int, int], Sum] = {}
        for i, j in itertools.permutations(range(problem.n), 2):
            mine = program.worth(i, i) if shift else program.own(i)
            envy[i, j] = program.worth(i, j) * per_weight[j] - mine * per_weight[i]
            program.require(paths[i] - paths[j] - envy[i, j].floored(shift))
            if j < i and problem.n <= 8:
                program.require((envy[i, j] + envy[j, i]) * -1)
        for held in self.visited:
            program.forbid(held)
        saving = Sum.total(path * -weight for path, weight in zip(paths, self._weights, strict=True))
        if to_beat is not None:
            program.require(saving + ((-to_beat - 1) >> shift))
        program.maximize(saving)
        return not shift and not self._at_hand
