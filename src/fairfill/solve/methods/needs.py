"""What each bundle must gain from the free items."""

import numpy as np

from fairfill.base import Clock, exact
from fairfill.notions import Envy, Outlook
from fairfill.solve.methods.answers import Need
from fairfill.solve.methods.goal import Goal


def own_needs(goal: Goal, clock: Clock) -> list[Need]:
    """For each agent who must gain value, the most that any condition surely asks."""
    problem, forced = goal.problem, goal.learned.forced
    views = problem.preferences.views(forced, goal.fine_views)
    spare = problem.spare + problem.frozen.counts - forced.counts
    outlook = Outlook(forced, views, spare, views.worth.sum(axis=1) + problem.values @ spare + problem.liquid)
    largest: dict[int, Need] = {}
    for condition in goal.conditions:
        clock.check()
        for gains, envied in condition.notion.floors(condition, goal.case(clock), outlook):
            for i in np.flatnonzero((gains > 0) & condition.mask(problem.n)).tolist():
                if i not in largest or gains[i] > largest[i].amount:
                    largest[i] = Need(i, i, int(gains[i]), condition, None if envied is None else int(envied[i]))
    return [largest[i] for i in sorted(largest)]


def burden_needs(goal: Goal) -> list[Need]:
    """For chores: what each agent must take on, so that someone with heavy frozen chores does not envy her."""
    problem = goal.problem
    for condition in () if problem.goods else goal.conditions:
        if isinstance(condition.notion, Envy) and condition.alpha == 1:
            views = problem.preferences.views(goal.learned.forced, goal.fine_views)
            gaps = exact.ceil_divide(condition.notion.gaps(condition, views, problem), problem.weights[:, None])
            gaps = (
                gaps * ((problem.values.max(axis=1) <= 0) & (problem.liquid == 0) & condition.mask(problem.n))[:, None]
            )
            viewers = np.asarray(gaps / (1 + np.abs(problem.values) @ problem.spare)[:, None], float).argmax(axis=0)
            return [Need(j, i, int(gaps[i, j]), condition, j) for j, i in enumerate(viewers.tolist()) if gaps[i, j] > 0]
    return []
