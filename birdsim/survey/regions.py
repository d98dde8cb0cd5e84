"""The shapes of a scene as shapely regions."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from birdsim.physics.scene import Scene
from birdsim.shapes import placed


def region(scene: Scene, placement: int) -> tuple[shapely.Geometry, float]:
    """A core and a radius around it: a polygon and 0, or a disc's centre and its radius."""
    key, pose = scene.placement(placement)
    form = scene.solids[key].form
    if form.corners:
        return shapely.Polygon(placed(form.corners, *pose)), 0.0
    return shapely.Point(pose.x, pose.y), form.outer


def moved(shape: BaseGeometry, x: float, y: float) -> BaseGeometry:
    return shapely.transform(shape, lambda points: np.add(points, (x, y)))


def movable_placements(scene: Scene) -> list[int]:
    return [scene.firsts[key] for key in scene.movable]
