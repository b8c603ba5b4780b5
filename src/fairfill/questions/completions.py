"""Every completion that meets a requirement."""

from collections.abc import Iterator

import numpy as np

from fairfill.base import Clock
from fairfill.model import Pairs
from fairfill.model.pins import holdings
from fairfill.solve.methods import Found, Goal
from fairfill.solve.methods.exact.exhaustive import plausible
from fairfill.solve.methods.exact.integer_program import Search
from fairfill.solve.steps import enumeration


def every_completion(goal: Goal, clock: Clock) -> Iterator[Pairs]:
    """Those that differ only in how many parts each has count as one. Cost: a search for each, unless they are few."""
    if (everything := enumeration.everything(goal.problem)) is None:
        goal.alike = False
        search = Search(goal, clock)
        while (found := search.run()) is not None:
            yield found.held
            program, has = search.program, holdings(found.held)
            literals = program.holdings()
            program.clause(np.where(has, ~literals, literals)[literals >= 0].tolist())
        return
    candidates, seen = plausible(goal, everything, clock), set[bytes]()
    for held in map(candidates.__getitem__, range(len(candidates))):
        clock.check()
        if (key := holdings(held).tobytes()) not in seen and goal.objection(Found(held), clock) is None:
            seen.add(key)
            yield held
