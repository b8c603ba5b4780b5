"""The maximin share: what one could be sure of by making the lots and choosing last."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from fairfill.base import Array, GaveUp, OutOfTime, exact
from fairfill.model import Pairs, Views
from fairfill.notions.case import Case
from fairfill.notions.notion import WITNESSES, Breach, Condition, Floor, Notion, Outlook, least_part
from fairfill.space.assignment import Assignment


class Maximin(Notion):
    name, label = "mms", "MMS"
    meaning = "everyone gets at least what they could be sure of by making the lots and choosing last"
    claim, part_of = "gets their maximin share", "of their maximin share"
    classic = False
    graded = anonymous = True

    def owed(self, condition: Condition, case: Case, safe: bool = False) -> Array:
        """Whole values that surely meet the claims if `safe`, and otherwise ones that are surely needed."""
        known, alpha = case.shares(self.classic), condition.alpha
        shares = known.upper if safe else known.lower
        if alpha != 1:
            shares = [share * alpha if share >= 0 else share / alpha for share in shares]
        return exact.integers([math.ceil(share) for share in shares], len(shares))

    def breach(self, condition: Condition, case: Case, held: Pairs) -> Breach | None:
        """Shares are worked out only as far as the verdict depends on them."""
        own, counted = case.problem.preferences.own(held), condition.mask(case.problem.n)
        if not ((own < self.owed(condition, case)) & counted).any():
            known = case.shares(self.classic)
            for i in np.flatnonzero((own < self.owed(condition, case, safe=True)) & counted).tolist():
                have = int(own[i])
                if known.exceeds(i, have / condition.alpha if have >= 0 else have * condition.alpha, case.clock):
                    break
        lacking = self.owed(condition, case) - own
        agents = np.flatnonzero((lacking > 0) & counted)
        return Breach(agents, lacking[agents[:WITNESSES]].tolist()) if len(agents) else None

    def complaint(self, agent: str, other: str, by: str) -> str:
        return f"{agent} is short of their maximin share{by}{' or more' * bool(by)}"

    def describe_claim(self, condition: Condition) -> str:
        return self.claim if condition.alpha == 1 else f"gets {condition.alpha} {self.part_of}"

    def purpose(self, condition: Condition, envied: str | None) -> str:
        return self.describe_claim(condition).replace("gets", "to get")

    def encode(self, condition: Condition, case: Case, program: Assignment) -> None:
        owed = self.owed(condition, case).tolist()
        for i in np.flatnonzero(condition.mask(case.problem.n)).tolist():
            if program.first_time(self, i, owed[i]):
                program.at_least(i, owed[i])

    def screen(self, condition: Condition, case: Case, views: Views) -> Array:
        return np.asarray(views.own >= self.owed(condition, case))

    def floors(self, condition: Condition, case: Case, outlook: Outlook) -> Iterator[Floor]:
        yield Floor(self.owed(condition, case) - outlook.views.own)

    def part_met(self, case: Case, held: Pairs, exactly: bool) -> Fraction:
        """Shares that are not pinned down count at their upper bounds."""
        known, have = case.shares(self.classic), case.problem.preferences.own(held).tolist()
        with suppress(GaveUp, OutOfTime):
            while exactly:
                agent = min(range(len(have)), key=lambda i: least_part([have[i]], [known.upper[i]]))
                if known.lower[agent] == known.upper[agent] or have[agent] >= known.upper[agent]:
                    break
                known.pin(agent, case.clock)
        return least_part(have, known.upper)


class ClassicMaximin(Maximin):
    name, label = "mms-classic", "MMS-classic"
    meaning = "everyone gets at least what they could be sure of by choosing last, were nothing assigned"
    classic = True


MMS, MMS_CLASSIC = MAXIMIN = Maximin(), ClassicMaximin()


def share_floors(conditions: Iterable[Condition], case: Case, safe: bool) -> Array | None:
    """`Maximin.owed` for all the maximin conditions together; None if there are none."""
    problem, floors = case.problem, None
    for condition in conditions:
        if isinstance(condition.notion, Maximin):
            owed = condition.notion.owed(condition, case, safe)
            if condition.agents is not None:
                anything = 0 if problem.goods else np.minimum(problem.values, 0).sum(axis=1)
                owed = np.where(condition.mask(problem.n), owed, anything)
            floors = owed if floors is None else np.maximum(floors, owed)
    return floors
