"""Which bodies a bird could touch by any path at all, if only terrain stood in its way.

The simulator keeps a bird's centre more than half its radius away from terrain. So the centre stays in the
one piece of what is left of the plane, once terrain is grown by that much, that holds the slingshot.
"""

from collections.abc import Iterator, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from birdsim.errors import NEVER, Deadline
from birdsim.physics.rules import BIRD_SHAPE
from birdsim.physics.scene import Scene
from birdsim.survey.flooding import Piece, flood, plane
from birdsim.survey.regions import movable_placements, region


def open_air(
    scene: Scene, barriers: Sequence[BaseGeometry] = (), deadline: Deadline = NEVER
) -> Iterator[Piece]:
    """Where a red bird's centre can be, piece by piece. One that starts in terrain may come out anywhere."""
    sling, clear = scene.level.slingshot, False
    for piece in flood(scene, (sling.x, sling.y), BIRD_SHAPE.radius / 2, barriers, deadline):
        clear = True
        yield piece
    if not clear:
        yield Piece(everywhere := shapely.box(*plane(scene)), (0.0, 0.0), everywhere)


def exposed(scene: Scene, deadline: Deadline = NEVER) -> list[str]:
    """The ids of the movable bodies that terrain does not shut off from the slingshot. Raises `OutOfTime`."""
    movable = movable_placements(scene)
    if not movable:
        return []
    cores, radii = zip(*(region(scene, placement) for placement in movable), strict=True)
    tree, reach, found = shapely.STRtree(cores), max(radii) + BIRD_SHAPE.radius, set[int]()
    for _, _, piece in open_air(scene, deadline=deadline):
        near = set(tree.query(piece, "dwithin", reach).tolist()) - found
        found.update(i for i in near if shapely.dwithin(piece, cores[i], radii[i] + BIRD_SHAPE.radius))
    return [scene.solids[scene.movable[index]].id for index in sorted(found)]
