"""Whether a remedy would work. Advice is tried, briefly, before it is given."""

from __future__ import annotations

import time
from contextlib import suppress

from fairfill.base import CUT_SHORT, Clock
from fairfill.base.clock import Watcher
from fairfill.model.outcome import Outcome, division_of
from fairfill.notions import parse_requirement
from fairfill.solve import tuning
from fairfill.solve.methods import Goal, Refuted, decide, portfolio
from fairfill.solve.objectives.cash import Cash
from fairfill.solve.objectives.optimum import Depth, Optimum
from fairfill.solve.shares.known import Shares
from fairfill.space import Space, space_of


def moment() -> Clock:
    return Clock(time.monotonic() + tuning.Advice.SECONDS, watcher=Watcher()).rationed(tuning.Advice.EFFORT)


def money_would_do(result: Outcome) -> bool:
    """Whether a completion is known in which payments can end all envy, as one with no cycle of envy is."""
    clock = moment()
    problem, held = space_of(result.instance, clock), division_of(result)[0]
    with suppress(*CUT_SHORT):
        cash = Cash(problem, clock, at_hand=problem.widest * problem.n * int(problem.weights.sum()))
        if held is not None and not result.released and cash.key(held) is not None:
            return True
        return Optimum(Goal(problem, (), Shares(problem)), cash, clock, Depth.QUICK).search().best is not None
    return False


def out_of_reach(problem: Space, requirement: str, reopened: bool = False) -> bool:
    """Whether the requirement is soon proved impossible; if `reopened`, even with every promise taken back."""
    conditions = parse_requirement(requirement or None)
    if reopened:  # what is efficient among "the rest" depends on what is reopened
        conditions = tuple(condition for condition in conditions if condition.notion.name != "po-rest")
    goal = Goal(problem.unfrozen if reopened else problem, conditions, Shares(problem))
    return isinstance(decide(goal, moment(), portfolio.DIRECT).answer, Refuted)
