"""EF1 with efficiency for rankings, decided on just the goods that can come before somebody's best."""

from typing import Any, NamedTuple

import numpy as np

from fairfill.base import Array, Clock
from fairfill.base.engines import Program
from fairfill.model import Kind, Rankings
from fairfill.notions import EF1, PO, Condition
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Answer, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.methods.polynomial import picked_on
from fairfill.solve.paper.picking import picking_sequence

# The search takes some hundred conflicts, so preparing for it would cost more than it saves.
_SETTINGS: dict[str, Any] = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 0,
}


class Shortlist(NamedTuple):
    """The goods that may come before an agent's best, and whether EF1 needs her to have one of them."""

    goods: list[int]
    needed: bool


@method("first picks", notions=None, rules=(), kinds=[Kind.RANKINGS], dense=False)
def by_first_picks(goal: Goal, clock: Clock) -> Answer:
    """EF1 concerns only the goods that someone ranks above her own best, all within her first n places.
    Any division of those that has a picking sequence extends to a Pareto optimal completion (Lemma 2), and
    the goods added cannot cause envy. So CP-SAT divides just those, and learns each cycle that stops the
    picking. Other conditions are left to the judge. Cost: O(nc**2) clauses for c such goods.
    """
    problem, rankings = goal.problem, goal.problem.rankings
    if not rankings or not goal.efficient or goal.anchor is not None or Condition(EF1) not in goal.conditions:
        return None
    owner, with_frozen = problem.frozen.owner, PO in goal.notions
    shortlists = [_shortlist(rankings, owner, i) for i in range(problem.n)]
    contested = np.array(sorted({g for goods, _ in shortlists for g in goods if owner[g] < 0}), np.int64)
    if (
        problem.n * len(contested) ** 2 > tuning.FirstPicks.MOST_CELLS
        or problem.m * len(contested) > tuning.FirstPicks.MOST_CELLS
    ):
        return None
    if (waits := _waits(rankings, owner, contested, with_frozen, clock)) is None:
        return None
    program = FirstPicks(owner, contested, waits, clock)
    program.forbid_envy(shortlists)
    if (holders := program.run()) is None:
        return Refuted()
    owner = owner.copy()
    owner[contested] = holders
    return picked_on(goal, owner, clock)


def _shortlist(rankings: Rankings, owner: Array, agent: int) -> Shortlist:
    top, seen = rankings.order[agent, : rankings.n].tolist(), set[int]()
    for place, item in enumerate(top):
        if owner[item] == agent or owner[item] in seen:
            return Shortlist(top[:place], bool(owner[item] != agent))
        if owner[item] >= 0:
            seen.add(owner[item])
    return Shortlist(top, len(top) == rankings.n)


def _waits(rankings: Rankings, owner: Array, contested: Array, with_frozen: bool, clock: Clock) -> Array | None:
    """[i, g, h]: before i can pick contested good g, h must be gone, for her sake or for a frozen good's.

    None if the frozen goods themselves have no picking sequence.
    """
    needs = np.zeros((rankings.m, len(contested)), bool)  # what must be gone once this good is
    needs[contested, np.arange(len(contested))] = True
    if with_frozen:
        picked, cycle = picking_sequence(rankings, owner, clock)
        if len(cycle):
            return None
        reached, so_far = np.zeros(rankings.n, np.int64), np.zeros((rankings.n, len(contested)), bool)
        for item, agent in zip(picked.tolist(), owner[picked].tolist(), strict=True):
            clock.check()
            so_far[agent] |= needs[rankings.order[agent, reached[agent] : rankings.place[agent, item]]].any(axis=0)
            needs[item], reached[agent] = so_far[agent], rankings.place[agent, item]
    waits = np.empty((rankings.n, len(contested), len(contested)), bool)
    for agent, place in enumerate(rankings.place):
        clock.check()
        first = np.where(needs, place[:, None], rankings.m).min(axis=0)
        waits[agent] = first < place[contested, None]
    return waits


