"""Nash welfare: the most agents with positive value, then the largest product, with weights as exponents."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, cmp_to_key
from typing import Any

import numpy as np

from fairfill.base import Array, Clock, exact, thresholds
from fairfill.base.engines import Sum
from fairfill.base.exact import logs
from fairfill.model import Pairs
from fairfill.model.matching import largest_matching
from fairfill.model.rules import Divisible
from fairfill.notions.case import Certificate
from fairfill.notions.target import Target
from fairfill.solve import tuning
from fairfill.solve.methods import Found, Goal
from fairfill.solve.methods.exact import exhaustive
from fairfill.solve.objectives import nash_bundles
from fairfill.solve.objectives.heavy_items import HeavyItems
from fairfill.solve.objectives.nash_program import GRAIN, Products
from fairfill.solve.objectives.nash_sweep import MARGIN, PricedSweep
from fairfill.solve.objectives.objective import NothingBetter, Proposal, Stage
from fairfill.solve.objectives.product import Product
from fairfill.solve.objectives.welfare import Welfare, before_and_after
from fairfill.solve.steps import Board, Listing, Moves, beam, flows, relaxed
from fairfill.solve.steps.balance import balanced, load_levelling
from fairfill.solve.steps.equilibrium import Equilibrium, equilibrium, priced_with_parts
from fairfill.solve.steps.fill import fill
from fairfill.solve.steps.greedy import greedy
from fairfill.solve.steps.large_neighbourhood import improved_by_lns
from fairfill.solve.steps.water_filling import coarsest_first, water_filled
from fairfill.space import Space
from fairfill.space.assignment import Assignment
from fairfill.space.relaxation import Aim

_WIDEST = 10**90  # ratio between values at which their products still fit a float


class Nash(Welfare):
    """Logarithms only ever bound and prune, with a margin; candidates are compared exactly."""

    thrift = tuning.Nash.THRIFT

    def __init__(self, problem: Space) -> None:
        super().__init__(problem)
        self._scale, self._weights = problem.legend.scale, problem.weights.tolist()
        self._sums = np.full(problem.n + 1, np.inf)  # [k]: a bound on the sum of logarithms when k are served
        self._equilibrium: Equilibrium | None = None
        self._bundles_failed = False
        self._exponents = np.asarray(problem.weights / problem.weights.max(), float)

    def of(self, values: list[int], among: list[int] | None = None) -> tuple[int, Any]:
        if self.problem.equal and len(values) <= thresholds.MULTIPLIED_AGENTS:
            return len(values) - values.count(0), math.prod(filter(None, values))
        weights = self._weights if among is None else [self._weights[i] for i in among]
        powers = [(value, weight) for value, weight in zip(values, weights, strict=True) if value]
        return len(powers), Product([*powers, (self._scale, -sum(w for _, w in powers))], max(weights))

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        """Floats order all but the near ties, and those are compared exactly only once they are reached."""
        values = candidates.utilities
        served = (values > 0).sum(axis=1)
        welfare = ((logs(values) - math.log(self._scale)) * (values > 0)) @ self._exponents
        order = np.lexsort((-welfare, -served))
        margin = MARGIN * (1 + np.abs(welfare).max(initial=0))
        apart = (np.diff(served[order]) != 0) | (np.diff(welfare[order]) < -margin)
        for start, end in itertools.pairwise([0, *(np.flatnonzero(apart) + 1).tolist(), len(order)]):
            yield from self._exactly_ranked(order[start:end].tolist(), values, clock)

    def _exactly_ranked(self, tied: list[int], values: Array, clock: Clock) -> Iterable[int]:
        alike: dict[tuple[int, ...], list[int]] = {}
        for index in tied:
            alike.setdefault(tuple(values[index].tolist()), []).append(index)

        def compare(first: tuple[int, ...], second: tuple[int, ...]) -> int:
            clock.check()
            return -1 if self.of(list(first)) > self.of(list(second)) else 0

        for row in sorted(alike, key=cmp_to_key(compare)):
            yield from alike[row]

    def aim(self, among: Array) -> Aim:
        whole = relaxed.Logarithm(self.problem).aim()
        assert whole.heights is not None
        return replace(whole, gains=whole.gains * among[:, None], heights=whole.heights * among[:, None])

    def gain(self, board: Board, moves: Moves) -> Array:
        agents, before, after = before_and_after(board, moves)
        change = np.log(np.where(after > 1e-11, after, 1e-30) / np.where(before > 1e-11, before, 1e-30))
        return np.asarray((np.append(self._exponents, 0)[agents] * change).sum(axis=0))

    @cached_property
    def _able(self) -> Array:
        """Who can have a positive value at all, as far as a glance shows."""
        problem = self.problem
        if not problem.has_table:
            return np.asarray(problem.preferences.tops > 0, bool)
        whole = ((problem.values > 0) & problem.open).any(axis=1) & (problem.room > 0)
        return np.asarray(
            (problem.base > 0) | whole | ((problem.part_values > 0) & problem.rule(Divisible).open).any(axis=1), bool
        )

    def measure(self, held: Pairs) -> float:
        """The weighted mean of the logarithms, over those who can have a positive value."""
        own, weights = self.problem.preferences.own(held), self._exponents * self._able
        return (
            float(logs(own) @ weights / weights.sum()) if (own[self._able] > 0).all() and weights.any() else -math.inf
        )

    def gap(self, held: Pairs) -> float | None:
        """Where some must go without, the mean is over those who are served, and needs equal weights."""
        have, most = self.measure(held), self.bound
        if have == -math.inf:
            own = self.problem.preferences.own(held)
            served = int(np.count_nonzero(own))
            if not (served and self.problem.equal and np.isfinite(self._sums[served]) and self.serves_most(served)):
                return None
            have, most = logs(own).sum() / served, self._sums[served] / served
        return None if most is None else max(math.expm1(min(most - have, 700) + MARGIN), 0)

    def nothing_much_better(self, held: Pairs) -> None:
        if (have := self.measure(held)) > -math.inf:
            self.tighten(have + math.log1p(self.tolerance * 0.999))

    def _bound_by_total(self, prices: Array, most: int) -> None:
        """No mean of logarithms passes that of values which share out the largest priced total by weight."""
        weights = (self._exponents * self._able)[self._able]
        if most > 0 and len(weights):
            ideal_logs = np.log(weights / weights.sum()) + math.log(most) - logs(prices)[self._able]
            self.tighten(float(ideal_logs @ weights / weights.sum()))

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        problem = self.problem
        yield from self.first_proposals(clock)
        if not (problem.has_table or problem.preferences.streams):
            return
        if problem.divisible:
            yield from self._with_parts(clock)
        elif problem.items_compete or not problem.has_table:
            yield from self._under_limits(clock)
        elif self._each_copy_can_serve_somebody_new():
            yield from self._by_matching(np.minimum(problem.room, problem.base == 0))
        elif self._able.any():
            prices = self._market_prices(clock)
            self._bound_by_total(prices, (top := flows.ceiling(problem, prices, clock)).most)
            yield Proposal(Found(top.held, Certificate(prices)), False, "prices")

    def _each_copy_can_serve_somebody_new(self) -> bool:
        """Then it must, and so nobody takes two."""
        copies, served = int(self.problem.spare.sum()), int(np.count_nonzero(self.problem.base))
        return 0 < copies <= self.problem.n - served and self._most_matched == served + copies

    def _under_limits(self, clock: Clock) -> Iterator[Proposal]:
        """Flows are several times quicker where they state every limit, so the general method waits for them."""
        problem, gaps = self.problem, [math.inf]
        by_flows = self._by_flows(clock) if problem.is_flow else iter(())
        for proposal in itertools.chain(self._by_matching(problem.room) if flows.one_each(problem) else (), by_flows):
            yield proposal
            gaps.append(math.inf if (gap := self.gap(proposal.found.held)) is None else gap)
            if gaps[-1] < tuning.Nash.MATCHED:
                break
        if min(gaps) > tuning.Nash.WORTH_ROUNDING and relaxed.applies(problem):
            rounding = relaxed.for_nash(problem, clock)
            self._tighten_sums(relaxed.Logarithm(problem).ceilings(rounding))
            if rounding.held is not None:
                yield Proposal(Found(rounding.held), False, "rounding")

    def pair_scores(self) -> tuple[Array, bool]:
        """Rounded logarithms, and for serving someone more than all of those together."""
        problem = self.problem
        before, after = problem.base[:, None], problem.base[:, None] + problem.values
        serving = ((after > 0) & (before == 0)).astype(np.int64)
        gains = (logs(after) - logs(before) - serving * math.log(self._scale)) * self._exponents[:, None]
        gains = np.rint(gains * GRAIN).astype(np.int64)
        unrounded = bool(((after == before) | ((serving > 0) & (after == self._scale))).all())  # as with approvals
        return gains + exact.times(serving, (2 * exact.largest(gains) + 1) * problem.n), unrounded

    def _by_matching(self, room: Array) -> Iterator[Proposal]:
        """For a `room` of at most one each, within which the best completions lie."""
        problem, (scores, is_exact) = self.problem, self.pair_scores()
        if (best := flows.best(problem, scores, room)) is None:
            return
        own, sums = problem.preferences.own(best), np.full(problem.n + 1, np.inf)
        served = int(np.count_nonzero(own))
        sums[served], sums[served + 1 :] = logs(own) @ self._exponents + problem.n / GRAIN, -np.inf
        if problem.equal or served == self._able.sum():
            self._tighten_sums(sums)
        if (held := flows.untangled(problem, best)) is not None:
            yield Proposal(Found(held), is_exact and self.key(held) == self.key(best), "matching")

    def _tighten_sums(self, sums: Array) -> None:
        self._sums = np.minimum(self._sums, sums)
        if self._able.any() and np.isfinite(everyone := self._sums[self._able.sum()]):
            self.tighten(everyone / self._exponents[self._able].sum())

    @cached_property
    def _most_matched(self) -> int:
        """No more agents than this can have a positive value at once."""
        problem = self.problem
        if not problem.has_table or problem.divisible:
            return int(self._able.sum())
        valued, lacking = problem.open & (problem.values > 0), np.asarray(problem.base == 0, bool)
        capacities = replace(problem.capacities, room=np.minimum(problem.room, lacking), slots=None)
        return int((~lacking).sum()) + len(largest_matching(lambda i, g: valued[i, g], capacities).added)

    def serves_most(self, served: int) -> bool:
        return served == self._able.sum() or (self._sums[served + 1 :] == -np.inf).all() or served == self._most_matched

    def _by_flows(self, clock: Clock) -> Iterator[Proposal]:
        problem, gaps = self.problem, [math.inf]
        if (levelled := load_levelling(problem, clock)) is not None:
            yield Proposal(Found(levelled), False, "balanced flow")
        for held, prices, most in balanced(problem, tuning.Nash.BALANCING, clock):
            self._bound_by_total(prices, most)
            if held is not None:
                yield Proposal(Found(held, Certificate(prices)), False, "balanced flow")
            gaps.append(min((g for h in (held, levelled) if h and (g := self.gap(h)) is not None), default=math.inf))
            stalled = problem.stays_rough and len(gaps) > 2 and not gaps[-1] < tuning.Nash.STALLED * gaps[-2]
            if gaps[-1] < tuning.Nash.BALANCED or stalled:
                return

    def _market(self, clock: Clock) -> Equilibrium:
        self._equilibrium = self._equilibrium or equilibrium(self.problem, clock)
        return self._equilibrium

    def _market_prices(self, clock: Clock) -> Array:
        market = self._market(clock)
        return exact.from_logs((np.log(market.prices) - logs(market.sizes)).clip(-700), 14)

    def _with_parts(self, clock: Clock) -> Iterator[Proposal]:
        problem, level = self.problem, self.levelled(clock)
        prices = self._market_prices(clock)
        self._bound_by_total(prices, flows.ceiling(problem, prices, clock).most)
        for held, prices in priced_with_parts(problem, clock, tuning.Nash.PRICED_TRIES):
            self._bound_by_total(prices, flows.ceiling(problem, prices, clock).most)
            yield Proposal(
                Found(held, Certificate(prices)),
                level is not None and self.key(held) >= self.of(level),
                "water-filling",
            )
            if (gap := self.gap(held)) is not None and gap < tuning.Nash.BALANCED:
                break
        if problem.whole.has_only_basic_rules:
            held = water_filled(problem, greedy(Target(problem.whole), problem.open, clock), relative=True)
            yield Proposal(Found(held), level is not None and self.key(held) >= self.of(level), "water-filling")

    def refined(self, held: Pairs) -> tuple[Pairs, Pairs] | None:
        """The best division of the finest divisible item. The objective is concave in it, so a local best is global."""
        problem = self.problem
        if not problem.divisible:
            return None
        finest = coarsest_first(problem)[-1]
        best, takers = (
            water_filled(problem, held, relative=True, only=[finest]),
            np.flatnonzero(problem.divisible.open[:, finest]),
        )
        parts = np.array(best.parts)
        improved = True
        while improved:
            improved = False
            for giver, taker in itertools.permutations(takers.tolist(), 2):
                moved = parts.copy()
                moved[[giver, taker], finest] += [-1, 1]
                if moved.min() >= 0 and self.key(held.with_parts(moved)) > self.key(held.with_parts(parts)):
                    parts, improved = moved, True
        return held.with_parts(parts), held.with_parts(parts * (np.arange(parts.shape[1]) != finest))

    def narrow(self, held: Pairs, part: float, clock: Clock) -> Iterator[Pairs]:
        problem = self.problem
        if relaxed.applies(problem) and self._well_scaled and (have := self.measure(held)) > -math.inf:
            yield from self._by_bundles(held, have, have + math.log1p(part * 0.999), clock)
        if problem.spare.max(initial=0) != 1 or (planned := beam.plan(problem.whole)) is None:
            return
        if not self._able.all() or not self._well_scaled:
            return
        if not problem.preferences.tops.all() or problem.liquid.max() > _WIDEST * int(problem.preferences.tops.min()):
            return
        if (have := self.measure(held)) > -math.inf:
            search = HeavyItems(problem, planned[0], self._exponents, clock)
            scales = logs(problem.preferences.tops)
            offset = float(scales @ search.weights) + MARGIN
            start = search.search(
                logs(problem.preferences.own(held)) - scales, have + math.log1p(part * 0.999) - offset
            )
            self.tighten(search.bound + offset)
            if start is not None:
                yield start

    def _by_bundles(self, held: Pairs, have: float, enough: float, clock: Clock) -> Iterator[Pairs]:
        problem = self.problem
        if self._bundles_failed or not (length := nash_bundles.list_length(problem)):
            return
        rounding = relaxed.for_nash(problem, clock)
        if problem.n > thresholds.BOARD_AGENTS and rounding.held and self.measure(rounding.held) > enough:
            return  # the gap is the price of the goal, which a crowd's swaps would only pay again
        weights = self._exponents * self._able / (self._exponents * self._able).sum()
        lists = nash_bundles.Shortlists(problem, weights, np.where(held.matrix, np.inf, rounding.surplus), length)
        known = math.inf if self.bound is None else self.bound
        most, picks = nash_bundles.ceiling(lists, have, enough, known, clock)
        self._bundles_failed = most > known
        self.tighten(most)
        if self.bound > enough:
            curve, promising = relaxed.Logarithm(problem), relaxed.promising(problem, rounding)
            start = fill(problem, picks)
            yield improved_by_lns(problem, start, curve, promising | picks.matrix, tuning.Nash.DEALS, clock)

    @cached_property
    def _well_scaled(self) -> bool:
        return bool(self.problem.rough[self.problem.values > 0].min(initial=self._exponents.min()) * _WIDEST > 1)

    def shortcut(self, goal: Goal, best: Found, clock: Clock) -> Iterator[tuple[Found, bool]]:
        """Ever wider sweeps. One that dropped nothing as promising as the best completion has proved it best."""
        able, planned = self._able, beam.plan(self.problem)
        if planned is None or not able.any() or self.key(best.held)[0] < able.sum() or not self._well_scaled:
            return
        clock.stage("branch and bound")
        exponents = self._exponents * able
        sweep = PricedSweep(self.problem, goal, planned, self._market(clock).prices, exponents, clock)
        for width in tuning.Nash.SWEEP_WIDTHS:
            swept = sweep.run(
                best.held, width, tuning.Nash.SWEPT_CELLS if self.patient else tuning.Nash.BRIEFLY_SWEPT_CELLS
            )
            if swept is None:
                return
            survivors, dropped = swept
            if found := self._best_accepted(goal, survivors, clock):
                best = max(best, found, key=lambda candidate: self.key(candidate.held))
            excess = dropped - sweep.level(best.held)
            self.tighten(self.measure(best.held) + max(excess, 0) / exponents.sum())
            yield best, excess < 0

    def _best_accepted(self, goal: Goal, candidates: Listing, clock: Clock) -> Found | None:
        ranked = iter(self.ranking(candidates, clock))
        while batch := list(itertools.islice(ranked, tuning.Nash.JUDGED_AT_ONCE)):
            some = exhaustive.plausible(goal, candidates.where(np.array(batch)), clock)
            if found := exhaustive.first_accepted(goal, some, range(len(some)), clock):
                return found
        return None

    def stages(self) -> Iterator[Stage]:
        yield self._more_agents
        yield self._larger_product

    def _more_agents(self, program: Assignment, best: Pairs | None) -> bool:
        assert best is not None
        if self.serves_most(self.key(best)[0]):
            raise NothingBetter
        served = Sum.of(program.flag(program.own(i) - 1) for i in np.flatnonzero(self._able).tolist())
        program.require(served - (self.key(best)[0] + 1))
        program.maximize(served)
        return True

    def _larger_product(self, program: Assignment, best: Pairs | None) -> bool:
        assert best is not None
        everyone_served = self.key(best)[0] == self._able.sum()
        able = np.flatnonzero(self._able).tolist()
        Products(self.problem, program).raise_past(best, self.visited, able, self.tolerance * everyone_served)
        return False

    def no_worse(self, program: Assignment, best: Pairs, among: list[int], settled: bool) -> Sum:
        return Products(self.problem, program).no_worse(best, among)
