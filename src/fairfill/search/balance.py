"""Flows in which the poor count for more, which brings them near the best Nash welfare."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.model import Pairs, Problem
from fairfill.model.preferences import BLOCK_CELLS
from fairfill.search import flows

_PRICE_BITS = 10  # finer prices would not change the flow, and would widen its costs
_STEP = 0.6  # of the way to the prices that the last flow asks for; a full step overshoots
_POOREST = math.log(30)  # nobody's price rises by more than this over what it would be if she had her way


class Balanced(NamedTuple):
    held: Pairs | None  # a completion
    prices: Array
    most: int  # no completion has a larger priced total


def unhindered(problem: Problem) -> Array:
    """The logarithm of about what each agent would have if nobody else wanted anything."""
    preferences, sums = problem.preferences, np.zeros(problem.n)
    for agents in np.array_split(np.arange(problem.n), 1 + problem.n * problem.m // BLOCK_CELLS):
        falling = preferences.best_rough(
            agents, int(min(problem.loads.max(), 1 + problem.quota * 4 // problem.n, problem.m))
        )
        sums[agents] = (falling * (np.arange(falling.shape[1]) < problem.loads[agents, None])).sum(axis=1)
    return np.asarray(np.log(np.maximum(sums, 1e-9)) + exact.logs(preferences.tops))


@lru_cache(2)
def _memory(problem: Problem) -> list[Balanced]:
    return []


def balanced(problem: Problem, rounds: int, clock: Clock) -> Iterator[Balanced]:
    """Each agent's price tends to her weight over her value. The rounds are remembered. Cost: a flow a round."""
    done, entitled = _memory(problem), exact.logs(problem.weights)
    yield from done[:rounds]
    start = entitled - unhindered(problem) if len(done) < rounds else entitled
    while len(done) < rounds:
        clock.check()
        levels = start
        if done:
            own = problem.preferences.own(flows.ceiling(problem, done[-1].prices, clock).held)
            last, asked = exact.logs(done[-1].prices), np.minimum(entitled - exact.logs(own), start + _POOREST)
            levels = last + _STEP / (1 + len(done) // 3) * (asked - last - (asked - last).mean())
        prices = exact.from_logs(levels, _PRICE_BITS)
        top = flows.ceiling(problem, prices, clock)
        done.append(Balanced(flows.untangled(problem, top.held), prices, top.most))
        yield done[-1]
