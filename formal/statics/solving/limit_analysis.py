"""The greatest load that a structure can bear, each from one LP over the equilibrium. Nothing is checked.

A plain LP may squeeze a body to hold it. So, as in a collapse, a contact beside a body gives a force only
once the motion at the limit, which is the LP's dual, has run into it.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from birdsim.errors import Deadline
from formal.or_tools.lp import Optimum, Vector, minimise
from formal.statics.assembly import METRE, STILL, Assembly, Forces
from formal.statics.solving.collapse import bearing, lies_on
from formal.statics.solving.matrices import MARGIN, Frame, Indices, Rays

_RUNS_INTO = 1e-7  # of the fastest motion
_BAND = 2  # contacts away from a lost body, within which its load must find another way


def reserve(structure: Assembly, forces: Forces, deadline: Deadline) -> float:
    """The greatest share of each body's weight that can press evenly on the ends of what it lies on."""
    frame = Frame(structure)
    lying = lies_on(frame)
    pressed = lying | _loaded(frame, forces)
    ends, cones = frame.ends(0.0), frame.cones(0.0)
    ends = ends.where(lying[ends.contact])
    borne = frame.sides[0, 0, ends.contact].astype(np.intp)
    weights = np.hypot(*(frame.load / frame.scale).reshape(-1, 3).T[:2])
    even = frame.matrix(ends) @ (weights[borne] / np.bincount(borne)[borne])
    found = _greatest(frame, cones.where(pressed[cones.contact]), frame.load, even, deadline)
    return float(found.values[-1]) if found else 0.0


def greatest_tilt(structure: Assembly, forces: Forces, side: int, deadline: Deadline) -> float | None:
    """In degrees, up to 90, anticlockwise if `side` is 1 and clockwise if it is -1. None if the LP fails.

    `forces` hold the structure when it is level.
    """
    frame = Frame(structure)
    pressed = bearing(frame) | _loaded(frame, forces)
    cones, ends = frame.cones(-MARGIN), frame.ends(0.0)
    pushing, sideways = frame.matrix(ends), side * np.roll(frame.load, -1)
    while True:
        used = cones.where(pressed[cones.contact])
        if (found := _greatest(frame, used, frame.load, sideways - frame.load, deadline)) is None:
            return None
        closing = pushing.T @ found.duals > _RUNS_INTO * np.abs(found.duals).max()
        if not len(hit := ends.contact[closing & ~pressed[ends.contact]]):
            share = float(found.values[-1])
            return math.degrees(math.atan2(share, 1 - share))
        pressed[hit] = True


def has_equilibrium(structure: Assembly, deadline: Deadline) -> bool:
    """By the plain LP, squeezes included."""
    frame = Frame(structure)
    cones = frame.cones(-MARGIN)
    return minimise(cones.push, frame.matrix(cones), -frame.load, deadline) is not None


class Rebalancing:
    """Asks whether a structure has an equilibrium without one of its bodies, given forces that hold it whole.

    Only the forces near the lost body, and in a band from there to the ground, are sought anew. So a "no"
    settles nothing.
    """

    def __init__(self, structure: Assembly, forces: Forces) -> None:
        self._frame = frame = Frame(structure)
        self._rows = {key: row for row, key in enumerate(frame.keys)}
        self._upper, self._lower = frame.sides[:, 0].astype(np.intp)
        self._tight = np.array([not contact.play for contact in structure.contacts.values()])
        self._centres = np.array([(body.x / METRE, body.y / METRE) for body in structure.bodies.values()]).T
        self._rays = [(rays, frame.matrix(rays)) for rays in (frame.ends(-MARGIN), frame.cones(-MARGIN))]
        given = [[float(part / frame.unit) for part in forces.get(index, STILL)] for index in frame.indices]
        x, y, moment = np.reshape(given, (-1, 3)).T
        every, zeros = np.arange(len(x)), np.zeros(len(x))
        at_start = Rays(every, zeros, x * frame.nx + y * frame.ny, x * frame.ny - y * frame.nx)
        couples = (Rays(every, zeros + along, moment / METRE, zeros) for along in (1, 0))
        self._given = frame.matrix(at_start) + frame.matrix(next(couples)) - frame.matrix(next(couples))

    def holds_without(self, key: int, rough: bool, deadline: Deadline) -> bool:
        """Only if `rough` may the new forces use friction."""
        row, upper, lower, (x, y) = self._rows[key], self._upper, self._lower, self._centres
        band = _around(row, upper, lower, len(x))
        band[:-1] |= (y < y[row]) & (x >= x[band[:-1]].min()) & (x <= x[band[:-1]].max())
        band[-1] = True
        lost = (upper == row) | (lower == row)
        free = band[upper] & band[lower] & self._tight & ~lost
        load = self._frame.load + self._given @ (~(free | lost)).astype(float)
        band[row] = False
        rays, matrix = self._rays[rough]
        rows, columns = np.flatnonzero(np.repeat(band[:-1], 3)), np.flatnonzero(free[rays.contact])
        if not len(rows) or not len(columns):
            return not len(rows)
        part = sparse.csc_array(matrix[:, columns][rows])
        return minimise(np.zeros(len(columns)), part, -load[rows], deadline) is not None


def _loaded(frame: Frame, forces: Forces) -> NDArray[np.bool_]:
    return np.array([any(forces.get(index, STILL)) for index in frame.indices], dtype=bool)


def _around(row: int, upper: Indices, lower: Indices, count: int) -> NDArray[np.bool_]:
    """The bodies within a few contacts of this one. The last entry stands for all that is fixed."""
    near = np.arange(count + 1) == row
    for _ in range(_BAND):
        touched = near[upper] | near[lower]
        near[upper[touched]] = near[lower[touched]] = True
        near[-1] = False
    return np.asarray(near)


def _greatest(frame: Frame, rays: Rays, load: Vector, more: Vector, deadline: Deadline) -> Optimum | None:
    """The last value is the greatest share of `more`, up to 1, that the rays can hold beside the load."""
    matrix, count = frame.matrix(rays), len(rays.push)
    whole = sparse.csc_array(sparse.hstack([matrix, sparse.csc_array(more[:, None])]))
    bounds = np.zeros(count + 1), np.append(np.full(count, math.inf), 1.0)
    return minimise(np.append(np.zeros(count), -1.0), whole, -load, deadline, bounds)
