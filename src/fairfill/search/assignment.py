"""The integer program whose solutions are a problem's completions."""

from __future__ import annotations

import numpy as np

from fairfill.base.clock import Clock
from fairfill.base.exact import Array
from fairfill.engines.program import Program, Sum
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem


class Assignment(Program):
    """`takes[i, g]` is the Boolean for "i is given a free copy of g", or -1 where that is ruled out."""

    def __init__(self, problem: Problem, allowed: Array, clock: Clock, least: int | None = None) -> None:
        """`least`, if given, accepts allocations of that many copies as well as full ones."""
        super().__init__(clock)
        self.problem, self.allowed = problem, allowed
        self.takes = np.full(allowed.shape, -1)
        self.takes[allowed] = self.booleans(int(allowed.sum()))
        self.terms: dict[tuple[str, int], Sum] = {}  # built once, used by many constraints
        for item in problem.free:
            spare = int(problem.spare[item])
            self.between(Sum.of(self.takes[allowed[:, item], item]), 0 if problem.crowded else spare, spare)
        if problem.crowded:
            for agent in range(problem.n):
                self.between(Sum.of(self.takes[agent, allowed[agent]]), 0, problem.room[agent])
            handed_out = Sum.of(self.takes[allowed]) + len(problem.frozen)
            self.between(handed_out, problem.quota if least is None else least, problem.quota)

    def worth(self, row: Array, holder: int) -> Sum:
        """The holder's bundle under the values in `row`."""
        items = np.flatnonzero(self.allowed[holder] & (row != 0))
        fixed = int(row[self.problem.frozen.bundle(holder)].sum())
        return Sum(self.takes[holder, items].tolist(), row[items].tolist(), fixed)

    def own(self, agent: int) -> Sum:
        if ("own", agent) not in self.terms:
            self.terms["own", agent] = self.name(self.worth(self.problem.values[agent], agent))
        return self.terms["own", agent]

    def suggest(self, held: Pairs) -> None:
        self.hint(self.takes[self.allowed].tolist(), held.matrix[self.allowed].astype(int).tolist())

    def forbid(self, having: Pairs, lacking: Pairs) -> None:
        """Rule out completions that have all of one set of pairs and none of the other."""
        frozen = self.problem.frozen
        having = having.without(frozen)
        if self.allowed[having.agents, having.items].all() and not lacking.among(frozen).any():
            escapes = self.takes[lacking.agents, lacking.items]
            self.clause([*~self.takes[having.agents, having.items], *escapes[escapes >= 0]])

    def read(self, solution: Array) -> Pairs:
        agents, items = np.nonzero(self.allowed)
        chosen = solution[self.takes[agents, items]] > 0
        return self.problem.frozen.plus(agents[chosen], items[chosen])
