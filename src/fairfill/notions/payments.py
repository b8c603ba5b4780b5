"""Envy with the payments counted."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from fairfill.base import Number
from fairfill.model import Pairs, Problem
from fairfill.model.market import market_of
from fairfill.model.rules import EqualBy


def envy_with_payments(problem: Problem, held: Pairs, paid: Sequence[Number]) -> tuple[Fraction, int, int]:
    """The largest, in scaled units, and who has it of whom. Points and ranks are no money, so then appraisals count."""
    measure = market_of(problem) if problem.rule(EqualBy).appraisals else problem
    rate = Fraction(problem.legend.scale, measure.legend.scale)
    weights, largest = problem.weights.tolist(), (Fraction(0), 0, 0)
    for i, row in enumerate(measure.preferences.views(held).worth.tolist()):
        levels = [(worth * rate + cash) / weight for worth, cash, weight in zip(row, paid, weights, strict=True)]
        largest = max(largest, ((max(levels) - levels[i]) * weights[i], i, levels.index(max(levels))))
    return largest
