"""Each condition as constraints on an `Assignment`, for values of any sign and size."""

from __future__ import annotations

import numpy as np

from fairfill.base.exact import Array
from fairfill.engines.program import Sum
from fairfill.model.requirement import Condition
from fairfill.search.assignment import Assignment


def no_envy(program: Assignment, condition: Condition, i: int, j: int) -> None:
    problem = program.problem
    row, w_i, w_j = problem.values[i], int(problem.weights[i]), int(problem.weights[j])
    mine, theirs = program.own(i) + condition.slack, program.worth(row, j)

    def content(mine: Sum, theirs: Sum) -> Sum:
        return mine * (w_j * condition.alpha.denominator) - theirs * (w_i * condition.alpha.numerator)

    if condition.notion == "ef":
        program.require(content(mine, theirs))
    elif condition.notion == "efx":
        theirs = program.name(theirs)
        for value, when in _holdings(program, row, j):
            program.require(content(mine, theirs - value), when)
        for cost, when in _holdings(program, -row, i):
            program.require(content(mine + cost, theirs), when)
    elif row.min(initial=0) >= 0:
        # Where all goods are alike the pardon is constant, since an empty bundle is not envied anyway.
        alike = row[row > 0].min(initial=row.max(initial=0)) == row.max(initial=0)
        program.require(content(mine, theirs - (int(row.max(initial=0)) if alike else _largest(program, row, j))))
    else:
        key = ("worst chore", i)
        if key not in program.terms:
            program.terms[key] = program.name(_largest(program, -row, i))
        without_chore = content(mine + program.terms[key], theirs)
        if row.max() <= 0:
            program.require(without_chore)
        else:
            without_good = content(mine, theirs - _largest(program, row, j))
            program.clause([program.flag(without_chore), program.flag(without_good)])


def _holdings(program: Assignment, row: Array, holder: int) -> list[tuple[int, list[int]]]:
    """Each positive value that the holder may have, and the literals that say she has it."""
    frozen = row[program.problem.frozen.bundle(holder)]
    possible = np.flatnonzero(program.allowed[holder] & (row > 0))
    certain: list[tuple[int, list[int]]] = [(int(frozen[frozen > 0].min()), [])] if (frozen > 0).any() else []
    return certain + [(int(row[g]), [int(program.takes[holder, g])]) for g in possible]


def _largest(program: Assignment, row: Array, holder: int) -> Sum:
    """A term that can reach, but not pass, the holder's largest value, or 0."""
    floor = int(row[program.problem.frozen.bundle(holder)].max(initial=0))
    items = np.flatnonzero(program.allowed[holder] & (row > floor))
    return _choice(program, floor, [(int(row[g]), [int(program.takes[holder, g])]) for g in items])


def _choice(program: Assignment, floor: int, offers: list[tuple[int, list[int]]]) -> Sum:
    """`floor`, or the value of one offer of which some literal holds. Equal values share a variable."""
    grouped: dict[int, list[int]] = {}
    for value, literals in offers:
        grouped.setdefault(value, []).extend(literals)
    picks = program.booleans(len(grouped))
    for pick, literals in zip(picks, grouped.values(), strict=True):
        program.clause([~pick, *literals])
    program.at_most_one(picks)
    return Sum(picks, [value - floor for value in grouped], floor)


def proportional(program: Assignment, condition: Condition, i: int) -> None:
    problem, takes = program.problem, program.takes
    row, mine = problem.values[i], program.own(i)
    if problem.crowded:
        total = Sum.total(program.worth(row, j) for j in range(problem.n))
    else:
        total = Sum(constant=int(row @ (problem.spare + problem.frozen.counts)))
    if condition.notion == "prop1":
        frozen, others = problem.frozen, np.arange(problem.n) != i
        floor = int(np.where(frozen.agents == i, -row[frozen.items], row[frozen.items]).max(initial=0))
        offers = []
        for g in np.flatnonzero((np.abs(row) > floor) & (problem.spare > 0)):
            holders = program.allowed[:, g] & (others if row[g] > 0 else ~others)
            sole = row[g] > 0 and problem.spare[g] == 1 and program.allowed[i, g] and not problem.crowded
            offers.append((abs(int(row[g])), [~int(takes[i, g])] if sole else takes[holders, g].tolist()))
        mine = mine + _choice(program, floor, offers)
    part, whole = condition.alpha.numerator, condition.alpha.denominator
    program.require(mine * (int(problem.weights.sum()) * whole) - total * (int(problem.weights[i]) * part))


def undominated_by(program: Assignment, values: list[int]) -> None:
    """Somebody does better than in `values`, or nobody does worse."""
    level = program.boolean()
    for i, value in enumerate(values):
        program.require(program.own(i) - value, [level])
    program.clause([level, *(program.flag(program.own(i) - (value + 1)) for i, value in enumerate(values))])
