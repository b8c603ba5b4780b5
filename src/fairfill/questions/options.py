"""Which pairs all, some or none of the completions have that meet a requirement."""

from __future__ import annotations

import threading
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock
from fairfill.base.engines.threads import on_every_core
from fairfill.model import Pairs
from fairfill.model.pins import Pins, holdings
from fairfill.notions import EF, EF1, EFX, PROP, PROP1
from fairfill.solve.methods import Found, Goal, Refuted, decide, portfolio
from fairfill.solve.methods.construct.floors_program import by_floors_program
from fairfill.solve.methods.exact.exhaustive import plausible
from fairfill.solve.methods.exact.integer_program import by_program
from fairfill.solve.methods.method import Method
from fairfill.solve.steps import Listing

_SCREENED_EXACTLY = {EF, EF1, EFX, PROP, PROP1}
_NEIGHBOUR_CELLS = 1_000_000  # in one batch of exchanges; some milliseconds
_FIRST_EFFORT, _SECOND_EFFORT = 0.05, 1  # for each pair on the early passes, so that one does not starve the others
_CHEAP = tuple(each for each in portfolio.QUICK if each not in portfolio.MENDING)  # a millisecond or two for a pair
_PROGRAMMED_PAIRS = 400  # up to which CP-SAT is quicker on a hard pair than HiGHS is on its floors
_JUDGING = 0.02  # effort for an exchange that the screens cannot settle


