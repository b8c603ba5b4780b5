"""Every completion that meets a requirement."""

from collections.abc import Iterator

import numpy as np

from fairfill.base import Clock, OutOfTime, thresholds
from fairfill.model import Pairs
from fairfill.model.pins import Pins, holdings
from fairfill.solve.methods import Found, Goal, decide
from fairfill.solve.methods.exact.exhaustive import plausible
from fairfill.solve.methods.exact.integer_program import Search
from fairfill.solve.steps import enumeration


def every_completion(goal: Goal, clock: Clock) -> Iterator[Pairs]:
    """Those that differ only in how many parts each has count as one. Cost: a search for each, unless they are few."""
    problem = goal.problem
    if (everything := enumeration.everything(problem)) is None:
        large = problem.n * problem.m > thresholds.EXACT_PAIRS and not problem.divisible
        yield from _by_splitting(goal, clock) if large else _by_program(goal, clock)
        return
    candidates, seen = plausible(goal, everything, clock), set[bytes]()
    for held in map(candidates.__getitem__, range(len(candidates))):
        clock.check()
        if (key := holdings(held).tobytes()) not in seen and goal.objection(Found(held), clock) is None:
            seen.add(key)
            yield held


def _by_program(goal: Goal, clock: Clock) -> Iterator[Pairs]:
    goal.alike = False
    search = Search(goal, clock)
    while (found := search.run()) is not None:
        yield found.held
        program, has = search.program, holdings(found.held)
        literals = program.holdings()
        program.clause(np.where(has, ~literals, literals)[literals >= 0].tolist())


def _by_splitting(goal: Goal, clock: Clock) -> Iterator[Pairs]:
    """Lawler's partition, so that the quick methods serve: any other completion first lacks some one pair of this."""
    problem = goal.problem
    waiting = [iter([problem.pins or Pins.none(problem)])]
    while waiting:
        if (pins := next(waiting[-1], None)) is None:
            waiting.pop()
            continue
        clock.check()
        if (answer := decide(Goal(problem.pinned(pins), goal.conditions, goal.shares), clock).answer) is None:
            raise OutOfTime
        if isinstance(answer, Found):
            yield answer.held
            waiting.append(_others(pins, answer.held.without(problem.frozen)))


def _others(pins: Pins, held: Pairs) -> Iterator[Pins]:
    for agent, item in held:
        if not pins.given[agent, item]:
            yield pins.also(agent, item, given=False)
            pins = pins.also(agent, item, given=True)
