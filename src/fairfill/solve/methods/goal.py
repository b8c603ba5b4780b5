"""One question put to the methods, and the judge of their candidates."""

from __future__ import annotations

from functools import cached_property

from fairfill.base import Array, Clock, GaveUp
from fairfill.model import Pairs
from fairfill.model.pins import holdings
from fairfill.notions import NOTIONS, PARETO, PO, Breach, Case, Condition, share_floors
from fairfill.notions.case import Certificate, Searches
from fairfill.notions.target import Target
from fairfill.solve import tuning
from fairfill.solve.efficiency.dominance import dominator
from fairfill.solve.methods.answers import Found
from fairfill.solve.methods.learned import Learned
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps.fill import fill
from fairfill.space import Space


def case_of(problem: Space, shares: Shares, clock: Clock, grounds: Certificate | None = None) -> Case:
    return Case(problem, clock, Searches(shares, fill, dominator), grounds or Certificate())


class Goal:
    def __init__(
        self, problem: Space, conditions: tuple[Condition, ...], shares: Shares, anchor: Space | None = None
    ) -> None:
        """With `anchor`, whose frozen items may move, an allocation is judged as a completion of those it keeps."""
        self.problem, self.conditions, self.shares, self.anchor = problem, conditions, shares, anchor
        self.notions = {condition.notion for condition in conditions}
        for notion in self.notions:
            notion.vet(problem)
        # Whether agents with the same values and rules can swap bundles.
        self.alike = anchor is None and problem.pins is None
        self.efficient = not self.notions.isdisjoint(PARETO)
        self.fine_views = any(notion.fine_views for notion in self.notions)
        self.learned = Learned(problem)
        self._accepted: Pairs | None = None

    @cached_property
    def rivals(self) -> Space:
        return self.problem.unfrozen if PO in self.notions else self.problem

    @property
    def ranked(self) -> bool:
        """Rankings in the paper's model, which have methods of their own."""
        return self.problem.in_papers_model and bool(self.problem.rankings)

    def case(self, clock: Clock) -> Case:
        return case_of(self.problem, self.shares, clock)

    def worth(self, steps: int) -> int:
        """How many of a heuristic's steps pay off."""
        pairs = self.problem.n * len(self.problem.free)
        return max(int(steps * min(pairs / tuning.Goal.WORTH_FULL_EFFORT, 1)), tuning.Goal.FEWEST_STEPS)

    def asking(self, conditions: tuple[Condition, ...]) -> Goal:
        return Goal(self.problem, conditions, self.shares)

    def share_floors(self, clock: Clock, safe: bool) -> Array | None:
        return share_floors(self.conditions, self.case(clock), safe)

    def target(self, clock: Clock, safe: bool = True) -> Target:
        target = Target(self.problem)
        for condition in self.conditions:
            condition.notion.aim(condition, target)
        floors = self.share_floors(clock, safe)
        return target if floors is None else target.reach(floors)

    def objection(self, found: Found, clock: Clock) -> Breach | None:
        """The verdict on a candidate. What it shows is kept for later methods."""
        held, problem = found.held, self.problem
        if held is self._accepted:
            return None
        if problem.pins is not None and not (problem.pins.allow(holdings(held)) and problem.obeys(held)):
            return Breach()
        if self.anchor is not None:
            problem = self.anchor.freezing(self.anchor.frozen.where(self.anchor.frozen.among(held)))
            if not problem.is_full(held):
                return Breach()
        if not problem.obeys(held):
            raise AssertionError("a method proposed an allocation that is not a completion")
        case, order = case_of(problem, self.shares, clock, found.grounds), list(NOTIONS.values())
        for condition in sorted(self.conditions, key=lambda condition: order.index(condition.notion)):
            if breach := condition.notion.breach(condition, case, held):
                self._learn(held, condition, breach)
                return breach
        self._accepted = held
        return None

    def accepts(self, found: Found, clock: Clock, effort: float = 0.5) -> bool:
        """For heuristics, whose candidates are not worth a long proof."""
        try:
            return self.objection(found, clock.limited(effort)) is None
        except GaveUp:
            return False

    def _learn(self, held: Pairs, condition: Condition, breach: Breach) -> None:
        if breach.others is not None:
            self.learned.watched.update(zip(breach.agents.tolist(), breach.others.tolist(), strict=True))
        if (better := breach.better) is None:
            return
        if not self.rivals.items_compete:  # otherwise a trade that works here may overload somebody elsewhere
            self.learned.cuts.append((held.without(better), better.without(held)))
        if self.anchor is None or condition.notion is PO:
            self.learned.beaten.append(self.problem.preferences.own(better))
