"""Whether a level, at a place, is a verified gadget, all over a given region.

It compares outlines and materials, never names. Gadgets repeat, so each arrangement of shapes is compared
once, and finding the arrangements is done for many places at a time.
"""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from birdsim.level import Material
from birdsim.physics.scene import Scene
from birdsim.shapes import Point, placed
from birdsim.survey.regions import movable_placements, region

TOLERANCE = 1e-4  # m by which outlines may differ
_RESOLUTION = TOLERANCE / 10  # of places, when arrangements are compared

Points = NDArray[np.float64]  # one row of x, y for each
_Content = tuple[dict[Material, BaseGeometry], list[tuple[object, BaseGeometry]]]


@dataclass(frozen=True, eq=False)
class Pattern:
    """A gadget's scene, and the region of it in which a level must be the same."""

    scene: Scene
    region: BaseGeometry

    @functools.cached_property
    def content(self) -> _Content:
        return _content(self.scene, range(len(self.scene.owner)), (0.0, 0.0), self.region)

    @functools.cached_property
    def free(self) -> BaseGeometry:
        """The part of the region in which the gadget has no terrain."""
        terrain = shapely.union_all(list(self.content[0].values()))
        free = self.region.difference(terrain.buffer(2 * TOLERANCE))
        shapely.prepare(free)
        return free

    @functools.cached_property
    def movable(self) -> list[int]:
        """The keys of the gadget's movable bodies that lie in the region."""
        scene = self.scene
        pairs = zip(scene.movable, movable_placements(scene), strict=True)
        return [key for key, index in pairs if self.region.intersects(outline(scene, index))]


def outline(scene: Scene, placement: int) -> BaseGeometry:
    core, radius = region(scene, placement)
    return shapely.buffer(core, radius, quad_segs=16)


class Matcher:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        kinds: dict[object, int] = {}
        numbers = [
            kinds.setdefault((body.kind, body.shape, body.angle, scene.solids[key].material), len(kinds))
            for key, body in enumerate(scene.level.bodies)
        ]
        self._kind = np.array(numbers, dtype=np.int64)[scene.owner]
        self._movable = np.isin(scene.owner, scene.movable)
        self._known: defaultdict[Pattern, dict[bytes, bool]] = defaultdict(dict)

    def matches(self, pattern: Pattern, origins: Points) -> NDArray[np.bool_]:
        places, placements = self.scene.grid.pairs(np.tile(origins, 2) + pattern.region.bounds)
        offsets = np.rint((self.scene.grid.boxes[placements, :2] - origins[places]) / _RESOLUTION)
        rows = np.column_stack([self._kind[placements], offsets.astype(np.int64)])
        data, size = rows.tobytes(), 3 * rows.itemsize
        ends = places.searchsorted(np.arange(len(origins) + 1)).tolist()
        known, found = self._known[pattern], []
        for index, (start, end) in enumerate(itertools.pairwise(ends)):
            if (key := data[start * size : end * size]) not in known:
                x, y = origins[index]
                known[key] = self._same(pattern, (x, y), placements[start:end].tolist())
            found.append(known[key])
        return np.array(found, dtype=np.bool_)

    def movables(self, pattern: Pattern, origin: Point) -> dict[str, int]:
        """At a place that matches: for each movable body in the pattern's region, its key in the level."""
        keys = {}
        for key in pattern.movable:
            x, y, _ = pattern.scene.poses[key]
            at = origin[0] + x, origin[1] + y
            near = (
                self.scene.owner.item(each)
                for each in self.scene.grid.overlapping(*at, *at)
                if self._movable[each]
            )
            keys[pattern.scene.solids[key].id] = min(
                near, key=lambda each: math.dist(self.scene.poses[each][:2], at)
            )
        return keys

    def _shape(self, placement: int, origin: Point) -> BaseGeometry:
        key, (x, y, angle) = self.scene.placement(placement)
        if not (corners := self.scene.solids[key].form.corners):
            return translate(outline(self.scene, placement), -origin[0], -origin[1])
        return shapely.Polygon(placed(corners, x - origin[0], y - origin[1], angle))

    def _same(self, pattern: Pattern, origin: Point, placements: list[int]) -> bool:
        for index in placements:  # most places differ by terrain in the way, which is quickly seen
            if not self._movable[index] and pattern.free.intersects(self._shape(index, origin)):
                return False
        ours, our_bodies = pattern.content
        theirs, their_bodies = _content(self.scene, placements, origin, pattern.region)
        return (
            ours.keys() == theirs.keys()
            and all(_alike(ours[material], theirs[material]) for material in ours)
            and len(our_bodies) == len(their_bodies)
            and all(
                any(sort == other and _alike(shape, place) for other, place in their_bodies)
                for sort, shape in our_bodies
            )
        )


def _content(scene: Scene, placements: Iterable[int], origin: Point, reach: BaseGeometry) -> _Content:
    """The terrain within reach, by material, and the whole of each movable body that is."""
    terrain, bodies = defaultdict(list), list[tuple[object, BaseGeometry]]()
    for index in placements:
        solid, shape = (
            scene.solids[scene.owner.item(index)],
            translate(outline(scene, index), -origin[0], -origin[1]),
        )
        if not reach.intersects(shape):
            continue
        if solid.kind == "terrain":
            terrain[solid.material].append(shape.intersection(reach))
        else:
            bodies.append(((solid.kind, solid.material, bool(solid.form.corners)), shape))
    return {material: shapely.union_all(shapes) for material, shapes in terrain.items()}, bodies


def _alike(first: BaseGeometry, second: BaseGeometry) -> bool:
    return first.buffer(TOLERANCE).covers(second) and second.buffer(TOLERANCE).covers(first)