class Options:
    """Every completion that is found settles many pairs at once, and the moves and swaps round it settle more.
    Only what is left then gets a search of its own.

    The arrays are [whether she has it, agent, column], with columns as in `holdings`.
    """

    def __init__(self, goal: Goal, clock: Clock) -> None:
        self.goal, self.clock, problem = goal, clock, goal.problem
        self.pins = problem.pins or Pins.none(problem)
        self.seen, self.refuted = np.zeros((2, 2, *self.pins.given.shape), bool)
        self.example: Pairs | None = None
        self.latest: Pairs | None = None
        self._exploring = threading.Lock()
        with suppress(*CUT_SHORT):
            self._search()

    @property
    def words(self) -> Array:
        (lacked, had), (never_lacked, never_had) = self.seen, self.refuted
        return np.select([never_had, had & never_lacked, had & lacked], ["cannot", "must", "can"], "unknown")

    def _search(self) -> None:
        problem, answer = self.goal.problem, decide(self.goal, self.clock).answer
        if not isinstance(answer, Found):
            self.refuted[:] = isinstance(answer, Refuted)
            return
        self.example, (frozen, closed) = answer.held, Pins.none(problem)
        frozen[:, : problem.m], closed[:, : problem.m] = problem.frozen.matrix, ~problem.open & ~problem.frozen.matrix
        self.refuted[:] = frozen | self.pins.given, closed | self.pins.withheld
        self._explore(answer.held)
        for methods in _CHEAP, portfolio.MENDING:
            self._one_by_one(self.clock.limited(_FIRST_EFFORT), methods)
        plain = self.goal.notions <= _SCREENED_EXACTLY and problem.is_flow and not problem.divisible
        if not plain or not problem.has_table:
            for clock in self.clock.limited(_FIRST_EFFORT), self.clock:
                self._one_by_one(clock, portfolio.QUICK + portfolio.THOROUGH)
            return
        if problem.n * problem.m > _PROGRAMMED_PAIRS:
            self._side_by_side(self.clock, (by_floors_program,))
        for clock in self.clock.limited(_SECOND_EFFORT), self.clock:
            self._side_by_side(clock, (by_program,))

    @property
    def _unsettled(self) -> list[list[int]]:
        """Those that she may have come first, since they settle whether the others may lack it."""
        places: list[list[int]] = np.argwhere(~self.seen & ~self.refuted)[::-1].tolist()
        return places

    def _one_by_one(self, clock: Clock, methods: tuple[Method, ...]) -> None:
        for has, agent, column in self._unsettled:
            self._settle(bool(has), agent, column, clock, methods)

    def _side_by_side(self, clock: Clock, methods: tuple[Method, ...]) -> None:
        """The solvers leave Python free, and the order in which pairs are settled changes no answer."""
        for has in True, False:
            places = [(agent, column) for each, agent, column in self._unsettled if each == has]
            on_every_core([partial(self._settle, has, *place, clock, methods) for place in places], clock)

    def _settle(self, has: bool, agent: int, column: int, clock: Clock, methods: tuple[Method, ...]) -> None:
        self.clock.check()
        if self.seen[int(has), agent, column] or self.refuted[int(has), agent, column]:
            return
        problem = self.goal.problem
        sole = column < problem.m and not problem.items_compete and problem.spare[column] == 1
        if not has and sole and np.delete(self.refuted[1, :, column] | ~problem.open[:, column], agent).all():
            self.refuted[0, agent, column] = True
            return
        pinned = Goal(problem.pinned(self.pins.also(agent, column, has)), self.goal.conditions, self.goal.shares)
        if has and sole and self.latest is not None:  # repairs start from a completion that is known to be fair
            others = self.latest.where(self.latest.items != column).with_parts(self.latest.parts)
            pinned.learned.attempt = others.plus(np.array([agent]), np.array([column]))
        if isinstance(answer := decide(pinned, clock, methods).answer, Found):
            with self._exploring:
                self._explore(answer.held)
        elif answer is not None:
            self.refuted[int(has), agent, column] = True

    def _note(self, held: Pairs) -> None:
        self.seen |= [~holdings(held), holdings(held)]

    def _explore(self, held: Pairs) -> None:
        """Walk on, by exchanges that show something new, for as long as there are any."""
        self._note(held)
        self.latest = held
        problem, rng = self.goal.problem, np.random.default_rng(0)
        sure = self.goal.notions <= _SCREENED_EXACTLY and not problem.items_compete
        while self._batch and len(near := plausible(self.goal, self._exchanges(held, rng), self.clock)):
            before = self.seen.sum()
            if sure:
                takers = near.takers.transpose(0, 2, 1)
                self.seen[:, :, problem.free] |= np.array([(~takers).any(axis=0), takers.any(axis=0)])
                held = near[int(rng.integers(len(near)))]
            for other in () if sure else map(near.__getitem__, range(len(near))):
                news = (holdings(other) & ~self.seen[1]).any()
                if news and problem.obeys(other) and self.goal.accepts(Found(other), self.clock, _JUDGING):
                    self._note(held := other)
            if self.seen.sum() == before:
                return

    @property
    def _batch(self) -> int:
        """How many exchanges are screened at once; none where even one is too large."""
        problem = self.goal.problem
        return _NEIGHBOUR_CELLS // max(len(problem.free) * problem.n**2, 1) * problem.has_table

    def _exchanges(self, held: Pairs, rng: np.random.Generator) -> Listing:
        """Each gives somebody an item that she has not been seen with, for nothing or for one of hers."""
        problem = self.goal.problem
        takers, allowed = held.without(problem.frozen).matrix[:, problem.free].T, problem.open[:, problem.free].T
        new = allowed & ~takers & ~(self.seen[1] | self.refuted[1])[:, problem.free].T
        places, givers = np.nonzero(takers)
        slots, receivers = np.nonzero(new[places])
        sample = np.sort(rng.permutation(len(slots))[: _NEIGHBOUR_CELLS // max(len(takers), 1)])
        slots, receivers = slots[sample], receivers[sample]
        returnable = takers[:, receivers].T & (allowed & ~takers)[:, givers[slots]].T
        moves, returned = np.nonzero(np.hstack([returnable, np.ones((len(slots), 1), bool)]))
        chosen = rng.permutation(len(moves))[: self._batch]
        moves, returned, each = moves[chosen], returned[chosen], np.arange(len(chosen))
        stack = np.repeat(np.pad(takers, ((0, 1), (0, 0)))[None], len(chosen), axis=0)
        giver, receiver, given = givers[slots[moves]], receivers[moves], places[slots[moves]]
        stack[each, given, giver] = stack[each, returned, receiver] = False
        stack[each, given, receiver] = stack[each, returned, giver] = True
        listed = Listing(problem, stack[:, :-1])
        return listed if held.parts is None else replace(listed, parts=np.repeat(held.parts[None], len(chosen), axis=0))
