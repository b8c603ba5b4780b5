"""Selling some items, so that the proceeds end all envy: most in all, then fewest sold, then as a buy-out."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, InputError, Number, exact, thresholds
from fairfill.base.engines import Sum
from fairfill.base.engines.linear import Linear
from fairfill.model import Pairs
from fairfill.model.rules import Copies, ItemMinimums, SalePrices
from fairfill.solve import tuning
from fairfill.solve.objectives.buy_out import BuyOut, Terms
from fairfill.solve.steps.fill import fill
from fairfill.solve.steps.flows import richest
from fairfill.solve.steps.water_filling import water_filled
from fairfill.space import Space
from fairfill.space.assignment import Assignment
from fairfill.space.relaxation import add_limit

_MARGIN = 1e-6  # of the largest value: money that the search in floats leaves spare, lest rounding spoil its answer
_TOTAL, _COUNT, _LEVEL, _PAID_IN = range(4)


class Sale(NamedTuple):
    held: Pairs
    sold: Array
    total: Number  # of everyone's values and all the money
    terms: Terms

    @property
    def key(self) -> tuple[Number, int, Fraction, Fraction]:
        return self.total, -len(self.sold), self.terms.level, -self.terms.paid_in


class _WithSales(Assignment):
    """Where items get in each other's way, what is left over is judged afterwards."""

    def __init__(self, problem: Space, saleable: list[int], clock: Clock) -> None:
        self._saleable = saleable
        super().__init__(problem, problem.open, clock)

    def _hand_out(self, least: int | None) -> None:
        problem = self.problem
        self.sells = self.booleans(len(self._saleable))
        for rule in problem.rules:
            rule.encode(self)
        selling = {item: Sum.of([variable]) for item, variable in zip(self._saleable, self.sells, strict=True)}
        for item in {*problem.free.tolist(), *selling}:
            gone, copies = self.holders(item) + selling.get(item, Sum()), int(problem.copies[item])
            self.require(gone * -1 + copies)
            if not problem.items_compete:
                self.require(gone - int(problem.spare[item] + problem.frozen.counts[item]))


