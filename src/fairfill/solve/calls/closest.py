"""`closest`: the largest part of a fairness guarantee that some completion gives everyone."""

from fractions import Fraction
from typing import Any

from fairfill.base import Clock, InputError, OutOfTime, quote, words
from fairfill.model import Instance
from fairfill.model.outcome import Outcome
from fairfill.notions import NOTIONS
from fairfill.solve.calls.nearest import Nearest
from fairfill.solve.calls.outcomes import success, undecided
from fairfill.solve.methods import Found, Goal
from fairfill.solve.objectives.optimum import polished
from fairfill.solve.shares.known import Shares
from fairfill.space import space_of


def closest(instance: Instance, requirement: str, time_limit: float | None) -> Outcome:
    """Bisection on alpha, by `Nearest`."""
    clock, name = Clock.start(time_limit), str(requirement).strip().lower()
    problem = space_of(instance, clock).tabled(clock.part(0.5))
    if name not in (graded := [notion.name for notion in NOTIONS.values() if notion.part_of]):
        raise InputError(f"closest takes one of {words.listing(map(quote, graded))}, not {quote(requirement)}.")
    if not problem.goods:
        raise InputError("closest is for goods: with chores a part of a claim has no accepted meaning. Use recommend.")
    if not problem.has_table:
        return undecided(instance, "none", name, optimal=False)
    search = Nearest(problem, Shares(problem), NOTIONS[name], clock)
    try:
        search.search()
    except OutOfTime:
        return undecided(instance, "none", name, optimal=False)
    goal, found = Goal(problem, (search.condition(search.score),), search.shares), Found(search.held)
    found = polished(goal, found, clock) if search.proved else found
    missed = "undecided" if search.refuted is None else "impossible"
    fields: dict[str, Any] = {
        "alpha": search.score,
        "optimal": search.proved,
        "objective": "alpha",
        "requirement": name,
    }
    if not search.proved:
        bound = search.refuted or Fraction(1)
        fields |= {"bound": bound, "gap": float(bound / search.score - 1) * (1 + 1e-12) if search.score else None}
    return success(
        instance, goal, found, search.method, guarantees={name: "holds" if search.score == 1 else missed}, **fields
    )