class FirstPicks(Program):
    """`takes[i, k]` says that i gets the k-th contested good, and `before[h, k]` that the h-th is picked earlier."""

    def __init__(self, owner: Array, contested: Array, waits: Array, clock: Clock) -> None:
        super().__init__(clock)
        self.owner, self.waits, self.count = owner, waits, len(contested)
        self.column = {item: k for k, item in enumerate(contested.tolist())}
        self.allowed = ~waits.diagonal(axis1=1, axis2=2)
        self.takes = np.zeros(self.allowed.shape, np.int64)
        self.takes[self.allowed] = self.booleans(int(self.allowed.sum()))
        self.before, upper = np.zeros((self.count, self.count), np.int64), np.triu_indices(self.count, 1)
        self.before[upper] = self.booleans(len(upper[0]))
        self.before.T[upper] = ~self.before[upper]
        for k in range(self.count):
            clock.check()
            self.at_most_one(self.takes[self.allowed[:, k], k].tolist())
            for i in np.flatnonzero(self.allowed[:, k]):
                self.imply(int(self.takes[i, k]), self.before[waits[i, k], k].tolist())

    def _holders(self, item: int) -> dict[int, list[int]]:
        """Who may hold the good, each with the literals that say she does not."""
        if item not in self.column:
            return {int(self.owner[item]): []}
        k = self.column[item]
        return {i: [~int(self.takes[i, k])] for i in np.flatnonzero(self.allowed[:, k]).tolist()}

    def forbid_envy(self, shortlists: list[Shortlist]) -> None:
        """The goods that an agent misses before her best are all given out, and no two of them to one holder."""
        holders = {item: self._holders(item) for item in {g for goods, _ in shortlists for g in goods}}
        apart: dict[tuple[int, int], int] = {}
        given = {item: self.boolean() for item in self.column}
        for item, literal in given.items():
            self.clause([~literal, *(~lacks for (lacks,) in holders[item].values())])
        for i, (goods, needed) in enumerate(shortlists):
            self.clock.check()
            self.clause([missed := self.boolean()])
            for place, item in enumerate(goods):
                if i in holders[item]:
                    so_far, missed = missed, self.boolean()
                    self.clause([~so_far, int(self.takes[i, self.column[item]]), missed])
                split = [given[item]] if item in given else []
                for better in goods[:place]:
                    if (pair := (min(item, better), max(item, better))) not in apart:
                        apart[pair] = self.boolean()
                    split.append(apart[pair])
                self.imply(missed, split)
            if needed:
                self.clause([~missed])
        for (g, h), literal in apart.items():
            self.clock.check()
            for j in holders[g].keys() & holders[h].keys():
                self.clause([~literal, *holders[g][j], *holders[h][j]])

    def run(self) -> Array | None:
        """The holder of each contested good, or -1. `before` is made transitive only where picking gets stuck."""
        while (solution := self.solve(**_SETTINGS)) is not None:
            agents, goods = np.nonzero(self.allowed & (solution[self.takes] > 0))
            holders, waiting = np.full(self.count, -1), np.zeros((self.count, self.count), bool)
            holders[goods], waiting[goods] = agents, self.waits[agents, goods]
            if not len(stuck := np.flatnonzero(_reachable(waiting, self.clock).diagonal())):
                return holders
            self._forbid_triangles(self.before[np.ix_(stuck, stuck)], solution)
        return None

    def _forbid_triangles(self, before: Array, solution: Array) -> None:
        """Every two goods are ordered, so where there is a cycle there is one of three."""
        holds = (solution[np.maximum(before, ~before)] > 0) == (before >= 0)
        np.fill_diagonal(holds, False)
        for g in range(len(before)):
            self.clock.check()
            for h, k in np.argwhere(holds[g, g:, None] & holds[g:, g:] & holds[g:, g]) + g:
                self.clause([before[h, g], before[k, h], before[g, k]])


def _reachable(edges: Array, clock: Clock) -> Array:
    """[a, b]: a path of one or more edges leads from a to b. Floats make the repeated squaring fast."""
    reach = edges.astype(np.float32)
    for _ in range(len(edges).bit_length()):
        clock.check()
        reach = np.minimum(reach + reach @ reach, 1)
    return np.asarray(reach > 0)
