"""A body as `laying` sees it: a bounding box, with a level face below and perhaps one above."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import shapely
from msgspec.structs import replace

from birdsim.contacts.hulls import figure_of
from birdsim.level import Body
from birdsim.physics.rules import SKIN
from birdsim.physics.solid import body_at, form_of, pose_of
from birdsim.science_birds.catalogue import Catalogue
from birdsim.shapes import Box, Circle, Outline, bounds, edges
from formal.statics.repairing.edits import SAME, SWAPPED
from formal.statics.repairing.props import uprights

_LEVEL = 0.004  # m by which the ends of a face may differ in height
_DISC_FOOT = 0.3  # of the radius, to each side: a disc is kept so far from an edge
_LIKE = 0.02  # m; a block is swapped for one whose width or height is the same, as nearly as this ...
_UNLIKE = 0.45  # ... and whose other side differs by no more than this


class Piece(NamedTuple):
    """`x` and `y` are the middle of the bottom of the box, and `form` is a row of `Site.forms`."""

    body: Body
    x: float
    y: float
    form: tuple[float, ...]

    def moved_to(self, x: float, y: float) -> Body:
        body, dx, dy = self.body, x - self.x, y - self.y
        new_x = round(body.x + dx, 9) if abs(dx) > 2 * SAME else body.x
        return replace(body, x=new_x, y=round(body.y + dy, 9) if abs(dy) > SKIN else body.y)


def piece_of(body: Body, price: float = 0.0) -> Piece:
    figure = figure_of(body.shape, body.angle)
    if isinstance(body.shape, Circle):
        r = body.shape.radius
        form = (2 * r, 2 * r, -_DISC_FOOT * r, _DISC_FOOT * r, 0.0, 0.0, 0.0, r, figure.area, price)
        return Piece(body, body.x, body.y - r, form)
    whole = _about(body, tuple(corner for hull in figure.hulls for corner in hull.corners))
    x, y = body.x + figure.centre[0] - whole.x, body.y + figure.centre[1] - whole.y
    return whole._replace(form=(*whole.form, x, y, figure.area, price))


def obstacles(body: Body) -> Iterator[Piece]:
    """A body that stays, as a piece for each convex part of each of its repeats."""
    for x, y in map(body.origin, range(body.copies)):
        copy = replace(body, x=x, y=y, repeat=None)
        if isinstance(body.shape, Circle):
            yield piece_of(copy)
            continue
        for hull in figure_of(body.shape, body.angle).hulls:
            part = _about(copy, hull.corners)
            yield part._replace(form=(*part.form, 0.0, 0.0, 1.0, 0.0))


def is_upright(body: Body) -> bool:
    """Whether it would stand on a level floor as it is turned."""
    _, _, start, end, _, _, centre, *_ = piece_of(body).form
    return start < centre < end


def straightened(body: Body) -> Body:
    """Turned about its centre, by as little as makes it upright."""
    if is_upright(body):
        return body
    hull = shapely.orient_polygons(shapely.MultiPoint(form_of(body.shape).corners).convex_hull)
    corners = tuple((x, y) for x, y in shapely.get_coordinates(hull)[:-1].tolist())
    angles = [round(-math.degrees(math.atan2(b[1] - a[1], b[0] - a[0])), 9) % 360 for a, b in edges(corners)]
    angles.sort(key=lambda angle: abs((angle - body.angle + 180) % 360 - 180))
    pose = pose_of(body)
    turned = (replace(body_at(body, pose._replace(angle=math.radians(each))), angle=each) for each in angles)
    return next(filter(is_upright, turned), body)


def swaps(piece: Piece, catalogue: Catalogue) -> Iterator[Piece]:
    """The game's boxes that are a size larger or smaller one way."""
    if piece.body.kind == "block" and isinstance(piece.body.shape, Box):
        for _, shape, angle, width, height in uprights(catalogue):
            least, most = sorted((abs(width - piece.form[0]), abs(height - piece.form[1])))
            if least <= _LIKE < most <= _UNLIKE and shape != piece.body.shape:
                yield piece_of(replace(piece.body, shape=shape, angle=angle), SWAPPED)


def _about(body: Body, corners: Outline) -> Piece:
    """With only the box and the two faces in its form."""
    left, bottom, right, top = bounds(corners)
    middle = (left + right) / 2
    foot, head = ([x - middle for x, y in corners if abs(y - level) <= _LEVEL] for level in (bottom, top))
    form = right - left, top - bottom, min(foot), max(foot), min(head), max(head)
    return Piece(body, body.x + middle, body.y + bottom, form)
