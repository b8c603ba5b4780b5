"""EF1 by appraisal and by wishes at once."""

from __future__ import annotations

import numpy as np

from fairfill.base import Array, Clock
from fairfill.model import Pairs
from fairfill.model.market import market_of
from fairfill.model.rules import Divisible
from fairfill.notions import APPRAISED_EF1, EF1
from fairfill.solve.methods.answers import Answer, Found
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import NO_CHORES, method
from fairfill.solve.steps.water_filling import water_filled
from fairfill.space import Space


@method("rounds by appraisal", notions=(APPRAISED_EF1, EF1), rules=[Divisible], kinds=NO_CHORES)
def by_two_measures(goal: Goal, clock: Clock) -> Answer:
    problem = goal.problem
    if APPRAISED_EF1 not in goal.notions:
        return None
    return Found(water_filled(Space.of(market_of(problem)), in_rounds(problem, clock)))


def in_rounds(problem: Space, clock: Clock) -> Pairs:
    """Sort the free items by appraisal, and hand them out n at a time, one to each.

    That is EF1 by appraisal. Within a round nobody picks after someone she envies, and bundles pass round any cycle
    of envy first, which keeps EF1 by wishes (Biswas and Barman, IJCAI 2018). It is a proof for goods with nothing
    frozen; otherwise bundles stay put, those ahead by appraisal sit rounds out, and the judge decides.
    Cost: m / n rounds of n squared, and the cycles.
    """
    n, values, prices = problem.n, problem.values, market_of(problem).values[0]
    owner, worth = problem.frozen.owner.copy(), problem.preferences.views(problem.frozen).worth.copy()
    appraised = market_of(problem).preferences.own(problem.frozen).copy()
    left, unbound = problem.free[np.argsort(-prices[problem.free], kind="stable")].tolist(), not len(problem.frozen)
    while left:
        clock.check()
        order = _unenvying_first(worth, owner, rotate=unbound)
        if not unbound:
            order = [i for i in order if appraised[i] < appraised.min() + max(prices[left[0]], 1)]
        group, left = left[: len(order)], left[len(order) :]
        for agent in order[: len(group)]:
            item = group.pop(int(values[agent, group].argmax()))
            owner[item] = agent
            worth[:, agent] += values[:, item]
            appraised[agent] += prices[item]
    return Pairs.from_owner(n, owner)


def _unenvying_first(worth: Array, owner: Array, rotate: bool) -> list[int]:
    """An order in which the envious come before those whom they envy. It changes both arrays if it may `rotate`."""
    order, waiting = list[int](), np.ones(len(worth), bool)
    while waiting.any():
        envies = (worth > worth.diagonal()[:, None]) & waiting[:, None] & waiting
        unenvied = np.flatnonzero(waiting & ~envies.any(axis=0))
        if not len(unenvied) and rotate:
            cycle = _cycle(envies, int(waiting.argmax()))
            takers = np.append(np.arange(len(worth)), -1)
            takers[cycle] = np.roll(cycle, -1)
            owner[:], worth[:, np.roll(cycle, -1)] = takers[owner], worth[:, cycle].copy()
            order, waiting = [], np.ones(len(worth), bool)
            continue
        chosen = unenvied if len(unenvied) else np.flatnonzero(waiting)[:1]
        order += chosen.tolist()
        waiting[chosen] = False
    return order


def _cycle(envies: Array, start: int) -> list[int]:
    """Each is envied by the next."""
    path = [start]
    while (envier := int(envies[:, path[-1]].argmax())) not in path:
        path.append(envier)
    return path[path.index(envier) :]
