"""The three shapes a body can have, each about its own origin, and their outlines."""

import functools
import math
from collections.abc import Iterable
from typing import Annotated

import shapely
from msgspec import Meta
from msgspec.structs import force_setattr

from birdsim.errors import InputError
from birdsim.record import MAX_COORDINATE, MIN_LENGTH, Coordinate, Length, Record

MAX_CORNERS = 1000

Point = tuple[float, float]
Outline = tuple[Point, ...]
Bounds = tuple[float, float, float, float]  # left, bottom, right, top


class Box(Record, frozen=True, tag="box"):
    """A rectangle about its centre."""

    width: Length
    height: Length


class Circle(Record, frozen=True, tag="circle"):
    """A disc about its centre."""

    radius: Length


class Polygon(Record, frozen=True, tag="polygon"):
    """A simple polygon, convex or not, with its corners in either direction."""

    points: Annotated[tuple[tuple[Coordinate, Coordinate], ...], Meta(min_length=3, max_length=MAX_CORNERS)]

    def __post_init__(self) -> None:
        force_setattr(self, "points", tuple((float(x), float(y)) for x, y in self.points))
        if not 3 <= len(self.points) <= MAX_CORNERS:
            raise InputError(f"a polygon needs 3 to {MAX_CORNERS} points, not {len(self.points)}")
        _check_region(self.points)


@functools.lru_cache(maxsize=1024)  # a large level has the same few polygons thousands of times
def _check_region(points: Outline) -> None:
    if not all(abs(value) <= MAX_COORDINATE for point in points for value in point):
        raise InputError(f"a polygon's coordinates must lie within ±{MAX_COORDINATE:g}")
    region = shapely.Polygon(points)
    if not region.is_valid:
        raise InputError("the polygon crosses itself or has no area; list its corners in order")
    if region.area < MIN_LENGTH * region.length / 8:
        raise InputError(f"the polygon is thinner than {MIN_LENGTH}")


Shape = Box | Circle | Polygon


def outline(shape: Box | Polygon) -> Outline:
    """The corners, anticlockwise and without repeats."""
    if isinstance(shape, Box):
        x, y = shape.width / 2, shape.height / 2
        return ((-x, -y), (x, -y), (x, y), (-x, y))
    return _anticlockwise(tuple(dict.fromkeys(shape.points)))


@functools.lru_cache(maxsize=1024)
def thickness(shape: Shape) -> float:
    """Twice the area over the perimeter. A convex shape is at least so wide in every direction."""
    if isinstance(shape, Circle):
        return shape.radius
    region = shapely.Polygon(outline(shape))
    return float(2 * region.area / region.length)


@functools.lru_cache(maxsize=1024)
def area(shape: Shape) -> float:
    return math.pi * shape.radius**2 if isinstance(shape, Circle) else shapely.Polygon(outline(shape)).area


def placed(points: Iterable[Point], x: float, y: float, radians: float = 0.0) -> Outline:
    """The points, turned about the origin and then moved to (x, y)."""
    cos, sin = math.cos(radians), math.sin(radians)
    return tuple((x + cos * u - sin * v, y + sin * u + cos * v) for u, v in points)


def bounds(points: Iterable[Point]) -> Bounds:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def convex_pieces(corners: Outline) -> tuple[Outline, ...]:
    """Cut an anticlockwise outline into few convex ones: triangulate, then merge (Hertel and Mehlhorn)."""
    if _is_convex(corners):
        return (corners,)
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shapely.Polygon(corners)))
    pieces = [_anticlockwise(tuple(triangle.exterior.coords)[:3]) for triangle in triangles]
    left_of = {edge: piece for piece in pieces for edge in edges(piece)}
    for a, b in sorted(left_of):
        if (a, b) in left_of and (b, a) in left_of:
            merged = _from(left_of[a, b], b)[:-1] + _from(left_of[b, a], a)[:-1]
            if _is_convex(merged):
                del left_of[a, b], left_of[b, a]
                left_of.update(dict.fromkeys(edges(merged), merged))
    return tuple(sorted(set(left_of.values())))


def _from(corners: Outline, first: Point) -> Outline:
    index = corners.index(first)
    return corners[index:] + corners[:index]


def edges(corners: Outline) -> list[tuple[Point, Point]]:
    return list(zip(corners, corners[1:] + corners[:1], strict=True))


def _turn(a: Point, b: Point, c: Point) -> float:
    return (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])


def _is_convex(corners: Outline) -> bool:
    return all(_turn(corners[i - 2], corners[i - 1], corner) >= 0 for i, corner in enumerate(corners))


def _anticlockwise(corners: Outline) -> Outline:
    return corners if sum(_turn(corners[0], a, b) for a, b in edges(corners)) > 0 else corners[::-1]
