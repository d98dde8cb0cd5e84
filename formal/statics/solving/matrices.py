"""A structure in floating point: three rows for each body, and a column for each unit force at a contact."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from formal.or_tools.lp import Vector
from formal.statics.assembly import METRE, NANO, SPEED, TURN, Assembly, Triple

# An equilibrium is sought with faces shorter (in m) and friction lower by this much, and a collapse with both
# greater. What lies between is marginal, and what does not has room for the rounding to be repaired.
MARGIN = 1e-6

_ROUNDING = 1e-13  # a smaller entry is a 0, and would upset the solver's scaling

Indices = NDArray[np.intp]


class Rays(NamedTuple):
    """Unit forces: at which contact, how far along it, and their parts along its normal and its face."""

    contact: Indices
    along: Vector
    push: Vector
    drag: Vector

    def where(self, wanted: NDArray[np.bool_]) -> "Rays":
        return Rays(self.contact[wanted], self.along[wanted], self.push[wanted], self.drag[wanted])


class Frame:
    """Forces are in units of the mean weight. Rows are scaled so that their squares add up as energy does."""

    def __init__(self, structure: Assembly) -> None:
        self.structure = structure
        bodies, contacts = structure
        self.keys, self.indices = list(bodies), list(contacts)
        self.unit = sum(body.weight for body in bodies.values()) // len(bodies)
        weight = np.array([body.weight / self.unit for body in bodies.values()])
        self.radius = np.array([math.sqrt(body.gyration) / METRE for body in bodies.values()])
        self.scale = (np.c_[np.ones((len(bodies), 2)), 1 / self.radius] / np.sqrt(weight)[:, None]).ravel()
        loads = [(body.load[0] / self.unit, body.load[1] / self.unit, 0.0) for body in bodies.values()]
        self.load = np.array(loads).ravel() * self.scale

        row = {key: number for number, key in enumerate(bodies)}
        table = []
        for contact in contacts.values():
            norm = math.hypot(contact.nx, contact.ny)
            line = [
                contact.nx / norm,
                contact.ny / norm,
                contact.span * norm / METRE,
                contact.friction / NANO,
            ]
            for key in contact.upper, contact.lower:
                body = bodies.get(key)
                line += (
                    (row[key], (contact.x - body.x) / METRE, (contact.y - body.y) / METRE)
                    if body
                    else (-1, 0, 0)
                )
            table.append(line)
        columns = np.array(table, dtype=np.float64).reshape(-1, 10).T
        self.nx, self.ny, self.length, self.friction = columns[:4]
        self.sides = columns[4:].reshape(
            2, 3, -1
        )  # upper and lower: the body's number, and the lever's x and y

    def ends(self, margin: float) -> Rays:
        """A push at each end of each face, moved outwards by the margin, and at each point."""
        every, faces = np.arange(len(self.length)), np.flatnonzero(self.length)
        reach = np.where(self.length > 0, np.maximum(margin, -self.length / 2), 0.0)
        along = np.concatenate([-reach, (self.length + reach)[faces]])
        return Rays(np.concatenate([every, faces]), along, np.ones_like(along), np.zeros_like(along))

    def grip(self, margin: float) -> Vector:
        """The friction of each contact, raised by the margin unless it has none."""
        return np.where(self.friction > 0, np.maximum(0.0, self.friction + margin * (1 + self.friction)), 0.0)

    def cones(self, margin: float) -> Rays:
        """The edges of the friction cones at the `ends`."""
        contact, along, _, _ = self.ends(margin)
        grip = self.grip(margin)[contact]
        rough = grip > 0
        drag = np.concatenate([grip, -grip[rough]])
        return Rays(
            np.concatenate([contact, contact[rough]]),
            np.concatenate([along, along[rough]]),
            np.ones_like(drag),
            drag,
        )

    def matrix(self, rays: Rays) -> "sparse.csc_array[np.float64]":
        nx, ny = self.nx[rays.contact], self.ny[rays.contact]
        x, y = rays.push * nx + rays.drag * ny, rays.push * ny - rays.drag * nx
        body, lever_x, lever_y = self.sides[:, :, rays.contact].transpose(1, 0, 2)
        moment = rays.along * rays.push + lever_x * y - lever_y * x
        values = np.stack([x, y, moment[0], -x, -y, -moment[1]], axis=1)
        rows = (3 * body.T.astype(np.int32)[:, :, None] + np.arange(3, dtype=np.int32)).reshape(-1, 6)
        kept = (rows >= 0) & (np.abs(values) > _ROUNDING)
        starts = np.concatenate([[0], np.cumsum(kept.sum(axis=1))])
        entries = (values[kept] * self.scale[rows[kept]], rows[kept], starts)
        return sparse.csc_array(entries, shape=(len(self.load), len(x)))

    def totals(self, rays: Rays, amounts: Vector) -> Vector:
        """For each contact: the push, the drag and the moment about its start."""
        parts = rays.push, rays.drag, rays.push * rays.along
        return np.array(
            [np.bincount(rays.contact, amounts * part, len(self.length)) for part in parts], float
        ).T

    def forces(self, totals: Vector) -> dict[int, Triple]:
        """The totals in whole numbers. A force with no drag stays exactly along the normal."""
        forces: dict[int, Triple] = {}
        for index, (push, drag, moment) in zip(self.indices, totals.tolist(), strict=True):
            if push > 0:
                contact = self.structure.contacts[index]
                a, b = (round(part * self.unit / contact.norm) for part in (push, drag))
                about = round(moment * self.unit) * METRE
                forces[index] = (a * contact.nx + b * contact.ny, a * contact.ny - b * contact.nx, about)
        return forces

    def twists(self, scaled: Vector) -> Vector:
        """For each body: its velocity and spin, from a vector with the rows' scaling."""
        return np.reshape(scaled * self.scale, (-1, 3))

    def motion(self, twists: Vector) -> dict[int, Triple]:
        """The twists in whole numbers, without the bodies that are still."""
        return {
            key: (round(x * TURN) * (SPEED // TURN), round(y * TURN) * (SPEED // TURN), round(spin * TURN))
            for key, (x, y, spin) in zip(self.keys, twists.tolist(), strict=True)
            if x or y or spin
        }
