"""Among equally good schedules, the one that passes each chore round and spreads each person's duties over time."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock
from fairfill.base.engines import Sum
from fairfill.model import Instance, Pairs
from fairfill.model.document.dates import as_date
from fairfill.model.instance import numbers_of
from fairfill.model.tally import Tally
from fairfill.notions.case import Certificate
from fairfill.solve import tuning
from fairfill.solve.methods import Found, Goal
from fairfill.solve.methods.exact.integer_program import Search
from fairfill.space import Space


class Calendar(NamedTuple):
    """For each item."""

    duties: Array  # a label that the occurrences of one duty share
    times: Array  # in days, or in periods


def rotated(instance: Instance, goal: Goal, found: Found, clock: Clock) -> Found:
    """Nobody's total falls, and the goal still holds."""
    problem, numbers = goal.problem, numbers_of(instance)
    if not numbers.periods or problem.legend.unit is not None or len(found.held) > tuning.Rotation.MOST_DUTIES:
        return found
    days = {period: day.toordinal() if (day := as_date(period)) else k for k, period in enumerate(numbers.periods)}
    occurrences = [numbers.occurrences[name] for name in problem.legend.items.all]
    duties = np.unique([each.item for each in occurrences], return_inverse=True)[1]
    calendar = Calendar(duties, np.array([days[each.period] for each in occurrences]))
    with suppress(*CUT_SHORT):
        found = _passed_round(goal, found, duties, clock.rationed(tuning.Rotation.EFFORT))
    with suppress(*CUT_SHORT):
        spread = Found(_spread(problem, found.held, calendar, clock), Certificate(found.grounds.prices))
        found = spread if goal.accepts(spread, clock) else found
    return found


def _passed_round(goal: Goal, found: Found, duties: Array, clock: Clock) -> Found:
    """The fewest turns beyond an even share of each duty."""
    problem, held = goal.problem, found.held
    turns = np.zeros((problem.n, duties.max() + 1), np.int64)
    np.add.at(turns, (held.agents, duties[held.items]), 1)
    even = -(-turns.sum(axis=0) // problem.n)
    if (turns <= even).all() or problem.open.sum() > tuning.Rotation.PROGRAMMED:
        return found
    goal.learned.attempt = held
    program, beyond = (search := Search(goal, clock)).program, list[Sum]()
    for i, own in enumerate(problem.preferences.own(held).tolist()):
        program.at_least(i, own)
        for duty, share in enumerate(even.tolist()):
            taken = Sum.of(program.takes[i, (duties == duty) & program.allowed[i]])
            beyond.append(program.integer(0, problem.m))
            program.require(beyond[-1] - taken + (share - int((duties[problem.frozen.bundle(i)] == duty).sum())))
    program.require(Sum.total(beyond) * -1 + (int(np.maximum(turns - even, 0).sum()) - 1))
    program.maximize(Sum.total(beyond) * -1)
    return search.run(tuning.Rotation.EFFORT / 2) or found


def _spread(problem: Space, held: Pairs, calendar: Calendar, clock: Clock) -> Pairs:
    """Swaps of items that everybody values alike, so that no view changes. Duties push each other apart in time."""
    alike = np.unique(problem.rough.T, axis=0, return_inverse=True)[1].ravel()
    push = (1 + (calendar.duties[:, None] == calendar.duties)) / (1 + np.abs(calendar.times[:, None] - calendar.times))
    np.fill_diagonal(push, 0)
    moving, matrix, tally = held.without(problem.frozen), held.matrix.copy(), Tally(problem.limits, held)
    agents, items, strain = moving.agents, moving.items.copy(), matrix @ push
    for k in np.tile(np.arange(len(moving)), tuning.Rotation.PASSES).tolist():
        clock.check()
        i, g = int(agents[k]), int(items[k])
        relief = strain[i, g] - strain[i, items] + strain[agents, items] - strain[agents, g] + 2 * push[g, items]
        free = problem.open[i, items] & ~matrix[i, items] & problem.open[agents, g] & ~matrix[agents, g]
        relief *= free & (alike[items] == alike[g])
        for other in np.argsort(-relief, kind="stable")[: tuning.Rotation.TRIES].tolist():
            j, h = int(agents[other]), int(items[other])
            if relief[other] > 1e-9 and tally.allows([(i, h), (j, g)], [(i, g), (j, h)]):
                tally.exchange([(i, h), (j, g)], [(i, g), (j, h)])
                matrix[[i, j, i, j], [g, h, h, g]] = False, False, True, True
                strain[[i, j]] += [push[h] - push[g], push[g] - push[h]]
                items[[k, other]] = h, g
                break
    return problem.frozen.plus(agents, items)
