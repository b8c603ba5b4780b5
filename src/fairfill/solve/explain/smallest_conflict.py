"""Shrink a proof of impossibility to the fewest claims that still conflict."""

import itertools
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fairfill.base import CUT_SHORT, Clock, GaveUp, thresholds
from fairfill.notions import PARETO, Condition
from fairfill.solve.methods import Goal, Refuted, decide, portfolio
from fairfill.solve.methods.answers import Conflict
from fairfill.solve.methods.needs import own_needs
from fairfill.solve.methods.refute.shortage import floors
from fairfill.solve.steps import enumeration
from fairfill.space.assignment import Assignment


class SmallestConflict:
    """`conditions`, for just the claims of `group`, cannot hold together, as `proof` shows.

    `minimal` says that dropping any condition or agent was seen to end the conflict.
    """

    def __init__(self, goal: Goal, proof: Refuted, clock: Clock) -> None:
        self._goal, self._clock = goal, clock.limited(1)
        self.proof, self.conditions, self.group = proof, goal.conditions, tuple(range(goal.problem.n))
        self.minimal = True
        if proof.trade is None:
            try:
                self._shrink()
            except CUT_SHORT:
                self.minimal = False

    def _shrink(self) -> None:
        if self.proof.conflict is None and isinstance(
            simpler := decide(self._goal, self._clock, (floors,)).answer, Refuted
        ):
            self.proof = simpler
        if conflict := self.proof.conflict:
            self.group = tuple(sorted({need.viewer for need in conflict.needs}))
            if conflict.shown and self._goal.problem.n > thresholds.SMALL_GROUP:
                return
        for condition in reversed(self.conditions if len(self.conditions) > 1 else ()):
            self._try(tuple(other for other in self.conditions if other != condition), self.group)
        if self._goal.problem.n <= thresholds.SMALL_GROUP:
            everyone = range(self._goal.problem.n)
            smaller = (g for size in range(1, len(self.group)) for g in itertools.combinations(everyone, size))
            any(self._try(self.conditions, group) for group in smaller)
        else:
            self._halve()
        if self.proof.conflict is None and self.proof.trade is None:
            with suppress(GaveUp):
                self._look_for_floors()

    def _halve(self) -> None:
        """Drop blocks of agents, ever smaller, while the rest still conflict."""
        size = len(self.group)
        while size > 1:
            size = (size + 1) // 2
            for block in [self.group[k : k + size] for k in range(0, len(self.group), size)]:
                if rest := tuple(agent for agent in self.group if agent not in block):
                    self._try(self.conditions, rest)

    def _narrowed(self, conditions: tuple[Condition, ...], group: tuple[int, ...]) -> Goal:
        agents = None if len(group) == self._goal.problem.n else group
        return self._goal.asking(tuple(c if c.notion in PARETO else replace(c, agents=agents) for c in conditions))

    def _try(self, conditions: tuple[Condition, ...], group: tuple[int, ...]) -> bool:
        answer = decide(self._narrowed(conditions, group), self._clock, portfolio.DIRECT).answer
        self._clock.check()
        self.minimal &= answer is not None
        if isinstance(answer, Refuted):
            shown = self.proof.conflict is not None and group == self.group and answer.conflict is None
            if not shown:  # never swap a proof with numbers for a bare search
                self.proof, self.conditions, self.group = answer, conditions, group
        return isinstance(answer, Refuted)

    def _look_for_floors(self) -> None:
        """The group's floors may already be too much, although no simple count shows it."""
        problem = self._goal.problem
        if not problem.has_table or not (needs := own_needs(self._narrowed(self.conditions, self.group), self._clock)):
            return
        holders = [need.holder for need in needs]
        least = [int(problem.base[need.holder]) + need.amount for need in needs]
        if (everything := enumeration.everything(problem)) is not None:
            possible = bool((everything.utilities[:, holders] >= np.array(least, object)).all(axis=1).any())
        else:
            program = Assignment(problem, problem.open, self._clock)
            for holder, floor in zip(holders, least, strict=True):
                program.require(program.own(holder) - floor)
            possible = program.solve() is not None
        if not possible:
            self.proof = Refuted(Conflict(needs))
