"""Whether a level, at a place, is a verified gadget, all over a given region.

It compares outlines and materials, never names. Gadgets repeat, so each arrangement of shapes is compared
once, and finding the arrangements is done for many places at a time.
"""

import functools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from birdsim.errors import Deadline
from birdsim.level import Material
from birdsim.physics.arrangements import arrangements
from birdsim.physics.runs import Points
from birdsim.physics.scene import Scene
from birdsim.shapes import Point, placed
from birdsim.survey.regions import movable_placements, region

TOLERANCE = 1e-4  # m by which outlines may differ

_Content = tuple[dict[Material, BaseGeometry], list[tuple[object, BaseGeometry]]]


@dataclass(frozen=True, eq=False)
class Pattern:
    """A gadget's scene, and the region of it in which a level must be the same."""

    scene: Scene
    region: BaseGeometry

    @functools.cached_property
    def content(self) -> _Content:
        return _content(self.scene, range(self.scene.shapes.total), (0.0, 0.0), self.region)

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
    """Its methods may raise `OutOfTime`."""

    def __init__(self, scene: Scene, deadline: Deadline) -> None:
        self.scene, self.deadline = scene, deadline
        self._movable = np.zeros(len(scene.kinds), np.bool_)
        self._movable[scene.movable] = True
        self._numbers: defaultdict[Pattern, dict[bytes, int]] = defaultdict(dict)
        self._examples: list[tuple[Pattern, Point]] = []
        self._verdicts: dict[int, bool] = {}

    def matches(self, pattern: Pattern, origins: Points) -> NDArray[np.bool_]:
        return np.array([self.is_match(number) for number in self.cases(pattern, origins)], dtype=np.bool_)

    def cases(self, pattern: Pattern, origins: Points) -> list[int]:
        """A number for each place, which is the same where the pattern meets the same arrangement."""
        numbers, found = self._numbers[pattern], []
        boxes = np.tile(origins, 2) + pattern.region.bounds
        for index, key in enumerate(arrangements(self.scene, boxes, self.deadline)):
            if key not in numbers:
                numbers[key] = len(self._examples)
                self._examples.append((pattern, tuple(origins[index].tolist())))
            found.append(numbers[key])
        return found

    def is_match(self, case: int) -> bool:
        if case not in self._verdicts:
            self.deadline.check()
            pattern, origin = self._examples[case]
            _, placements = self.scene.shapes.pairs(np.tile([origin], 2) + pattern.region.bounds)
            self._verdicts[case] = self._same(pattern, origin, placements.tolist())
        return self._verdicts[case]

    def movables(self, pattern: Pattern, origins: Points) -> list[dict[str, int]]:
        """At places that match: for each movable body in the pattern's region, its key in the level."""
        found: list[dict[str, int]] = [{} for _ in origins]
        for own in pattern.movable:
            centres, name = origins + pattern.scene.centres[own], pattern.scene.solids[own].id
            askers, keys = self.scene.shapes.candidates(np.tile(centres, 2))
            askers, keys = askers[self._movable[keys]], keys[self._movable[keys]]
            furthest_first = np.argsort(-np.hypot(*(self.scene.centres[keys] - centres[askers]).T))
            for asker, key in zip(
                askers[furthest_first].tolist(), keys[furthest_first].tolist(), strict=True
            ):
                found[asker][name] = key
        return found

    def _shape(self, placement: int, origin: Point) -> BaseGeometry:
        key, (x, y, angle) = self.scene.placement(placement)
        if not (corners := self.scene.solids[key].form.corners):
            return translate(outline(self.scene, placement), -origin[0], -origin[1])
        return shapely.Polygon(placed(corners, x - origin[0], y - origin[1], angle))

    def _same(self, pattern: Pattern, origin: Point, placements: list[int]) -> bool:
        for index in placements:  # most places differ by terrain in the way, which is quickly seen
            is_terrain = not self._movable[self.scene.placement(index)[0]]
            if is_terrain and pattern.free.intersects(self._shape(index, origin)):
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
            scene.solids[scene.placement(index)[0]],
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
