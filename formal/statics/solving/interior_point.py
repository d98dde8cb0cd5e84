"""Sparse non-negative least squares, by Mehrotra's predictor and corrector.

SciPy's `nnls` is dense, and OR-Tools has no accurate solver for quadratic programs. Each of about twenty
steps here factors one sparse matrix with a row for each equation.
"""

import functools
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from birdsim.errors import Deadline
from formal.or_tools.lp import Vector, aside

_MOST_STEPS = 60
_GAP = 1e-13  # the mean product of an amount and its slope, at which to stop
_INSIDE = 0.995  # of the way to the boundary
_DAMPING = 1e-10  # keeps the amounts finite where columns cancel each other


def least_squares(matrix: "sparse.csc_array[np.float64]", load: Vector, deadline: Deadline) -> Vector:
    """The positive amounts of the columns that leave least of the load, as nearly as they were found."""
    rows, columns = matrix.shape
    amounts, slopes = np.ones(columns), np.ones(columns)
    for _ in range(_MOST_STEPS if columns else 0):
        if (gap := amounts @ slopes / columns) < _GAP:
            break
        weights = 1 / (slopes / amounts + _DAMPING)
        normal = sparse.csc_array(sparse.eye_array(rows) + matrix @ sparse.diags_array(weights) @ matrix.T)
        factor = functools.partial(
            splu, normal, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
        try:
            solve = aside(factor, deadline).solve
        except RuntimeError:  # singular, by rounding
            break
        deadline.check()
        step = functools.partial(_newton, matrix, load, amounts, slopes, weights, solve)
        more, steeper = step(np.zeros(columns))
        reached = (amounts + _room(amounts, more) * more) @ (slopes + _room(slopes, steeper) * steeper)
        more, steeper = step((reached / columns / gap) ** 3 * gap - more * steeper)
        share = _INSIDE * min(_room(amounts, more), _room(slopes, steeper))
        if not np.isfinite(more @ steeper):
            break
        amounts, slopes = amounts + share * more, slopes + share * steeper
    return amounts


def _newton(
    matrix: "sparse.csc_array[np.float64]",
    load: Vector,
    amounts: Vector,
    slopes: Vector,
    weights: Vector,
    solve: Callable[[Vector], Vector],
    products: Vector,
) -> tuple[Vector, Vector]:
    """The changes that would bring each amount times its slope to these products."""
    wanted = products / amounts - _DAMPING * amounts
    net = solve(load + matrix @ (amounts + weights * wanted))
    more = weights * (wanted - matrix.T @ net)
    return more, (products - slopes * more) / amounts - slopes


def _room(values: Vector, changes: Vector) -> float:
    """The share of the changes, up to all, that keeps the values positive."""
    return 1 / max(1.0, float((-changes / values).max()))
