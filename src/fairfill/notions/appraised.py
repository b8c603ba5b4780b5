"""Envy by one measure that all agree on, beside their own (Barman, Ebadian, Latifian and Shah, AAAI 2025)."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from fairfill.base import InputError
from fairfill.base.engines import Sum
from fairfill.model import Pairs, Problem
from fairfill.model.market import market_of
from fairfill.model.rules import Appraisals
from fairfill.notions.case import Case
from fairfill.notions.envy import EF, EF1, Envy, content
from fairfill.notions.notion import Breach, Condition, Notion
from fairfill.space import Space
from fairfill.space.assignment import Assignment


class Appraised(Notion):
    anonymous = True

    def __init__(self, envy: Envy, meaning: str) -> None:
        self.envy, self.meaning = envy, meaning
        self.name, self.label = f"appraised-{envy.name}", f"{envy.label} by appraisal"
        self.claim = "has as much at the appraisals" + ", up to one item" * envy.up_to_one

    def vet(self, problem: Problem) -> None:
        if not (problem.stated or problem).rule(Appraisals).is_stated and problem.m:
            raise InputError(f'{self.name} needs appraisals, and there are none. Add a column "Appraisal".')

    def breach(self, condition: Condition, case: Case, held: Pairs) -> Breach | None:
        market = market_of(case.problem)
        found = self.envy.breach(
            replace(condition, notion=self.envy), Case(Space.of(market, case.clock), case.clock), held
        )
        rate = Fraction(case.problem.legend.scale, market.legend.scale)
        return found and replace(found, amounts=[amount * rate for amount in found.amounts])

    def complaint(self, agent: str, other: str, by: str) -> str:
        return f"at the appraisals {other} has more than {agent}{by}" + f", {self.envy.beyond}" * self.envy.up_to_one

    def encode(self, condition: Condition, case: Case, program: Assignment) -> None:
        counted, market = condition.mask(market_of(case.problem).n), market_of(case.problem)
        for i, j in sorted(program.watched):
            if counted[i] and market.may_envy(i, j) and program.first_time(condition, i, j):
                pardon = _largest(market, program, j) if self.envy.up_to_one else Sum()
                mine, theirs = _total(market, program, i), _total(market, program, j) - pardon
                ways = [content(condition, program, i, j, mine, theirs)]
                if self.envy.up_to_one and not market.goods:  # work already done, which is appraised below 0
                    relief = -int(market.values[i, program.frozen.bundle(i)].min(initial=0))
                    ways.append(content(condition, program, i, j, mine + relief, _total(market, program, j)))
                program.require(ways[0]) if len(ways) == 1 else program.clause(map(program.flag, ways))


def _total(market: Problem, program: Assignment, holder: int) -> Sum:
    def build() -> Sum:
        row = market.values[0]
        items = np.flatnonzero(program.allowed[holder] & (row != 0))
        whole = Sum(
            program.takes[holder, items].tolist(), row[items].tolist(), int(row[program.frozen.bundle(holder)].sum())
        )
        parts = zip(program.amounts, market.part_values[0].tolist(), strict=True)
        return Sum.total([whole, *(column[holder] * step for column, step in parts if step)])

    return program.shared(("appraised", holder), build)


def _largest(market: Problem, program: Assignment, holder: int) -> Sum:
    def build() -> Sum:
        steps = enumerate(market.part_values[0].tolist())
        return program.largest(market.values[0], holder, [(x, [program.has_part(holder, d)]) for d, x in steps if x])

    return program.shared(("dearest", holder), build)


APPRAISED_EF = Appraised(EF, "all lots are equal at the appraisals")
APPRAISED_EF1 = Appraised(EF1, "at the appraisals, no lot is ahead of another by more than one item")
