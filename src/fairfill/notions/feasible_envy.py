"""Envy only for what one could hold oneself (Dror, Feldman and Segal-Halevi). For goods.

Any bundle is within the limits that bind everybody, so only those that are the viewer's own narrow what she could take.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from fairfill.base import Array, Clock, InputError, exact
from fairfill.base.engines import Sum
from fairfill.base.engines.knapsack import knapsack
from fairfill.model import Pairs, Problem, Views
from fairfill.model.limit import Limit
from fairfill.model.rules import Divisible
from fairfill.notions.case import Case
from fairfill.notions.envy import EF, EF1, Envy, content, part_of_envy
from fairfill.notions.notion import Condition, Floor, Outlook
from fairfill.space import Space
from fairfill.space.assignment import Assignment


class FeasibleEnvy(Envy):
    name, label, meaning = "fef", "FEF", "nobody envies anybody for what they could hold themselves"
    claim, feasible = "has no envy for what they could hold", True

    def vet(self, problem: Problem) -> None:
        if not problem.goods:
            raise InputError(f"{self.name} is for goods, and some values here are negative. Ask for {self.name[1:]}.")

    def view_blocks(self, problem: Problem, held: Pairs, clock: Clock) -> Iterator[Views]:
        """`worth` becomes what she could take of the bundle, and `best` the most that one item changes that by."""
        plain = EF1 if self.up_to_one else EF
        for views in plain.view_blocks(problem, held, clock):
            rows, columns = np.nonzero(plain.gaps(Condition(plain), views, problem) > 0)
            worth, best = views.worth.copy(), views.best.copy()
            for column in np.unique(columns).tolist():
                some, holder = rows[columns == column], int(views.holders[column])
                worth[some, column], best[some, column] = usable(problem, held, views.viewers[some], holder)
            yield replace(views, worth=worth, best=best)

    def screen(self, condition: Condition, case: Case, views: Views) -> Array:
        """Plain views say nothing about those whom a rule limits."""
        problem = case.problem
        limited = (
            (problem.loads < problem.m) | (problem.forbidden.sizes > 0) | problem.rule(Divisible).barred.any(axis=1)
        )
        for limit in problem.personal_limits:
            limited = limited | limit.agents
        return np.asarray(super().screen(condition, case, views) | limited)

    def encode(self, condition: Condition, case: Case, program: Assignment) -> None:
        """The best subset under any limits has no short encoding, so those pairs learn from each rejected bundle."""
        problem, counted = case.problem, condition.mask(case.problem.n)
        for i, j in sorted(pair for pair in program.watched if counted[pair[0]] and problem.may_envy(*pair)):
            if not _narrowing(problem, i, j):
                if program.first_time(condition, i, j):
                    self.encode_pair(condition, program, i, j)
            elif (held := program.rejected) is not None:
                worth, best = usable(problem, held.with_parts(None), np.array([i]), j)
                theirs = Sum(constant=int(worth[0] - best[0] * self.up_to_one))
                when = [int(program.takes[j, g]) for g in held.bundle(j) if program.allowed[j, g]]
                program.require(content(condition, program, i, j, program.own(i), theirs), when)

    def floors(self, condition: Condition, case: Case, outlook: Outlook) -> Iterator[Floor]:
        problem = case.problem
        gains, envied = np.zeros(problem.n, object), np.zeros(problem.n, np.int64)
        for views in self.view_blocks(problem, outlook.forced, case.clock):
            units = exact.times(problem.weights[views.holders], condition.alpha.denominator)
            gaps = exact.ceil_divide(self.gaps(condition, views, problem), units)
            gains[views.viewers], envied[views.viewers] = gaps.max(axis=1), views.holders[gaps.argmax(axis=1)]
        yield Floor(exact.integers(gains), envied)

    def encode_pair(self, condition: Condition, program: Assignment, i: int, j: int) -> None:
        """The k best values sum to the least, over t, of k t plus all that passes t."""
        problem, takes, load = program.problem, program.takes, int(program.problem.loads[i])
        row = problem.values[i] * ~problem.forbidden.matrix[i]
        items = np.flatnonzero((row > 0) & (program.allowed[j] | program.frozen.matrix[j])).tolist()
        has = [Sum.of([takes[j, g]]) if program.allowed[j, g] else Sum(constant=1) for g in items]
        steps = (problem.part_values[i] * ~problem.rule(Divisible).barred[i]).tolist()
        amounts = [column[j] for column in program.amounts]
        if self.up_to_one:
            removed = [Sum.of([flag]) for flag in program.booleans(len(has) + len(amounts))]
            program.at_most_one([flag.variables[0] for flag in removed])
            remaining = [held - flag for held, flag in zip(has + amounts, removed, strict=True)]
            for term in remaining:
                program.require(term)
            has, amounts = remaining[: len(has)], remaining[len(has) :]
        terms = [held * row[g] for held, g in zip(has, items, strict=True)]
        if load < min(len(items), problem.loads[j]):
            threshold, excesses = program.integer(0, int(row.max())), [program.integer(0, int(row[g])) for g in items]
            for excess, term in zip(excesses, terms, strict=True):
                program.require(excess + threshold - term)
            terms = [threshold * load, *excesses]
        theirs = Sum.total([*terms, *(amount * step for amount, step in zip(amounts, steps, strict=True))])
        program.require(content(condition, program, i, j, program.own(i), theirs))


class FeasibleEnvyUpToOne(FeasibleEnvy):
    name, label = "fef1", "FEF1"
    meaning = "nobody envies anybody for what they could hold themselves, once one item is set aside"
    claim, beyond = "has no envy beyond one item for what they could hold", "even with one item set aside"
    part_of = "of what they could hold of any other lot once its best item is set aside"
    up_to_one = True

    def part_met(self, case: Case, held: Pairs, exactly: bool) -> Fraction:
        return part_of_envy(case.problem, self.view_blocks(case.problem, held, case.clock))

    def gaps(self, condition: Condition, views: Views, problem: Problem) -> Array:
        return EF1.gaps(condition, views, problem)


FEF, FEF1 = FeasibleEnvy(), FeasibleEnvyUpToOne()


def usable(problem: Problem, held: Pairs, viewers: Array, holder: int) -> tuple[Array, Array]:
    """For each viewer: the most she could take of the holder's bundle, and the most that one item changes it by."""
    bundle, loads = held.bundle(holder), problem.loads[viewers]
    seen = problem.preferences.block(viewers, bundle) * ~problem.forbidden.holds(viewers[:, None], bundle)
    falling = np.sort(np.hstack([seen, np.zeros((len(viewers), 1), seen.dtype)]), axis=1)[:, ::-1]
    worth = (falling * (np.arange(falling.shape[1]) < loads[:, None])).sum(axis=1)
    best = falling[:, 0] - falling[np.arange(len(viewers)), np.minimum(loads, len(bundle))]
    for limit in (limit for limit in problem.personal_limits if not limit.agents[holder]):
        passed = limit.agents[viewers] & ((seen > 0) @ limit.sizes[bundle] > limit.most[viewers])
        for k in np.flatnonzero(passed).tolist():
            worth[k], best[k] = _within_her_limits(problem, int(viewers[k]), holder, bundle, seen[k])
    if problem.divisible and held.parts is not None:
        steps = problem.part_values[viewers] * ~problem.divisible.barred[viewers]
        worth, best = (
            worth + steps @ held.parts[holder],
            np.maximum(best, (steps * (held.parts[holder] > 0)).max(axis=1)),
        )
    return worth, best


def _narrowing(problem: Problem, viewer: int, holder: int) -> list[Limit]:
    return [limit for limit in problem.personal_limits if limit.agents[viewer] and not limit.agents[holder]]


def _within_her_limits(problem: Problem, viewer: int, holder: int, bundle: Array, seen: Array) -> tuple[int, int]:
    """As `usable`, for one viewer: a knapsack, and one more for each item in its answer."""
    items, values = bundle[seen > 0], seen[seen > 0]
    budgets = [(np.ones(len(items), np.int64), int(problem.loads[viewer]))]
    budgets += [(limit.sizes[items], int(limit.most[viewer])) for limit in _narrowing(problem, viewer, holder)]
    clock = problem.clock if isinstance(problem, Space) else Clock()
    worth, chosen = knapsack(values, budgets, clock)
    least = min((knapsack(values * (np.arange(len(items)) != k), budgets, clock)[0] for k in chosen), default=0)
    return worth, worth - least
