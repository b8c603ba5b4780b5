"""`release`: the fewest frozen items that must be allowed to move."""

import itertools
import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, InputError, OutOfTime, thresholds
from fairfill.model import Instance, Pairs
from fairfill.model.allocations import reopened
from fairfill.model.outcome import Outcome
from fairfill.model.rules import AlreadyHad, Divisible
from fairfill.notions import Condition, parse_requirement, spell_requirement
from fairfill.notions.target import Target
from fairfill.solve.calls.outcomes import success, undecided
from fairfill.solve.methods import Found, Goal, Refuted, portfolio
from fairfill.solve.objectives.keeping import Kept
from fairfill.solve.objectives.optimum import Optimum, polished
from fairfill.solve.shares.known import Shares
from fairfill.space import Space, space_of


def release(instance: Instance, requirement: str, time_limit: float | None) -> Outcome:
    """Sets of frozen items are tried from the smallest up."""
    clock, conditions = Clock.start(time_limit), parse_requirement(requirement)
    problem, asked = space_of(instance, clock), spell_requirement(conditions)
    if problem.rule(AlreadyHad).is_stated:
        raise InputError("release reopens promises, and cannot undo already_had. Use closest or settle, or drop it.")
    shares, rule = Shares(problem), problem.rule(Divisible)
    promised, best, proved, fewest = np.flatnonzero(rule.promised >= 0).tolist(), None, True, math.inf
    # Promised divisible items are few, so each choice of them to reopen gets a search of its own.
    for pools in (pools for size in range(len(promised) + 1) for pools in itertools.combinations(promised, size)):
        if best is not None and len(pools) >= best.moved:
            break
        parts = (rule.promised == np.arange(problem.n)[:, None]) & np.isin(np.arange(len(rule.counts)), pools)
        freed = Pairs.none(problem.n, problem.m).with_parts(parts if problem.divisible else None)
        outcome = _fewest(
            reopened(problem, freed), conditions, shares, clock.part(0.5 if len(pools) < len(promised) else 1)
        )
        outcome = outcome._replace(moved=outcome.moved + len(pools), freed=freed)
        proved, fewest = proved and outcome.proved, min(fewest, outcome.fewest + len(pools))
        best = outcome if best is None or outcome.moved < best.moved else best
    assert best is not None
    if best.found is not None:
        moved = problem.legend.bundles(
            problem.frozen.without(best.found.held).with_parts(best.freed.parts), everyone=False
        )
        reach = {} if proved else {"bound": fewest, "gap": best.moved / fewest - 1 if fewest else None}
        return success(
            instance, best.goal, best.found, best.method, released=moved, objective="released", optimal=proved, **reach
        )
    if not proved:
        return undecided(instance, best.method, asked)
    text = f"An exhaustive search shows that no allocation is {asked}, whichever assigned items are reopened."
    return Outcome(
        instance, "impossible", best.method, asked, text, {"kind": "search"}, objective="released", optimal=True
    )


class Reopening(NamedTuple):
    goal: Goal
    found: Found | None
    method: str
    proved: bool
    moved: float  # infinite if nothing was found
    fewest: float  # that are not ruled out
    freed: Pairs


def _fewest(problem: Space, conditions: tuple[Condition, ...], shares: Shares, clock: Clock) -> Reopening:
    """For the whole items."""
    as_it_is, nothing = Goal(problem, conditions, shares), Pairs.none(problem.n, problem.m)
    answer, method = portfolio.decide(as_it_is, clock.part(0.3))
    if isinstance(answer, Found):
        return Reopening(as_it_is, polished(as_it_is, answer, clock), method, True, 0, 0, nothing)
    goal = Goal(problem.freezing(nothing), conditions, shares, anchor=problem)
    best, method, proved = _by_trial(goal, problem, clock.part(0.5)), "trial releases", True
    fewest = 0
    if answer is not None:
        fewest, best = _by_exhaustion(goal, problem, best, clock.part(0.6))
    if best is None or len(problem.frozen.without(best.held)) > fewest:
        optimum = Optimum(goal, Kept(problem, problem.frozen, len(problem.frozen) - fewest), clock).search(best, method)
        best, method, proved = optimum.best, optimum.method, optimum.proved
    if best is not None and proved:
        kept = problem.freezing(problem.frozen.where(problem.frozen.among(best.held)))
        best = polished(Goal(kept, conditions, shares), best, clock)
    moved = math.inf if best is None else len(problem.frozen.without(best.held))
    return Reopening(goal, best, method, proved, moved, moved if proved else fewest, nothing)


