"""Whether an allocation meets a requirement, and who can complain if it does not."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from fairfill.base.clock import Clock
from fairfill.base.exact import Array, Number
from fairfill.criteria import fairness, pareto
from fairfill.criteria.pareto import Certificate
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem
from fairfill.model.requirement import ENVY, MAXIMIN, NOTIONS, PROPORTIONAL, Condition
from fairfill.model.views import Views
from fairfill.search.fill import fill
from fairfill.shares.book import Shares


@dataclass(frozen=True)
class Breach:
    """How one condition fails: the agents who fall short, or an allocation that dominates."""

    condition: Condition
    agents: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    others: Array | None = None  # for envy: whom each of `agents` envies
    amounts: list[Number] = field(default_factory=list)  # what the first few lack
    better: Pairs | None = None


WITNESSES = 200


def breach(
    problem: Problem, shares: Shares, condition: Condition, held: Pairs, clock: Clock, grounds: Certificate
) -> Breach | None:
    """None if the condition holds. A partial allocation is judged as the paper does: shares are of all
    the items, and efficiency is among the items given out."""
    preferences, counted = problem.preferences, condition.mask(problem.n)
    if condition.notion in ENVY:
        return _envy(problem, condition, held, clock)
    if condition.notion in PROPORTIONAL:
        totals, have = preferences.totals(fill(problem, held)), preferences.own(held)
        if condition.notion == "prop1":
            have = have + fairness.one_item(preferences.best_elsewhere(held), preferences.worst_own(held))
        agents = np.flatnonzero((fairness.proportional_floor(condition, totals, problem.weights) > have) & counted)
        part = condition.alpha / int(problem.weights.sum())
        amounts: list[Number] = [
            int(totals[i]) * int(problem.weights[i]) * part - int(have[i]) for i in agents[:WITNESSES]
        ]
        return Breach(condition, agents, None, amounts) if len(agents) else None
    if condition.notion in MAXIMIN:
        book, own = shares.book(condition.notion, clock), preferences.own(held)
        short = (own < fairness.maximin_floor(condition, book.lower)) & counted
        if not short.any():
            for i in np.flatnonzero((own < fairness.maximin_floor(condition, book.upper)) & counted).tolist():
                if book.exceeds(i, fairness.largest_share_met(condition, int(own[i])), clock):
                    short[i] = True
                    break
        agents, owed = np.flatnonzero(short), fairness.maximin_floor(condition, book.lower)
        return Breach(condition, agents, None, (owed - own)[agents[:WITNESSES]].tolist()) if len(agents) else None
    rivals = problem.unfrozen if condition.notion == "po" else problem
    if len(held) < problem.quota:
        rivals = pareto.among_themselves(rivals, held)
    better = pareto.dominator(rivals, held, clock, grounds)
    return None if better is None else Breach(condition, better=better)


def _envy(problem: Problem, condition: Condition, held: Pairs, clock: Clock) -> Breach | None:
    counted = condition.mask(problem.n)
    for views in problem.view_blocks(held, clock, condition.notion == "efx"):
        gaps = fairness.envy(condition, views, problem.weights)
        rows, columns = np.nonzero((gaps > 0) & counted[views.viewers, None])
        if len(rows):
            others, whole = views.holders[columns], condition.alpha.denominator
            lacking = gaps[rows[:WITNESSES], columns[:WITNESSES]].tolist()
            amounts: list[Number] = [
                Fraction(gap, int(problem.weights[j]) * whole) for gap, j in zip(lacking, others, strict=False)
            ]
            return Breach(condition, views.viewers[rows], others, amounts)
    return None


def cheapest_first(conditions: tuple[Condition, ...]) -> list[Condition]:
    return sorted(conditions, key=lambda condition: NOTIONS.index(condition.notion))


def plausible(problem: Problem, shares: Shares, conditions: tuple[Condition, ...], views: Views, clock: Clock) -> Array:
    """Which of many completions pass every test that needs no search."""
    passed = np.ones(len(views.worth), bool)
    for condition in conditions:
        counted = condition.mask(problem.n)
        if condition.notion in ENVY:
            passed &= ~((fairness.envy(condition, views, problem.weights) > 0) & counted[:, None]).any(axis=(1, 2))
        elif condition.notion in PROPORTIONAL:
            floors = fairness.proportional_floor(condition, views.worth.sum(axis=-1), problem.weights)
            if condition.notion == "prop1":
                floors = floors - fairness.one_item(fairness.best_elsewhere(views), views.worst)
            passed &= ((views.own >= floors) | ~counted).all(axis=1)
        elif condition.notion in MAXIMIN:
            floors = fairness.maximin_floor(condition, shares.book(condition.notion, clock).lower)
            passed &= ((views.own >= floors) | ~counted).all(axis=1)
    return passed
