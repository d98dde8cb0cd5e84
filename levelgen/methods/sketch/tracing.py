"""Ink to the rectangles that it shows, and to the strokes that none of them accounts for.

ink -> closed outlines -> solid areas -> rectangles -> resting on each other

Lengths are in pixels, of the 1,000 that the drawing spans.
"""

# mypy: allow-untyped-calls
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage
from skimage import measure, segmentation

from birdsim.errors import InputError
from levelgen.methods.sketch.areas import polygons, solids
from levelgen.methods.sketch.breaks import enclosed
from levelgen.methods.sketch.picture import NEIGHBOURS, Floats, Ink, Labels
from levelgen.methods.sketch.rectangle import Rectangle
from levelgen.methods.sketch.settling import Piece, settled
from levelgen.methods.sketch.shapes import rectangles
from levelgen.methods.sketch.strokes import Outlines, outlines

MAX_LINES = 400  # separate ones, and also the areas that they enclose
MAX_RECTANGLES = 80

_SMALLEST = 7  # the side of a square; a smaller area is a loop in a stroke
_NEAR = 60  # shapes that are nearer than this make a group
_STRAY = 0.06  # of the area of the largest group
_OVERSHOOT = 12  # by which a stroke may leave the outline that it belongs to
_ROUNDING = 45  # by which a slope or a curve may leave its rectangles
_SHORTEST = 12  # a shorter mark is a speck
_FLAT = 0.1  # the height of a line for the ground, against its width


class Tracing(NamedTuple):
    rectangles: tuple[Rectangle, ...]  # resting on each other, from the ground up
    as_drawn: list[Floats]  # the corners of each, as columns and rows of the picture
    left_out: list[Floats]  # the points of each stroke that is not built, likewise


def trace(ink: Ink) -> Tracing:
    """Raises `InputError`."""
    marks = ndimage.maximum_filter(ink.strokes | ink.fills, 3)
    _check_lines(max(ndimage.label(marks)[1], ndimage.label(~marks)[1]))  # before the costly steps
    drawn = outlines(ink)
    areas = enclosed(drawn.lines)
    _check_lines(areas.max())
    areas = solids(areas, drawn)
    shapes = _without_writing({n: each for n, each in polygons(areas).items() if each.area > _SMALLEST**2})
    if not shapes:
        raise InputError(
            "the drawing has no closed shape; draw each block as a closed outline, or fill it in"
        )
    pieces = []
    for area, shape in shapes.items():
        boxes = rectangles(shape)
        pieces += [Piece(box, shapely.box(*box) if len(boxes) > 1 else shape, area) for box in boxes]
    if len(pieces) > MAX_RECTANGLES:
        raise InputError(f"the drawing has {len(pieces)} rectangles; the limit is {MAX_RECTANGLES}")
    strokes = _left_out(drawn, areas * np.isin(areas, list(shapes)), [each.box for each in pieces])
    cropped = measure.regionprops(
        measure.label(ndimage.maximum_filter(ink.cropped, _OVERSHOOT)) * ink.cropped
    )
    return Tracing(
        tuple(sorted(settled(pieces), key=lambda each: (each.bottom, each.left))),
        [ink.to_picture(shapely.get_coordinates(shapely.box(*each.box))) for each in pieces],
        [*map(ink.to_picture, strokes), *(each.coords[:, ::-1] for each in cropped)],
    )


def _check_lines(count: int) -> None:
    if count > MAX_LINES:
        raise InputError(f"the picture has more than {MAX_LINES} lines, the limit; is it a line drawing?")


def _without_writing(shapes: dict[int, shapely.Polygon]) -> dict[int, shapely.Polygon]:
    """Small shapes that are neither near a large one nor on its ground are taken for writing."""
    halos = shapely.get_parts(shapely.union_all([each.buffer(_NEAR / 2) for each in shapes.values()]))
    groups = [
        shapely.MultiPolygon([each for each in shapes.values() if halo.intersects(each)]) for halo in halos
    ]
    main = [group for group in groups if group.area > _STRAY * max(shapely.area(groups))]
    ground = min((group.bounds[1] for group in main), default=0)
    kept = [group for group in groups if group in main or abs(group.bounds[1] - ground) <= _NEAR]
    return {area: shape for area, shape in shapes.items() if any(shape in group.geoms for group in kept)}


def _left_out(drawn: Outlines, built: Labels, boxes: Sequence[Rectangle]) -> list[Floats]:
    """The columns and rows of each stroke that is on the outline of nothing built, and is not the ground."""
    reach = 2 * round(_OVERSHOOT + drawn.pen) + 1
    near = ndimage.maximum_filter(segmentation.find_boundaries(built), reach)
    covered = np.zeros_like(near)  # a limb may be too thin to get a rectangle
    for left, bottom, right, top in (
        (np.array(boxes) + np.repeat([-_ROUNDING, _ROUNDING], 2)).clip(0).astype(int)
    ):
        covered[bottom:top, left:right] = True
    rest = drawn.lines & ~drawn.added & ~(covered & (near | (drawn.fills & (built > 0))))
    marks, _ = ndimage.label(ndimage.maximum_filter(rest, _OVERSHOOT), NEIGHBOURS)
    ground, strokes = min(box.bottom for box in boxes), []
    for mark in measure.regionprops(marks * rest):
        height, width = mark.image.shape
        is_ground = (
            mark.centroid[0] < ground + _OVERSHOOT + drawn.pen and height < _FLAT * width + 2 * drawn.pen
        )
        if max(height, width) > _SHORTEST and not is_ground:
            strokes.append(mark.coords[:, ::-1].astype(float))
    return strokes
