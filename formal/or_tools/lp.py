"""Linear programs, given as sparse matrices."""

import functools
import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver.python import model_builder_helper as engine
from scipy import sparse

from birdsim.errors import Deadline
from birdsim.waiting import in_background, result_of

Vector = NDArray[np.float64]

_MOST_ROWS_AT_ONCE = 600  # it takes a fraction of a second
_MOST_ROWS_FOR_GLOP = 3000  # beyond, HiGHS is faster
_STEPS_PER_LINE = 10  # simplex steps, for each row and column


class Optimum(NamedTuple):
    values: Vector
    duals: Vector  # of the rows


def minimise(
    cost: Vector,
    matrix: "sparse.csc_array[np.float64]",
    target: Vector,
    deadline: Deadline,
    bounds: tuple[Vector, Vector] | None = None,
) -> Optimum | None:
    """The least cost·x with matrix·x = target, and x ≥ 0 or within `bounds`. None if none was found."""
    rows, columns = matrix.shape
    deadline.check()
    least, greatest = bounds or (np.zeros(columns), np.full(columns, math.inf))
    model = engine.ModelBuilderHelper()
    model.fill_model_from_sparse_data(least, greatest, cost, target, target, sparse.csr_matrix(matrix))
    # A simplex can cycle on a degenerate problem, so each has a limit, and HiGHS takes over from GLOP.
    steps = _STEPS_PER_LINE * (rows + columns)
    attempts = [("highs", f"output_flag=false\nsimplex_iteration_limit={steps}")]
    if rows <= _MOST_ROWS_FOR_GLOP:
        attempts.insert(0, ("glop", f"max_number_of_iterations: {steps}"))
    for name, parameters in attempts:
        solver = engine.ModelSolverHelper(name)
        solver.set_solver_specific_parameters(parameters)
        if deadline.at < math.inf:
            solver.set_time_limit_in_seconds(max(deadline.at - time.time(), 0.0) + 0.01)
        if rows <= _MOST_ROWS_AT_ONCE:
            solver.solve(model)
        else:  # the solver is deaf to Ctrl-C, and may overrun its time limit
            try:
                result_of(in_background(functools.partial(solver.solve, model)), deadline.check)
            except BaseException:
                solver.interrupt_solve()
                raise
        if solver.status() == engine.SolveStatus.OPTIMAL:
            return Optimum(solver.variable_values(), solver.dual_values())
        deadline.check()
        if solver.status() == engine.SolveStatus.INFEASIBLE:
            break
    return None
