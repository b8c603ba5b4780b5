"""`settle`: the least cash that removes all envy (after Halpern and Shah's fair division with subsidy)."""

import itertools
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from fairfill.base import Array, Clock, InputError, exact
from fairfill.base.exact import times
from fairfill.engines import Sum
from fairfill.explain.reasons import Reason
from fairfill.methods import Found, Goal, portfolio
from fairfill.model import Instance, Pairs, Problem, problem_of
from fairfill.notions import EF, Condition
from fairfill.objectives.objective import Objective, Proposal, Stage
from fairfill.objectives.optimum import Optimum
from fairfill.result import TIME_LIMIT, Result, success, undecided
from fairfill.search import Assignment, Board, Listing, Moves
from fairfill.search.fill import richest
from fairfill.shares.known import Shares


def settle(instance: Instance, cash: object = None, time_limit: float | None = TIME_LIMIT) -> Result:
    """The completion and `payments` with the least total that leave nobody envious.

    With `cash`, that sum is paid out in full: what is not needed goes in proportion to the weights.
    Raises `InputError` for approvals and rankings, which have no money value.
    """
    problem = problem_of(instance, clock := Clock.start(time_limit))
    if instance.kind != "valuations":
        raise InputError(f"settle needs values in money, and {instance.kind} have none. Use closest or release.")
    budget = None if cash is None else exact.number(cash, "The cash")
    if budget is not None and budget < 0:
        raise InputError(f"The cash is {exact.spell(budget)}. Give an amount of 0 or more.")
    if reason := _hopeless_pair(problem, clock):
        return Result(instance, "impossible", "envy cycle", "ef", *reason, objective="cash", optimal=True)
    goal, objective = Goal(problem, (), Shares(problem)), Cash(problem, clock)
    optimum = Optimum(goal, objective, None, "none", clock)
    method, payments = optimum.method, None
    if optimum.best is not None:
        payments = [problem.legend.amount(amount) for amount in objective.payments(optimum.best.held)]
    if optimum.best is None or payments is None or (budget is not None and budget < sum(payments)):
        if not optimum.proved:
            return undecided(instance, method, "ef", optimal=False)
        return Result(
            instance, "impossible", method, "ef", *_too_little(payments, budget), objective="cash", optimal=True
        )
    if budget is not None:
        each = Fraction(budget - sum(payments), int(problem.weights.sum()))
        payments = [exact.simplify(paid + each * w) for paid, w in zip(payments, problem.weights.tolist(), strict=True)]
    paid = dict(zip(instance.agents, payments, strict=True))
    fields = {"requirement": "ef", "payments": paid, "objective": "cash", "optimal": optimum.proved}
    return success(instance, goal, optimum.best, method, **fields)


def _too_little(payments: list[exact.Number] | None, budget: exact.Number | None) -> Reason:
    if payments is None or budget is None:
        text = (
            "No sum of money removes all envy. An exhaustive search shows that however the remaining items are "
            "divided, some people would gain in total by passing their bundles round, and paying one only "
            "moves the envy on to the next."
        )
        return Reason(text, {"kind": "search"})
    needed = sum(payments)
    text = f"{exact.for_people(budget)} is too little: removing all envy takes {exact.for_people(needed)}."
    return Reason(text, {"kind": "cash", "needed": needed})


def _hopeless_pair(problem: Problem, clock: Clock) -> Reason | None:
    """Two agents whose envy of each other adds up to more than nothing in every completion."""
    legend = problem.legend
    if not problem.tabular or not len(problem.frozen):
        return None
    worth, values = problem.preferences.views(problem.frozen).worth, problem.values[:, problem.free]
    weights = problem.weights.tolist()
    for i in itertools.takewhile(lambda _: clock.left, range(problem.n)):
        keener = np.maximum(values - values[i], 0).sum(axis=1), np.maximum(values[i] - values, 0).sum(axis=1)
        for j in range(i):
            of_j, of_i = int(worth[i, j] - worth[j, j]), int(worth[j, i] - worth[i, i])
            envy = Fraction(of_j * weights[i] + of_i * weights[j], max(weights[i], weights[j]))
            relief = Fraction(
                int(keener[0][j]) * weights[i] + int(keener[1][j]) * weights[j], max(weights[i], weights[j])
            )
            if envy > relief:
                text = (
                    f"No sum of money removes all envy. {legend.some_agents([j, i])} would together gain "
                    f"{legend.figure(envy)} by swapping what they already have, and the remaining items can offset "
                    f"at most {legend.figure(relief)} of that. Paying one of them only moves the envy to the other."
                )
                figures = {"envy": legend.amount(envy), "relief": legend.amount(relief)}
                return Reason(text, {"kind": "cycle", "agents": [legend.agents[j], legend.agents[i]]} | figures)
    return None


