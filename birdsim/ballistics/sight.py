"""What a disc in free flight would meet, in order, if nothing stopped or turned it.

Each shape is grown by the disc's radius, so that the disc is a point and each side is met at a root of a
quadratic. Round corners become chords, which errs by under 2% of the radius. Hundreds of flights take a few
milliseconds.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from birdsim.ballistics.flight import Leg, bird_gravity
from birdsim.level import GROUND
from birdsim.physics.grid import Indices, expand
from birdsim.physics.scene import Scene
from birdsim.physics.solid import Form
from birdsim.shapes import edges

Floats = NDArray[np.float64]

_CHORDS = 4  # to a quarter of a circle
_MOST_PAIRS = 500_000  # of a flight and a shape, in one array


class Meeting(NamedTuple):
    time: float  # since the leg began
    key: int
    face: int  # the index of the nearest side of the body's outline; 0 for a disc or the ground


class Sight:
    """The shapes of a scene, where its level has them, as a disc of one radius finds them."""

    def __init__(self, scene: Scene, radius: float) -> None:
        self._gravity, self._solids = bird_gravity(scene.level), scene.solids
        keys, sides, faces = [], [], []
        for placement in range(len(scene.owner)):
            key, (x, y, angle) = scene.placement(placement)
            ends, nearest = _grown(scene.solids[key].form, radius)
            keys.append(key)
            sides.append(ends * complex(np.cos(angle), np.sin(angle)) + complex(x, y))
            faces.append(nearest)
        if scene.level.ground is not None:
            keys.append(GROUND)
            sides.append(np.array([[scene.right, scene.left]]) + 1j * (scene.level.ground + radius))
            faces.append(np.zeros(1, dtype=np.int64))
        self._keys = keys
        if keys:
            self._counts = np.array([len(each) for each in faces])
            self._firsts = np.cumsum(self._counts) - self._counts
            self._sides, self._faces = np.concatenate(sides), np.concatenate(faces)
            self._box = [
                extreme.reduceat(extreme.reduce(part, axis=1), self._firsts)
                for extreme in (np.minimum, np.maximum)
                for part in (self._sides.real, self._sides.imag)
            ]

    def trace(self, legs: Sequence[Leg]) -> list[list[Meeting]]:
        """For each leg, the bodies that it enters, up to and including the first terrain."""
        found: list[list[Meeting]] = [[] for _ in legs]
        chunk = max(1, _MOST_PAIRS // max(len(self._keys), 1))
        for start in range(0, len(legs) if self._keys else 0, chunk):
            for leg, time, placement, face in self._entries(np.array(legs[start : start + chunk])):
                met, key = found[start + leg], self._keys[placement]
                if not met or (self._solids[met[-1].key].kind != "terrain" and met[-1].key != key):
                    met.append(Meeting(time, key, face))
        return found

    @np.errstate(all="ignore")  # a side that is missed gives a NaN, which fails every comparison
    def _entries(self, legs: Floats) -> list[tuple[int, float, int, int]]:
        leg, placement = self._near(legs)
        pair, place = expand(self._counts[placement])
        leg, placement = leg[pair], placement[pair]
        side = self._firsts[placement] + place
        x, y, vx, vy = legs[leg].T
        start, along = self._sides[side, 0], self._sides[side, 1] - self._sides[side, 0]
        x, y, dx, dy = x - start.real, y - start.imag, along.real, along.imag
        # The height over the side, along its outward normal (dy, -dx), is a t² + b t + c. It enters falling.
        a, b, c = self._gravity * dx / 2, vx * dy - vy * dx, x * dy - y * dx
        time = 2 * c / (np.sqrt(b * b - 4 * a * c) - b)
        reach = (x + vx * time) * dx + (y + (vy - self._gravity * time / 2) * time) * dy
        (met,) = np.nonzero((time > 0) & (reach >= 0) & (reach <= dx * dx + dy * dy))
        met = met[np.argsort(time[met], kind="stable")]
        columns = leg[met], time[met], placement[met], self._faces[side[met]]
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def _near(self, legs: Floats) -> tuple[Indices, ...]:
        """The pairs of a leg and a shape whose box it passes through."""
        x, y, vx, vy = legs.T[:, :, None]
        left, bottom, right, top = self._box
        vx = np.where(np.abs(vx) < 1e-9, 1e-9, vx)
        one, other = (left - x) / vx, (right - x) / vx
        early, late = np.maximum(np.minimum(one, other), 0), np.maximum(one, other)
        apex = np.clip(vy / self._gravity, early, late) if self._gravity else early
        a, b, c = (y + (vy - self._gravity * time / 2) * time for time in (early, late, apex))
        return np.nonzero((late > 0) & (np.minimum(a, b) <= top) & (np.maximum(b, c) >= bottom))


@functools.lru_cache(maxsize=1024)
def _grown(form: Form, radius: float) -> tuple[NDArray[np.complex128], Indices]:
    """The ends of the grown shape's sides, anticlockwise, and the face that each is nearest to."""
    core = shapely.Polygon(form.corners) if form.corners else shapely.Point(0, 0)
    region = core.buffer(radius if form.corners else radius + form.outer, quad_segs=_CHORDS)
    ring = region.exterior if region.exterior.is_ccw else region.exterior.reverse()
    corners = shapely.get_coordinates(ring) @ np.array([1, 1j])
    ends = np.stack([corners[:-1], corners[1:]], axis=1)
    if not form.corners:
        return ends, np.zeros(len(ends), dtype=np.int64)
    starts, stops = (np.array(edges(form.corners)) @ np.array([1, 1j])).T
    length = np.abs(stops - starts)
    local = (ends.mean(axis=1)[:, None] - starts) / (stops - starts) * length  # x along a face, -y outside it
    distance = np.abs(local - np.clip(local.real, 0, length))
    # Round a corner two faces are equally near; the one that the bird is more squarely before gets it.
    return ends, np.argmin(distance + 1e-6 * local.imag, axis=1)
