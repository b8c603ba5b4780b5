"""The same problem with the appraisals as everybody's valuation."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from fairfill.base import Number, exact, size_limits
from fairfill.model.preferences import Valuations
from fairfill.model.problem import Problem
from fairfill.model.rules import AlreadyHad, Appraisals, Divisible, OnTop
from fairfill.model.with_parts import WithParts


def market_of(problem: Problem) -> Problem:
    """A set is appraised at the sum of its members, a bequest on top at nothing, and an earlier gift at its amount."""
    if "_market" not in vars(problem):
        vars(problem)["_market"] = _appraised(problem)
    market: Problem = vars(problem)["_market"]
    return market


def _appraised(problem: Problem) -> Problem:
    stated, unit = problem.stated or problem, problem.legend.unit
    on_top, parts = set(stated.rule(OnTop).items.tolist()), stated.rule(Divisible).stated
    earlier = list(problem.rule(AlreadyHad).amounts.values())
    whole: list[Number] = [*[0] * (problem.m - len(earlier)), *earlier]
    steps: list[Number] = [0] * len(problem.legend.divisible)
    for item, amount in stated.rule(Appraisals).amounts.items():
        place = item if unit is None else int(unit[item])
        if item not in on_top and place >= 0:
            whole[place] += amount
        elif item not in on_top and item in parts:
            steps[~place] = Fraction(amount, parts[item])
    size_limits.check_cells(problem.n, problem.m)
    integers, scale = exact.common_scale(whole + steps)
    table = np.tile(exact.integers(integers), (problem.n, 1))
    preferences = Valuations(table)
    if problem.divisible:
        preferences = WithParts(table[:, : problem.m], table[:, problem.m :], problem.divisible.counts)
    legend = replace(problem.legend, scale=scale, kind="valuations")
    return replace(problem, preferences=preferences, legend=legend, dense=True)