def _heaviest_paths(envy: Array, rounds: int, clock: Clock) -> tuple[Array, Array]:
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

    def __init__(self, problem: Problem, clock: Clock) -> None:
        super().__init__(problem)
        self._clock, self._priced = clock, dict[Pairs, Array]()
        self.batch = max(8, min(128, 60_000 // problem.n**2))
        self._weights = problem.weights.tolist()
        self._unit = math.lcm(*self._weights)
        self._per_weight = exact.integers([self._unit // weight for weight in self._weights])

    def _owed(self, worth: Array) -> tuple[Array, Array]:
        """Payments times `_unit`, and whether they work."""
        levels = exact.integers(times(worth, self._per_weight), 2 * self.problem.n + 2)
        envy = levels - levels.diagonal(axis1=-2, axis2=-1)[..., None]
        paths, settled = _heaviest_paths(envy, self.problem.n + 1, self._clock)
        return exact.integers(times(paths, self.problem.weights), self.problem.n), settled

    def payments(self, held: Pairs) -> list[Fraction]:
        """For an allocation whose key is known."""
        return [Fraction(owed, self._unit) for owed in self._priced[held].tolist()]

    def key(self, held: Pairs) -> int | None:
        owed, works = self._owed(self.problem.preferences.views(held).worth)
        self._priced[held] = owed
        return -int(owed.sum()) if works else None

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        owed, works = self._owed(candidates.views().worth)
        order = np.argsort(owed.sum(axis=1), kind="stable")
        return list(order[works[order]].tolist())

    def gain(self, board: Board, moves: Moves) -> Array:
        n, k, target = board.n, np.arange(len(moves.giver)), board.target
        change = board.columns[board.item[moves.given]] - board.columns[board.item[moves.returned]]
        worth = np.tile(board.worth.T, (len(k) + 1, 1, 1))
        worth[k, :, moves.taker] += change
        worth[k, :, moves.giver] -= change
        levels = worth[:, :n, :n] * target.units[:, None] / target.entitled
        envy = levels - levels.diagonal(axis1=1, axis2=2)[..., None]
        if _heaviest_paths(envy[-1], n + 1, self._clock)[1]:
            paths, settled = _heaviest_paths(envy, min(n + 1, 12), self._clock)
            cost = paths @ target.entitled + 1000 * ~settled * (np.arange(len(envy)) < len(k))
        else:  # no payments work yet, so wear down the envy that the best ones leave
            cost = (_left_by_payments(envy) ** 2).sum(axis=(1, 2))
        return np.asarray(cost[-1] - cost[:-1])

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        problem = self.problem
        goal = Goal(problem, (Condition(EF),), Shares(problem))
        answer, method = portfolio.decide(goal, clock, portfolio.QUICK)
        if isinstance(answer, Found):
            yield Proposal(answer.held, True, method)
        elif goal.lessons.attempt is not None:
            yield Proposal(goal.lessons.attempt, False, method)
        if (held := richest(problem, np.ones(problem.n, np.int64))) is not None:
            yield Proposal(held, self.key(held) == 0, "highest bidder")

    def stages(self) -> Iterator[Stage]:
        yield self._less_cash

    def _less_cash(self, program: Assignment, best: Pairs | None) -> bool:
        """Payments as variables. Long numbers make a solver crawl round cycles of envy one unit at a time,
        so they are rounded in the payer's favour, and completions already priced exactly are cut off."""
        problem, per_weight = self.problem, self._per_weight.tolist()
        to_beat = None if best is None else self.key(best)
        widest = 2 * int(np.abs(problem.values).sum(axis=1).max()) * max(per_weight)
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
        return not shift
