"""The objectives that can be asked for by name."""

from collections.abc import Callable

from fairfill.base import InputError, quote
from fairfill.model import Problem
from fairfill.solve.objectives.chosen_first import ChosenFirst
from fairfill.solve.objectives.leximin import Leximin
from fairfill.solve.objectives.nash import Nash
from fairfill.solve.objectives.objective import Objective
from fairfill.solve.objectives.tiered import Tiered
from fairfill.solve.objectives.welfare import Total, Welfare
from fairfill.space import Space


def welfare_named(name: object, problem: Space) -> Welfare:
    key = str(name).lower()
    kinds: dict[str, Callable[[Space], Welfare]] = {"nash": Nash, "leximin": Leximin, "total": Total}
    if key not in kinds:
        raise InputError(f'Cannot maximize {quote(name)}. Choose "nash", "leximin" or "total".')
    if key == "nash" and not problem.goods:
        raise InputError('Nash welfare has no accepted meaning with chores (negative values). Maximize "leximin".')
    problem = problem.narrowed or problem
    return Tiered(problem, kinds[key]) if problem.tiered else kinds[key](problem)


def objective_named(name: str, problem: Space) -> Objective:
    """Also one that only `recommend` chooses."""
    return ChosenFirst(problem.narrowed or problem) if name == "choices" else welfare_named(name, problem)


def default_welfare(problem: Problem) -> str:
    return "nash" if problem.goods else "leximin"
