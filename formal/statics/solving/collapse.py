"""The motion by which a structure collapses: a solution of the equilibrium LP's Farkas dual.

The dual has many solutions, most of which drag innocent bodies along. The one chosen is the structure's
acceleration from rest, in which a body moves only if something makes it. Should that not be found,
the dual's solution of least total motion is taken instead.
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
from formal.statics.assembly import Forces, Motion, Triple
from formal.statics.solving.interior_point import least_squares
from formal.statics.solving.matrices import MARGIN, Frame, Rays
from formal.statics.solving.rational_repair import admissible

_STILL = 1e-8  # of gravity; a smaller acceleration is rounding
_OPTIMAL = 1e-7  # of the squared load: by how much a least-squares solution may miss its conditions
# The sine of the least slope, from upright, of a face that is taken to be pressed from the start.
_BEARS = 0.02
_DUST = 1e-8  # of the mean weight; a smaller push could not be rounded into its cone
_STIRS = 1e-4  # of gravity; what the sparse solver leaves slower is taken to be still
MOST_BODIES_ACCELERATED = 150  # by dense least squares


class Collapse(NamedTuple):
    motion: Motion
    forces: Forces  # during the collapse; given only if they are needed to show that a contact is not pressed


def bearing(frame: Frame) -> NDArray[np.bool_]:
    """The contacts on which a movable body lies. The others, beside or above it, may not be pressed."""
    x, y = -frame.load[:2] / math.hypot(*frame.load[:2])
    rise = frame.nx * x + frame.ny * y
    upper, lower = frame.sides[:, 0] >= 0
    return np.asarray((upper & (rise > _BEARS)) | (lower & (rise < -_BEARS)) | (frame.friction == 0))


def lies_on(frame: Frame) -> NDArray[np.bool_]:
    """Of a structure that is not tilted: the contacts on which the upper body lies."""
    return np.asarray((frame.sides[0, 0] >= 0) & (frame.ny > _BEARS))


def acceleration(frame: Frame, pressed: NDArray[np.bool_], deadline: Deadline) -> Collapse | None:
    """Only `pressed` contacts give forces. Any other that the motion runs into is added to them, in place."""
    rays = frame.cones(MARGIN)
    for dense in (True, False) if len(frame.keys) <= MOST_BODIES_ACCELERATED else (False,):
        if (found := _least_constraint(frame, rays, pressed, dense, deadline)) is None:
            continue
        amounts, net = found
        if not (moving := _speeds(frame, frame.twists(net)) > (_STILL if dense else _STIRS)).any():
            return None
        motion = _mended(frame, frame.twists(net), pressed, deadline) if dense else None
        motion = motion or _among(frame, moving, frame.twists(net), pressed, deadline)
        if motion and (collapse := _accepted(frame, motion, frame.totals(rays, amounts))):
            return collapse
    return None


def _least_constraint(
    frame: Frame, rays: Rays, pressed: NDArray[np.bool_], dense: bool, deadline: Deadline
) -> tuple[Vector, Vector] | None:
    """The amounts of the rays that leave least of the load, and what they leave."""
    ends = frame.ends(0.0)
    matrix, pushing = frame.matrix(rays), frame.matrix(ends)
    whole = matrix.toarray() if dense else None
    while True:
        deadline.check()
        used, amounts = pressed[rays.contact], np.zeros_like(rays.push)
        if whole is None:
            amounts[used] = least_squares(frame.matrix(rays.where(used)), frame.load, deadline)
        elif used.any():
            if (best := _least_squares(whole[:, used], frame.load)) is None:
                return None
            amounts[used] = best
        net = frame.load + matrix @ amounts
        hit = ends.contact[(pushing.T @ net < -(_STILL if dense else _STIRS) / 10) & ~pressed[ends.contact]]
        if not len(hit):
            return amounts, net
        pressed[hit] = True


def _among(
    frame: Frame, moving: NDArray[np.bool_], twists: Vector, pressed: NDArray[np.bool_], deadline: Deadline
) -> Motion | None:
    """The motion again, and more precisely, part by part, with the still bodies fixed."""
    rows = {key: row for row, key in enumerate(frame.keys) if moving[row]}
    held = dict(zip(frame.indices, pressed.tolist(), strict=True))
    motion: dict[int, Triple] = {}
    for part in frame.structure.only(rows).structures():
        near = Frame(part)
        its_pressed = np.array([held[index] for index in near.indices], dtype=bool)
        dense = len(near.keys) <= MOST_BODIES_ACCELERATED
        found = _least_constraint(near, near.cones(MARGIN), its_pressed, True, deadline) if dense else None
        its_twists = near.twists(found[1]) if found else twists[[rows[key] for key in near.keys]]
        if (mended := _mended(near, its_twists, its_pressed, deadline)) is None:
            return None
        motion |= mended
    return motion


def _accepted(frame: Frame, motion: Motion, totals: Vector) -> Collapse | None:
    """The motion alone, or else with the forces during it, if the checker takes either."""
    push, drag, moment = (totals * (totals[:, :1] > _DUST)).T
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
    motion = frame.motion(twists * (_speeds(frame, twists) > _STILL)[:, None])
    free = {index for index, held in zip(frame.indices, pressed.tolist(), strict=True) if not held}
    return admissible(frame.structure, motion, free, deadline)


def _speeds(frame: Frame, twists: Vector) -> Vector:
    return np.asarray(np.hypot(twists[:, 0], twists[:, 1]) + np.abs(twists[:, 2]) * frame.radius)
