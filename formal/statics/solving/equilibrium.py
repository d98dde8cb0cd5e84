"""The equilibrium LP, without friction and with it.

With friction, the plain LP may squeeze a body as hard as it likes to hold it. So its answer only starts a
search for forces that a settling motion produces: see `formal.checkers.equilibrium`.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from birdsim.errors import Deadline
from formal.checkers.equilibrium import LEEWAY, equilibrium_flaw
from formal.or_tools.lp import Vector, minimise
from formal.statics.assembly import NANO, Forces, Motion
from formal.statics.solving.matrices import MARGIN, Frame, Rays
from formal.statics.solving.rational_repair import balanced

_ROUNDS = 24  # of the search for a settling motion
_BODY_ROUNDS = 2000  # a large structure gets fewer
_DUST = 1e-11  # of the mean weight; a smaller force is rounding
_A_LITTLE = 1e-3  # of the mean weight
_DEAREST = 1e6  # a push that is still bought at this price is taken to be a squeeze


class Equilibrium(NamedTuple):
    forces: Forces
    settling: Motion


def without_friction(frame: Frame, deadline: Deadline) -> Equilibrium | None:
    rays = frame.ends(-MARGIN)
    play = np.array([contact.play / NANO for contact in frame.structure.contacts.values()])
    totals = _holding(frame, rays, play[rays.contact], deadline)
    if totals is None:
        return None
    if found := _exact(frame, totals, {}, deadline):
        return found
    totals = _spread(frame, rays, play[rays.contact], deadline)
    return None if totals is None else _exact(frame, totals, {}, deadline)


def is_nearly_held(frame: Frame, deadline: Deadline) -> bool:
    """Whether it would stand without friction, were its faces longer by the margin."""
    rays = frame.ends(MARGIN)
    return _holding(frame, rays, np.zeros_like(rays.push), deadline) is not None


def with_friction(frame: Frame, deadline: Deadline) -> tuple[bool, Equilibrium | None]:
    """Whether the plain LP has a solution, and one that a settling motion produces, if that was found.

    The LP takes the least pushes. One at a contact that slides may be there only to buy friction, so the next
    round makes it dearer by what the friction gains. If a squeeze is needed, its price rises for ever.
    """
    lp = _Programs(frame)
    price = np.ones_like(frame.friction)
    for attempt in range(min(_ROUNDS, 2 + _BODY_ROUNDS // len(frame.keys))):
        solution = minimise(price[lp.cones.contact], lp.edges, -frame.load, deadline)
        if solution is None:
            return attempt > 0, None
        pushes = frame.totals(lp.cones, solution.values)[:, 0]
        loaded = pushes > _DUST
        for contacts in (loaded,) if loaded.all() else (np.ones_like(loaded), loaded):
            settling = lp.settling(pushes, contacts, deadline)
            if settling is not None and (found := lp.caused_by(settling, contacts, deadline)):
                return True, found
        price = lp.due(-solution.duals)
        if price.max() > _DEAREST:
            break
    return True, None


class _Programs:
    """The matrices that every round uses."""

    def __init__(self, frame: Frame) -> None:
        self.frame, self.cones, self.ends = frame, frame.cones(-MARGIN), frame.ends(-MARGIN)
        zeros = np.zeros_like(frame.friction)
        self.edges, self.pushing = frame.matrix(self.cones), frame.matrix(self.ends)
        self.dragging = frame.matrix(Rays(np.arange(len(zeros)), zeros, zeros, zeros + 1))
        self.granting = sparse.csc_array(sparse.hstack([self.pushing, self.dragging]))

    def due(self, motion: Vector) -> Vector:
        """The work that each contact's force must absorb, for a push of 1, if the motion is to produce it."""
        return np.asarray(1 + self.frame.friction * np.abs(np.asarray(motion @ self.dragging)))

    def settling(self, pushes: Vector, contacts: NDArray[np.bool_], deadline: Deadline) -> Vector | None:
        """The dual of: which are the least pushes at these contacts, if the friction of these comes free?"""
        ones, granted = np.ones(self.pushing.shape[1]), self.frame.friction * pushes
        bounds = (
            np.concatenate([0 * ones, -granted]),
            np.concatenate([np.where(contacts[self.ends.contact], math.inf, 0.0), granted]),
        )
        solution = minimise(
            np.concatenate([ones, 0 * granted]), self.granting, -self.frame.load, deadline, bounds
        )
        return None if solution is None else -solution.duals

    def caused_by(
        self, settling: Vector, contacts: NDArray[np.bool_], deadline: Deadline
    ) -> Equilibrium | None:
        frame = self.frame
        rays = Rays._make(map(np.concatenate, zip(self.cones, self.ends, strict=True)))
        absorbed = -np.concatenate([np.asarray(settling @ matrix) for matrix in (self.edges, self.pushing)])
        caused = rays.where(
            (absorbed >= self.due(settling)[rays.contact] - 0.9 / LEEWAY) & contacts[rays.contact]
        )
        totals = _holding(frame, caused, caused.push + np.abs(caused.drag), deadline)  # no needless friction
        if totals is None:
            return None
        return _exact(frame, totals, frame.motion(frame.twists(settling).round(9)), deadline)


def _holding(frame: Frame, rays: Rays, cost: Vector, deadline: Deadline) -> Vector | None:
    solution = minimise(cost, frame.matrix(rays), -frame.load, deadline)
    if solution is None:
        return None
    return frame.totals(
        rays, np.where(solution.values * (1 + np.abs(rays.drag)) > _DUST, solution.values, 0.0)
    )


def _spread(frame: Frame, rays: Rays, play: Vector, deadline: Deadline) -> Vector | None:
    """Forces that press every tight contact a little, if it can be pressed.

    In a regular packing a few contacts hold everything, and leave no room in which to repair the rounding.
    """
    matrix, count = frame.matrix(rays), len(play)
    bounds = np.zeros(2 * count), np.concatenate([np.full(count, math.inf), _A_LITTLE * (play == 0)])
    cost = np.concatenate([play + _A_LITTLE, -np.ones(count)])
    solution = minimise(
        cost, sparse.csc_array(sparse.hstack([matrix, matrix])), -frame.load, deadline, bounds
    )
    if solution is None:
        return None
    amounts = solution.values.reshape(2, -1).sum(axis=0)
    return frame.totals(rays, np.where(amounts > _DUST, amounts, 0.0))


def _exact(frame: Frame, totals: Vector, settling: Motion, deadline: Deadline) -> Equilibrium | None:
    for forces in balanced(frame.structure, frame.forces(totals), bool(settling), deadline, {}):
        if equilibrium_flaw(frame.structure, forces, settling) is None:
            return Equilibrium(forces, settling)
    return None
