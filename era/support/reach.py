"""Which objects a bird can hit directly, by tracing a few arcs to each.

The bird is a point, and gaps no wider than twice the tolerance are closed to it.
"""

import math
from collections.abc import Set
from dataclasses import dataclass

import numpy as np
import shapely

from birdsim.ballistics.flight import bird_gravity, first_leg, shots_at
from birdsim.ballistics.sight import Sight
from birdsim.physics.scene import Scene
from birdsim.shapes import Point
from birdsim.survey.regions import region

# Where to aim, as fractions of the bounding rectangle: three places on each side, and three on top.
_AIMS = np.array([aim for at in (0.1, 0.5, 0.9) for aim in ((0, at), (at, 1), (1, at))])
_SPARE = 1.0001  # times the least speed that gets to a point


@dataclass
class _Spot:
    """A place on a target, with the other objects that cover it and those on each arc to it."""

    aim: Point
    covers: set[int]
    obstacles: list[set[int]] | None = None


class Reach:
    """Objects go by the numbers of their placements."""

    def __init__(self, scene: Scene, tolerance: float) -> None:
        self._scene, self._boxes, self._sight = scene, scene.shapes.copies, Sight(scene, tolerance)
        cores = [region(scene, placement) for placement in range(len(self._boxes))]
        self._shapes = [shapely.buffer(core, radius) if radius else core for core, radius in cores]
        self._tree = shapely.STRtree(shapely.buffer(self._shapes, tolerance, quad_segs=2))
        self._spots: dict[int, list[_Spot]] = {}

    def can_hit(self, target: int, gone: Set[int] = frozenset()) -> bool:
        """Whether some arc to the target meets nothing else, once the objects in `gone` are taken away."""
        if target not in self._spots:
            self._spots[target] = self._spots_on(target)
        for spot in self._spots[target]:
            if spot.covers <= gone:  # or no arc is worth tracing, as for all that lies deep in a structure
                if spot.obstacles is None:
                    spot.obstacles = self._before(target, spot.aim)
                if any(obstacles <= gone for obstacles in spot.obstacles):
                    return True
        return False

    def _spots_on(self, target: int) -> list[_Spot]:
        box = self._boxes[target]
        marks = shapely.points(box[:2] + _AIMS * (box[2:] - box[:2]))
        aims = shapely.get_coordinates(shapely.shortest_line(self._shapes[target], marks))[::2]
        which, others = self._tree.query(np.asarray(shapely.points(aims)), "intersects")
        return [
            _Spot((x, y), set(others[which == n].tolist()) - {target})
            for n, (x, y) in enumerate(aims.tolist())
        ]

    def _before(self, target: int, aim: Point) -> list[set[int]]:
        """What lies before the target on both arcs at full speed, and on the slowest arc."""
        level, sling = self._scene.level, self._scene.level.slingshot
        up = aim[1] - sling.y
        slowest = _SPARE * math.sqrt(bird_gravity(level) * (up + math.hypot(aim[0] - sling.x, up)))
        shots = shots_at(level, aim) + shots_at(level, aim, min(slowest, sling.max_speed))[:1]
        key = self._scene.placement(target)[0]
        paths = (
            [met.key for met in path]
            for path in self._sight.trace([first_leg(level, shot) for shot in shots])
        )
        return [
            {self._scene.firsts[each] for each in path[: path.index(key)]} for path in paths if key in path
        ]
