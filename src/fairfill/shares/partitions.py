"""Completions in which every bundle reaches a given worth in one agent's eyes."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fairfill.base import Array, Clock, GaveUp, exact
from fairfill.model import Pairs, Problem, Valuations
from fairfill.search import Assignment, Board, Target, bin_covering, repair
from fairfill.search.greedy import greedy

_STEPS_A_SECOND = 1_000_000  # of bin covering, for each unit of effort


def coverable(problem: Problem, row: Array) -> bool:
    """Whether splitting by `row` is plain bin covering."""
    return problem.unrestricted and bool(row[problem.free].min(initial=0) >= 0)


def split(problem: Problem, row: Array, lacking: list[int], steps: int | None, clock: Clock) -> Pairs | None:
    """Bin covering of the free items; with no `steps`, just pouring, which may fall short."""
    items = problem.free[np.argsort(-row[problem.free], kind="stable")]
    values = row[items[row[items] > 0]].tolist()
    bins = bin_covering.pour(values, lacking) if steps is None else bin_covering.cover(values, lacking, steps, clock)
    if bins is None:
        return None
    worthless = np.arange(len(items) - len(values)) % problem.n
    return problem.frozen.plus(np.concatenate([np.array(bins, np.int64), worthless]), items)


def attempt(problem: Problem, row: Array, wanted: list[int], steps: int, clock: Clock) -> Pairs:
    """A quick try, which may fall short."""
    if coverable(problem, row) and (poured := split(problem, row, _lacking(problem, row, wanted), None, clock)):
        return poured
    if not problem.basic:
        return problem.searched_completion
    clones = replace(problem, preferences=Valuations(np.tile(row, (problem.n, 1))))
    target = Target(clones).reach(exact.integers(wanted))
    board = Board(target, problem.open, greedy(target, problem.open, clock))
    repair(board, steps, clock)
    return board.pairs()


def reach(problem: Problem, agent: int, wanted: list[int], clock: Clock) -> Pairs | None:
    """A completion whose j-th bundle is worth `wanted[j]` or more, or None if there is provably none."""
    row = problem.values[agent]
    if coverable(problem, row):
        with suppress(GaveUp):
            return split(
                problem, row, _lacking(problem, row, wanted), int(min(clock.effort, 1) * _STEPS_A_SECOND), clock
            )
    else:
        tried = attempt(problem, row, wanted, 300, clock)
        if all(worth >= least for worth, least in zip(bundle_worths(row, tried), wanted, strict=True)):
            return tried
    program = Assignment(problem, problem.open, clock)
    for holder, least in enumerate(wanted):
        program.require(program.worth(agent, holder) - least)
    solution = program.solve()
    return None if solution is None else program.read(solution)


def bundle_worths(row: Array, held: Pairs) -> list[int]:
    worths = np.zeros(held.n, row.dtype)
    np.add.at(worths, held.agents, row[held.items])
    return list(worths.tolist())


def _lacking(problem: Problem, row: Array, wanted: list[int]) -> list[int]:
    return [least - worth for least, worth in zip(wanted, bundle_worths(row, problem.frozen), strict=True)]
