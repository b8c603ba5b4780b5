"""The paper's algorithms for additive values (Section 5), and their kin for chores and weights."""

from __future__ import annotations

import heapq
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter

import numpy as np

from fairfill.base.clock import Clock
from fairfill.criteria import fairness
from fairfill.model.pairs import Pairs
from fairfill.model.requirement import PARETO, Condition
from fairfill.search.fill import fill
from fairfill.search.turns import take_turns
from fairfill.solvers.goal import Answer, Found, Goal, Refuted


def _just_ef1(goal: Goal) -> bool:
    """EF1, or Prop1, which follows from it."""
    return bool(goal.conditions) and goal.only("ef1", "prop1")


def round_robin(goal: Goal, clock: Clock) -> Answer:
    """EF1 when the frozen items are EF1 with no envy cycle (Proposition 5).

    Everyone picks before those she envies, so no pair has envy from both phases. Cost: a sort.
    """
    problem = goal.problem
    if not problem.plain or not _just_ef1(goal):
        return None
    envied_by: dict[int, list[int]] = {j: [] for j in range(problem.n)}
    for views in problem.view_blocks(problem.frozen, clock):
        if (fairness.envy(Condition("ef1"), views, problem.weights) > 0).any():
            return None
        envious = views.worth > views.own[:, None]
        for column in np.flatnonzero(envious.any(axis=0)):
            envied_by[views.holders[column]] += views.viewers[envious[:, column]].tolist()
    try:
        order = list(TopologicalSorter(envied_by).static_order())
    except CycleError:
        return None
    owner = problem.frozen.owner.copy()
    take_turns([problem.preferences.wish_list(i) for i in range(problem.n)], owner, order, clock)
    return Found(fill(problem, Pairs.from_owner(problem.n, owner)))


def two_identical(goal: Goal, clock: Clock) -> Answer:
    """EF1 or Prop1 for two agents with the same values (Theorem 8), for whom everything is PO.

    The poorer agent takes the best free goods until she is content, and round robin deals the
    rest, poorer agent first. If all the free goods do not content her, nothing does. Cost: a sort.
    """
    problem = goal.problem
    if problem.n != 2 or not problem.plain or not problem.tabular or not goal.only("ef1", "prop1", *PARETO):
        return None
    if not goal.notions & {"ef1", "prop1"} or not np.array_equal(*problem.values):
        return None
    row, poor = problem.values[0], int(problem.base.argmin())
    free = problem.free[np.argsort(-row[problem.free], kind="stable")]
    gathered = problem.base[poor] + np.concatenate([[0], row[free].cumsum()])
    rich, best = problem.base[1 - poor], row[problem.frozen.bundle(1 - poor)].max(initial=0)
    content = np.flatnonzero(gathered + best * (1 if "ef1" in goal.notions else 2) >= rich)
    if not len(content):
        return Refuted()
    owner, first = problem.frozen.owner.copy(), poor if gathered[content[0]] <= rich else 1 - poor
    owner[free[: content[0]]] = poor
    owner[free[content[0] :: 2]], owner[free[content[0] + 1 :: 2]] = first, 1 - first
    return Found(Pairs.from_owner(2, owner))


def double_round_robin(goal: Goal, clock: Clock) -> Answer:
    """EF1 for goods mixed with chores when nothing is frozen (Aziz, Caragiannis, Igarashi and Walsh).

    What nobody likes is dealt in one order, padded so that all take equally many; the rest is
    dealt in the reverse order, and an agent passes rather than take a chore. Cost: a sort.
    """
    problem = goal.problem
    if problem.goods or len(problem.frozen) or not (problem.unrestricted and problem.equal and _just_ef1(goal)):
        return None
    n, liked = problem.n, np.asarray((problem.values > 0).any(axis=0))
    wishes, owner = [problem.preferences.wish_list(i) for i in range(n)], np.full(problem.m, -1)
    blanks = -int((~liked).sum()) % n  # the first few agents draw a blank, which is as good as any chore
    take_turns([row[~liked[row]] for row in wishes], owner, [*range(blanks, n), *range(blanks)], clock)
    take_turns([row[problem.values[i, row] > 0] for i, row in enumerate(wishes)], owner, range(n)[::-1], clock)
    return Found(Pairs.from_owner(n, owner))


def weighted_picking(goal: Goal, clock: Clock) -> Answer:
    """Weighted EF1 for goods when nothing is frozen (Chakraborty, Igarashi, Suksompong and Zick).

    Whoever has had the fewest picks for her weight picks next. Cost: a sort.
    """
    problem = goal.problem
    if len(problem.frozen) or not (problem.unrestricted and problem.goods and goal.conditions and goal.only("ef1")):
        return None
    wishes = [iter(problem.preferences.wish_list(i).tolist()) for i in range(problem.n)]
    owner, queue = [-1] * problem.m, [(Fraction(0), i) for i in range(problem.n)]
    while queue:
        clock.check()
        picks, agent = heapq.heappop(queue)
        if (item := next((g for g in wishes[agent] if owner[g] < 0), None)) is not None:
            owner[item] = agent
            heapq.heappush(queue, (picks + Fraction(1, int(problem.weights[agent])), agent))
    return Found(fill(problem, Pairs.from_owner(problem.n, np.array(owner, np.int64))))
