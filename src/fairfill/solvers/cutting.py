"""Pareto optimality by cuts: propose the fair completion that wastes least, and learn from each trade that beats it."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import numpy as np

from fairfill.base.clock import Clock, GaveUp
from fairfill.criteria import pareto
from fairfill.criteria.pareto import Certificate
from fairfill.model.pairs import Pairs
from fairfill.search.board import Board
from fairfill.search.local import climb, repair, tolls_saved
from fairfill.solvers.goal import Answer, Found, Goal


def sharpen(goal: Goal, held: Pairs, better: Pairs, clock: Clock) -> None:
    """Add cuts that name as few free items as possible.

    Part of a Pareto optimal allocation is Pareto optimal, so a few pairs that are dominated together
    with the frozen items can never all be chosen, and the fewer they are, the more that rules out.
    """
    problem = goal.problem
    if goal.rivals.crowded or problem.copies.max() > 1 or goal.anchor is not None:
        return

    def traded(pairs: Pairs) -> Pairs | None:
        part = problem.frozen.plus(pairs.agents, pairs.items)
        with suppress(GaveUp):
            rival = pareto.dominator(pareto.among_themselves(goal.rivals, part), part, clock.limited(0), Certificate())
            return None if rival is None else pairs.without(rival)
        return None

    def smallest_first(pairs: Pairs) -> list[int]:
        return list(pairs.items[np.argsort(np.abs(problem.rough[:, pairs.items]).sum(axis=0), kind="stable")].tolist())

    chosen = held.without(problem.frozen)
    core: Pairs | None = chosen.without(better)
    for _ in range(3):
        if core is None:
            return
        for item in smallest_first(core) if len(problem.frozen) <= 150 else ():
            if item in core.items and (smaller := traded(core.where(core.items != item))) is not None:
                core = smaller
        goal.cuts.append((core, Pairs.none(problem.n, problem.m)))
        if not len(core):
            return
        chosen = chosen.where(chosen.items != smallest_first(core)[0])
        core = traded(chosen)


def by_least_waste(goal: Goal, clock: Clock) -> Answer:
    """When no prices support a fair completion, one that strays from them in a few large items may still
    be efficient. Local search pays a toll for each stray item, and the toll doubles for those that the
    judge trades away. Cost: a local search and a bounded proof for each try."""
    problem, start = goal.problem, goal.attempt
    if goal.prices is None or start is None or problem.crowded or problem.n * problem.m > 200_000:
        return None
    target = goal.target(clock)
    scores = target.values * (target.units * np.asarray(goal.prices / goal.prices.max(), float))[:, None]
    waste = (scores.max(axis=0) - scores) / (np.abs(scores).mean() or 1)
    tolls = np.pad(5 * waste + (waste > 1e-9) / 5, ((0, 1), (0, 1)))  # the flat part favours few, large strays
    for seed in range(2 if problem.n * len(problem.free) < 1000 else 12):
        board = Board(target, goal.open, start)
        if not repair(board, goal.worth(1000), clock, tolls=tolls, seed=seed):
            return None
        climb(board, partial(tolls_saved, tolls=tolls), 500, clock, 2048)
        goal.attempt = held = board.pairs()
        stray = held.where(waste[held.agents, held.items] > 1e-9)
        with suppress(GaveUp):
            if not (breach := goal.objection(found := Found(held, Certificate(goal.prices)), clock.limited(0.1))):
                return found
            stray = stray.without(breach.better or held)
        tolls[stray.agents, stray.items] *= 2
    return None
