"""Additive values (Section 5)."""

from graphlib import CycleError, TopologicalSorter

import numpy as np

from fairfill.base import Clock, exact
from fairfill.model import Pairs
from fairfill.solve.steps.turns import take_turns
from fairfill.space import Space


def round_robin(problem: Space, clock: Clock) -> Pairs | None:
    """Proposition 5: EF1, if the frozen items are EF1 with no cycle of envy.

    Everyone picks before those she envies, so no pair has envy from both phases. Cost: a sort.

    >>> round_robin(problem(valuations=[[9, 5, 1], [9, 5, 1]], frozen={0: [0]}), Clock()).owner.tolist()
    [0, 1, 0]
    """
    envied_by: dict[int, list[int]] = {j: [] for j in range(problem.n)}
    for views in problem.view_blocks(problem.frozen, clock):
        if (views.worth - views.best > views.own[:, None]).any():
            return None
        envious = views.worth > views.own[:, None]
        for column in np.flatnonzero(envious.any(axis=0)):
            envied_by[views.holders[column]] += views.viewers[envious[:, column]].tolist()
    try:
        order = list(TopologicalSorter(envied_by).static_order())
    except CycleError:
        return None
    owner = problem.frozen.owner.copy()
    take_turns([problem.preferences.best_first(i) for i in range(problem.n)], owner, order, clock)
    return Pairs.from_owner(problem.n, owner)


def two_identical(problem: Space, envy_free: bool) -> Pairs | None:
    """Theorem 8: EF1, or else Prop1, for two agents with the same values; None if there is no such completion.

    The poorer takes the best free goods until she is content, and round robin deals the rest, poorer agent
    first. Cost: a sort.

    >>> two_identical(problem(valuations=[[6, 6, 4, 3, 1]] * 2, frozen={0: [0, 1]}), True).owner.tolist()
    [0, 0, 1, 1, 1]
    """
    row, poor = problem.values[0], int(problem.base.argmin())
    free, values = exact.descending(row, problem.free)
    gathered = np.concatenate([problem.base[[poor]], values]).cumsum()
    rich, best = problem.base[1 - poor], row[problem.frozen.bundle(1 - poor)].max(initial=0)
    taken = int(np.searchsorted(gathered, rich - best * (1 if envy_free else 2)))
    if taken == len(gathered):
        return None
    owner, first = problem.frozen.owner.astype(np.int8), poor if gathered[taken] <= rich else 1 - poor
    owner[free[:taken]] = poor
    owner[free[taken::2]], owner[free[taken + 1 :: 2]] = first, 1 - first
    return Pairs.from_owner(2, owner)
