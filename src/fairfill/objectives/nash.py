"""Nash welfare: the most agents with positive value, then the largest product, with weights as exponents."""

import itertools
import math
from collections.abc import Iterable, Iterator
from functools import cached_property, cmp_to_key
from typing import Any

import numpy as np

from fairfill.base import Array, Clock
from fairfill.base.exact import logs
from fairfill.engines import Sum, flow
from fairfill.methods import Found, Goal
from fairfill.methods.exact import exhaustive
from fairfill.model import Pairs, Problem
from fairfill.objectives.objective import Proposal, Stage
from fairfill.objectives.product import Product
from fairfill.objectives.welfare import Welfare, before_and_after
from fairfill.search import Assignment, Board, Listing, Moves, beam
from fairfill.search.fill import fill, richest

_MARGIN = 1e-9  # far above the rounding error of a sum of logarithms
_GRAIN = 2**20  # a logarithm of 1 in the integer program


class Nash(Welfare):
    """Logarithms only ever bound and prune, with a margin; candidates are compared exactly."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._scale, self._weights = problem.legend.scale, problem.weights.tolist()
        self._exponents = np.asarray(problem.weights / problem.weights.max(), float)

    def of(self, values: list[int]) -> tuple[int, Any]:
        if self.problem.equal:
            return len(values) - values.count(0), math.prod(filter(None, values))
        powers = [(value, weight) for value, weight in zip(values, self._weights, strict=True) if value]
        return len(powers), Product([*powers, (self._scale, -sum(w for _, w in powers))], max(self._weights))

    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        """Floats order all but the near ties, and those are compared exactly only once they are reached."""
        values = candidates.utilities
        served = (values > 0).sum(axis=1)
        welfare = ((logs(values) - math.log(self._scale)) * (values > 0)) @ self._exponents
        order = np.lexsort((-welfare, -served))
        margin = _MARGIN * (1 + np.abs(welfare).max(initial=0))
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

    def gain(self, board: Board, moves: Moves) -> Array:
        agents, before, after = before_and_after(board, moves)
        change = np.log(np.where(after > 1e-11, after, 1e-30) / np.where(before > 1e-11, before, 1e-30))
        return np.asarray((np.append(self._exponents, 0)[agents] * change).sum(axis=0))

    @cached_property
    def _able(self) -> Array:
        """Who can have a positive value at all."""
        problem = self.problem
        return np.asarray((problem.base > 0) | (((problem.values > 0) & problem.open).any(axis=1) & (problem.room > 0)))

    def _prices(self, clock: Clock) -> Array:
        """Near the market equilibrium for divisible items, by proportional response. Any prices give a valid bound."""
        problem = self.problem
        values = (problem.rough * problem.open)[:, problem.free]
        base, parts = (problem.rough * problem.frozen.matrix).sum(axis=1), (values > 0) / problem.n
        prices = np.ones(problem.n)
        for _ in range(min(400, 3 * 10**7 // max(values.size, 1) + 5)):
            clock.check()
            earned = parts * values
            prices = self._exponents / np.maximum(base + earned @ problem.spare[problem.free], 1e-100)
            bids = earned * prices[:, None]
            parts = np.maximum(bids / np.maximum(bids.sum(axis=0), 1e-100), 1e-30)
        return np.asarray(np.where(self._able, prices, 1))

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        yield from self.even_flow()
        problem = self.problem
        if problem.spare.sum() <= problem.n and not problem.approvals:
            yield Proposal(self._one_each(), False, "matching")
        elif not problem.approvals and problem.values.dtype != object:
            prices = self._prices(clock) / np.maximum(problem.values.max(axis=1, initial=0), 1)
            whole = np.rint(prices / prices[self._able].max(initial=1e-100) * 10_000).clip(1, 10_000).astype(np.int64)
            if (held := richest(problem, whole)) is not None:
                yield Proposal(held, False, "prices")

    def _one_each(self) -> Pairs:
        """With no more items than agents, the best is usually the matching with the largest product."""
        problem = self.problem
        agents, items = np.nonzero(problem.open & (problem.values > 0))
        gains = (logs(problem.values[agents, items]) - math.log(self._scale)) * self._exponents[agents]
        costs = np.rint(-gains / np.abs(gains).max(initial=1) * 10**7).astype(np.int64)
        used = flow.cheapest(agents, items, costs, np.minimum(problem.room, problem.base == 0), problem.spare)
        return fill(problem, problem.frozen.plus(agents[used], items[used]))

    def shortcut(self, goal: Goal, best: Found, clock: Clock) -> Iterator[tuple[Found, bool]]:
        """Branch and bound on the Lagrangian of the Eisenberg-Gale program, in ever wider sweeps.

        A sweep that dropped nothing as promising as the best completion has proved it best.
        """
        problem, able, planned = self.problem, self._able, beam.plan(self.problem)
        if planned is None or self.key(best.held)[0] < able.sum() or (problem.rough[problem.values > 0] < 1e-90).any():
            return
        clock.stage("branch and bound")
        order, choices = planned
        prices, exponents = self._prices(clock), self._exponents * able
        top = np.maximum(problem.values.max(axis=1, initial=0), 1)
        values = (problem.rough * problem.open)[:, order].T
        earnings = [rows @ (column * prices) for rows, column in zip(choices, values, strict=True)]
        richest_rest = beam.still_to_come(np.array([earned.max() for earned in earnings]))
        within_reach = beam.still_to_come(values)
        floors = goal.share_floors(clock, safe=False)
        lowest = np.zeros(problem.n) if floors is None else np.asarray(floors / top, float) * (1 - _MARGIN)

        def bound(done: int, states: Array) -> Array:
            now = np.asarray(states / top, float)
            most = now + within_reach[done]
            end = np.minimum(np.maximum(np.maximum(exponents / prices, lowest), now), most)
            hope = np.log(np.maximum(end, 1e-300)) @ exponents - (end - now) @ prices + richest_rest[done]
            return np.where((most >= lowest).all(axis=1) & (end[:, able] > 0).all(axis=1), hope, -math.inf)

        def promise(done: int, states: Array) -> Array:
            hope = bound(done, states)
            return np.where(hope >= to_beat, hope, -math.inf)

        def level(found: Found) -> float:
            return float(bound(len(order), problem.preferences.own(found.held)[None])[0] - margin)

        margin = _MARGIN * (1 + richest_rest[0])
        for width in 128, 2048, 32768, 262144:
            to_beat = level(best)
            gap = bound(0, problem.base[None])[0] - to_beat
            viable = [rows[earned >= earned.max() - gap] for rows, earned in zip(choices, earnings, strict=True)]
            cost = width * problem.n * (10 if problem.values.dtype == object else 1)
            if cost * sum(map(len, viable)) > 2e8 or cost * max(map(len, viable), default=1) > 2e7:
                return
            survivors, dropped = beam.sweep(problem, order, viable, promise, width, clock)
            ranked = iter(self.ranking(survivors, clock))
            while batch := list(itertools.islice(ranked, 512)):
                some = exhaustive.plausible(goal, survivors.where(np.array(batch)), clock)
                if found := exhaustive.first_accepted(goal, some, range(len(some)), clock):
                    best = max(best, found, key=lambda candidate: self.key(candidate.held))
                    break
            yield best, dropped < level(best)

    def stages(self) -> Iterator[Stage]:
        yield self._more_agents
        yield self._larger_product

    def _more_agents(self, program: Assignment, best: Pairs | None) -> bool:
        assert best is not None
        served = Sum.of(program.flag(program.own(i) - 1) for i in np.flatnonzero(self._able).tolist())
        program.require(served - (self.key(best)[0] + 1))
        program.maximize(served)
        return True

    def _larger_product(self, program: Assignment, best: Pairs | None) -> bool:
        """Outer approximation: tangents bound each logarithm from above, and values already met are cut off."""
        assert best is not None
        own = self.problem.preferences.own(best).tolist()
        met = [own, *(self.problem.preferences.own(held).tolist() for held in self.visited)]
        terms, flags = [], []
        for i in np.flatnonzero(self._able).tolist():
            flags.append(program.flag(program.own(i) - 1))
            terms.append(self._logarithm(program, i, flags[-1], [values[i] for values in met]) * self._weights[i])
        for values in met:
            program.clause(program.flag(program.own(i) - (value + 1)) for i, value in enumerate(values))
        program.require(Sum.of(flags) - self.key(best)[0])
        reached = sum(
            w * (math.floor(self._log(value)) - 1) for value, w in zip(own, self._weights, strict=True) if value
        )
        program.require(Sum.total(terms) - reached)
        program.maximize(Sum.total(terms))
        return False

    def _log(self, value: int) -> float:
        return _GRAIN * (math.log(value) - math.log(self._scale))

    def _logarithm(self, program: Assignment, agent: int, served: int, met: list[int]) -> Sum:
        """A term that can reach the logarithm of the agent's value if she is served, and is 0 otherwise."""
        own = program.own(agent)
        low, high = (max(end, 1) for end in program.span(own))
        term = program.integer(min(math.floor(self._log(low)), 0), max(math.ceil(self._log(high)) + 1, 0))
        program.require(term * -1, [~served])
        program.require(own * -1, [~served])
        near = {met[0] * percent // 100 for percent in (50, 70, 85, 93, 97, 103, 107, 115, 140, 200)}
        spread = {max(high >> shift, low) for shift in range(0, high.bit_length(), high.bit_length() // 12 + 1)}
        for point in sorted(p for p in {low, *met, *near, *spread, *(p + 1 for p in met)} if low <= p <= high):
            program.require(own * _GRAIN + point * (math.ceil(self._log(point)) + 1 - _GRAIN) - term * point, [served])
        return term