class Selling:
    """Amounts are in scaled units. A limit of None is no limit."""

    def __init__(self, problem: Space, cash: Number, limits: Sequence[Number | None], clock: Clock) -> None:
        self.problem, self.cash, self.limits, self.clock = problem, cash, limits, clock
        free = (problem.frozen.counts == 0) & (problem.copies > 0) & (problem.rule(ItemMinimums).least == 0)
        listed = problem.rule(SalePrices).prices
        self.prices = {item: price * problem.legend.scale for item, price in listed.items() if free[item]}
        self.best: Sale | None = None
        self.proved, self.method = False, "highest bidder"

    def search(self) -> None:
        """Afterwards `proved` says that no sale beats `best`, or that there is none."""
        problem = self.problem
        with suppress(*CUT_SHORT):
            keenest = np.where(problem.open, problem.values, -problem.widest).max(axis=0).tolist()
            self._try([item for item, price in self.prices.items() if price > keenest[item]])
            if self.best is None:
                self._try(list(self.prices))
            small = problem.n * problem.m <= thresholds.SMALL_PAIRS
            if not small and (self.best is None or self.best.total < self.ceiling):
                with suppress(*CUT_SHORT):
                    self._in_floats(self.clock.part(0.5))
            clock = self.clock if small or self.best is None else self.clock.rationed(tuning.Selling.PROOF_EFFORT)
            for stage in _TOTAL, _COUNT, _LEVEL, _PAID_IN:
                self._improve(stage, clock)
            self.proved = True

    @property
    def ceiling(self) -> Number:
        """No total passes that of each copy with its keenest taker or its buyer."""
        problem = self.problem
        bids = np.where(problem.open, problem.values, -problem.widest).max(axis=0)
        bids = exact.times(np.maximum(bids, 0) if problem.items_compete else bids, problem.spare).tolist()
        parts = problem.part_values.max(axis=0) @ problem.divisible.handed if problem.divisible else 0
        free: Number = sum(max(bid, self.prices.get(item, bid)) for item, bid in enumerate(bids))
        return free + int(parts) + int(problem.base.sum()) + self.cash

    def _without(self, sold: Sequence[int]) -> Space:
        most = self.problem.rule(Copies).most * ~np.isin(np.arange(self.problem.m), sold)
        return self.problem.with_rule(Copies(most, self.problem.legend))

    def _try(self, sold: list[int]) -> None:
        with suppress(InputError):  # what is left may be too little for the minimums
            rest = self._without(sold)
            rest.vet_minimums()
            held = richest(rest, np.ones(rest.n, np.int64), self.clock)
            self._offer(held or fill(rest, rest.frozen), sold, "highest bidder")

    def _offer(self, held: Pairs, sold: list[int], method: str) -> None:
        rest, money = self._without(sold), self.cash + sum(self.prices[item] for item in sold)
        if rest.obeys(held) and (terms := BuyOut(rest, money, self.limits, self.clock).terms(held)):
            sale = Sale(held, np.array(sold, np.int64), int(rest.preferences.own(held).sum()) + money, terms)
            if self.best is None or sale.key > self.best.key:
                self.best, self.method = sale, method

    def _in_floats(self, clock: Clock) -> None:
        """A mixed integer program, whose answer is then judged exactly."""
        clock.stage("mixed integer program")
        problem, linear, pairs = self.problem, Linear(), Pairs.from_matrix(self.problem.open)
        top, saleable = max(problem.widest // problem.n, 1), np.array(list(self.prices), np.int64)
        values, prices = (
            np.asarray(problem.values / top, float),
            np.array([p / top for p in self.prices.values()], float),
        )
        takes = linear.add_variables(values[pairs.agents, pairs.items], whole=True)
        sells = linear.add_variables(prices - _MARGIN, whole=True)
        unlimited = problem.n**2 + abs(float(self.cash / top))
        owed = np.array([unlimited if most is None else float(most / top) for most in self.limits])
        paid = linear.add_variables(np.zeros(problem.n), np.inf)  # over and above the most that she can pay in
        for limit in problem.limits:
            add_limit(linear, takes, limit.rows(pairs, problem.frozen), int(limit.sizes.max(initial=1)))
        copies = linear.add_rows(problem.spare * (not problem.items_compete), problem.copies - problem.frozen.counts)
        linear.add_entries(copies[pairs.items], takes, 1)
        linear.add_entries(copies[saleable], sells, 1)
        money = linear.add_rows(-np.inf, float(self.cash / top) + owed.sum() - _MARGIN * problem.n)
        linear.add_entries(money, paid, 1)
        linear.add_entries(money, sells, -prices)
        per_weight, promised = 1 / exact.rough(problem.weights), values @ problem.frozen.matrix.T - owed
        for i, j in itertools.permutations(range(problem.n), 2):
            row = linear.add_rows(promised[i, j] * per_weight[j] - promised[i, i] * per_weight[i], np.inf)
            for holder, sign in (i, per_weight[i]), (j, -per_weight[j]):
                hers = pairs.agents == holder
                linear.add_entries(row, takes[hers], sign * values[i, pairs.items[hers]])
                linear.add_entries(row, paid[[holder]], sign)
        chosen = linear.solve_whole(clock, tuning.Selling.NODES, tuning.Selling.NEAR).values > 1 / 2
        held = problem.frozen.plus(pairs.agents[chosen[takes]], pairs.items[chosen[takes]])
        self._offer(water_filled(problem, held), saleable[chosen[sells]].tolist(), "mixed integer program")

    def _settled(self, stage: int) -> bool:
        """Whether it is plain that this stage cannot improve on `best`."""
        if (best := self.best) is None:
            return stage > _TOTAL
        level = Fraction(best.total, int(self.problem.weights.sum()))
        return (best.total >= self.ceiling, not len(best.sold), best.terms.level == level, not best.terms.paid_in)[
            stage
        ]

    def _improve(self, stage: int, clock: Clock) -> None:
        """Exactly, with CP-SAT. The earlier stages stay as they are."""
        problem, saleable, rejected = self.problem, list(self.prices), list[Array]()
        whole, unit = exact.common_scale(list(self.prices.values()))
        while not self._settled(stage):
            clock.stage("CP-SAT")
            program, best = _WithSales(problem, saleable, clock), self.best
            proceeds, count = Sum(program.sells, whole), Sum.of(program.sells)
            total = Sum.total(map(program.own, range(problem.n))) * unit + proceeds
            terms = best.terms if best is not None and stage >= _LEVEL else None
            BuyOut(problem, self.cash, self.limits, clock).encode(program, terms, stage == _PAID_IN, proceeds, unit)
            if best is not None:
                program.require(total - (int((best.total - self.cash) * unit) + (stage == _TOTAL)))
            if best is not None and stage > _TOTAL:
                program.require(count * -1 + (len(best.sold) - (stage == _COUNT)))
            if stage < _LEVEL:
                program.maximize(total if stage == _TOTAL else count * -1)
            choices = np.append(program.takes[program.allowed], program.sells).astype(np.int64)
            for chosen in rejected:
                program.clause(np.where(chosen, ~choices, choices).tolist())
            if (solution := program.solve(1)) is None:
                return
            self._offer(program.read(solution), list(itertools.compress(saleable, solution[program.sells])), "CP-SAT")
            rejected += [solution[choices] > 0] * (self.best is best)
