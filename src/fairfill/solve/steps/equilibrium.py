"""The market equilibrium that would hold if every item could be split. It maximises Nash welfare."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.model import Pairs
from fairfill.model.rules import Divisible
from fairfill.solve import tuning
from fairfill.solve.steps.flows import richest
from fairfill.solve.steps.water_filling import coarsest_first, fill_column
from fairfill.space import Space


class Equilibrium(NamedTuple):
    prices: Array  # for each agent: her weight over her value, on the scale of `sizes`
    shares: Array  # [agent, free item and then divisible item]
    sizes: Array  # what each agent's values were divided by


def equilibrium(problem: Space, clock: Clock) -> Equilibrium:
    """Proportional response (Wu and Zhang), for goods, with no regard to loads. Cost: O(nm) a round."""
    rule = problem.rule(Divisible)
    pools = problem.part_values * rule.handed * rule.open
    sizes = np.maximum(np.hstack([problem.values, pools]).max(axis=1, initial=0), 1)
    values = np.asarray(np.hstack([(problem.values * problem.open)[:, problem.free], pools]) / sizes[:, None], float)
    copies = np.append(problem.spare[problem.free], np.ones(pools.shape[1]))
    base, weights = np.asarray(problem.base / sizes, float), np.asarray(problem.weights / problem.weights.max(), float)
    shares, prices = (values > 0) / problem.n, np.ones(problem.n)
    for _ in range(min(tuning.Equilibrium.ROUNDS, tuning.Equilibrium.CELLS // max(values.size, 1) + 5)):
        clock.check()
        earned = shares * values
        prices = weights / np.maximum(base + earned @ copies, 1e-100)
        bids = earned * prices[:, None]
        shares = np.maximum(bids / np.maximum(bids.sum(axis=0), 1e-100), 1e-30)
    return Equilibrium(np.where((base > 0) | values.any(axis=1), prices, 1), shares, sizes)


def priced_with_parts(problem: Space, clock: Clock, tries: int) -> Iterator[tuple[Pairs, Array]]:
    """Completions near the equilibrium, each with prices that support it.

    Those who share the finest divisible item must have equal prices for it, and it then evens them out.
    """
    market, rule, finest = equilibrium(problem, clock), problem.rule(Divisible), coarsest_first(problem)[-1]
    steps, rng = problem.part_values[:, finest], np.random.default_rng(0)
    levels = np.log(market.prices) - exact.logs(market.sizes)
    keen = rule.open[:, finest] & np.asarray(steps > 0, bool)
    if not keen.any():
        return
    below = levels + exact.logs(steps)
    below = below - below[keen].max()
    unit = math.lcm(*steps[keen].tolist()) << 20
    for attempt in range(tries):
        clock.check()
        tied = keen & (below > -0.003 * 2 ** (attempt % 5))
        relative = np.exp(
            np.where(tied, 0, below + rng.normal(0, 0.004 * min(attempt, 8), problem.n)).clip(
                -12, np.where(keen, 0, 12)
            )
        )
        prices = exact.integers(
            [
                max(unit // max(s, 1) * round(r * 2**20) >> 20, 1)
                for s, r in zip(steps.tolist(), relative.tolist(), strict=True)
            ]
        )
        prices = prices // math.gcd(*prices.tolist())
        if (held := richest(problem, prices, clock)) is not None and held.parts is not None:
            parts = held.parts.copy()
            parts[:, finest] = 0
            have, total = problem.preferences.own(held.with_parts(parts)).tolist(), int(rule.handed[finest])
            parts[:, finest] = fill_column(have, steps.tolist(), problem.weights.tolist(), tied, total, relative=True)
            yield held.with_parts(parts), prices
