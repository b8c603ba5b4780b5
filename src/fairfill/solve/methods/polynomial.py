"""The paper's algorithms as methods, and two known ones for chores and weights."""

import heapq
from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Kind, Pairs
from fairfill.model.rules import Weights
from fairfill.notions import EF1, EFM, FEF1, MAXIMIN, MMS, PARETO, PO, PROP, PROP1
from fairfill.notions.case import Certificate
from fairfill.notions.maximin import Maximin
from fairfill.notions.proportional import Proportional
from fairfill.solve.methods.answers import Answer, Conflict, Found, Need, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import NO_CHORES, method
from fairfill.solve.paper import additive, binary, lexicographic
from fairfill.solve.paper.binary import Shortage
from fairfill.solve.paper.picking import extend_sequence
from fairfill.solve.steps.fill import fill
from fairfill.solve.steps.turns import take_turns

_IN_THE_PAPER: dict[str, Any] = {"rules": (), "weakened": False, "dense": False}


@method("any completion", notions=(), rules=None, dense=False)
def anything(goal: Goal, clock: Clock) -> Answer:
    return _filled(goal, goal.problem.frozen)


def _filled(goal: Goal, partial: Pairs | None) -> Found | None:
    """The paper's procedures leave items over, which go to those who want them."""
    return None if partial is None else Found(fill(goal.problem, partial))


@method("binary direct construction", notions=(MMS, *PARETO), kinds=[Kind.APPROVALS], **_IN_THE_PAPER)
def binary_direct(goal: Goal, clock: Clock) -> Answer:
    approvals, shares = goal.problem.approvals, goal.share_floors(clock, safe=True)
    if not approvals or shares is None:
        return None
    return _filled(goal, binary.maximin_directly(goal.problem, approvals, shares))


@method("binary flow", notions=(*MAXIMIN, PROP, PROP1, *PARETO), kinds=[Kind.APPROVALS], rules=(), dense=False)
def binary_flow(goal: Goal, clock: Clock) -> Answer:
    """Each agent's quota is her threshold, rounded up, less her approved frozen items."""
    problem, approvals = goal.problem, goal.problem.approvals
    assert approvals
    quotas = np.zeros((len(goal.conditions) + 1, problem.n), np.int64)
    for quota, condition in zip(quotas, goal.conditions, strict=False):
        if isinstance(notion := condition.notion, Maximin):
            quota[:] = notion.owed(condition, goal.case(clock)) - problem.base
        elif isinstance(notion, Proportional):
            quota[:] = notion.owed(condition, approvals.liked.sizes, problem.weights) - notion.plus_one - problem.base
        quota *= condition.mask(problem.n)
    wants = quotas.max(axis=0)
    if isinstance(met := binary.meet_quotas(problem, approvals, wants), Pairs):
        return _filled(goal, met)
    needs = [Need(i, i, int(wants[i]), goal.conditions[quotas[:, i].argmax()]) for i in met.agents.tolist()]
    return Refuted(Conflict(needs, met.items, wants[met.agents].tolist()))


@method("lexicographic Prop1", notions=[PROP1], kinds=[Kind.RANKINGS], **_IN_THE_PAPER)
def lexicographic_prop1(goal: Goal, clock: Clock) -> Answer:
    """Proposition 2: one's favourite outweighs all the rest, so every allocation is Prop1."""
    return _filled(goal, goal.problem.frozen)


@method("picking sequence", notions=(PROP1, *PARETO), kinds=[Kind.RANKINGS], **_IN_THE_PAPER)
def by_picking(goal: Goal, clock: Clock) -> Answer:
    return picked_on(goal, goal.problem.frozen.owner, clock)


def picked_on(goal: Goal, owner: Array, clock: Clock) -> Found | None:
    """For rankings: an efficient completion of `owner`, if there is one."""
    problem = goal.problem
    assert problem.rankings
    extended = extend_sequence(problem.rankings, owner, (problem.spare > 0) | (PO in goal.notions), clock)
    return extended and Found(extended[0], Certificate(sequence=extended[1]))


