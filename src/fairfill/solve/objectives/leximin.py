"""Leximin: the lowest value for each unit of entitlement is as high as it can be, then the next lowest, and so on."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np

from fairfill.base import Array, Clock, Number, exact, thresholds
from fairfill.base.engines import Sum
from fairfill.model import Pairs
from fairfill.model.rules import Divisible
from fairfill.model.scores import ROUNDING
from fairfill.notions.case import Certificate
from fairfill.notions.target import Target
from fairfill.solve import tuning
from fairfill.solve.efficiency import priced_search
from fairfill.solve.efficiency.priced_search import PricedSearch
from fairfill.solve.methods import Found, Goal
from fairfill.solve.methods.exact.exhaustive import first_accepted, plausible
from fairfill.solve.objectives.objective import Proposal, Stage
from fairfill.solve.objectives.welfare import Welfare, before_and_after
from fairfill.solve.steps import Board, Moves, floor, flows, relaxed
from fairfill.solve.steps.balance import balanced, load_levelling
from fairfill.solve.steps.flows import richest
from fairfill.solve.steps.greedy import greedy
from fairfill.solve.steps.water_filling import water_filled
from fairfill.space import Space
from fairfill.space.assignment import Assignment
from fairfill.space.relaxation import Aim


class Leximin(Welfare):
    def __init__(self, problem: Space) -> None:
        super().__init__(problem)
        weights = problem.weights.tolist()
        self._unit = math.lcm(*weights)
        self._per_weight = [self._unit // weight for weight in weights]

    def of(self, values: list[int], among: list[int] | None = None) -> list[int]:
        per_weight = self._per_weight if among is None else [self._per_weight[i] for i in among]
        return sorted(value * per for value, per in zip(values, per_weight, strict=True))

    def measure(self, held: Pairs) -> Any:
        return self.key(held)[0]

    def aim(self, among: Array) -> Aim:
        return floor.floor_aim(self.problem, among)

    def distance(self, held: Pairs) -> Number | None:
        return None if self.bound is None or not self.problem.equal else self.bound - self.measure(held)

    def floors(self, held: Pairs, among: list[int] | None = None) -> Array:
        own = self.problem.preferences.own(held)
        level = self.of((own if among is None else own[among]).tolist(), among)[0]
        return exact.integers([level // per for per in self._per_weight])

    def raised_floors(self, held: Pairs, part: float) -> Array | None:
        if self.bound is None or self.bound <= (level := self.measure(held)):
            return None
        return exact.integers(
            [math.ceil((level + (self.bound - level) * Fraction(part)) / x) for x in self._per_weight]
        )

    def bound_among(self, among: Array, clock: Clock) -> None:
        """From now on the bound is on the worst off of these."""
        self._bound_by_level(floor.highest_floor(self.problem, among, clock))

    def gain(self, board: Board, moves: Moves) -> Array:
        agents, before, after = before_and_after(board, moves)
        rate = np.append(board.target.units / board.target.entitled, 0)[agents]
        pool = np.where(agents == board.n, 1e9, 0)
        before, after = np.sort(before * rate + pool, axis=0), np.sort(after * rate + pool, axis=0)
        low, high = after - before
        poverty = 1 / (1e-3 + before[0] - before.min(initial=0))
        return np.asarray(np.where(np.abs(low) > 1e-12, low, high / 1000) * poverty)

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        problem = self.problem
        yield from self.first_proposals(clock)
        yield from self._by_matching(clock) if flows.one_each(problem) else ()
        ideal = self.levelled(clock)
        gaps = [math.inf]
        for held, prices, method in self._quick_ones(clock):
            yield Proposal(
                Found(held, Certificate(prices)), ideal is not None and self.key(held) >= self.of(ideal), method
            )
            gaps.append(math.inf if (gap := self.gap(held)) is None else gap)
        worthwhile = (
            min(gaps) > tuning.Leximin.WORTH_ROUNDING and problem.n * problem.m <= thresholds.UNCROWDED_RELAXED_PAIRS
        )
        if relaxed.applies(problem) or (relaxed.can_run(problem) and worthwhile and problem.n > tuning.Leximin.FEW):
            best, level = floor.lifted(problem, clock)
            self._bound_by_level(level)
            if best is not None:
                yield Proposal(Found(best), ideal is not None and self.key(best) >= self.of(ideal), "rounding")
        elif not problem.has_table and problem.preferences.streams:
            yield from self._by_flows(clock)

    def _quick_ones(self, clock: Clock) -> Iterator[tuple[Pairs, Array | None, str]]:
        """Each with the prices that prove it efficient, if any, and its method."""
        problem = self.problem
        if problem.has_table and not relaxed.applies(problem):
            prices = self._prices(clock)
            most = flows.ceiling(problem, prices, clock).most * self._unit
            self._bound_by(Fraction(most, sum(exact.times(prices, problem.weights).tolist())))
            for each in prices, np.ones(problem.n, np.int64):
                if (held := richest(problem, each, clock)) is not None:
                    yield water_filled(problem, held), each, "prices"
        if problem.has_table and problem.whole.has_only_basic_rules:
            yield water_filled(problem, greedy(Target(problem.whole), problem.open, clock)), None, "greedy"

    def _bound_by(self, most: Fraction) -> None:
        self.tighten(max(most // (self.grain * per) * self.grain * per for per in set(self._per_weight)))

    def _bound_by_level(self, level: float) -> None:
        """A level of 1 is the largest value that anybody has for each unit of her entitlement."""
        if math.isfinite(level):
            tops = np.maximum(self.problem.preferences.tops, 1).tolist()
            self._bound_by(Fraction(level) * max(top * per for top, per in zip(tops, self._per_weight, strict=True)))

    @cached_property
    def _ranks(self) -> Array:
        """[agent, 1 + item]: the place of her level with just that item, or in column 0 with none, from the lowest."""
        problem, per_weight = self.problem, exact.integers(self._per_weight)[:, None]
        levels = exact.times(np.column_stack([problem.base * 0, problem.values * problem.open]), per_weight)
        ranks = np.unique(levels + exact.times(problem.base[:, None], per_weight), return_inverse=True)[1]
        return ranks.reshape(levels.shape)

    def pair_scores(self) -> tuple[Array, bool] | None:
        """Each level costs more than all the higher ones together."""
        n, distinct = self.problem.n, int(self._ranks.max()) + 1
        if distinct * n.bit_length() > thresholds.COST_BITS:
            return None
        costs = exact.integers([(n + 1) ** k for k in reversed(range(distinct))])[self._ranks]
        return costs[:, :1] - costs[:, 1:], True

    def _by_matching(self, clock: Clock) -> Iterator[Proposal]:
        problem, scored = self.problem, self.pair_scores()
        if (best := self._bottleneck(clock) if scored is None else flows.best(problem, scored[0])) is not None:
            self.tighten(self.measure(best))
            if (held := flows.untangled(problem, best)) is not None:
                yield Proposal(Found(held), scored is not None and self.key(held) == self.key(best), "matching")

    def _bottleneck(self, clock: Clock) -> Pairs | None:
        """The best for the worst off alone, by bisection on her level. Cost: a flow for each bit of the levels."""
        problem, best, reached, missed = self.problem, None, -1, int(self._ranks.max()) + 1
        while missed - reached > 1 and problem.open.sum() <= tuning.Leximin.BISECTED_PAIRS:
            clock.check()
            enough = (self._ranks >= (middle := (reached + missed) // 2)).astype(np.int64)
            if (held := flows.best(problem, enough[:, 1:] - enough[:, :1])) is None:
                return None
            added, columns = held.without(problem.frozen), np.zeros(problem.n, np.int64)
            columns[added.agents] = added.items + 1
            if (lowest := int(self._ranks[np.arange(problem.n), columns].min())) >= middle:
                best, reached = held, lowest
            else:
                missed = middle
        return best

    def _by_flows(self, clock: Clock) -> Iterator[Proposal]:
        """For a large table. The worst off has no more than her own best items, nor than the average at any prices."""
        problem = self.problem
        if problem.loads.max() <= thresholds.SMALL_BUNDLE:
            best = problem.preferences.best_rough(int(problem.loads.max()))
            sums = (best * (np.arange(best.shape[1]) < problem.loads[:, None])).sum(axis=1) * (1 + ROUNDING)
            tops = problem.preferences.tops.tolist()
            self.tighten(
                self.of([math.floor(Fraction(s) * top) for s, top in zip(sums.tolist(), tops, strict=True)])[0]
            )
        if (levelled := load_levelling(problem, clock)) is not None:
            yield Proposal(Found(levelled), False, "balanced flow")
        for held, prices, most in balanced(problem, tuning.Leximin.FLOWS, clock):
            self.tighten(Fraction(most * self._unit, sum(exact.times(prices, problem.weights).tolist())))
            if held is not None:
                yield Proposal(Found(held, Certificate(prices)), False, "balanced flow")

    def _prices(self, clock: Clock) -> Array:
        """The worst off has no more than the average at any prices. These make that average low, loads aside."""
        problem, rule = self.problem, self.problem.rule(Divisible)
        table = np.hstack([problem.values[:, problem.free], problem.part_values * rule.handed])
        top = max(exact.largest(table), exact.largest(problem.base), 1)
        values, base = np.asarray(table / top, float), np.asarray(problem.base / top, float)
        offers = np.where(np.hstack([problem.open[:, problem.free], rule.open]), values, -np.inf)
        copies, weights = (
            np.append(problem.spare[problem.free], rule.handed > 0),
            np.asarray(problem.weights / problem.weights.max(), float).clip(1e-12),
        )
        levels, best, least = np.zeros(problem.n), np.zeros(problem.n), math.inf
        for step in range(min(tuning.Leximin.ROUNDS, 5 + 10**7 // max(values.size, 1))):
            clock.check()
            prices = np.exp(levels - levels.max())
            winner = (offers * prices[:, None]).argmax(axis=0)
            own = base + np.bincount(winner, values[winner, np.arange(len(winner))] * copies, problem.n)
            if (average := prices @ own / (prices @ weights)) < least:
                least, best = average, levels
            surplus = np.clip((own / weights - average) / (abs(average) + 1e-12), -1, 1)
            levels = (levels - surplus * 0.5 * 0.01 ** (step / tuning.Leximin.ROUNDS)).clip(levels.max() - 20)
        return exact.from_logs(best, 12)

    def shortcut(self, goal: Goal, best: Found, clock: Clock) -> Iterator[tuple[Found, bool]]:
        """Ask the priced search for completions in which everyone passes the worst off, until there are none."""
        problem = self.problem
        if problem.divisible or not priced_search.applies(problem):
            return
        for width in tuning.Leximin.WIDTHS if self.patient else tuning.Leximin.WIDTHS[:2]:
            while self.gap(best.held) != 0:
                clock.stage("branch and bound")
                level = self.measure(best.held)
                floors = exact.integers([(level // (per * self.grain) + 1) * self.grain for per in self._per_weight])
                search = PricedSearch(problem, floors, clock)
                if search.cost(width) > tuning.Leximin.MOST_CELLS:
                    return
                reaching, exhaustive = search.run(width, strictly=False)
                if exhaustive and not len(reaching):
                    self.tighten(level)
                elif exhaustive:
                    self.tighten(max(self.of(values)[0] for values in reaching.utilities.tolist()))
                some = plausible(goal, reaching, clock)
                found = first_accepted(goal, some, self.ranking(some, clock), clock)
                best = found or best
                yield best, False
                if found is None:
                    break

    def no_worse(self, program: Assignment, best: Pairs, among: list[int], settled: bool) -> Sum:
        levels = self.of(self.problem.preferences.own(best)[among].tolist(), among)
        own = [program.own(i) * self._per_weight[i] for i in among]
        lower = program.boolean()  # she may fall below a level of `best` only after rising above an earlier one
        program.clause([~lower])
        for place, level in enumerate(levels):
            reaching = Sum.of(program.flag(value - level) for value in own)
            program.require(reaching - (len(own) - place), [~lower])
            if not settled:
                passing = program.flag(Sum.of(program.flag(value - (level + 1)) for value in own) - (len(own) - place))
                program.clause([~(following := program.boolean()), lower, passing])
                lower = following
        if not settled:
            program.clause([lower])
        return Sum.total(own)

    def stages(self) -> Iterator[Stage]:
        places = range(1 if self.tolerance else self.problem.n)
        return (partial(self._raise, place) for place in places)

    def _raise(self, place: int, program: Assignment, best: Pairs | None) -> bool:
        """Keep the lower places as they are in `best`, and lift this one."""
        assert best is not None
        n, levels = self.problem.n, self.key(best)
        own = [program.own(i) * per for i, per in enumerate(self._per_weight)]
        if place:
            self.tighten(levels[0])

        def all_but(exceptions: int, level: Sum | int) -> None:
            program.between(Sum.of(program.flag(value - level) for value in own), n - exceptions, n)

        for k in range(place):
            if not k or levels[k] != levels[k - 1]:
                all_but(k, levels[k])
        lowest = (levels[place] if place else math.floor(self.better_by_tolerance(best))) + 1
        lifted = program.integer(lowest, max(sorted(program.span(value)[1] for value in own)[place], lowest))
        all_but(place, lifted)
        if self.tolerance:  # waste elsewhere would only get the answer rejected as inefficient
            program.maximize(lifted * n + Sum.total(own))
            return False
        program.maximize(lifted)
        return True
