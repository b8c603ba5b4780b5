"""Sharing out the parts of divisible items, in time that does not grow with their number."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fairfill.base import Array, Clock, Number
from fairfill.model import Pairs
from fairfill.model.rules import Divisible
from fairfill.solve import tuning
from fairfill.space import Space


def level_out(levels: Sequence[Number], rises: Sequence[Number], total: int) -> list[int]:
    """How many of `total` parts each gets, if each part goes to the lowest level and lifts it by its `rises`."""
    order, water = sorted(range(len(levels)), key=levels.__getitem__), Fraction(0)
    width = volume = Fraction(0)
    for place, k in enumerate(order):
        width, volume = width + 1 / Fraction(rises[k]), volume + Fraction(levels[k]) / rises[k]
        water = (total + volume) / width
        if place + 1 == len(order) or water <= levels[order[place + 1]]:
            break
    given = [max(math.floor((water - level) / rise), 0) for level, rise in zip(levels, rises, strict=True)]
    reached = sorted(range(len(levels)), key=lambda k: levels[k] + given[k] * rises[k])
    for k in reached[: total - sum(given)]:
        given[k] += 1
    return given


def fill_column(
    have: list[int], steps: list[int], weights: list[int], takers: Array, total: int, relative: bool = False
) -> Array:
    """Even out `have` for each unit of weight. If `relative`, each one's value is counted in her own `steps`."""
    keen = [k for k in np.flatnonzero(takers).tolist() if steps[k]]
    column = np.zeros(len(have), np.int64)
    if not keen:
        column[takers.argmax()] = total
        return column
    units = [weights[k] * (steps[k] if relative else 1) for k in keen]
    levels = [Fraction(2 * have[k] + steps[k] * relative, 2 * unit) for k, unit in zip(keen, units, strict=True)]
    column[keen] = level_out(levels, [Fraction(steps[k], unit) for k, unit in zip(keen, units, strict=True)], total)
    return column


def coarsest_first(problem: Space) -> list[int]:
    """The finest parts go last, where they can even out the rest."""
    return list(np.argsort(problem.rule(Divisible).counts, kind="stable").tolist())


def water_filled(problem: Space, held: Pairs, relative: bool = False, only: Sequence[int] | None = None) -> Pairs:
    """`held` with the parts, or those of the `only` items, given to whoever is worst off."""
    if not (rule := problem.divisible):
        return held
    parts = np.zeros(rule.open.shape, np.int64) if held.parts is None or only is None else held.parts.copy()
    for d in coarsest_first(problem) if only is None else only:
        parts[:, d] = 0
        have = problem.preferences.own(held.with_parts(parts)).tolist()
        steps, total = problem.part_values[:, d].tolist(), int(rule.handed[d])
        parts[:, d] = fill_column(
            have, steps, problem.weights.tolist(), rule.open[:, d], total, relative and problem.goods
        )
    return held.with_parts(parts)


def filled_without_envy(problem: Space, held: Pairs, clock: Clock) -> Pairs:
    """EFM from EF1 whole items (Bei, Li, Liu, Liu and Lu), in whole parts.

    The largest group that can be paid alike without being envied is paid until someone outside is about to envy it.
    If there is none, one part goes to someone unenvied, or a cycle of envy swaps bundles. That always succeeds if
    nothing ties bundles to people; otherwise what cannot be placed goes to the worst off. Cost: O(n**3) a round.
    """
    rule, weights = problem.rule(Divisible), problem.weights.tolist()
    per_weight = np.array([math.lcm(*weights) // weight for weight in weights], object)
    swappable = problem.whole.anything_goes and problem.equal and not len(problem.frozen) and rule.open.all()
    parts, values = np.zeros(rule.open.shape, np.int64), problem.part_values.astype(object)
    worth, agents = problem.preferences.views(held.with_parts(None)).worth.astype(object), held.agents
    for d in coarsest_first(problem):
        left, step = int(rule.handed[d]), values[:, d, None] * math.lcm(*weights)
        for _ in range(tuning.WaterFilling.ROUNDS * problem.n):
            clock.check()
            if not left:
                break
            levels = worth * per_weight
            slack = levels.diagonal()[:, None] - levels
            paid = _payment(slack, step, rule.open[:, d], problem.weights, left)
            if paid is None and not swappable:
                break
            if paid is None:
                taken = _along_a_cycle(slack < 0)
                worth, parts, agents = worth[:, taken], parts[taken], np.argsort(taken)[agents]
                continue
            parts[:, d] += paid
            worth, left = worth + values[:, d, None] * paid, left - int(paid.sum())
        parts[:, d] += fill_column(worth.diagonal().tolist(), values[:, d].tolist(), weights, rule.open[:, d], left)
    return Pairs(held.n, held.m, agents, held.items, parts)


def _payment(slack: Array, step: Array, may: Array, weights: Array, left: int) -> Array | None:
    """`slack[i, j]` is how far i is from envying j, and `step[i]` how much of that one payment to j uses up."""
    unenvied = may & np.asarray((slack >= 0).all(axis=0), bool)
    on_edge = np.asarray(slack < step, bool)
    group = unenvied.copy()
    while (barred := group & on_edge[~group].any(axis=0)).any():
        group &= ~barred
    if group.any() and (times := left // int(weights[group].sum())):
        watching = ~group & np.asarray(step[:, 0] > 0, bool)
        times = min([times, *(slack[watching][:, group] // step[watching]).ravel().tolist()])
        return np.asarray(group * weights * times, np.int64)
    if not unenvied.any():
        return None
    poorest = min(np.flatnonzero(unenvied).tolist(), key=lambda i: slack[i].sum())
    return np.asarray(np.arange(len(may)) == poorest, np.int64)


def _along_a_cycle(envies: Array) -> Array:
    """Whose bundle each agent takes, when everyone is envied and so some cycle of envy can swap."""
    trail = [0]
    while (envier := int(envies[:, trail[-1]].argmax())) not in trail:
        trail.append(envier)
    cycle, taken = trail[trail.index(envier) :], np.arange(len(envies))
    taken[cycle] = np.roll(cycle, 1)
    return taken
