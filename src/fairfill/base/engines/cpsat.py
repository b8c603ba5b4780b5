"""Running CP-SAT: with safe settings, within the clock, and never taking "no solution" on one word.

Its solutions can be checked, but its refutations cannot. Version 9.15 has given false ones through presolve
(google/or-tools#5293 and #5274) and with many workers (#5295), and earlier versions through symmetry (#3483).
"""

from typing import Any, NamedTuple

import numpy as np

from fairfill.base import Array, Clock, OutOfTime
from fairfill.base.engines.loading import ortools
from fairfill.base.engines.threads import on_a_thread

USUAL: dict[str, Any] = {
    "num_workers": 1,  # more would also make the answer depend on thread timing
    "presolve_inclusion_work_limit": 0,  # this step loses solutions when coefficients are wide
    "catch_sigint_signal": False,
    "absolute_gap_limit": 0.0,
}
# Shares none of the steps that rewrite a model, and takes another path through the search.
SCEPTICAL: dict[str, Any] = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "random_seed": 2,
    "stop_after_first_solution": True,
}
_MODULE = "sat.python.cp_model_helper"  # `cp_model` imports pandas, which takes longer than solving an estate
_LEAST_DOUBT = 0.05  # deterministic seconds; enough to search a family's estate through again


class Run(NamedTuple):
    solution: Array | None
    finished: bool  # the solution is claimed to be best, or it is claimed that there is none
    effort: float  # deterministic seconds


def new_model() -> Any:
    return ortools(_MODULE).CpModelProto()


def second_opinion(model: Any, claim_effort: float, clock: Clock, settings: dict[str, Any]) -> Array | None:
    """A solution of a model that is said to have none. It may cost as much again as the claim did."""
    return run(model, max(claim_effort, _LEAST_DOUBT), clock, settings | SCEPTICAL).solution


def run(model: Any, effort: float, clock: Clock, settings: dict[str, Any]) -> Run:
    """Search for at most `effort`. Raises `OutOfTime` if the clock stops it with nothing to show."""
    clock.check()
    sat = ortools(_MODULE)
    solver, parameters = sat.SolveWrapper(), sat.SatParameters()
    limits = {"max_time_in_seconds": clock.left, "max_deterministic_time": effort}
    for name, value in (USUAL | limits | settings).items():
        setattr(parameters, name, value)
    solver.set_parameters(parameters)
    response = on_a_thread(lambda: solver.solve(model), solver.stop_search, clock)
    status, spent = response.status, response.deterministic_time
    if status == sat.MODEL_INVALID:
        raise ArithmeticError(sat.CpSatHelper.validate_model(model))
    if status in (sat.OPTIMAL, sat.FEASIBLE):
        return Run(np.array(list(response.solution), np.int64), status == sat.OPTIMAL, spent)
    if status != sat.INFEASIBLE and spent < effort:
        raise OutOfTime
    return Run(None, status == sat.INFEASIBLE, spent)
