"""All the places that a body's centre can get to from a point, if only terrain stands in its way.

The plane is cut into boxes of a few shapes each, and a box is looked at only once the flood arrives there. So
the cost follows the outline of what is flooded, and not the size of the level.
"""

import functools
from collections import deque
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from birdsim.errors import NEVER, Deadline
from birdsim.physics.grid import Boxes, Indices
from birdsim.physics.rules import MARGIN
from birdsim.physics.scene import Scene
from birdsim.shapes import Bounds, Point
from birdsim.survey.regions import region

_SHAPES_IN_A_BOX = 48
_SMALLEST_BOX = 4.0  # m
_OVERLAP = 1e-4  # m between neighbouring boxes, so that rounding cannot part them


def plane(scene: Scene) -> Bounds:
    """The level's bounds, up to a height above everything in it."""
    return scene.left, scene.bottom, scene.right, max(scene.extent[3], scene.level.slingshot.y) + MARGIN


def flood(
    scene: Scene,
    start: Point,
    clearance: float,
    barriers: Sequence[BaseGeometry] = (),
    deadline: Deadline = NEVER,
) -> Iterator[BaseGeometry]:
    """The flooded region piece by piece, the nearest first. It has no piece if the start is not clear.

    The centre keeps `clearance` away from terrain, the ground and the `barriers`. Raises `OutOfTime`.
    """
    bounds, others = plane(scene), list(barriers)
    if scene.level.ground is not None:
        others.append(shapely.box(scene.left, scene.bottom, scene.right, scene.level.ground))
    count = len(scene.owner)
    boxes = np.concatenate([scene.grid.boxes, np.reshape([each.bounds for each in others], (-1, 4))])
    walls = np.flatnonzero(np.append(~np.isin(scene.owner, scene.movable), np.ones(len(others), np.bool_)))

    @functools.cache
    def grown(index: int) -> BaseGeometry:
        core, radius = region(scene, index) if index < count else (others[index - count], 0.0)
        return shapely.buffer(core, radius + clearance, quad_segs=2 if not radius else 16)

    root = _Box(bounds, walls, boxes + clearance * np.array([-1, -1, 1, 1]), grown)
    front, seen = deque[BaseGeometry]([shapely.Point(start)]), set[int]()
    while front:
        deadline.check()
        reached = front.popleft()
        for piece in root.pieces_near(reached.bounds):
            if id(piece) not in seen and piece.intersects(reached):
                seen.add(id(piece))
                front.append(piece)
                yield piece


class _Box:
    """A box with the walls that meet it: two halves, or if it has few walls, the space between."""

    def __init__(
        self, bounds: Bounds, walls: Indices, boxes: Boxes, grown: Callable[[int], BaseGeometry]
    ) -> None:
        self._bounds, self._candidates, self._boxes, self._grown = bounds, walls, boxes, grown

    def pieces_near(self, bounds: Bounds) -> Iterator[BaseGeometry]:
        left, bottom, right, top = self._bounds
        if left <= bounds[2] and bounds[0] <= right and bottom <= bounds[3] and bounds[1] <= top:
            for part in self._parts:
                yield from part.pieces_near(bounds) if isinstance(part, _Box) else [part]

    @functools.cached_property
    def _parts(self) -> "Sequence[_Box | BaseGeometry]":
        left, bottom, right, top = self._bounds
        lefts, bottoms, rights, tops = self._boxes[self._candidates].T
        walls = self._candidates[(lefts <= right) & (left <= rights) & (bottoms <= top) & (bottom <= tops)]
        if len(walls) <= _SHAPES_IN_A_BOX or max(right - left, top - bottom) < _SMALLEST_BOX:
            solid = shapely.union_all([self._grown(index) for index in walls.tolist()])
            pieces = shapely.get_parts(shapely.box(*self._bounds).difference(solid))
            shapely.prepare(pieces)
            return [piece for piece in pieces if not piece.is_empty]
        if right - left > top - bottom:
            middle = (left + right) / 2
            halves = (left, bottom, middle + _OVERLAP, top), (middle, bottom, right, top)
        else:
            middle = (bottom + top) / 2
            halves = (left, bottom, right, middle + _OVERLAP), (left, middle, right, top)
        return [_Box(half, walls, self._boxes, self._grown) for half in halves]