@method("lexicographic matching", notions=(PROP1, *MAXIMIN), kinds=[Kind.RANKINGS], **_IN_THE_PAPER)
def lexicographic_matching(goal: Goal, clock: Clock) -> Answer:
    problem, floors = goal.problem, goal.share_floors(clock, safe=True)
    if floors is None or not problem.rankings or goal.shares.problem is not problem:  # Lemma 3 needs its own shares
        return None
    lacking = floors - problem.base
    met = lexicographic.maximin_by_matching(problem, problem.rankings, lacking, clock)
    if not isinstance(met, Shortage):
        return _filled(goal, met) or Refuted()
    claim = next(condition for condition in goal.conditions if condition.notion in MAXIMIN)
    needs = [Need(i, i, int(lacking[i]), claim) for i in met.agents.tolist()]
    return Refuted(Conflict(needs, met.items, [1] * len(needs)))


@method("two identical agents", notions=(EF1, PROP1, *PARETO), kinds=NO_CHORES, rules=(), weakened=False)
def two_identical(goal: Goal, clock: Clock) -> Answer:
    """For them every allocation is Pareto optimal."""
    problem = goal.problem
    if problem.n != 2 or goal.notions.issubset(PARETO) or not np.array_equal(*problem.values):
        return None
    return _filled(goal, additive.two_identical(problem, EF1 in goal.notions)) or Refuted()


@method("round robin", notions=(EF1, EFM, FEF1, PROP1), kinds=NO_CHORES, **_IN_THE_PAPER)
def round_robin(goal: Goal, clock: Clock) -> Answer:
    return _filled(goal, additive.round_robin(goal.problem, clock))


@method("double round robin", notions=(EF1, EFM, PROP1), kinds=[Kind.CHORES], **_IN_THE_PAPER)
def double_round_robin(goal: Goal, clock: Clock) -> Answer:
    """EF1 for goods mixed with chores when nothing is frozen (Aziz, Caragiannis, Igarashi and Walsh).

    What nobody likes is dealt in one order, padded so that all take equally many; the rest is
    dealt in the reverse order, and an agent passes rather than take a chore. Cost: a sort.
    """
    problem = goal.problem
    if len(problem.frozen):
        return None
    n, liked = problem.n, np.asarray((problem.values > 0).any(axis=0))
    orders, owner = [problem.preferences.best_first(i) for i in range(n)], np.full(problem.m, -1)
    blanks = -int((~liked).sum()) % n  # the first few agents draw a blank, which is as good as any chore
    take_turns([row[~liked[row]] for row in orders], owner, [*range(blanks, n), *range(blanks)], clock)
    take_turns([row[problem.values[i, row] > 0] for i, row in enumerate(orders)], owner, range(n)[::-1], clock)
    return Found(Pairs.from_owner(n, owner))


@method("weighted picking", notions=(EF1, EFM, FEF1), kinds=NO_CHORES, rules=[Weights], weakened=False, dense=False)
def weighted_picking(goal: Goal, clock: Clock) -> Answer:
    """Weighted EF1 for goods when nothing is frozen (Chakraborty, Igarashi, Suksompong and Zick).

    Whoever has had the fewest picks for her weight picks next. Cost: a sort.
    """
    problem = goal.problem
    if len(problem.frozen):
        return None
    orders = [iter(problem.preferences.best_first(i).tolist()) for i in range(problem.n)]
    owner, queue = [-1] * problem.m, [(Fraction(0), i) for i in range(problem.n)]
    while queue:
        clock.check()
        picks, agent = heapq.heappop(queue)
        if (item := next((g for g in orders[agent] if owner[g] < 0), None)) is not None:
            owner[item] = agent
            heapq.heappush(queue, (picks + Fraction(1, int(problem.weights[agent])), agent))
    return _filled(goal, Pairs.from_owner(problem.n, np.array(owner, np.int64)))
