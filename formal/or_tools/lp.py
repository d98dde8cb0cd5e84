"""Linear programs, given as sparse matrices.

Small ones go to OR-Tools' GLOP, and large ones to HiGHS. That is called through SciPy, since OR-Tools 9.15
returns its rows' activities in place of their duals.
"""

import atexit
import functools
import math
import time
from collections.abc import Callable
from concurrent.futures import wait
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver.python import model_builder_helper as engine
from scipy import sparse

from birdsim.errors import Deadline
from birdsim.waiting import in_background, result_of

Vector = NDArray[np.float64]
Bounds = tuple[Vector, Vector]
_Result = TypeVar("_Result")

_MOST_ROWS_AT_ONCE = 600  # it takes a fraction of a second
_MOST_ROWS_FOR_GLOP = 3000  # beyond, HiGHS is faster
_STEPS_PER_LINE = 10  # simplex steps, for each row and column
_LAST_WAIT = 0.5  # s, at exit, for a solver that was left behind
_SCIPY_INFEASIBLE = 2


class Optimum(NamedTuple):
    values: Vector
    duals: Vector  # of the rows


class Program(NamedTuple):
    cost: Vector
    matrix: "sparse.csc_array[np.float64]"
    target: Vector
    bounds: Bounds

    @property
    def most_steps(self) -> int:
        """A simplex can cycle on a degenerate problem, so each has a limit."""
        return _STEPS_PER_LINE * sum(self.matrix.shape)


Answer = Optimum | Literal["infeasible", "failed"]


def minimise(
    cost: Vector,
    matrix: "sparse.csc_array[np.float64]",
    target: Vector,
    deadline: Deadline,
    bounds: Bounds | None = None,
) -> Optimum | None:
    """The least cost·x with matrix·x = target, and x ≥ 0 or within `bounds`. None if none was found."""
    rows, columns = matrix.shape
    program = Program(cost, matrix, target, bounds or (np.zeros(columns), np.full(columns, math.inf)))
    deadline.check()
    for back_end in (by_glop, by_highs) if rows <= _MOST_ROWS_FOR_GLOP else (by_highs,):
        if isinstance(answer := back_end(program, deadline), Optimum):
            return answer
        deadline.check()
        if answer == "infeasible":
            break
    return None


def by_glop(program: Program, deadline: Deadline) -> Answer:
    cost, matrix, target, bounds = program
    model = engine.ModelBuilderHelper()
    model.fill_model_from_sparse_data(*bounds, cost, target, target, sparse.csr_matrix(matrix))
    solver = engine.ModelSolverHelper("glop")
    solver.set_solver_specific_parameters(f"max_number_of_iterations: {program.most_steps}")
    if deadline.at < math.inf:
        solver.set_time_limit_in_seconds(seconds_left(deadline))
    try:
        _awaited(functools.partial(solver.solve, model), len(target), deadline)
    except BaseException:
        solver.interrupt_solve()
        raise
    if solver.status() == engine.SolveStatus.OPTIMAL:
        return Optimum(solver.variable_values(), solver.dual_values())
    return "infeasible" if solver.status() == engine.SolveStatus.INFEASIBLE else "failed"


def by_highs(program: Program, deadline: Deadline) -> Answer:
    from scipy.optimize import linprog

    cost, matrix, target, bounds = program
    solve = functools.partial(
        linprog,
        cost,
        A_eq=matrix,
        b_eq=target,
        bounds=np.column_stack(bounds),
        options={"maxiter": program.most_steps, "time_limit": seconds_left(deadline)},
    )
    result = _awaited(solve, len(target), deadline)
    if result.status == 0:
        return Optimum(np.asarray(result.x), np.asarray(result.eqlin.marginals))
    return "infeasible" if result.status == _SCIPY_INFEASIBLE else "failed"


def seconds_left(deadline: Deadline) -> float:
    return max(deadline.at - time.time(), 0.0) + 0.01


def _awaited(solve: Callable[[], _Result], rows: int, deadline: Deadline) -> _Result:
    return solve() if rows <= _MOST_ROWS_AT_ONCE else aside(solve, deadline)


def aside(solve: Callable[[], _Result], deadline: Deadline) -> _Result:
    """On a thread of its own, since a solver is deaf to Ctrl-C, and may overrun its time limit."""
    future = in_background(solve)
    try:
        return result_of(future, deadline.check)
    finally:
        if not future.done():  # should it return while Python shuts down, the process would abort
            atexit.register(wait, [future], _LAST_WAIT)
