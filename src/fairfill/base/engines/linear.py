"""Linear and mixed integer programs. They work in floats, so their answers are leads: callers check all that they
use."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fairfill.base import Array, Clock, GaveUp, OutOfTime, thresholds
from fairfill.base.clock import note_expiry
from fairfill.base.engines.loading import ortools
from fairfill.base.engines.threads import on_a_thread

_ROUGHLY = 5e-4  # the error at which the first-order method stops
_PUNCTUAL = 0.95  # of the time that is left, since HiGHS stops late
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
        self.offset = 0.0  # a constant part of the sum, which matters to a relative gap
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

    def settle(self, solution: Solution, slack: float) -> None:
        """What is maximised must stay within `slack` of this, and the variables to come are maximised in its place."""
        gains, tops, whole = _joined(self._variables)
        counted = np.flatnonzero(gains)
        self.add_entries(self.add_rows(gains @ solution.values - slack, np.inf), counted, gains[counted])
        self._variables, self.offset = [(np.zeros(len(gains)), tops, whole)], 0

    def reward(self, variables: Array, gains: Array) -> None:
        self._variables = [columns := tuple(_joined(self._variables))]
        columns[0][variables] += gains

    def solve(self, clock: Clock, presolve: bool = True) -> Solution:
        """With all variables taken as continuous. Raises `GaveUp` if there is no optimum."""
        model, settings = self._model(whole=False), ortools("math_opt.parameters_pb2").SolveParametersProto()
        if len(model.linear_constraint_matrix.row_ids) > thresholds.SIMPLEX_ENTRIES:
            criteria = settings.pdlp.termination_criteria.simple_optimality_criteria
            criteria.eps_optimal_relative = criteria.eps_optimal_absolute = _ROUGHLY
            return _solved(model, "PDLP", settings, clock)
        settings.glop.use_dual_simplex, settings.glop.use_preprocessing = True, presolve
        settings.iteration_limit = _PIVOTS * (self.rows + self.variables)
        return _solved(model, "GLOP", settings, clock)

    def solve_whole(self, clock: Clock, nodes: int, gap: float, start: tuple[Array, Array] | None = None) -> Solution:
        """By HiGHS: the best within a relative `gap`, or after so many `nodes`. `start` is variables and values."""
        settings = ortools("math_opt.parameters_pb2").SolveParametersProto(node_limit=nodes, relative_gap_tolerance=gap)
        return _solved(self._model(whole=True), "HIGHS", settings, clock, start)

    def _model(self, whole: bool) -> Any:
        model = ortools("math_opt.model_pb2").ModelProto(objective={"maximize": True, "offset": self.offset})
        gains, tops, integral = _joined(self._variables)
        columns = {"lower_bounds": np.zeros(len(tops)), "upper_bounds": tops, "integers": integral & whole}
        _fill(model.variables, ids=np.arange(len(tops)), **columns)
        _fill(model.objective.linear_coefficients, ids=np.arange(len(tops)), values=gains)
        if self._rows:
            least, most = _joined(self._rows)
            _fill(model.linear_constraints, ids=np.arange(self.rows), lower_bounds=least, upper_bounds=most)
        if self._entries:
            rows, variables, factors = _joined(self._entries)
            cells, cell_of = np.unique(rows * self.variables + variables, return_inverse=True)
            kept = np.abs(factors := np.bincount(cell_of, factors)) > _NEGLIGIBLE
            rows, variables = np.divmod(cells[kept], self.variables)
            _fill(model.linear_constraint_matrix, row_ids=rows, column_ids=variables, coefficients=factors[kept])
        return model


def _fill(message: Any, **columns: Array) -> None:
    for name, column in columns.items():
        getattr(message, name).extend(column.tolist())


def _solved(model: Any, solver: str, settings: Any, clock: Clock, start: tuple[Array, Array] | None = None) -> Solution:
    clock.check()
    parameters, hints = ortools("math_opt.parameters_pb2"), ortools("math_opt.model_parameters_pb2")
    settings.time_limit.FromMicroseconds(int(min(clock.left, _LONGEST) * _PUNCTUAL * 1e6))
    of_model, silent = hints.ModelSolveParametersProto(), ortools("math_opt.callback_pb2").CallbackRegistrationProto()
    if start is not None:
        _fill(of_model.solution_hints.add().variable_values, ids=start[0], values=start[1].astype(float))
    kind, usual = getattr(parameters, f"SOLVER_TYPE_{solver}"), parameters.SolverInitializerProto()
    solve = partial(ortools("math_opt.core.python.solver").solve, model, kind, usual, settings, of_model, None, silent)
    try:
        result = on_a_thread(partial(solve, None, None), lambda: None, clock)
    except Exception as error:
        if type(error).__name__ != "StatusNotOk":  # which it raises for numbers that are too far apart
            raise
        raise GaveUp from error
    outcomes, ending = ortools("math_opt.result_pb2"), result.termination
    if ending.limit == outcomes.LIMIT_TIME:
        note_expiry()
    usable = [outcomes.TERMINATION_REASON_OPTIMAL, *[outcomes.TERMINATION_REASON_FEASIBLE] * (solver == "HIGHS")]
    if ending.reason not in usable or not result.solutions:
        raise OutOfTime if ending.limit == outcomes.LIMIT_TIME else GaveUp
    best = result.solutions[0]
    values, duals = best.primal_solution.variable_values.values, best.dual_solution.dual_values.values
    return Solution(np.array(values), np.array(duals))


def _joined(blocks: list[tuple[Array, ...]]) -> list[Array]:
    return [np.concatenate(column) for column in zip(*blocks, strict=True)]
