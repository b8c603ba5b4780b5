"""A proportional share, whole or up to an item."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from fairfill.base import Array, exact
from fairfill.base.engines import Sum
from fairfill.base.exact import times
from fairfill.model import Pairs, Problem, Views
from fairfill.notions.case import Case
from fairfill.notions.notion import WITNESSES, Breach, Condition, Floor, Notion, Outlook, least_part
from fairfill.notions.target import Target
from fairfill.space.assignment import Assignment


class Proportional(Notion):
    name, label, meaning, claim = "prop", "Prop", "everyone gets a proportional share", "gets a proportional share"
    plus_one = False
    anonymous = True

    def owed(self, condition: Condition, totals: Array, weights: Array) -> Array:
        """The least whole value that is a proportional share of `totals`."""
        shares = times(times(totals, weights), condition.alpha.numerator)
        return exact.ceil_divide(shares, int(weights.sum()) * condition.alpha.denominator)

    def credit(self, problem: Problem, held: Pairs) -> Array:
        preferences = problem.preferences
        extra = np.maximum(preferences.best_elsewhere(held), -preferences.worst_own(held)) if self.plus_one else 0
        return np.asarray(preferences.own(held) + extra)

    def breach(self, condition: Condition, case: Case, held: Pairs) -> Breach | None:
        """A partial allocation is judged as the paper does: shares are of all the items."""
        problem = case.problem
        have = self.credit(problem, held)
        totals = self._totals(condition, case, case.searches.completion(problem, held), have)
        agents = np.flatnonzero((self.owed(condition, totals, problem.weights) > have) & condition.mask(problem.n))
        part = condition.alpha / int(problem.weights.sum())
        amounts = [int(totals[i]) * int(problem.weights[i]) * part - int(have[i]) for i in agents[:WITNESSES]]
        return Breach(agents, amounts) if len(agents) else None

    def _totals(self, condition: Condition, case: Case, full: Pairs, have: Array) -> Array:
        """In a large table, an upper bound serves for all whom even that would satisfy."""
        preferences = case.problem.preferences
        if not (preferences.lazy and case.problem.stays_rough):
            return preferences.totals(full)
        totals, items = preferences.most_in_all(full.counts).astype(object), np.flatnonzero(full.counts)
        for i in np.flatnonzero(self.owed(condition, totals, case.problem.weights) > have).tolist():
            case.clock.check()
            totals[i] = int(preferences.row(i, items) @ full.counts[items])
        return totals

    def complaint(self, agent: str, other: str, by: str) -> str:
        return f"{agent} is short of a proportional share{by}" + ", even with one more item" * self.plus_one

    def purpose(self, condition: Condition, envied: str | None) -> str:
        return self.claim.replace("gets", "to get")

    def encode(self, condition: Condition, case: Case, program: Assignment) -> None:
        problem = case.problem
        if not program.first_time(condition) or (self.plus_one and problem.in_papers_model and problem.rankings):
            return  # Proposition 2: for rankings every allocation is Prop1
        for i in np.flatnonzero(condition.mask(problem.n)).tolist():
            total = Sum(
                constant=int(problem.values[i] @ (problem.spare + problem.frozen.counts)) + int(problem.liquid[i])
            )
            if problem.items_compete:
                total = Sum.total(program.worth(i, j) for j in range(problem.n))
            mine = program.own(i) + (_one_item(program, i) if self.plus_one else 0)
            everyone = int(problem.weights.sum()) * condition.alpha.denominator
            program.require(mine * everyone - total * (int(problem.weights[i]) * condition.alpha.numerator))

    def aim(self, condition: Condition, target: Target) -> None:
        target.reach_proportion(condition.mask(target.problem.n), float(condition.alpha), self.plus_one)

    def screen(self, condition: Condition, case: Case, views: Views) -> Array:
        owed = self.owed(condition, views.worth.sum(axis=-1), case.problem.weights)
        return np.asarray(views.own + _best_change(views) * self.plus_one >= owed)

    def floors(self, condition: Condition, case: Case, outlook: Outlook) -> Iterator[Floor]:
        problem = case.problem
        if not problem.items_compete:
            unplaced = np.abs(problem.values[:, outlook.spare > 0]).max(axis=1, initial=0)
            unplaced = np.maximum(unplaced, problem.part_values.max(axis=1, initial=0))
            extra = np.maximum(unplaced, _best_change(outlook.views)) * self.plus_one
            yield Floor(self.owed(condition, outlook.totals, problem.weights) - extra - outlook.views.own)


class ProportionalUpToOne(Proportional):
    name, label, meaning = "prop1", "Prop1", "everyone is within one item of a proportional share"
    claim = "gets within one item of a proportional share"
    part_of = "of a proportional share once one more item is counted"
    plus_one = True

    def part_met(self, case: Case, held: Pairs, exactly: bool) -> Fraction:
        problem = case.problem
        shares = times(problem.preferences.totals(held), problem.weights).tolist()
        return least_part(
            self.credit(problem, held).tolist(), [Fraction(s, int(problem.weights.sum())) for s in shares]
        )


PROP, PROP1 = Proportional(), ProportionalUpToOne()


def _best_change(views: Views) -> Array:
    """Another's best item, or relief from one's own worst chore."""
    elsewhere = (views.best * ~np.eye(views.best.shape[-1], dtype=bool)).max(axis=-1)
    return np.asarray(np.maximum(elsewhere, -views.worst))


def _one_item(program: Assignment, i: int) -> Sum:
    """`_best_change`, in the integer program."""
    problem, takes, frozen = program.problem, program.takes, program.frozen
    row, others = problem.values[i], np.arange(problem.n) != i
    floor = int(np.where(frozen.agents == i, -row[frozen.items], row[frozen.items]).max(initial=0))
    offers = []
    for g in np.flatnonzero((np.abs(row) > floor) & (problem.spare > 0)):
        holders = program.allowed[:, g] & (others if row[g] > 0 else ~others)
        sole = row[g] > 0 and problem.spare[g] == 1 and program.allowed[i, g] and not problem.items_compete
        offers.append((abs(int(row[g])), [~int(takes[i, g])] if sole else takes[holders, g].tolist()))
    offers += [
        offer for j in np.flatnonzero(others).tolist() for offer in program.part_offers(i, j) if offer[0] > floor
    ]
    return program.one_of(floor, offers)
