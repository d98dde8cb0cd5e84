"""All the places that a body's centre can get to from a point, if only terrain stands in its way.

The plane is cut into boxes of a few shapes each, and a box is looked at only once the flood arrives there. So
the cost follows the outline of what is flooded, and not the size of the level. The cuts keep step with the
level's repeats, so that most boxes hold what an earlier one held, and share its pieces.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from birdsim.errors import NEVER, Deadline, InputError
from birdsim.physics.arrangements import quantised
from birdsim.physics.grid import Indices
from birdsim.physics.rules import MARGIN
from birdsim.physics.runs import Runs, listed
from birdsim.physics.scene import Scene
from birdsim.shapes import Bounds, Point
from birdsim.survey.regions import moved, region

_SHAPES_IN_A_BOX = 32
_ANY_OUTLINE, _PIECES = 2_000_000, 10_000  # a level of more shapes has so many pieces, and one for each body
_SMALLEST_BOX = 4.0  # m
_OVERLAP = 1e-4  # m between neighbouring boxes, so that rounding cannot part them


class Piece(NamedTuple):
    """A part of the flood: a shape that many pieces may share, moved to a corner."""

    shape: BaseGeometry
    corner: Point
    placed: BaseGeometry


def plane(scene: Scene) -> Bounds:
    """The level's bounds, up to a height above everything in it."""
    return scene.left, scene.bottom, scene.right, max(scene.extent[3], scene.level.slingshot.y) + MARGIN


def flood(
    scene: Scene,
    start: Point,
    clearance: float,
    barriers: Sequence[BaseGeometry] = (),
    deadline: Deadline = NEVER,
) -> Iterator[Piece]:
    """The flooded region piece by piece, the nearest first. It has no piece if the start is not clear.

    The centre keeps `clearance` away from terrain, the ground and the `barriers`. Raises `OutOfTime`, or
    `InputError` if a vast level has too long an outline.
    """
    walls = _Walls(scene, barriers, clearance)
    root = _Box(walls, walls.plane[:2], walls.size, walls.terrain, None)
    front, seen = deque[tuple[BaseGeometry, _Box]]([(shapely.Point(start), root)]), set[int]()
    while front:
        if scene.shapes.total > _ANY_OUTLINE and len(seen) > _PIECES + len(scene.kinds):
            raise InputError(f"the outline of its open space has over {len(seen) - 1:,} pieces")
        deadline.check()
        reached, box = front.popleft()
        bounds = reached.bounds
        for piece, owner in box.around(bounds).pieces_near(bounds):
            if id(piece) not in seen and piece.placed.intersects(reached):
                seen.add(id(piece))
                front.append((piece.placed, owner))
                yield piece


