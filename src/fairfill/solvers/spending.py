"""EF1 with efficiency by evening out spending (Barman, Krishnamurthy and Vaish; Garg and Murhekar)."""

from __future__ import annotations

import numpy as np

from fairfill.base.clock import Clock
from fairfill.base.exact import Array
from fairfill.solvers.goal import Answer, Found, Goal
from fairfill.solvers.lexicographic import ranked

_TIE = 1e-9


def by_spending(goal: Goal, clock: Clock) -> Answer:
    """Items have prices, and everyone holds only her best buys, which is efficient. The least spender
    gets an item passed along a chain of best buys from someone richer; if there is none, prices rise in
    her part of the market. With nothing frozen or forbidden this ends in EF1, in pseudo-polynomial time.
    Unlike `market`, it copes with many ties. Cost: O(nm) a step.
    """
    problem = goal.problem
    if not goal.efficient or not problem.tabular or not problem.goods or ranked(goal) or problem.approvals:
        return None
    if problem.crowded or problem.spare.max(initial=0) != 1 or ("po" in goal.notions and len(problem.frozen)):
        return None
    values = (problem.rough * goal.open)[:, problem.free]
    wanted = values.max(axis=0) > 0
    if not wanted.any():
        return None
    owner = goal.open[:, problem.free].argmax(axis=0)
    steps = min(40 * len(problem.free), 2 * 10**9 // values.size)
    owner[wanted] = _balance(values[:, wanted], (problem.rough * problem.frozen.matrix).sum(axis=1), steps, clock)
    goal.attempt = problem.frozen.plus(owner, problem.free)
    return found if goal.accepts(found := Found(goal.attempt), clock) else None


def _balance(values: Array, base: Array, steps: int, clock: Clock) -> Array:
    n, m = values.shape
    active, prices = np.asarray(values.max(axis=1) > 0), values.max(axis=0)
    rate = np.where(active, (values / prices).max(axis=1), 1)  # value for money of each agent's best buys
    best_buys = values >= prices * rate[:, None] * (1 - _TIE)
    owner = np.where(values == prices, np.random.default_rng(0).random((n, m)), -1).argmax(axis=0)
    for _ in range(steps):
        clock.check()
        spent, dearest = base / rate + np.bincount(owner, prices, n), np.zeros(n)
        np.maximum.at(dearest, owner, prices)
        if not active.any() or (least := spent[active].min()) * (1 + _TIE) >= (spent - dearest).max():
            break
        reached = frontier = active & (spent <= least * (1 + _TIE))
        while frontier.any():
            offered = best_buys[frontier].any(axis=0) & ~reached[owner]
            spare = np.where(offered, spent[owner] - prices, 0)
            if spare.max() > least * (1 + _TIE):
                item = spare.argmax()
                owner[item] = np.where(frontier & best_buys[:, item], spent, np.inf).argmin()
                break
            frontier = np.bincount(owner[offered], minlength=n) > 0
            reached = reached | frontier
        else:
            inside, others = reached[owner], spent[active & ~reached]
            outside = (values[reached] / rate[reached, None]).max(axis=0)[~inside] / prices[~inside]
            pull = max(outside.max(initial=0), least / others.min() if len(others) else 0)
            if not pull:
                active &= ~reached  # they want nothing that anyone else has
                continue
            prices, rate = np.where(inside, prices / pull, prices), np.where(reached, rate * pull, rate)
            best_buys[:, inside] &= reached[:, None]
            best_buys[reached] = values[reached] >= prices * rate[reached, None] * (1 - _TIE)
    return np.asarray(owner)
