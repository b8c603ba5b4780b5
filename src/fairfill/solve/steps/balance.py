"""Flows in which the poor count for more, which brings them near the best Nash welfare."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.base.engines import flow
from fairfill.base.memory import remembered
from fairfill.model import Pairs
from fairfill.solve import tuning
from fairfill.solve.steps import flows
from fairfill.solve.steps.column_generation import first_arcs
from fairfill.space import Space

_GRAIN = 10_000  # a logarithm of 1 in a flow
_POOREST = math.log(30)  # nobody's price rises by more than this over what it would be if she had her way


class Balanced(NamedTuple):
    held: Pairs | None  # a completion
    prices: Array
    most: int  # no completion has a larger priced total


def unhindered(problem: Space) -> Array:
    """The logarithm of about what each agent would have if nobody else wanted anything."""
    preferences, largest = problem.preferences, min(problem.loads.max(), 1 + problem.quota * 4 // problem.n, problem.m)
    falling = preferences.best_rough(int(largest))
    sums = (falling * (np.arange(largest) < problem.loads[:, None])).sum(axis=1)
    return np.asarray(np.log(np.maximum(sums, 1e-9)) + exact.logs(preferences.tops))


@remembered
def _memory(problem: Space) -> list[Balanced]:
    return []


def balanced(problem: Space, rounds: int, clock: Clock) -> Iterator[Balanced]:
    """Each agent's price tends to her weight over her value. Rounds already made come free. Cost: a flow each."""
    done, entitled = _memory(problem), exact.logs(problem.weights)
    yield from list(done)
    start = entitled - unhindered(problem) if len(done) < rounds else entitled
    while len(done) < rounds:
        clock.check()
        levels = start
        if not done and (levelled := load_levelling(problem, clock)) is not None:
            levels = np.minimum(entitled - exact.logs(problem.preferences.own(levelled)), start + _POOREST)
        if done:
            own = problem.preferences.own(flows.ceiling(problem, done[-1].prices, clock).held)
            last, asked = exact.logs(done[-1].prices), np.minimum(entitled - exact.logs(own), start + _POOREST)
            step = tuning.Balance.STEP if load_levelling(problem, clock) is None else tuning.Balance.SWINGING_STEP
            levels = last + step / (1 + len(done) // 3) * (asked - last - (asked - last).mean())
        prices = exact.from_logs(levels, tuning.Balance.PRICE_BITS)
        top = flows.ceiling(problem, prices, clock)
        done.append(Balanced(flows.untangled(problem, top.held), prices, top.most))
        yield done[-1]


@remembered
def _levelled_memory(problem: Space) -> list[Pairs | None]:
    return []


def load_levelling(problem: Space, clock: Clock) -> Pairs | None:
    """Where people have room to spare, prices swing them between all and nothing. So here each further item that an
    agent values earns what it would add to the logarithm of her value. Cost: one flow, with no proof of efficiency."""
    amount = problem.quota - len(problem.frozen)
    nested = problem.is_flow or (problem.panelled.panels is not None and not problem.packing)
    if not nested or not problem.has_small_bundles or not 0 < amount < problem.room.sum():
        return None
    if not (known := _levelled_memory(problem)):
        known.append(levelled_flow(problem, np.ones(problem.n), clock))
    return known[0]


def levelled_flow(problem: Space, favour: Array, clock: Clock) -> Pairs | None:
    """As `load_levelling`, with each agent's weight multiplied by her `favour`."""
    arcs, preferences, frozen = first_arcs(problem, np.ones(problem.n), clock), problem.preferences, problem.frozen
    entitled = np.asarray(problem.weights / problem.weights.max(), float) * favour
    values, typical = preferences.rough_at(arcs.agents, arcs.items), max(problem.quota / problem.n, 1)
    have = preferences.rough_own(frozen)[:, None] + np.arange(min(problem.room.max(), arcs.sizes.max()))
    first_gain = np.log(1 / tuning.Balance.NOTHING + 1)
    steps = (first_gain - np.log(1 / (have + tuning.Balance.NOTHING) + 1)) * entitled[:, None]
    gains = np.where(values > 0, first_gain + (values - 1) / typical, 0) * entitled[arcs.agents]
    clock.check()
    costs, rising = np.rint(-gains * _GRAIN).astype(np.int64), np.rint(steps * _GRAIN)
    used = flow.cheapest(arcs.agents, arcs.items, costs, problem.completing_capacities, (values > 0, rising))
    return None if used is None else flows.untangled(problem, frozen.plus(arcs.agents[used], arcs.items[used]))
