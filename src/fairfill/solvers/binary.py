"""The paper's algorithms for approvals (Section 3)."""

from __future__ import annotations

import numpy as np

from fairfill.base.clock import Clock
from fairfill.base.exact import Array
from fairfill.criteria import fairness
from fairfill.engines import flow
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Approvals
from fairfill.model.requirement import MAXIMIN, PARETO, PROPORTIONAL
from fairfill.search.fill import fill
from fairfill.solvers.goal import Answer, Found, Goal, Refuted
from fairfill.solvers.needs import Conflict, Need


def _approvals(goal: Goal) -> Approvals | None:
    return goal.problem.approvals if goal.problem.plain else None


def direct(goal: Goal, clock: Clock) -> Answer:
    """MMS+PO when the frozen items are Pareto optimal (Proposition 1).

    In order of rising share, each agent takes as many approved free items as she lacks; the
    proof shows that enough are always left. Cost: linear in the approvals.
    """
    problem, approvals = goal.problem, _approvals(goal)
    if not approvals or "mms" not in goal.notions or not goal.only("mms", *PARETO):
        return None
    if problem.base.sum() < (approvals.liked.counts[problem.frozen.items] > 0).sum():
        return None
    shares, owner = np.array(goal.shares.book("mms", clock).lower), problem.frozen.owner.copy()
    for agent in np.argsort(shares, kind="stable"):
        if (lacking := shares[agent] - problem.base[agent]) > 0:
            liked = approvals.wish_list(agent)
            owner[liked[owner[liked] < 0][:lacking]] = agent
    return Found(fill(problem, Pairs.from_owner(problem.n, owner)))


def by_flow(goal: Goal, clock: Clock) -> Answer:
    """MMS and Prop1, with or without PO, as one maximum flow (Theorem 2 and Corollary 2).

    Each agent's quota is her threshold, rounded up, less her approved frozen items. A minimum cut
    names a group that wants more items than it approves. Items left over go to approvers.
    """
    problem, approvals = goal.problem, _approvals(goal)
    fair = [condition for condition in goal.conditions if condition.notion not in PARETO]
    if not approvals or any(condition.notion not in MAXIMIN + PROPORTIONAL for condition in fair):
        return None
    quotas = np.zeros((len(fair) + 1, problem.n), np.int64)
    for quota, condition in zip(quotas, fair, strict=False):
        if condition.notion in MAXIMIN:
            owed = fairness.maximin_floor(condition, goal.shares.book(condition.notion, clock).lower)
        else:
            owed = fairness.proportional_floor(condition, approvals.liked.sizes, problem.weights)
        quota[:] = (owed - (condition.notion == "prop1") - problem.base) * condition.mask(problem.n)
    wants, liked = quotas.max(axis=0), approvals.liked
    arcs = liked.where((wants[liked.agents] > 0) & (problem.spare[liked.items] > 0))
    used, starved = _match(arcs, wants, problem.spare)
    if not len(starved):
        return Found(fill(problem, problem.frozen.plus(used.agents, used.items)))
    needs = [Need(i, i, int(wants[i]), fair[int(quotas[:, i].argmax())]) for i in starved.tolist()]
    useful = np.unique(arcs.items[np.isin(arcs.agents, starved)])
    return Refuted(Conflict(needs, items=useful, counts=wants[starved].tolist()))


def _match(arcs: Pairs, wants: Array, supply: Array) -> tuple[Pairs, Array]:
    """A few arcs for each agent are nearly always enough, so the flow on those goes first."""
    if not wants.any():
        return arcs, np.zeros(0, np.int64)
    if len(arcs) > 10_000:
        stride = np.maximum(arcs.sizes // (4 * wants + 8), 1)
        few = arcs.where(np.arange(len(arcs)) % stride[arcs.agents] == 0)
        used, starved = flow.match(few.agents, few.items, wants, supply)
        if not len(starved):
            return few.where(used), starved
    used, starved = flow.match(arcs.agents, arcs.items, wants, supply)
    return arcs.where(used), starved
