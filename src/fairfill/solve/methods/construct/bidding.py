"""When the free goods only just cover the agents' claims, share them out by bidding."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, GaveUp, thresholds
from fairfill.model import Kind, Pairs
from fairfill.model.rules import BASIC_RULES
from fairfill.notions import PO
from fairfill.notions.case import Certificate
from fairfill.notions.target import TOLERANCE, Target
from fairfill.solve import tuning
from fairfill.solve.efficiency.priced_search import tightest_prices
from fairfill.solve.methods.answers import Answer, Found
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.steps import Board, repair

_SUBSETS = (np.arange(2**tuning.Bidding.HALF_CORE)[:, None] >> np.arange(tuning.Bidding.HALF_CORE) & 1).astype(float)


class Pace(NamedTuple):
    rounds: int
    step: float  # of a log price, for each claim too many or too few
    surcharge: float  # on a good that another has claimed; it grows by this part of the price each round


_BRISK = Pace(80, 0.03, 1 / 100)
_GENTLE = Pace(160, 0.01, 1 / 1500)  # ends nearer a market equilibrium, whose efficiency is easier to prove


@method("bidding", notions=None, rules=BASIC_RULES, kinds=(Kind.GOODS, Kind.RANKINGS))
def by_bidding(goal: Goal, clock: Clock) -> Answer:
    """Each agent in turn claims the cheapest goods that content her. Goods claimed twice get dearer and
    unclaimed ones cheaper, until no claims clash (negotiated congestion, as in circuit routing). Local search
    then removes any envy left, and the judge's trades any waste. Cost: n small knapsacks a round.
    """
    problem = goal.problem
    if (
        problem.items_compete
        or goal.ranked
        or problem.n * problem.m > thresholds.BEAM_PAIRS
        or problem.spare.max(initial=0) != 1
    ):
        return None
    if PO in goal.notions and len(problem.frozen):  # the prices would have to suit the frozen items too
        return None
    auction, pace = (
        Auction(goal.target(clock, safe=False), goal.lessons.open, clock),
        _GENTLE if goal.efficient else _BRISK,
    )
    if (held := auction.run(pace._replace(rounds=min(pace.rounds, goal.worth(1000))), clock)) is None:
        return None
    with suppress(GaveUp):
        for _ in range(20):
            board = Board(goal.target(clock, safe=False), goal.lessons.open, held)
            if not repair(board, goal.worth(300), clock):
                break
            goal.lessons.attempt = held = board.pairs()
            if not (
                breach := goal.objection(found := Found(held, Certificate(goal.lessons.prices)), clock.limited(0.5))
            ):
                return found
            held = breach.better or held
    return None


class Auction:
    """Claims on the free goods. An agent reckons what she lacks as if all the others' claims were met."""

    def __init__(self, target: Target, allowed: Array, clock: Clock) -> None:
        problem, self.target = target.problem, target
        self.seen, self.allowed = target.values[:, problem.free], allowed[:, problem.free]
        self.frozen_worth, self.frozen_best = target.views(problem.frozen)
        self.worth, self.best = self.frozen_worth.copy(), self.frozen_best.copy()
        self.totals = self.worth.sum(axis=1) + self.seen.sum(axis=1)
        self.claims, self.demand = np.zeros(self.seen.shape, bool), np.zeros(len(problem.free))
        lacking = self.lacking().clip(0)
        useful = np.minimum(self.seen, lacking[:, None])
        levels = tightest_prices(useful, self.allowed, lacking, np.zeros(problem.n), 100, clock)
        bids = np.where(self.allowed, useful * np.exp(levels - levels.max())[:, None], -1)
        self.prices, self.keenest = bids.max(axis=0).clip(1e-12), bids.argmax(axis=0)

    def lacking(self) -> Array:
        no_chores = np.zeros(len(self.worth))
        envy = self.target.gaps(self.worth, self.best, no_chores).max(axis=1)
        floors = self.target.floors_given(self.totals, self.best, no_chores)
        return np.asarray(np.maximum(envy, floors - self.worth.diagonal()))

    def claim(self, agent: int, surcharge: float) -> None:
        mine, seen = self.claims[agent], self.seen[agent]
        self.demand -= mine
        need = self.lacking()[agent] + seen[mine].sum() - TOLERANCE / 2
        parts = np.minimum(seen, need) * self.allowed[agent] / need if need > 0 else seen * 0
        mine[:] = _cheapest(parts, self.prices * (1 + surcharge * self.demand)) if parts.any() else False
        self.demand += mine
        self.worth[:, agent] = self.frozen_worth[:, agent] + self.seen[:, mine].sum(axis=1)
        self.best[:, agent] = np.maximum(self.frozen_best[:, agent], self.seen[:, mine].max(axis=1, initial=0))

    def run(self, pace: Pace, clock: Clock) -> Pairs | None:
        problem, rng = self.target.problem, np.random.default_rng(0)
        for passed in range(1, pace.rounds + 1):
            for agent in rng.permutation(problem.n).tolist():
                clock.check()
                self.claim(agent, passed * pace.surcharge)
            if self.demand.max() <= 1 and self.lacking().max() <= TOLERANCE:
                return problem.frozen.plus(
                    np.where(self.demand, self.claims.argmax(axis=0), self.keenest), problem.free
                )
            self.prices *= np.exp(pace.step * (self.demand - 1).clip(None, 2))
        return None


def _cheapest(parts: Array, costs: Array) -> Array:
    """Cheap goods whose parts add up to 1: greedy, but exact among those nearest the marginal rate."""
    useful = np.flatnonzero(parts > 0)
    rising = useful[np.argsort(costs[useful] / parts[useful], kind="stable")]
    marginal = rising[np.searchsorted(parts[rising].cumsum()[:-1], 1)]
    losses = costs - parts * costs[marginal] / parts[marginal]
    core = useful[np.argsort(np.abs(losses[useful]), kind="stable")[: 2 * tuning.Bidding.HALF_CORE]]
    taken = losses < 0
    taken[core] = False
    left, right = core[::2], core[1::2]
    firsts, seconds = _SUBSETS[: 2 ** len(left), : len(left)], _SUBSETS[: 2 ** len(right), : len(right)]
    seconds = seconds[np.argsort(seconds @ parts[right], kind="stable")]
    enough = np.searchsorted(seconds @ parts[right], 1 - 1e-12 - parts[taken].sum() - firsts @ parts[left])
    paid = np.append(seconds @ costs[right], np.inf)
    first = (firsts @ costs[left] + np.minimum.accumulate(paid[::-1])[::-1][enough]).argmin()
    second = min(enough[first] + paid[enough[first] :].argmin(), len(seconds) - 1)
    taken[left], taken[right] = firsts[first], seconds[second]
    return np.asarray(taken)
