"""Finds the wells in a level's terrain: dips in its outline, seen from above, that would hold a bird."""

import math

import numpy as np
from numpy.typing import NDArray

from birdsim.physics.rules import BIRD_SHAPE
from birdsim.physics.scene import Scene
from birdsim.shapes import Point, placed

_COLUMN = 0.05  # m between two samples of the outline
_MAX_COLUMNS = 1_000_000  # a wider level is sampled more coarsely
_DEPTH = 2 * BIRD_SHAPE.radius  # a shallower dip is no well

Heights = NDArray[np.float64]


def wells(scene: Scene, ceiling: float = math.inf) -> list[Point]:
    """The middle of each well's mouth, from left to right. Terrain wholly above the ceiling is ignored."""
    left, _, right, _ = scene.extent
    if left > right:
        return []
    column = max(_COLUMN, (right - left) / _MAX_COLUMNS)
    start = left - column / 2  # off the round numbers at which shapes tend to meet
    heights = _outline(scene, start, column, math.ceil((right - start) / column) + 1, ceiling)
    # A bird does not fit into a dip that is narrower than itself.
    half = int(BIRD_SHAPE.radius / column)
    lowest_bird = np.lib.stride_tricks.sliding_window_view(np.pad(heights, half, "edge"), 2 * half + 1).max(1)
    return [
        (round(start + column * middle, 6), round(rim, 6)) for middle, rim in _mouths(lowest_bird.tolist())
    ]


def _outline(scene: Scene, start: float, column: float, count: int, ceiling: float) -> Heights:
    """The top of the terrain in each column."""
    heights = np.full(count, scene.bottom if scene.level.ground is None else scene.level.ground)
    # Highest first: what lies wholly under the outline so far, as most of a large level does, is skipped.
    boxes = scene.shapes.copies
    order = np.argsort(-boxes[:, 3], kind="stable")
    order = order[boxes[order, 1] <= ceiling]
    firsts = np.ceil((boxes[order, 0] - start) / column).astype(int).tolist()
    lasts = np.floor((boxes[order, 2] - start) / column).astype(int).tolist()
    for placement, first, last, top in zip(
        order.tolist(), firsts, lasts, boxes[order, 3].tolist(), strict=True
    ):
        span = heights[first : last + 1]
        if first > last or span.min() >= top:
            continue
        key, pose = scene.placement(placement)
        solid = scene.solids[key]
        if solid.kind != "terrain":
            continue
        xs = start + column * np.arange(first, last + 1)
        if not solid.form.corners:
            np.maximum(span, pose.y + np.sqrt(np.abs(solid.form.outer**2 - (xs - pose.x) ** 2)), out=span)
        corners = placed(solid.form.corners, *pose)
        for (x0, y0), (x1, y1) in zip(corners[1:] + corners[:1], corners, strict=True):
            if x0 < x1:  # an upper edge, since the corners run anticlockwise
                np.maximum(span, np.interp(xs, (x0, x1), (y0, y1), left=-np.inf, right=-np.inf), out=span)
    return heights


def _mouths(heights: list[float]) -> list[tuple[float, float]]:
    """For each dip: the column in the middle of its mouth, and the height of its lower rim."""
    turns = _turning_points(heights)
    mouths = []
    for before, bottom, after in zip(turns[::2], turns[1::2], turns[2::2], strict=False):
        rim = min(heights[before], heights[after])
        left = next(index for index in range(bottom, before - 1, -1) if heights[index] >= rim)
        right = next(index for index in range(bottom, after + 1) if heights[index] >= rim)
        mouths.append(((left + right) / 2, rim))
    return mouths


def _turning_points(heights: list[float]) -> list[int]:
    """Peaks and valleys in turn, starting with a peak, each at least a well's depth from the one before."""
    turns, direction = [0], 1
    for index, height in enumerate(heights):
        change = direction * (height - heights[turns[-1]])
        if change > 0:
            turns[-1] = index
        elif change < -_DEPTH:
            turns.append(index)
            direction = -direction
    return turns
