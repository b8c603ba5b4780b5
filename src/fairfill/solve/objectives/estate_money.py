"""Money in the estate, which joins the cash while payments are worked out and is then handed out in whole cents."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fairfill.base import Number
from fairfill.model import Pairs
from fairfill.model.amounts import is_money
from fairfill.model.rules import Divisible
from fairfill.solve.steps.water_filling import level_out
from fairfill.space import Space


class EstateMoney:
    def __init__(self, problem: Space) -> None:
        self.problem, rule = problem, problem.rule(Divisible)
        self.columns = [d for d in range(len(rule.counts)) if is_money(problem, d) and rule.open[:, d].all()]
        self.amount = sum(int(problem.part_values[0, d]) * int(rule.counts[d]) for d in self.columns)
        self.rest = problem
        if len(self.columns) == len(rule.counts):
            self.rest = problem.whole
        elif self.columns:
            self.rest = problem.with_rule(
                rule.changed(counts=np.where(np.isin(np.arange(len(rule.counts)), self.columns), 0, rule.counts))
            )

    def leave_in_parts(self) -> None:
        """Where the odd cents matter, the search has to hand them out like any other part."""
        self.columns, self.amount, self.rest = [], 0, self.problem

    def handed_out(
        self, held: Pairs, due: list[Fraction], limits: Sequence[Number | None]
    ) -> tuple[Pairs, list[Fraction]]:
        """The money goes to those who are due most, and the payments are what is then left of `due`."""
        if not self.columns:
            return held, due
        problem, due = self.problem, list(due)
        parts = np.zeros(problem.part_values.shape, np.int64) if held.parts is None else held.parts.copy()
        for d in self.columns:
            step, total = int(problem.part_values[0, d]), int(problem.rule(Divisible).counts[d])
            given = level_out([-amount for amount in due], [step] * problem.n, total)
            # A last cent goes to someone who may pay a fraction of it back, if anyone may.
            for i in (i for i in range(problem.n) if given[i] and not _may_pay(given[i] * step - due[i], limits[i])):
                able = [j for j in range(problem.n) if _may_pay((given[j] + 1) * step - due[j], limits[j])]
                if able:
                    given[i], given[able[0]] = given[i] - 1, given[able[0]] + 1
            parts[:, d], due = given, [amount - step * count for amount, count in zip(due, given, strict=True)]
        return held.with_parts(parts), due


def _may_pay(amount: Fraction, limit: Number | None) -> bool:
    return limit is None or amount <= limit
