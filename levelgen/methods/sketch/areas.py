"""The areas that a drawing's lines enclose, and which of them are solid. The rest are rooms and gaps.

Lengths are in pixels, of the 1,000 that the drawing spans.
"""

# mypy: allow-untyped-calls
from typing import cast

import numpy as np
import shapely
from scipy import ndimage
from scipy.cluster.hierarchy import DisjointSet
from skimage import measure

from levelgen.methods.sketch.picture import Floats, Labels, Mask
from levelgen.methods.sketch.shapes import has_inner_corner, thickness
from levelgen.methods.sketch.strokes import Outlines

# Shares of an area's outline.
_BESIDE = 0.03  # that it has in common with a neighbour
_EXPOSED = 0.16  # against air, which shows it to be solid; less may be the mouth of a room
_ALONG = 0.3  # that a sliver has on either side
_ALONE = 0.85  # against the outside, if it was drawn apart from the others

_ROOMY = 1.4  # an area that is so many times as thick as its neighbours is a room
_ROOMY_BETWEEN_POSTS = 1.15  # and so is one that is also higher than wide
_SLIVER = 0.5  # one that is only so thick, against the usual area, lies between two strokes or two blocks
_THICKEST_SLIVER = 16  # between its lines
_GROUND = 25  # how far the line for the ground may waver
_SPOT = 50  # the area of a hole that is none


def solids(areas: Labels, drawn: Outlines) -> Labels:
    """The solid areas, with 0 for the rest. Two that make a block are one, if no drawn line parts them."""
    shapes = polygons(areas)
    if not shapes:
        return areas
    borders = _borders(areas, ~_ground(areas, drawn))
    filled = np.asarray(ndimage.mean(drawn.fills, areas, [0, *shapes]) > 0.5)
    solid = _which_are_solid(shapes, borders, filled, drawn.pen)
    added = _borders(
        areas, ndimage.maximum_filter(drawn.added, 3) & ~ndimage.maximum_filter(drawn.lines & ~drawn.added, 3)
    )
    parts = DisjointSet(range(len(solid)))
    for one, other in np.argwhere(np.triu(added > borders / 3) & solid & solid[:, None]).tolist():
        if not has_inner_corner(shapes[one].buffer(2).union(shapes[other].buffer(2))):
            parts.merge(one, other)
    return np.asarray((solid * [parts[area] for area in range(len(solid))])[areas], dtype=np.int32)


def polygons(areas: Labels) -> dict[int, shapely.Polygon]:
    found = {}
    for area in measure.regionprops(areas):
        contours = measure.find_contours(np.pad(area.image, 1), fully_connected="high")
        rings = [shapely.Polygon((ring + area.bbox[:2] - 1)[:, ::-1]) for ring in contours]
        shell, *rest = sorted(rings, key=lambda ring: -ring.area)
        holes = [ring.exterior for ring in rest if ring.area > _SPOT and shell.contains(ring)]
        found[area.label] = cast(shapely.Polygon, shapely.Polygon(shell.exterior, holes).simplify(0.7))
    return found


def _which_are_solid(shapes: dict[int, shapely.Polygon], borders: Floats, filled: Mask, pen: float) -> Mask:
    """A line has matter on at least one side, so what borders on air is solid.

    Of the areas that this leaves open, the thickest is judged by its looks. If it is a room, that settles
    its neighbours in turn.
    """
    outline = np.array([1, *(shape.length for shape in shapes.values())])
    depth = np.array([0, *map(thickness, shapes.values())])
    air = np.arange(len(outline)) == 0
    doubled = 2 * pen + 2  # between the middles of two strokes that all but touch
    weights = outline * (depth > doubled) + 1e-9
    usual = np.quantile(depth, 0.4, weights=weights, method="inverted_cdf")
    thin = depth < max(doubled, min(_SLIVER * usual, pen + _THICKEST_SLIVER))
    slivers = thin & ~air & (borders[:, ~thin].sum(axis=1) > _ALONG * outline)
    solid: Mask = filled & ~air & ~slivers
    apart = (borders[1:, 0] > _ALONE * outline[1:]).sum() > max(2, len(shapes) / 3)

    def is_air(area: int) -> bool:
        around = borders[area] > _BESIDE * outline[area]
        left, bottom, right, top = shapes[area].bounds
        roomy = _ROOMY_BETWEEN_POSTS if top - bottom > 1.2 * (right - left) else _ROOMY
        beside = depth[around & ~air & ~slivers]
        if apart or around.sum() == 1 or filled[around].all() or has_inner_corner(shapes[area]):
            return True
        return bool(len(beside) and depth[area] > roomy * np.median(beside))

    while True:
        aired = air | (slivers & (borders[:, air].sum(axis=1) > _ALONG * outline))
        solid |= ~air & ~slivers & (borders[:, aired].sum(axis=1) > _EXPOSED * outline)
        if not len(undecided := np.flatnonzero(~(air | solid | slivers))):
            return solid
        area = undecided[depth[undecided].argmax()]
        (air if is_air(area) else solid)[area] = True


def _ground(areas: Labels, drawn: Outlines) -> Mask:
    """Where a line for the ground runs, if one sticks out on both sides. It need have no matter above it."""
    rows, columns = np.nonzero(areas)
    band = np.zeros_like(drawn.lines)
    band[: rows.min() + _GROUND] = True
    reach = np.nonzero(band & drawn.lines)[1]
    beyond = _GROUND / 2 + drawn.pen
    return band & bool(reach.min() < columns.min() - beyond and reach.max() > columns.max() + beyond)


def _borders(areas: Labels, counted: Mask) -> Floats:
    """The length of the line between each two areas."""
    lengths = np.zeros((areas.max() + 1,) * 2)
    for labels, where in (areas, counted), (areas.T, counted.T):
        across = (labels[1:] != labels[:-1]) & where[1:]
        np.add.at(lengths, (labels[1:][across], labels[:-1][across]), 1)
    return lengths + lengths.T
