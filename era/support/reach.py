"""Which objects a bird can hit directly, by trying a few arcs at each against the real shapes.

The bird is a point, and gaps no wider than twice the tolerance are closed to it.
"""

import math
from collections.abc import Iterator, Set
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from birdsim.ballistics import closed_forms
from birdsim.physics.scene import Scene
from birdsim.survey.regions import region

_SEGMENTS = 32  # to an arc
# Where to aim, as fractions of the bounding rectangle: three places on each side, and three on top.
_AIMS = np.array([aim for at in (0.1, 0.5, 0.9) for aim in ((0, at), (at, 1), (1, at))])


@dataclass
class _Spot:
    """A place on a target, with the other objects that cover it and those on each arc to it."""

    aim: NDArray[np.float64]
    covers: set[int]
    obstacles: list[set[int]] | None = None


class Reach:
    def __init__(self, scene: Scene, tolerance: float) -> None:
        self.level, self.boxes = scene.level, scene.shapes.copies
        cores = [region(scene, placement) for placement in range(len(self.boxes))]
        self.shapes = [shapely.buffer(core, radius) if radius else core for core, radius in cores]
        self.tree = shapely.STRtree(shapely.buffer(self.shapes, tolerance, quad_segs=2))
        self._spots: dict[int, list[_Spot]] = {}

    def can_hit(self, target: int, gone: Set[int] = frozenset()) -> bool:
        """Whether some arc to the target meets nothing else, once the objects in `gone` are taken away."""
        if target not in self._spots:
            self._spots[target] = self._spots_on(target)
        for spot in self._spots[target]:
            if spot.covers <= gone:  # or no arc is worth tracing, as for all that lies deep in a structure
                if spot.obstacles is None:
                    spot.obstacles = [self._met(arc) - {target} for arc in self._arcs(spot.aim)]
                if any(obstacles <= gone for obstacles in spot.obstacles):
                    return True
        return False

    def _spots_on(self, target: int) -> list[_Spot]:
        aims = self._aims(target)
        which, others = self.tree.query(np.asarray(shapely.points(aims)), "intersects")
        return [_Spot(aim, set(others[which == n].tolist()) - {target}) for n, aim in enumerate(aims)]

    def _met(self, arc: NDArray[np.float64]) -> set[int]:
        segments = shapely.linestrings(np.stack([arc[:-1], arc[1:]], axis=1))
        return set(self.tree.query(np.asarray(segments), "intersects")[1].tolist())

    def _aims(self, target: int) -> NDArray[np.float64]:
        box = self.boxes[target]
        marks = shapely.points(box[:2] + _AIMS * (box[2:] - box[:2]))
        return shapely.get_coordinates(shapely.shortest_line(self.shapes[target], marks))[::2]

    def _arcs(self, aim: NDArray[np.float64]) -> Iterator[NDArray[np.float64]]:
        sling = self.level.slingshot
        start = np.array([sling.x, sling.y])
        t = np.linspace(0, 1, _SEGMENTS + 1)[:, None]
        across, up = (aim - start).tolist()
        for rise in _rises(abs(across), up, sling.max_speed, self.level.gravity):
            yield start + t * (across, up) + t * (1 - t) * (0, rise)


def _rises(distance: float, height: float, speed: float, gravity: float) -> list[float]:
    """By how much the launch points above the target: on both arcs at full speed, and on the slowest arc."""
    if not speed:
        return []
    if not gravity:
        return [0.0]
    distance = max(distance, 1e-9)
    try:
        high = closed_forms.high_slope(distance, height, speed, gravity) * distance - height
    except ValueError:  # the target lies above the ceiling
        return []
    slowest = math.hypot(distance, height)  # the geometric mean of the other two
    return [slowest**2 / high, slowest, high] if high > 0 else []
