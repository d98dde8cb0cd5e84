"""Mixed-integer programs, built row by row. One without binary variables is a linear program."""

import math
from collections.abc import Mapping

import numpy as np
from ortools.linear_solver.python import model_builder_helper as engine
from scipy import sparse

from birdsim.errors import Deadline
from formal.or_tools.lp import Vector, aside, seconds_left

_MOST_NODES = 500  # a limit on work, not on time, so that every machine gives the same answer


class Model:
    def __init__(self) -> None:
        self._columns: list[tuple[float, float, float]] = []
        self._binary: list[int] = []
        self._rows: list[tuple[Mapping[int, float], float, float]] = []

    def variable(self, least: float = 0.0, greatest: float = math.inf, cost: float = 0.0) -> int:
        self._columns.append((least, greatest, cost))
        return len(self._columns) - 1

    def binary(self, cost: float) -> int:
        self._binary.append(self.variable(0.0, 1.0, cost))
        return self._binary[-1]

    def require(
        self, terms: Mapping[int, float], least: float = -math.inf, greatest: float = math.inf
    ) -> None:
        """The sum of these variables, each times its factor, must lie between the two."""
        self._rows.append((terms, least, greatest))

    def minimise(self, deadline: Deadline) -> Vector | None:
        """The cheapest values that were found, if any were."""
        deadline.check()
        starts = np.cumsum([0, *(len(terms) for terms, _, _ in self._rows)])
        factors = np.array([factor for terms, _, _ in self._rows for factor in terms.values()], dtype=float)
        variables = np.array([variable for terms, _, _ in self._rows for variable in terms], dtype=np.int32)
        matrix = sparse.csr_matrix((factors, variables, starts), (len(self._rows), len(self._columns)))
        matrix.sort_indices()
        least, greatest, cost = np.array(self._columns, dtype=float).reshape(-1, 3).T.copy()
        lows, highs = np.array([row[1:] for row in self._rows], dtype=float).reshape(-1, 2).T.copy()
        model = engine.ModelBuilderHelper()
        model.fill_model_from_sparse_data(least, greatest, cost, lows, highs, matrix)
        for variable in self._binary:
            model.set_var_integrality(variable, True)
        solver = engine.ModelSolverHelper("scip" if self._binary else "glop")
        if self._binary:
            solver.set_solver_specific_parameters(f"misc/catchctrlc = FALSE\nlimits/nodes = {_MOST_NODES}")
        if deadline.at < math.inf:
            solver.set_time_limit_in_seconds(seconds_left(deadline))
        try:
            aside(lambda: solver.solve(model), deadline)
        except BaseException:
            solver.interrupt_solve()
            raise
        deadline.check()
        found = solver.status() in (engine.SolveStatus.OPTIMAL, engine.SolveStatus.FEASIBLE)
        return np.asarray(solver.variable_values()) if found else None
