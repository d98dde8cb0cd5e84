"""A problem's answer, by solvers that see no gates: what a netlist's value is compared with."""

from birdsim.errors import NEVER, Deadline
from formal.games.g2 import G2
from formal.games.g2_solver import solve_g2
from formal.games.qbf_solver import QbfSolver
from reductions.circuits.problems import Problem


def truth(problem: Problem, deadline: Deadline = NEVER) -> bool:
    """Whether the formula is true or the game won. Raises `OutOfTime`."""
    if isinstance(problem, G2):
        return solve_g2(problem, deadline).won
    return QbfSolver(problem, deadline).holds()
