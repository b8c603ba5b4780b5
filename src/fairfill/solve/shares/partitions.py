"""Completions in which every bundle reaches a given worth in one agent's eyes."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fairfill.base import Array, Clock, GaveUp, exact
from fairfill.model import Pairs, Valuations
from fairfill.model.rules import Divisible
from fairfill.notions.target import Target
from fairfill.solve import tuning
from fairfill.solve.steps import Board, bin_covering, repair
from fairfill.solve.steps.fill import fill
from fairfill.solve.steps.greedy import greedy
from fairfill.solve.steps.water_filling import coarsest_first, fill_column
from fairfill.space import Space
from fairfill.space.assignment import Assignment


def coverable(problem: Space, row: Array) -> bool:
    """Whether splitting by `row` is plain bin covering."""
    return problem.anything_goes and bool(row[problem.free].min(initial=0) >= 0)


def split(problem: Space, row: Array, lacking: list[int], steps: int | None, clock: Clock) -> Pairs | None:
    """Bin covering of the free items; with no `steps`, just a greedy cover, which may fall short."""
    items = problem.free[np.argsort(-row[problem.free], kind="stable")]
    values = row[items[row[items] > 0]].tolist()
    bins = (
        bin_covering.greedy_cover(values, lacking)
        if steps is None
        else bin_covering.cover(values, lacking, steps, clock)
    )
    if bins is None:
        return None
    worthless = np.arange(len(items) - len(values)) % problem.n
    return problem.frozen.plus(np.concatenate([np.array(bins, np.int64), worthless]), items)


def attempt(problem: Space, agent: int, wanted: list[int], steps: int, clock: Clock) -> Pairs:
    """A quick try, which may fall short."""
    if problem.divisible:
        return _with_parts(problem, agent, attempt(problem.whole, agent, wanted, steps, clock))
    row = problem.preferences.row(agent, np.arange(problem.m))
    if (
        coverable(problem, row)
        and (dealt := split(problem, row, _lacking(problem, agent, wanted), None, clock)) is not None
    ):
        return dealt
    if not problem.has_only_basic_rules:
        return fill(problem, problem.frozen)
    clones = replace(problem, preferences=Valuations(np.tile(row, (problem.n, 1))))
    target = Target(clones).reach(exact.integers(wanted))
    board = Board(target, problem.open, greedy(target, problem.open, clock))
    repair(board, steps, clock)
    return board.pairs()


def _with_parts(problem: Space, agent: int, held: Pairs) -> Pairs:
    rule = problem.rule(Divisible)
    parts = np.zeros(rule.open.shape, np.int64)
    for d in coarsest_first(problem):
        worths, steps = (
            bundle_worths(problem, agent, held.with_parts(parts)),
            [int(problem.part_values[agent, d])] * problem.n,
        )
        parts[:, d] = fill_column(worths, steps, problem.weights.tolist(), rule.open[:, d], int(rule.handed[d]))
    return held.with_parts(parts)


def reach(problem: Space, agent: int, wanted: list[int], clock: Clock) -> Pairs | None:
    """A completion whose j-th bundle is worth `wanted[j]` or more, or None if there is provably none."""
    row = problem.values[agent]
    if coverable(problem, row):
        with suppress(GaveUp):
            return split(
                problem,
                row,
                _lacking(problem, agent, wanted),
                int(min(clock.effort, 1) * tuning.Partitions.STEPS_A_SECOND),
                clock,
            )
    else:
        tried = attempt(problem, agent, wanted, min(tuning.Partitions.REPAIRS, int(problem.open.sum())), clock)
        if all(worth >= least for worth, least in zip(bundle_worths(problem, agent, tried), wanted, strict=True)):
            return tried
    program = Assignment(problem, problem.open, clock)
    for holder, least in enumerate(wanted):
        program.require(program.worth(agent, holder) - least)
    solution = program.solve()
    return None if solution is None else program.read(solution)


def bundle_worths(problem: Space, agent: int, held: Pairs) -> list[int]:
    seen = problem.preferences.row(agent, held.items)
    worths = np.zeros(held.n, seen.dtype)
    np.add.at(worths, held.agents, seen)
    return list((worths if held.parts is None else worths + held.parts @ problem.part_values[agent]).tolist())


def _lacking(problem: Space, agent: int, wanted: list[int]) -> list[int]:
    return [least - worth for least, worth in zip(wanted, bundle_worths(problem, agent, problem.frozen), strict=True)]
