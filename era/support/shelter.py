"""What stands between a pig and the open air: to its left, to its right and above it."""

from dataclasses import dataclass

import numpy as np
import shapely

from birdsim.physics.scene import Scene
from birdsim.shapes import Bounds
from birdsim.survey.regions import region
from era.relations import ROUNDING
from era.support.support_contacts import SupportContacts


@dataclass(frozen=True)
class Shelter:
    """The bodies on each side, nearest first. Terrain ends a side, and other pigs do not count."""

    left: tuple[str, ...]
    right: tuple[str, ...]
    above: tuple[str, ...]

    @property
    def protection(self) -> int:
        """The number of bodies on the side that has fewest."""
        return min(len(self.left), len(self.right), len(self.above))


def shelter_of(supports: SupportContacts, scene: Scene, key: int) -> Shelter:
    """A body is on a side if it enters the strip that runs that way from the middle half of the pig."""
    left, bottom, right, top = scene.shapes.boxes[key].tolist()
    x, y = (left + right) / 2, (bottom + top) / 2
    across, up = (right - left) / 4 - ROUNDING, (top - bottom) / 4 - ROUNDING
    far_left, _, far_right, far_top = scene.extent

    def side(strip: Bounds) -> tuple[str, ...]:
        found: dict[str, None] = {}
        for other in _met(scene, strip, shapely.Point(x, y)):
            if other != key and scene.solids[other].kind != "pig":
                found[supports.names[other]] = None
                if other in supports.fixed:
                    break
        return tuple(found)

    return Shelter(
        side((far_left, y - up, x - across, y + up)),
        side((x + across, y - up, far_right, y + up)),
        side((x - across, y + up, x + across, far_top)),
    )


def _met(scene: Scene, strip: Bounds, origin: shapely.Point) -> list[int]:
    """The keys of the shapes that enter the strip, by their distance within it from the origin."""
    boxes, area = scene.shapes.copies, shapely.box(*strip)
    near = ((boxes[:, :2] < strip[2:]) & (boxes[:, 2:] > strip[:2])).all(axis=1)
    met = []
    for placement in np.flatnonzero(near).tolist():
        core, radius = region(scene, placement)
        inside = area.intersection(shapely.buffer(core, radius) if radius else core)
        if inside.area:
            met.append((round(origin.distance(inside), 6), scene.owner.item(placement)))
    return [key for _, key in sorted(met)]
