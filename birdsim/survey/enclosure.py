"""Whether a point lies inside a level's terrain works, as in a tunnel, and not on or under them."""

import shapely

from birdsim.physics.scene import Scene
from birdsim.shapes import Point
from birdsim.survey.regions import region


def walled_in(scene: Scene, point: Point) -> bool:
    """Whether terrain stands straight above the point, and on both sides of it."""
    x, y = point
    left, _, right, top = scene.extent
    if not (left < x < right and y < top):
        return False
    return all(_meets_terrain(scene, point, end) for end in ((x, top), (left, y), (right, y)))


def _meets_terrain(scene: Scene, start: Point, end: Point) -> bool:
    line = shapely.LineString([start, end])
    for placement in scene.shapes.overlapping(*line.bounds):
        if scene.solids[scene.placement(placement)[0]].kind == "terrain":
            core, radius = region(scene, placement)
            if shapely.dwithin(line, core, radius):
                return True
    return False
