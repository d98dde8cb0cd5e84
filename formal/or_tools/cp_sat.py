"""CP-SAT: the types that a model is built from, and a run that goes the same way on every machine."""

import math
import time
from collections.abc import Callable

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import BoundedLinearExpression, CpModel, IntVar, LinearExpr, LiteralT

from birdsim.errors import Deadline
from birdsim.waiting import in_background, result_of

__all__ = ["BoundedLinearExpression", "CpModel", "IntVar", "LinearExpr", "LiteralT", "satisfy"]


def satisfy(model: CpModel, effort: float, deadline: Deadline) -> Callable[[IntVar], int] | None:
    """The value of each variable, or None if none were found. `effort` is in deterministic time."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_deterministic_time = effort
    if deadline.at < math.inf:
        solver.parameters.max_time_in_seconds = max(deadline.at - time.time(), 0.0) + 0.01
    try:
        status = result_of(in_background(lambda: solver.solve(model)), deadline.check)
    finally:
        solver.stop_search()
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        deadline.check()
        return None
    return lambda variable: int(solver.value(variable))
