"""Envy-freeness, whole or up to an item."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.base.engines import Sum
from fairfill.base.exact import ceil_divide, times
from fairfill.model import Pairs, Problem, Rankings, Views
from fairfill.notions.case import Case
from fairfill.notions.notion import WITNESSES, Breach, Condition, Floor, Notion, Outlook, least_part
from fairfill.notions.target import Target
from fairfill.space.assignment import Assignment
from fairfill.space.screening import can_screen, envious_views


class Envy(Notion):
    name, label, meaning, claim = "ef", "EF", "nobody envies anybody", "has no envy"
    beyond = ""  # what has been allowed for when envy is reported
    anonymous = True
    feasible = False  # whether one envies only what one could hold
    up_to_one = False

    def gaps(self, condition: Condition, views: Views, problem: Problem) -> Array:
        """[..., i, j]: what i lacks to be content with j's bundle, times j's weight and alpha's denominator."""
        return gap(condition, views, problem, views.own, views.worth)

    def encode_pair(self, condition: Condition, program: Assignment, i: int, j: int) -> None:
        program.require(content(condition, program, i, j, program.own(i), program.worth(i, j)))

    def view_blocks(self, problem: Problem, held: Pairs, clock: Clock) -> Iterator[Views]:
        """At least those in which there is envy."""
        if can_screen(problem):
            return envious_views(problem, held, self.up_to_one, clock)
        return problem.view_blocks(held, clock, self.fine_views)

    def breach(self, condition: Condition, case: Case, held: Pairs) -> Breach | None:
        problem = case.problem
        counted = condition.mask(problem.n)
        for views in self.view_blocks(problem, held, case.clock):
            gaps = self.gaps(condition, views, problem)
            rows, columns = np.nonzero((gaps > 0) & counted[views.viewers, None])
            if len(rows):
                others = views.holders[columns]
                units = times(problem.weights[others[:WITNESSES]], condition.alpha.denominator).tolist()
                amounts = list(map(Fraction, gaps[rows, columns][:WITNESSES].tolist(), units))
                return Breach(views.viewers[rows], amounts, others)
        return None

    def complaint(self, agent: str, other: str, by: str) -> str:
        return f"{agent} envies {other}{by}" + (f", {self.beyond}" if self.beyond else "")

    def purpose(self, condition: Condition, envied: str | None) -> str:
        return f"not to envy {envied or 'someone'}" + (f" ({self.beyond})" if self.beyond else "")

    def encode(self, condition: Condition, case: Case, program: Assignment) -> None:
        counted = condition.mask(case.problem.n)
        for i, j in sorted(program.watched):
            if counted[i] and case.problem.may_envy(i, j) and program.first_time(condition, i, j):
                self.encode_pair(condition, program, i, j)

    def aim(self, condition: Condition, target: Target) -> None:
        target.avoid_envy(condition.mask(target.problem.n), self.up_to_one, float(condition.alpha), condition.slack)

    def screen(self, condition: Condition, case: Case, views: Views) -> Array:
        return np.asarray((self.gaps(condition, views, case.problem) <= 0).all(axis=-1))

    def floors(self, condition: Condition, case: Case, outlook: Outlook) -> Iterator[Floor]:
        """Someone with no chores must catch up with each frozen bundle, and with the average of all the others."""
        problem, views, weights = case.problem, outlook.views, case.problem.weights
        part, whole = condition.alpha.numerator, condition.alpha.denominator
        no_chores = problem.values.min(axis=1, initial=0) >= 0
        gaps = ceil_divide(self.gaps(condition, views, problem), times(weights, whole))
        yield Floor(gaps.max(axis=1) * no_chores, gaps.argmax(axis=1))
        if problem.items_compete or problem.divisible or problem.tiered or condition.slack or self.feasible:
            return
        totals = outlook.totals
        if self.beyond:  # each of the others is pardoned one item
            unplaced = np.repeat(problem.values, outlook.spare, axis=1)
            pardons = np.concatenate([views.best * ~np.eye(problem.n, dtype=bool), unplaced], axis=1)
            totals = totals - np.partition(pardons, -problem.n, axis=1)[:, ::-1][:, : problem.n - 1].sum(axis=1)
        everyone = times(int(weights.sum()) - weights, whole) + times(weights, part)
        yield Floor((ceil_divide(times(times(totals, weights), part), np.maximum(everyone, 1)) - views.own) * no_chores)


class EnvyUpToOne(Envy):
    name, label, meaning = "ef1", "EF1", "nobody envies anybody once one item is set aside"
    claim, beyond = "has no envy beyond one item", "even with one item set aside"
    part_of: str | None = "of what any other lot is worth to them once its best item is set aside"
    up_to_one = True

    def gaps(self, condition: Condition, views: Views, problem: Problem) -> Array:
        without_a_good = gap(condition, views, problem, views.own, views.worth - views.best)
        without_a_chore = gap(condition, views, problem, views.own - views.worst, views.worth)
        return np.asarray(np.minimum(without_a_good, without_a_chore))

    def encode_pair(self, condition: Condition, program: Assignment, i: int, j: int) -> None:
        problem = program.problem
        if problem.in_papers_model and problem.rankings and condition.alpha == 1 and not condition.slack:
            return _ef1_by_place(program, problem.rankings, i, j)
        row, mine, theirs = problem.values[i], program.own(i), program.worth(i, j)
        ways, parts = [], program.part_offers(i, j)
        top = max([int(row.max(initial=0)), *(value for value, _ in parts)])
        if row.min(initial=0) < 0:
            worst = program.shared(("worst chore", i), lambda: program.largest(-row, i))
            ways.append(content(condition, program, i, j, mine + worst, theirs))
        if top or not ways:
            # Where all goods are alike the pardon is constant, since an empty bundle is not envied anyway.
            alike = not ways and not parts and row[row > 0].min(initial=top) == top
            ways.append(
                content(condition, program, i, j, mine, theirs - (top if alike else program.largest(row, j, parts)))
            )
        return program.require(ways[0]) if len(ways) == 1 else program.clause(map(program.flag, ways))

    def part_met(self, case: Case, held: Pairs, exactly: bool) -> Fraction:
        return part_of_envy(case.problem, self.view_blocks(case.problem, held, case.clock))


