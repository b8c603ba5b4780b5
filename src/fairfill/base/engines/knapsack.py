"""The most valuable subset within several budgets, exactly."""

from __future__ import annotations

import numpy as np

from fairfill.base import Array, Clock, thresholds
from fairfill.base.engines.program import Program, Sum


def knapsack(values: Array, budgets: list[tuple[Array, int]], clock: Clock) -> tuple[int, list[int]]:
    """Its value and its indices. A budget is the sizes, and the most that they may add up to."""
    if len(values) <= thresholds.LISTED_SUBSETS:
        subsets = np.arange(1 << len(values))[:, None] >> np.arange(len(values)) & 1
        for sizes, most in budgets:
            subsets = subsets[subsets @ sizes <= most]
        best = subsets[(subsets @ values).argmax()]
        return int(best @ values), np.flatnonzero(best).tolist()
    program = Program(clock)
    takes = program.booleans(len(values))
    for sizes, most in budgets:
        program.require(Sum(takes, sizes.tolist()) * -1 + most)
    total, worth, chosen = Sum(takes, values.tolist()), 0, list[int]()
    program.maximize(total)
    while True:
        program.require(total - (worth + 1))
        if (solution := program.solve()) is None:
            return worth, chosen
        worth, chosen = total.at(solution), np.flatnonzero(solution[takes]).tolist()
