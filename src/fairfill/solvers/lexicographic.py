"""The paper's algorithms for rankings (Section 4 and Appendix B)."""

from __future__ import annotations

import numpy as np

from fairfill.base.clock import Clock
from fairfill.base.exact import Array
from fairfill.criteria import sequence
from fairfill.criteria.pareto import Certificate
from fairfill.engines import flow
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Rankings
from fairfill.model.problem import Problem
from fairfill.model.requirement import MAXIMIN, PARETO
from fairfill.search.fill import fill
from fairfill.search.turns import take_turns
from fairfill.solvers.goal import Answer, Found, Goal, Refuted
from fairfill.solvers.needs import Conflict, Need


def ranked(goal: Goal) -> Rankings | None:
    return goal.problem.rankings if goal.problem.plain else None


def any_completion(goal: Goal, clock: Clock) -> Answer:
    """Prop1 (Proposition 2): one's favourite outweighs all the rest, so every allocation has it."""
    if not ranked(goal) or "prop1" not in goal.notions or not goal.only("prop1"):
        return None
    return Found(fill(goal.problem, goal.problem.frozen))


def by_picking(goal: Goal, clock: Clock) -> Answer:
    """PO and Prop1+PO (Theorems 4 and 10): extend the picking sequence of the frozen goods. Cost: O(nm)."""
    problem, rankings = goal.problem, ranked(goal)
    if not rankings or not goal.efficient or not goal.only("prop1", *PARETO):
        return None
    return extend(problem, rankings, problem.frozen.owner, "po" in goal.notions, clock)


def extend(problem: Problem, rankings: Rankings, owner: Array, with_frozen: bool, clock: Clock) -> Found | None:
    """Lemma 2: a free good goes to the first picker who prefers it to her pick. What nobody picks goes
    round in turns. None if the goods given out so far have no picking sequence."""
    picked, cycle = sequence.pick(rankings, np.where(with_frozen | (problem.spare > 0), owner, -1), clock)
    if len(cycle):
        return None
    owner, reached, turns = owner.copy(), np.zeros(problem.n, np.int64), []
    for item in picked.tolist():
        agent = owner[item]
        passed = rankings.order[agent, reached[agent] : rankings.place[agent, item]]
        reached[agent] += len(passed) + 1
        owner[taken := passed[owner[passed] < 0]] = agent
        turns += [*taken.tolist(), item]
    turns += take_turns([rankings.order[i, reached[i] :] for i in range(problem.n)], owner, range(problem.n), clock)
    return Found(Pairs.from_owner(problem.n, owner), Certificate(sequence=np.array(turns, np.int64)))


def wanted(goal: Goal, rankings: Rankings, clock: Clock) -> dict[int, tuple[Array, Array | None]]:
    """For each agent short of her share: the free goods that each suffice, and her bottom segment of
    free goods if all of it together does (Lemma 3)."""
    problem, floors = goal.problem, goal.share_floors(clock, safe=True)
    options: dict[int, tuple[Array, Array | None]] = {}
    if floors is None:
        return options
    for agent in np.flatnonzero(floors > problem.base).tolist():
        lacking = int(floors[agent]) - int(problem.base[agent])
        free = rankings.order[agent][problem.spare[rankings.order[agent]] > 0]
        low, high = 0, len(free)
        while low < high:
            middle = (low + high) // 2
            enough = int(problem.preferences.row(agent, free[middle : middle + 1])[0]) >= lacking
            low, high = (middle + 1, high) if enough else (low, middle)
        segment = free[low:] if problem.preferences.value(agent, free[low:]) >= lacking else None
        options[agent] = free[:low], segment
    return options


def by_matching(goal: Goal, clock: Clock) -> Answer:
    """MMS (Theorem 5): all who are short get one good each, except perhaps one who gets her bottom segment.

    The others' matching must avoid that segment. Cost: O(nm), and at most n + 1 matchings.
    """
    problem, rankings = goal.problem, ranked(goal)
    if not rankings or not goal.notions & set(MAXIMIN) or not goal.only("prop1", *MAXIMIN):
        return None
    if goal.shares.problem is not problem:  # Lemma 3 is about this problem's own shares
        return None
    options = wanted(goal, rankings, clock)
    for taker in [None, *(agent for agent, (_, segment) in options.items() if segment is not None)]:
        clock.check()
        owner = problem.frozen.owner.copy()
        if taker is not None:
            owner[options[taker][1]] = taker
        singles = {i: goods[owner[goods] < 0][: problem.n] for i, (goods, _) in options.items() if i != taker}
        if singles:
            agents = np.repeat(list(singles), [len(goods) for goods in singles.values()])
            items = np.concatenate(list(singles.values()))
            wants = np.bincount(list(singles), minlength=problem.n)
            used, starved = flow.match(agents, items, wants, problem.spare)
            if len(starved) and taker is None and all(options[i][1] is None for i in starved.tolist()):
                claim = next(condition for condition in goal.conditions if condition.notion in MAXIMIN)
                floors = goal.share_floors(clock, safe=True) - problem.base
                needs = [Need(i, i, int(floors[i]), claim) for i in starved.tolist()]
                return Refuted(Conflict(needs, np.unique(items[np.isin(agents, starved)]), [1] * len(needs)))
            if len(starved):
                continue
            owner[items[used]] = agents[used]
        return Found(fill(problem, Pairs.from_owner(problem.n, owner)))
    return Refuted()