class _Walls:
    """The level's bodies, and then the barriers, as runs of boxes that are grown by the clearance."""

    def __init__(self, scene: Scene, barriers: Sequence[BaseGeometry], clearance: float) -> None:
        self.plane, self._scene, self._clearance, self._others = plane(scene), scene, clearance, [*barriers]
        if scene.level.ground is not None:
            self._others.append(shapely.box(scene.left, scene.bottom, scene.right, scene.level.ground))
        shapes, count, kinds = scene.shapes, len(self._others), dict[bytes, int]()
        boxes = np.reshape([each.bounds for each in self._others], (-1, 4))
        self.runs = Runs(
            np.concatenate([shapes.boxes, boxes]) + clearance * np.array([-1, -1, 1, 1]),
            np.concatenate([shapes.steps, np.zeros((count, 2))]),
            np.append(shapes.counts, np.ones(count, np.int64)),
        )
        outlines = (quantised(shapely.get_coordinates(each) - each.bounds[:2]) for each in self._others)
        numbers = [-1 - kinds.setdefault(outline.tobytes(), len(kinds)) for outline in outlines]
        self._kinds = np.append(scene.kinds, np.array(numbers, np.int64))
        self.terrain = np.delete(np.arange(len(self._kinds)), scene.movable)
        self._shapes: dict[int, BaseGeometry] = {}  # by kind
        self._known: dict[bytes, list[BaseGeometry]] = {}

        step = next((step for step, _ in shapes.directions() if step.any()), (0.0, 0.0))
        spans = self.plane[2] - self.plane[0], self.plane[3] - self.plane[1]
        units = (abs(each) if abs(each) > _OVERLAP else 1.0 for each in step)
        width, height = (
            u * 2.0 ** math.ceil(math.log2(span / u)) for u, span in zip(units, spans, strict=True)
        )
        self.size = width, height

    def spaces(self, bounds: Bounds, runs: Indices, first: Indices, counts: Indices) -> list[BaseGeometry]:
        """What these copies leave of a box, from its lower left corner."""
        rows, places = listed(counts)
        runs, copies, (x, y) = runs[rows], first[rows] + places, bounds[:2]
        corners = self.runs.boxes[runs, :2] + self.runs.steps[runs] * copies[:, None]
        offsets = quantised(np.concatenate([corners, [bounds[2:]]]) - (x, y))
        if (key := self._kinds[runs].tobytes() + offsets.tobytes()) not in self._known:
            placed = zip(runs.tolist(), (corners - (x, y)).tolist(), strict=True)
            solid = shapely.union_all([moved(self._grown(run), *corner) for run, corner in placed])
            pieces = shapely.get_parts(shapely.box(0, 0, bounds[2] - x, bounds[3] - y).difference(solid))
            self._known[key] = [piece for piece in pieces if not piece.is_empty]
        return self._known[key]

    def _grown(self, run: int) -> BaseGeometry:
        """From the lower left corner of its box."""
        if (kind := self._kinds.item(run)) not in self._shapes:
            scene, count = self._scene, len(self._scene.kinds)
            core, radius = (
                region(scene, scene.firsts[run]) if run < count else (self._others[run - count], 0.0)
            )
            grown = shapely.buffer(core, radius + self._clearance, quad_segs=16 if radius else 2)
            self._shapes[kind] = moved(grown, *-self.runs.boxes[run, :2])
        return self._shapes[kind]


class _Box:
    """A box with the walls that meet it: two halves, or if it has few walls, the space between."""

    def __init__(
        self, walls: _Walls, corner: Point, size: Point, runs: Indices, parent: "_Box | None"
    ) -> None:
        self._walls, self._size, self._runs, self._parent = walls, size, runs, parent
        right, top = corner[0] + size[0] + _OVERLAP, corner[1] + size[1] + _OVERLAP
        self._bounds = *corner, min(right, walls.plane[2]), min(top, walls.plane[3])
        self._halves: list[_Box] = []
        self._pieces: list[Piece] | None = None

    def around(self, bounds: Bounds) -> "_Box":
        """The least box, from this one up, outside which no other box meets these bounds."""
        box = self
        while box._parent:
            left, bottom, right, top = box._bounds
            inside = min(bounds[0] - left, bounds[1] - bottom, right - bounds[2], top - bounds[3])
            if inside > 2 * _OVERLAP:
                break
            box = box._parent
        return box

    def pieces_near(self, bounds: Bounds) -> Iterator[tuple[Piece, "_Box"]]:
        boxes = [self]
        while boxes:
            left, bottom, right, top = (box := boxes.pop())._bounds
            if left <= bounds[2] and bounds[0] <= right and bottom <= bounds[3] and bounds[1] <= top:
                if box._pieces is None:
                    box._pieces = box._opened()
                boxes += box._halves
                for piece in box._pieces:
                    yield piece, box

    def _opened(self) -> list[Piece]:
        walls, (width, height), (x, y, right, top) = self._walls, self._size, self._bounds
        first, counts = walls.runs.within(self._runs, np.array(self._bounds))
        runs, first, counts = (each[counts > 0] for each in (self._runs, first, counts))
        if counts.sum() <= _SHAPES_IN_A_BOX or max(width, height) < _SMALLEST_BOX:
            spaces = walls.spaces(self._bounds, runs, first, counts)
            return [Piece(shape, (x, y), moved(shape, x, y)) for shape in spaces]
        size = (width / 2, height) if width > height else (width, height / 2)
        for corner in (x, y), (x + (width - size[0]), y + (height - size[1])):
            if corner[0] < right and corner[1] < top:
                self._halves.append(_Box(walls, corner, size, runs, self))
        return []
