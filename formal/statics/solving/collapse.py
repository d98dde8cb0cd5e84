"""The motion by which a structure collapses: a solution of the equilibrium LP's Farkas dual.

The dual has many solutions, most of which drag innocent bodies along. The one chosen is the structure's
acceleration from rest, in which a body moves only if something makes it. That is dense work, so a large
structure gets the dual's solution of least total motion instead.
"""

import contextlib
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import nnls

from birdsim.errors import Deadline
from formal.checkers.equilibrium import collapse_flaw
from formal.or_tools.lp import Vector, minimise
from formal.statics.assembly import Forces, Motion
from formal.statics.solving.matrices import MARGIN, Frame
from formal.statics.solving.rational_repair import admissible

_STILL = 1e-8  # of gravity; a smaller acceleration is rounding
_OPTIMAL = 1e-7  # of the squared load: by how much a least-squares solution may miss its conditions
# The sine of the least slope, from upright, of a face that is taken to be pressed from the start.
_BEARS = 0.02


class Collapse(NamedTuple):
    motion: Motion
    forces: Forces  # during the collapse; given only if they are needed to show that a contact is not pressed


def bearing(frame: Frame) -> NDArray[np.bool_]:
    """The contacts on which a movable body lies. The others, beside or above it, may not be pressed."""
    x, y = -frame.load[:2] / math.hypot(*frame.load[:2])
    rise = frame.nx * x + frame.ny * y
    upper, lower = frame.sides[:, 0] >= 0
    return np.asarray((upper & (rise > _BEARS)) | (lower & (rise < -_BEARS)) | (frame.friction == 0))


def acceleration(frame: Frame, pressed: NDArray[np.bool_], deadline: Deadline) -> Collapse | None:
    """Only `pressed` contacts give forces. Any other that the motion runs into is added to them, in place."""
    rays, ends = frame.cones(MARGIN), frame.ends(0.0)
    matrix, pushing = frame.matrix(rays).toarray(), frame.matrix(ends)
    while True:
        deadline.check()
        used, amounts = pressed[rays.contact], np.zeros_like(rays.push)
        if used.any():
            if (best := _least_squares(matrix[:, used], frame.load)) is None:
                return None
            amounts[used] = best
        net = frame.load + matrix @ amounts
        hit = ends.contact[(pushing.T @ net < -_STILL / 10) & ~pressed[ends.contact]]
        if not len(hit):
            break
        pressed[hit] = True
    motion = _mended(frame, frame.twists(net), pressed, deadline)
    if not motion:
        return None
    push, drag, moment = frame.totals(rays, amounts).T
    reach, edge = push * frame.grip(-MARGIN), np.minimum(MARGIN, frame.length / 2)
    inside = np.c_[push, drag.clip(-reach, reach), moment.clip(push * edge, push * (frame.length - edge))]
    for collapse in Collapse(motion, {}), Collapse(motion, frame.forces(inside)):
        if collapse_flaw(frame.structure, *collapse) is None:
            return collapse
    return None


def _least_squares(matrix: Vector, load: Vector) -> Vector | None:
    """The non-negative amounts of the columns that leave least of the load.

    On dependent columns SciPy can stop short of the optimum and not say so. Another order gets it there.
    """
    for order in slice(None), slice(None, None, -1):
        with contextlib.suppress(RuntimeError):  # it did not converge
            amounts: Vector = nnls(matrix[:, order], -load)[0][order]
            slopes = matrix.T @ (load + matrix @ amounts)
            if max(-slopes.min(), abs(slopes @ amounts)) <= _OPTIMAL * max(1.0, float(load @ load)):
                return amounts
    return None


def least_motion(frame: Frame, deadline: Deadline) -> Collapse | None:
    """The dual of: by how much can gravity be multiplied, if each body gets a little help?"""
    cones, rows = frame.matrix(frame.cones(MARGIN)), len(frame.load)
    columns = cones.shape[1]
    matrix = sparse.csc_array(sparse.hstack([cones, frame.load[:, None], sparse.eye_array(rows)]))
    help_ = np.repeat(1 / frame.scale[::3], 3)
    cost = np.concatenate([np.zeros(columns), [-1.0], np.zeros(rows)])
    least = np.concatenate([np.zeros(columns + 1), -help_])
    greatest = np.concatenate([np.full(columns, math.inf), [1 / _STILL], help_])
    solution = minimise(cost, matrix, np.zeros(rows), deadline, (least, greatest))
    if solution is None or solution.duals @ frame.load > -0.5:
        return None
    twists = frame.twists(-solution.duals)
    motion = _mended(frame, twists / np.abs(twists).max(), np.ones(len(frame.indices), dtype=bool), deadline)
    return Collapse(motion, {}) if motion and collapse_flaw(frame.structure, motion, {}) is None else None


def _mended(frame: Frame, twists: Vector, pressed: NDArray[np.bool_], deadline: Deadline) -> Motion | None:
    speeds = np.hypot(twists[:, 0], twists[:, 1]) + np.abs(twists[:, 2]) * frame.radius
    motion = frame.motion(twists * (speeds > _STILL)[:, None])
    free = {index for index, held in zip(frame.indices, pressed.tolist(), strict=True) if not held}
    return admissible(frame.structure, motion, free, deadline)
