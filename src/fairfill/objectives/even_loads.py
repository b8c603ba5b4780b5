"""Between equally good answers, the one with the more even loads."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from fairfill.base import Clock, OutOfTime
from fairfill.efficiency.dominance import Certificate
from fairfill.methods import Found, Goal
from fairfill.model import Pairs
from fairfill.search.fill import with_even_loads

_MOST_PAIRS = 300_000
_FEW_VALUES = 12  # with more distinct values than bids or stars have, different divisions rarely tie


def evened(goal: Goal, found: Found, key: Callable[[Pairs], Any], clock: Clock) -> Found:
    """Reshuffle all the free items at the same total, or failing that the worthless ones. Cost: two flows."""
    problem, held = goal.problem, found.held
    if not problem.tabular or not problem.whole.basic or problem.n * problem.m > _MOST_PAIRS or goal.ranked:
        return found
    with suppress(OutOfTime):
        if held.sizes[held.sizes < problem.loads].min(initial=problem.m) + 1 >= held.sizes.max():
            return found
        moving = held.without(problem.frozen)
        idle = moving.where(problem.values[moving.agents, moving.items] == 0)
        tries = [(held.without(idle), problem.values == 0)] if len(idle) else []
        if problem.approvals or (problem.crowded and len(np.unique(problem.values)) <= _FEW_VALUES):
            tries.insert(0, (problem.frozen.with_parts(held.parts), problem.open))
        for kept, allowed in tries:
            clock.check()
            even = with_even_loads(problem, kept, allowed, problem.values)
            if even is None or not problem.obeys(even) or (even.sizes**2).sum() >= (held.sizes**2).sum():
                continue
            if key(even) == key(held) and goal.accepts(
                other := Found(even, Certificate(found.grounds.prices)), clock, 0.05
            ):
                return other
    return found