def _by_trial(goal: Goal, problem: Space, clock: Clock) -> Found | None:
    """Reopen ever more of the items that cause most envy until a quick method succeeds, then take back
    each one that was not needed."""
    frozen, best = problem.frozen, None

    def works(loose: Array) -> bool:
        nonlocal best
        while True:
            trial = Goal(problem.freezing(frozen.where(~loose)), goal.conditions, goal.shares)
            answer = portfolio.decide(trial, clock.limited(0.1), portfolio.QUICK).answer
            clock.check()
            if best is not None or not isinstance(answer, Refuted) or answer.trade is None:
                break
            loose = loose.copy()
            loose[frozen.among(answer.trade[0].without(answer.trade[1])).argmax()] = True
        if not isinstance(answer, Found) or not goal.accepts(answer, clock):
            return False
        if best is None or frozen.among(answer.held).sum() > frozen.among(best.held).sum():
            best = answer
        return True

    with suppress(OutOfTime):
        turn = _most_envied_first(problem, clock) if problem.has_table else np.arange(len(frozen))
        low, high = 0, 1
        while not works(turn < high) and high < len(frozen):
            low, high = high, 2 * high
        while best is not None and high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if works(turn < middle) else (middle, high)
        for k in np.argsort(-turn):
            if best is not None and (moved := ~frozen.among(best.held))[k] and moved.sum() > 1:
                works(moved & (np.arange(len(frozen)) != k))
    return best


def _by_exhaustion(goal: Goal, problem: Space, best: Found | None, clock: Clock) -> tuple[int, Found | None]:
    """Refute every set of one item, then of two, while the sets are few. Returns the least size not ruled out."""
    frozen, size = problem.frozen, 1
    while (
        best is not None
        and size < len(frozen.without(best.held))
        and math.comb(len(frozen), size) <= thresholds.RELEASE_SETS
    ):
        for loose in itertools.combinations(range(len(frozen)), size):
            kept = problem.freezing(frozen.where(np.delete(np.arange(len(frozen)), loose)))
            answer = portfolio.decide(
                Goal(kept, goal.conditions, goal.shares), clock.limited(1), portfolio.DIRECT
            ).answer
            if not isinstance(answer, Refuted):
                return size, answer or best
        size += 1
    return size, best


def _most_envied_first(problem: Space, clock: Clock) -> Array:
    """For each frozen pair, its turn when each step removes the one that most lowers the largest envies."""
    target, frozen = Target(problem), problem.frozen
    seen = target.values[:, frozen.items] / target.entitled[frozen.agents]
    worth = target.values @ frozen.matrix.T / target.entitled
    turn = np.full(len(frozen), math.inf)
    for step in range(len(frozen)):
        clock.check()
        pressure = np.exp((worth - worth.max(axis=1, keepdims=True)) / 2)
        pressure *= np.maximum(worth.max(axis=1) - worth.diagonal(), 1e-3)[:, None] / pressure.sum(
            axis=1, keepdims=True
        )
        relief = (pressure[:, frozen.agents] * seen).sum(axis=0)
        relief -= pressure.sum(axis=1)[frozen.agents] * seen[frozen.agents, np.arange(len(frozen))]
        k = int(np.where(np.isinf(turn), relief, -np.inf).argmax())
        turn[k] = step
        worth[:, frozen.agents[k]] -= seen[:, k]
    return turn
