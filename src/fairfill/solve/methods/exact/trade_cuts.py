"""Cuts for the integer program, from a trade that beats one of its candidates."""

from contextlib import suppress

import numpy as np

from fairfill.base import Clock, GaveUp, thresholds
from fairfill.model import Pairs
from fairfill.notions.case import Certificate
from fairfill.notions.pareto import among_themselves
from fairfill.solve import tuning
from fairfill.solve.efficiency.dominance import dominator
from fairfill.solve.methods.goal import Goal


def sharpen(goal: Goal, held: Pairs, better: Pairs, clock: Clock) -> None:
    """Add cuts that name as few free items as possible.

    Part of a Pareto optimal allocation is Pareto optimal, so a few pairs that are dominated together
    with the frozen items can never all be chosen, and the fewer they are, the more that rules out.
    """
    problem = goal.problem
    if goal.rivals.items_compete or problem.divisible or problem.copies.max() > 1 or goal.anchor is not None:
        return

    def traded(pairs: Pairs) -> Pairs | None:
        part = problem.frozen.plus(pairs.agents, pairs.items)
        with suppress(GaveUp):
            rival = dominator(among_themselves(goal.rivals, part), part, clock.limited(0), Certificate())
            return None if rival is None else pairs.without(rival)
        return None

    def smallest_first(pairs: Pairs) -> list[int]:
        return list(pairs.items[np.argsort(np.abs(problem.rough[:, pairs.items]).sum(axis=0), kind="stable")].tolist())

    chosen = held.without(problem.frozen)
    core: Pairs | None = chosen.without(better)
    for _ in range(tuning.TradeCuts.CUTS):
        if core is None:
            return
        for item in smallest_first(core) if len(problem.frozen) <= thresholds.SHRUNK_CUT_FROZEN else ():
            if item in core.items and (smaller := traded(core.where(core.items != item))) is not None:
                core = smaller
        goal.learned.cuts.append((core, Pairs.none(problem.n, problem.m)))
        if not len(core):
            return
        chosen = chosen.where(chosen.items != smallest_first(core)[0])
        core = traded(chosen)