class EnvyUpToAny(Envy):
    name, label, meaning = "efx", "EFX", "nobody envies anybody once any one item is set aside"
    claim, beyond = "has no envy beyond any item", "even with a small item set aside"
    fine_views = True

    def gaps(self, condition: Condition, views: Views, problem: Problem) -> Array:
        without_a_good = gap(condition, views, problem, views.own, views.worth - views.least)
        without_a_chore = gap(condition, views, problem, views.own - views.mildest, views.worth)
        return np.asarray(np.maximum(without_a_good * (views.best > 0), without_a_chore * (views.worst < 0)[..., None]))

    def encode_pair(self, condition: Condition, program: Assignment, i: int, j: int) -> None:
        row, mine, theirs = program.problem.values[i], program.own(i), program.name(program.worth(i, j))
        for value, when in _holdings(program, row, j) + program.part_offers(i, j):
            program.require(content(condition, program, i, j, mine, theirs - value), when)
        for cost, when in _holdings(program, -row, i):
            program.require(content(condition, program, i, j, mine + cost, theirs), when)


class EnvyMixed(EnvyUpToOne):
    """Bei et al.'s EFM, in whole parts."""

    name, label = "efm", "EFM"
    meaning = "nobody envies a lot with money or parts in it by over one cent or part, or another by over one item"
    claim, beyond = (
        "has no envy beyond one part, or one item of a lot with no parts",
        "even with one part or item set aside",
    )
    part_of = None

    def gaps(self, condition: Condition, views: Views, problem: Problem) -> Array:
        whole = super().gaps(condition, views, problem)
        if views.part is None:
            return whole
        return np.where(views.part >= 0, gap(condition, views, problem, views.own, views.worth - views.part), whole)

    def encode_pair(self, condition: Condition, program: Assignment, i: int, j: int) -> None:
        super().encode_pair(condition, program, i, j)
        if program.amounts:
            theirs = program.name(program.worth(i, j)) - program.one_of(0, program.part_offers(i, j))
            for d in range(len(program.amounts)):
                program.require(content(condition, program, i, j, program.own(i), theirs), [program.has_part(j, d)])


EF, EF1, EFX, EFM = Envy(), EnvyUpToOne(), EnvyUpToAny(), EnvyMixed()


def gap(condition: Condition, views: Views, problem: Problem, mine: Array, theirs: Array) -> Array:
    weights = problem.weights
    owed = times(times(theirs, weights[views.viewers, None]), condition.alpha.numerator)
    mine = mine + exact.integers([condition.slack])
    gaps = np.asarray(owed - times(times(mine[..., None], weights[views.holders]), condition.alpha.denominator))
    return gaps * problem.may_envy(views.viewers[:, None], views.holders) if problem.tiered else gaps


def part_of_envy(problem: Problem, blocks: Iterable[Views]) -> Fraction:
    """The largest alpha for which these views are free of envy up to one good."""
    parts = [Fraction(1)]
    for views in blocks:
        beyond_one = (views.best - views.worth) * problem.may_envy(views.viewers[:, None], views.holders)
        envied = exact.least_ratios(beyond_one, problem.weights[views.holders])
        owed = [-most * weight for most, weight in zip(envied, problem.weights[views.viewers].tolist(), strict=True)]
        parts.append(least_part(views.own.tolist(), owed))
    return min(parts)


def content(condition: Condition, program: Assignment, i: int, j: int, mine: Sum, theirs: Sum) -> Sum:
    """Minus `gap`, in the integer program."""
    weights, alpha = program.problem.weights, condition.alpha
    return (mine + condition.slack) * (int(weights[j]) * alpha.denominator) - theirs * (
        int(weights[i]) * alpha.numerator
    )


def _holdings(program: Assignment, row: Array, holder: int) -> list[tuple[int, list[int]]]:
    """Each positive value that the holder may have, and the literals that say she has it."""
    frozen = row[program.frozen.bundle(holder)]
    possible = np.flatnonzero(program.allowed[holder] & (row > 0))
    certain: list[tuple[int, list[int]]] = [(int(frozen[frozen > 0].min()), [])] if (frozen > 0).any() else []
    return certain + [(int(row[g]), [int(program.takes[holder, g])]) for g in possible]


def _ef1_by_place(program: Assignment, rankings: Rankings, i: int, j: int) -> None:
    """j holds at most one good that i ranks above her own best, so only i's first n places need looking at."""
    owner, takes = program.frozen.owner, program.takes
    hers: list[int] = []
    earlier: list[int] | None = None  # all of these hold once j has had a good; None while she cannot have
    for item in rankings.order[i, : rankings.n].tolist():
        if owner[item] == i:
            return
        if takes[i, item] >= 0:
            hers.append(int(takes[i, item]))
        if owner[item] != j and takes[j, item] < 0:
            continue
        now = [] if owner[item] == j else [int(takes[j, item])]
        if earlier is not None:
            program.clause([*hers, *(~literal for literal in earlier + now)])
        if earlier and now:
            either = program.boolean()
            program.clause([either, ~earlier[0]])
            program.clause([either, ~now[0]])
            earlier = [either]
        elif earlier is None or not now:
            earlier = now
    if rankings.m >= rankings.n:
        program.clause(hers)
