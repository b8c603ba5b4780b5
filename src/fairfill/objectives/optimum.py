"""Improve an accepted completion until it is proved best or time runs out."""

from contextlib import suppress
from typing import Any

from fairfill.base import Clock, GaveUp, OutOfTime
from fairfill.methods import Found, Goal
from fairfill.methods.exact import exhaustive
from fairfill.methods.exact.integer_program import Search
from fairfill.model import Pairs
from fairfill.objectives.choice import default_welfare, welfare_named
from fairfill.objectives.objective import Objective
from fairfill.search import Board, climb, enumeration, repair


class Optimum:
    """Runs on creation. Afterwards `best` is the best accepted completion, and `proved` says that there
    is no better one (or, if `best` is None, none at all)."""

    def __init__(
        self, goal: Goal, objective: Objective, start: Found | None, method: str, clock: Clock, quick: bool = False
    ) -> None:
        self.goal, self.objective, self.clock = goal, objective, clock
        self.best: Found | None = None
        self.method = method
        self.proved = False
        self._key: Any = None
        if start is not None:
            self._offer(start, method)
        with suppress(OutOfTime, GaveUp):
            if goal.problem.tabular:
                self.proved = self._by_listing() or self._by_heuristics()
                self.proved = self.proved or (not quick and (self._by_shortcut() or self._by_program()))

    def _beats(self, key: Any) -> bool:
        return key is not None and (self._key is None or self._key < key)

    def _offer(self, found: Found, method: str) -> None:
        if self._beats(key := self.objective.key(found.held)):
            self.best, self._key, self.method = found, key, method

    def _by_listing(self) -> bool:
        goal = self.goal
        self.clock.stage("enumeration")
        everything = enumeration.everything(goal.problem)
        if everything is None or (goal.anchor is not None and goal.anchor.quota != goal.problem.quota):
            return False
        candidates = exhaustive.plausible(goal, everything, self.clock)
        if found := exhaustive.first_accepted(
            goal, candidates, self.objective.ranking(candidates, self.clock), self.clock
        ):
            self._offer(found, "enumeration")
        self.method = "enumeration"
        return True

    def _by_heuristics(self) -> bool:
        starts = [] if self.best is None else [self.best.held]
        if not self.goal.problem.basic:
            return False
        for held, unbeatable, method in self.objective.proposals(self.clock):
            if self.goal.accepts(found := Found(held), self.clock):
                self._offer(found, method)
            if unbeatable and self.best is not None and not self._beats(self.objective.key(held)):
                return True
            starts.insert(0, held)
        for held in starts:
            self._polish(held)
        return False

    def _polish(self, start: Pairs) -> None:
        goal = self.goal
        self.clock.stage("local search")
        board = Board(goal.target(self.clock), goal.lessons.open, start)
        repair(board, 200, self.clock)
        climb(board, self.objective.gain, 5000, self.clock.part(0.5), self.objective.batch)
        found = Found(board.pairs())
        if self._beats(self.objective.key(found.held)) and goal.accepts(found, self.clock):
            self._offer(found, "local search")

    def _by_shortcut(self) -> bool:
        for found, proved in self.objective.shortcut(self.goal, self.best, self.clock) if self.best else ():
            self._offer(found, "branch and bound")
            if proved:
                return True
        return False

    def _by_program(self) -> bool:
        for stage in self.objective.stages():
            patience, claim = 1.0, None
            while True:
                self.clock.stage("CP-SAT")
                self.goal.lessons.attempt = held = None if self.best is None else self.best.held
                search = Search(self.goal, self.clock)
                exact = stage(search.program, held)
                search.program.said_infeasible = claim
                if (found := search.run(patience)) is None:
                    break
                self._offer(found, "CP-SAT")
                self.objective.visited.append(found.held)
                claim = search.program.optimum_claim if exact else None
                patience *= 1.5
        return True


def polished(goal: Goal, found: Found, clock: Clock) -> Found:
    """A remedy fixes one thing and leaves the rest open, so quick methods pick a good completion among its equals."""
    objective = welfare_named(default_welfare(goal.problem), goal.problem)
    return Optimum(goal, objective, found, "", clock, quick=True).best or found
