"""A body as an engine needs it: convex pieces about the centre of mass, and how thick and wide it is."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import shapely
from immutabledict import immutabledict
from msgspec.structs import replace

from birdsim.games.rules import Dynamics
from birdsim.level import Body, Material
from birdsim.shapes import Box, Circle, Outline, Point, Shape, convex_pieces, outline, placed

USUAL = Dynamics()


class Pose(NamedTuple):
    """Where a body's centre of mass is, and its angle in radians."""

    x: float
    y: float
    angle: float


@dataclass(frozen=True)
class Form:
    centre: Point  # of mass, from the shape's origin
    corners: Outline  # about the centre of mass; none for a disc
    pieces: tuple[Outline, ...]  # likewise
    area: float
    inner: float  # half its thickness
    outer: float  # the radius that encloses it


@dataclass(frozen=True)
class Solid:
    id: str
    kind: str
    form: Form
    material: Material
    group: int = 0  # solids that share a group other than 0 pass through each other
    factors: Mapping[str, float] = immutabledict()  # on its hits on blocks, by their material
    dynamics: Dynamics = USUAL

    @property
    def mass(self) -> float:
        """Density gives the weight under the level's gravity, so a body that falls faster has less mass."""
        return self.form.area * self.material.density / self.dynamics.gravity


@functools.lru_cache(maxsize=4096)
def form_of(shape: Shape) -> Form:
    if isinstance(shape, Circle):
        return Form((0.0, 0.0), (), (), math.pi * shape.radius**2, inner=shape.radius, outer=shape.radius)
    region = shapely.Polygon(outline(shape))
    if isinstance(shape, Box):
        centre, inner = (0.0, 0.0), min(shape.width, shape.height) / 2
    else:
        centre, inner = (region.centroid.x, region.centroid.y), region.area / region.length
    corners = placed(outline(shape), -centre[0], -centre[1])
    outer = max(math.hypot(x, y) for x, y in corners)
    return Form(centre, corners, convex_pieces(corners), region.area, inner, outer)


def pose_of(body: Body) -> Pose:
    angle = math.radians(body.angle)
    ((x, y),) = placed([form_of(body.shape).centre], body.x, body.y, angle)
    return Pose(x, y, angle)


def body_at(body: Body, pose: Pose) -> Body:
    """The body, moved so that it has this pose."""
    ((x, y),) = placed([form_of(body.shape).centre], pose.x, pose.y, pose.angle + math.pi)
    return replace(body, x=x, y=y, angle=math.degrees(pose.angle) % 360)
