"""What is left of a very large level at the size of a picture. The cost follows bodies, never their repeats.

The *grain* of a picture is the length of a pixel in metres. A level of few shapes has the grain 0: it is
drawn in full, so that its SVG can be enlarged.
"""

from collections.abc import Container, Iterator

import numpy as np
import shapely

from birdsim.physics.grid import Indices, expand
from birdsim.physics.runs import frame_of
from birdsim.physics.scene import Scene, enclosing
from birdsim.shapes import Outline, Point, placed

IN_FULL = 30_000  # shapes
PIG_RADIUS = 1.5  # pixels at least

_FINE_RUN = 2.5  # pixels; repeats that are smaller and closer than this cannot be told apart
_SPECK = 1.0  # pixels
_OVERLAP = 0.3  # of a lane, by which a band reaches into each of the next
_DIRECTIONS = 8  # with lanes of their own


def grain_of(scene: Scene, long_side: int) -> float:
    if scene.shapes.total <= IN_FULL:
        return 0.0
    sling = scene.level.slingshot
    left, bottom, right, top = enclosing([scene.extent, (sling.x, sling.y, sling.x, sling.y)])
    return max(right - left, top - bottom) / long_side


def banded_terrain(scene: Scene, grain: float) -> tuple[list[int], list[Outline]]:
    """The keys of the terrain that is drawn shape by shape, and the bands that stand for the rest."""
    shapes, terrain = scene.shapes, np.ones(len(scene.poses), np.bool_)
    terrain[scene.movable] = False
    if not grain:
        return np.flatnonzero(terrain).tolist(), []
    sizes, steps = _sizes(scene) / grain, np.hypot(*shapes.steps.T) / grain
    fine = terrain & np.where(shapes.counts > 1, np.maximum(sizes, steps) < _FINE_RUN, sizes < _SPECK)
    specks, bands = np.flatnonzero(fine & (steps == 0)), list[Outline]()
    directions = [(step, runs[fine[runs]]) for step, runs in shapes.directions() if step.any()]
    for step, runs in directions[:_DIRECTIONS] or [(np.array([1.0, 0.0]), specks[:0])]:
        keys, specks = np.concatenate([runs, specks]), specks[:0]
        bands += _lanes(scene, keys, frame_of(step, step) / grain)
        terrain[keys] = False
    swept = terrain & (shapes.counts > 1) & (fine | (steps < _SPECK))
    bands += (_swept(scene, key) for key in np.flatnonzero(swept).tolist())
    return np.flatnonzero(terrain & ~swept).tolist(), bands


def visible_bodies(scene: Scene, grain: float, remaining: Container[int]) -> list[int]:
    """The keys of the movable bodies that are large enough to see, and of one pig for each dot of pigs.

    That pig is among the `remaining` if any is, so a survivor is never hidden by the dead.
    """
    if not grain:
        return scene.movable
    large = (_sizes(scene) >= _SPECK * grain / 2).tolist()
    keys, dots = [], dict[Point, int]()
    for key in scene.movable:
        if large[key]:
            keys.append(key)
        elif scene.solids[key].kind == "pig":
            x, y, _ = scene.poses[key]
            dot = x // (PIG_RADIUS * grain), y // (PIG_RADIUS * grain)
            if dot not in dots or key in remaining:
                dots[dot] = key
    return [*keys, *dots.values()]


def thinned(points: Outline, grain: float) -> Outline:
    """A line, less the points that make no difference to it."""
    if not grain:
        return points
    line = shapely.simplify(shapely.LineString(points), grain, preserve_topology=False)
    return tuple((x, y) for x, y in shapely.get_coordinates(line).tolist())


def _sizes(scene: Scene) -> np.ndarray:
    boxes = scene.shapes.boxes
    return np.asarray((boxes[:, 2:] - boxes[:, :2]).max(axis=1))


def _lanes(scene: Scene, keys: Indices, frame: np.ndarray) -> Iterator[Outline]:
    """In the frame, runs lie along x and a pixel is 1. All that touches in a lane of that width is joined."""
    if not len(keys):
        return
    left, bottom, right, top = scene.shapes.hulls_in(frame, keys).T
    margin = (top - bottom) / 6  # a box that is turned into the frame is wider than its shape
    lowest = np.floor(bottom + margin)
    owners, places = expand((np.floor(top - margin) - lowest + 1).astype(np.int64))
    lanes, starts, stops = lowest[owners] + places, left[owners], right[owners]
    order = np.lexsort((starts, lanes))
    lanes, starts, stops = lanes[order], starts[order], stops[order]
    shifts = (lanes - lanes[0]) * (stops.max() - starts.min() + 2)  # lays the lanes end to end
    reached = np.maximum.accumulate(stops + shifts)
    firsts = np.flatnonzero(np.append(True, (starts + shifts)[1:] > reached[:-1] + 1))
    back = np.linalg.inv(frame)
    for lane, start, stop in zip(
        lanes[firsts], starts[firsts], np.maximum.reduceat(stops, firsts), strict=True
    ):
        low, high, end = lane - _OVERLAP, lane + 1 + _OVERLAP, max(stop, start + 1)
        corners = np.array([(start, low), (end, low), (end, high), (start, high)]) @ back
        yield tuple((x, y) for x, y in corners.tolist())


def _swept(scene: Scene, key: int) -> Outline:
    """The hull of a run's first and last shapes."""
    (x, y, angle), form = scene.poses[key], scene.solids[key].form
    first = np.array(
        placed(form.corners, x, y, angle) or shapely.get_coordinates(shapely.Point(x, y).buffer(form.outer))
    )
    last = first + scene.shapes.steps[key] * (scene.shapes.counts[key] - 1)
    hull = shapely.MultiPoint(np.vstack([first, last])).convex_hull
    return tuple((x, y) for x, y in shapely.get_coordinates(hull).tolist())
