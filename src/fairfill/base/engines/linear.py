"""Linear programs on OR-Tools. They work in floats, so their answers are leads: callers check all that they use."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fairfill.base import Array, Clock, GaveUp, thresholds
from fairfill.base.engines.loading import ortools

_ROUGHLY = "termination_criteria {simple_optimality_criteria {eps_optimal_relative: 5e-4 eps_optimal_absolute: 5e-4}}"
_PIVOTS = 20  # for each row and variable; on values that are very far apart the simplex method may go round for ever
_NEGLIGIBLE = 1e-12  # beside entries near 1; PDLP prints a warning on standard output if they span more
_LONGEST = 1e6  # seconds; the solvers take no infinite limit


class Solution(NamedTuple):
    values: Array
    duals: Array  # what one more unit of each row would gain; empty if there are whole variables


class Linear:
    """Maximises a sum over variables that lie between 0 and their tops."""

    def __init__(self) -> None:
        self.variables = self.rows = 0
        self._variables: list[tuple[Array, ...]] = []
        self._rows: list[tuple[Array, ...]] = []
        self._entries: list[tuple[Array, ...]] = []

    def add_variables(self, gains: Array, tops: Array | float = 1, whole: bool = False) -> Array:
        self._variables.append(np.broadcast_arrays(np.asarray(gains, float), np.asarray(tops, float), whole))
        self.variables += len(gains)
        return np.arange(self.variables - len(gains), self.variables)

    def add_rows(self, least: Array | float, most: Array | float) -> Array:
        bounds = np.broadcast_arrays(np.atleast_1d(np.asarray(least, float)), np.asarray(most, float))
        self._rows.append(bounds)
        self.rows += len(bounds[0])
        return np.arange(self.rows - len(bounds[0]), self.rows)

    def add_entries(self, rows: Array, variables: Array, factors: Array | float) -> None:
        self._entries.append(tuple(map(np.ravel, np.broadcast_arrays(rows, variables, np.asarray(factors, float)))))

    def solve(self, clock: Clock, nodes: int = 0, gap: float = 0, presolve: bool = True) -> Solution:
        """With whole variables, the best within `gap`, or after so many `nodes`. Raises `GaveUp` if there is none."""
        clock.check()
        messages = ortools("linear_solver.linear_solver_pb2")
        request = messages.MPModelRequest(solver_time_limit_seconds=min(clock.left, _LONGEST))
        entries = self._write(request.model)
        if nodes:
            request.solver_type = request.SCIP_MIXED_INTEGER_PROGRAMMING
            request.solver_specific_parameters = (
                f"limits/totalnodes = {nodes}\nlimits/gap = {gap}\nmisc/catchctrlc = FALSE\n"
                "separating/maxroundsroot = 3\nseparating/maxrounds = 0\npresolving/maxrestarts = 0"
            )
        elif entries > thresholds.SIMPLEX_ENTRIES:
            request.solver_type, request.solver_specific_parameters = request.PDLP_LINEAR_PROGRAMMING, _ROUGHLY
        else:
            request.solver_type = request.GLOP_LINEAR_PROGRAMMING
            request.solver_specific_parameters = (
                f"use_dual_simplex: true use_preprocessing: {str(presolve).lower()} "
                f"max_number_of_iterations: {_PIVOTS * (self.rows + self.variables)}"
            )
        response = messages.MPSolutionResponse()
        ortools("linear_solver.pywraplp").Solver.SolveWithProto(request, response)
        if len(response.variable_value) != self.variables or response.status not in (
            messages.MPSOLVER_OPTIMAL,
            messages.MPSOLVER_FEASIBLE,
        ):
            clock.check()
            raise GaveUp
        return Solution(np.array(response.variable_value), np.array(response.dual_value))

    def _write(self, model: Any) -> int:
        model.maximize = True
        for gain, top, whole in zip(*(column.tolist() for column in _joined(self._variables)), strict=True):
            model.variable.add(lower_bound=0, upper_bound=top, objective_coefficient=gain, is_integer=whole)
        if not self._entries:
            return 0
        rows, variables, factors = _joined(self._entries)
        order = np.argsort(rows, kind="stable")
        order = order[np.abs(factors[order]) > _NEGLIGIBLE]
        ends = np.searchsorted(rows[order], np.arange(self.rows + 1)).tolist()
        indices, numbers = variables[order].tolist(), factors[order].tolist()
        for k, (least, most) in enumerate(zip(*(side.tolist() for side in _joined(self._rows)), strict=True)):
            run = slice(ends[k], ends[k + 1])
            model.constraint.add(lower_bound=least, upper_bound=most, var_index=indices[run], coefficient=numbers[run])
        return len(order)


def _joined(blocks: list[tuple[Array, ...]]) -> list[Array]:
    return [np.concatenate(column) for column in zip(*blocks, strict=True)]
