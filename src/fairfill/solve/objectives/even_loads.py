"""Between equally good answers, the more even one."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base import CUT_SHORT, Clock, OutOfTime, exact, thresholds
from fairfill.model import Pairs
from fairfill.model.amounts import leaves_money_aside
from fairfill.model.market import market_of
from fairfill.model.tally import Tally
from fairfill.notions.case import Certificate
from fairfill.solve import tuning
from fairfill.solve.methods import Found, Goal
from fairfill.solve.steps.fill import with_even_loads
from fairfill.solve.steps.water_filling import level_out, water_filled
from fairfill.space import Space


def evened(goal: Goal, found: Found, key: Callable[[Pairs], Any], clock: Clock) -> Found:
    """The most even of a few reshuffles that keep the total, if the goal and the key cannot tell it from `found`."""
    problem = goal.problem
    if not problem.has_table or problem.n * problem.m > thresholds.EVENED_PAIRS or goal.ranked:
        return found
    with suppress(OutOfTime):
        mixed = _stock_in_proportion(problem, found.held)
        if mixed is not None and key(mixed) >= key(found.held):
            other = Found(mixed, Certificate(found.grounds.prices))
            found = other if goal.accepts(other, clock, tuning.EvenLoads.JUDGING) else found
        for reshuffle in _dealt_again, _all_reflowed, _worthless_reflowed:
            clock.check()
            even = reshuffle(problem, found.held)
            if even is None or unevenness(problem, even) >= unevenness(problem, found.held):
                continue
            other = Found(even, Certificate(found.grounds.prices))
            if (
                problem.obeys(even)
                and key(even) >= key(found.held)
                and goal.accepts(other, clock, tuning.EvenLoads.JUDGING)
            ):
                unproved = found.grounds.prices is not None and other.grounds.prices is None  # the short proof is lost
                found = found if unproved else other
    return found


def evened_by_appraisal(goal: Goal, found: Found, clock: Clock) -> Found:
    """Money that counts in nobody's wishes goes to those who are behind at the appraisals."""
    if leaves_money_aside(goal.problem):
        with suppress(*CUT_SHORT):
            even = Found(water_filled(Space.of(market_of(goal.problem)), found.held), Certificate(found.grounds.prices))
            return even if goal.accepts(even, clock) else found
    return found


def responders_first(goal: Goal, found: Found, clock: Clock) -> Found:
    """Where places are short, those who asked for nothing keep none that somebody who asked goes without."""
    problem, held = goal.problem, found.held
    if not (problem.goods and problem.items_compete and problem.has_table) or problem.preferences.tops.all():
        return found
    silent, movable = np.asarray(problem.preferences.tops == 0, bool), held.without(problem.frozen)
    matrix, sizes, tally = held.matrix.copy(), held.sizes.copy(), Tally(problem.limits, held)
    for giver, item in movable.where(silent[movable.agents]):
        poorer = np.flatnonzero(~silent & (sizes < sizes[giver]) & problem.open[:, item] & ~matrix[:, item])
        for taker in poorer[np.argsort(sizes[poorer], kind="stable")].tolist():
            if problem.may_envy(taker, giver) and tally.allows([(taker, item)], [(giver, item)]):
                tally.exchange([(taker, item)], [(giver, item)])
                matrix[[giver, taker], item] = False, True
                sizes[[giver, taker]] += [-1, 1]
                break
    with suppress(*CUT_SHORT):
        other = Found(Pairs.from_matrix(matrix).with_parts(held.parts), Certificate(found.grounds.prices))
        if (sizes != held.sizes).any() and problem.obeys(other.held) and goal.accepts(other, clock):
            return other
    return found


def unevenness(problem: Space, held: Pairs) -> tuple[Fraction, int]:
    """Of the values for each unit of entitlement, and then of the numbers of items."""
    own = problem.preferences.own(held).tolist()
    squares = sum(v * v for v in own) if problem.equal else sum(map(_squared_over, own, problem.weights.tolist()))
    return Fraction(squares), int((held.sizes**2).sum())


def _squared_over(value: int, weight: int) -> Fraction:
    return Fraction(value * value, weight)


def _stock_in_proportion(problem: Space, held: Pairs) -> Pairs | None:
    """Of the divisible items that all value alike, each keeps her worth, but has the same share of every one."""
    if not problem.divisible or held.parts is None:
        return None
    steps, parts = problem.part_values[0].tolist(), held.parts.copy()
    alike = (problem.part_values == problem.part_values[0]).all(axis=0) & problem.divisible.open.all(axis=0)
    columns = sorted((d for d in np.flatnonzero(alike).tolist() if steps[d]), key=lambda d: -steps[d])
    if len(columns) < 2:
        return None
    due = [sum(row[d] * steps[d] for d in columns) for row in parts.tolist()]
    for d in columns:
        total, left = int(parts[:, d].sum()), sum(due)
        given = level_out([Fraction(-owed * total, max(left, 1)) for owed in due], [1] * problem.n, total)
        parts[:, d], due = given, [owed - count * steps[d] for owed, count in zip(due, given, strict=True)]
    return held.with_parts(parts)


def _dealt_again(problem: Space, held: Pairs) -> Pairs | None:
    """Each item that others value just as its holder does goes, largest first, to whichever of them needs it most."""
    moving = held.without(problem.frozen)
    worth = problem.values[moving.agents, moving.items]
    single = problem.copies[moving.items] == 1
    alike = problem.open[:, moving.items] & np.asarray(problem.values[:, moving.items] == worth, bool) & single
    tied = np.flatnonzero(alike.sum(axis=0) > 1)
    if not 0 < len(tied) <= tuning.EvenLoads.MOST_DEALT:
        return None
    kept = held.without(moving.where(tied))
    matrix, sizes, tally = kept.matrix.copy(), kept.sizes.copy(), Tally(problem.limits, kept)
    top = max(int(problem.preferences.tops.max()), 1)
    have, entitled = np.asarray(problem.preferences.own(kept) / top, float), exact.rough(problem.weights).clip(1e-12)
    for k in tied[np.argsort(-np.abs(worth[tied]), kind="stable")].tolist():
        item, value = int(moving.items[k]), float(worth[k] / top)
        takers = np.flatnonzero(alike[:, k])
        need = np.sign(value) * (have[takers] + value / 2) / entitled[takers]
        neediest = takers[np.lexsort((sizes[takers], need))].tolist()
        if (taker := next((i for i in neediest if tally.take(i, item)), None)) is None:
            return None
        matrix[taker, item] = True
        sizes[taker] += 1
        have[taker] += value
    return Pairs.from_matrix(matrix).with_parts(held.parts)


def _all_reflowed(problem: Space, held: Pairs) -> Pairs | None:
    if not _flow_could_help(problem, held):
        return None
    if not (
        problem.approvals
        or (problem.items_compete and len(set(problem.values.ravel().tolist())) <= tuning.EvenLoads.FEW_VALUES)
    ):
        return None
    return with_even_loads(problem, problem.frozen.with_parts(held.parts), problem.open, problem.values)


def _worthless_reflowed(problem: Space, held: Pairs) -> Pairs | None:
    moving = held.without(problem.frozen)
    idle = moving.where(problem.values[moving.agents, moving.items] == 0)
    if not len(idle) or not _flow_could_help(problem, held):
        return None
    return with_even_loads(problem, held.without(idle), problem.values == 0, problem.values)


def _flow_could_help(problem: Space, held: Pairs) -> bool:
    lightest = held.sizes[held.sizes < problem.loads].min(initial=problem.m)
    return problem.whole.has_only_basic_rules and bool(lightest + 1 < held.sizes.max())
