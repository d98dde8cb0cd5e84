"""A solid area to rectangles: polygon splitting under stability, of Stephenson, Renz, Ge and Zhang (2018).

A block, however it bulges or sags, is one rectangle. Any other shape is made rectilinear, with near
coordinates made equal, and is cut by level lines from its concave corners. The paper finds corners and pairs
them into edges, which one missed corner upsets. Here the edges are those of the area's own outline.

Lengths are in pixels, of the 1,000 that the drawing spans.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform
from shapely.geometry.base import BaseGeometry

from levelgen.methods.sketch.rectangle import Rectangle

_WOBBLE = 6  # by which a line may leave its course
_SNAP = 30  # the paper's n: edges that are this nearly in line are in line
_CORNER = 30  # the radius of the disc that does not fit into a concave corner
_STEP = 60  # the height of the steps that stand for a slope
_STEEP = 0.27  # an edge that is so far from level and from upright is a slope

Edge = tuple[float, float, float]  # its place, and where it starts and ends along its direction


def rectangles(shape: shapely.Polygon) -> list[Rectangle]:
    if _is_block(shape):
        return [_block(shape)]
    parts = shapely.get_parts(_rectilinear(shape))
    return [each for part in parts for each in split(part)] or [_block(shape)]


def split(polygon: shapely.Polygon) -> list[Rectangle]:
    """Cut a rectilinear polygon along level lines only, so that every piece can rest on another."""
    left, _, right, _ = polygon.bounds
    tops: dict[tuple[float, float, float], float] = {}  # a piece's left, right and top, to its bottom
    for low, high in itertools.pairwise(sorted(set(shapely.get_coordinates(polygon)[:, 1].tolist()))):
        cut = shapely.LineString([(left, (low + high) / 2), (right, (low + high) / 2)])
        for chord in shapely.get_parts(polygon.intersection(cut)):
            start, _, end, _ = chord.bounds
            tops[start, end, high] = tops.pop((start, end, low), low)
    return [Rectangle(start, bottom, end, top) for (start, end, top), bottom in tops.items()]


def thickness(shape: shapely.Polygon) -> float:
    return 2 * shapely.maximum_inscribed_circle(shape, 1).length


def has_inner_corner(shape: BaseGeometry) -> bool:
    """Whether it has a hole or a concave corner. A bend is none."""
    hollows = shapely.get_parts(shape.buffer(_CORNER).buffer(-_CORNER).difference(shape.buffer(1)))
    return bool(shapely.get_num_interior_rings(shape) > 0) or any(
        each.area > 0.1 * _CORNER**2 for each in hollows
    )


def _is_block(shape: shapely.Polygon) -> bool:
    if has_inner_corner(shape):
        return False
    across = thickness(shape)
    fullness = shape.area / shape.oriented_envelope.area  # a triangle has 0.5, and an oval 0.79
    return across < _STEP or fullness > (0.68 if across < 2.5 * _STEP else 0.82)


def _block(shape: shapely.Polygon) -> Rectangle:
    """With the shape's length, and its area. So a tilt does not thicken it."""
    left, bottom, right, top = shape.bounds
    grid = np.mgrid[math.floor(left) : right + 1, math.floor(bottom) : top + 1].reshape(2, -1)
    points = grid[:, shapely.intersects_xy(shape, *grid)]
    centre, sides, along = points.mean(axis=1), np.zeros(2), points.var(axis=1).argmax()
    first, last = np.quantile(points[along], [0.01, 0.99])  # without the tips of its corners
    centre[along], sides[along] = (first + last) / 2, last - first + 1
    sides[1 - along] = shape.area / sides[along]
    return Rectangle(*(centre - sides / 2).tolist(), *(centre + sides / 2).tolist())


def _rectilinear(shape: shapely.Polygon) -> shapely.Geometry:
    """The cells that it mostly covers, in the grid that its edges make."""
    edges = list(_edges(shape))
    xs, ys = (_in_line([edge for axis, edge in edges if axis == wanted]) for wanted in (0, 1))
    cells = [
        shapely.box(left, bottom, right, top)
        for left, right in itertools.pairwise(xs)
        for bottom, top in itertools.pairwise(ys)
    ]
    return shapely.union_all([cell for cell in cells if cell.intersection(shape).area > cell.area / 2])


def _edges(shape: shapely.Polygon) -> Iterator[tuple[int, Edge]]:
    """Upright ones with 0 and level ones with 1. A slope gives the edges of its steps."""
    for ring in shapely.get_rings(shape.simplify(_WOBBLE)):
        for start, end in itertools.pairwise(shapely.get_coordinates(ring)):
            sides = np.abs(end - start)
            if sides.min() > max(_SNAP, _STEEP * sides.max()):
                count = max(1, round(sides[1] / _STEP))
                xs, ys = np.linspace(start, end, 2 * count + 1).T
                yield from ((0, (x, y, y + 1)) for x, y in zip(xs[1::2], ys[1::2], strict=True))
                yield from ((1, (y, x, x + 1)) for x, y in zip(xs[::2], ys[::2], strict=True))
            elif sides.min() < 0.6 * sides.max() or sides.max() > _SNAP / 2:  # else a rounded corner
                axis = int(sides.argmin())
                low, high = sorted((start[1 - axis], end[1 - axis]))
                yield axis, ((start[axis] + end[axis]) / 2, low, high)


def _in_line(edges: Sequence[Edge]) -> list[float]:
    """The places of these edges, with near ones made one. The two sides of a thin limb stay apart."""
    if len(edges) < 2:
        return []
    at, start, end = np.array(edges).T
    facing = np.minimum(end[:, None], end) - np.maximum(start[:, None], start) > _WOBBLE
    distances = np.abs(at[:, None] - at) * np.where(facing, 3, 1)
    groups = fcluster(linkage(squareform(distances), "complete"), _SNAP, "distance")
    places = (np.average(at[groups == each], weights=(end - start)[groups == each]) for each in set(groups))
    return sorted({float(round(place)) for place in places})
