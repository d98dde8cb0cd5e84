"""Ink to closed outlines. A shape that is filled in gets one too.

Lengths are in pixels, of the 1,000 that the drawing spans.
"""

# mypy: allow-untyped-calls
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from skimage import measure

from levelgen.methods.sketch.breaks import closed, is_convex
from levelgen.methods.sketch.picture import NEIGHBOURS, Ink, Mask

_PINHOLE = 30  # the area of paper that shows through a stroke
_THINNEST_BAR = 9  # a thinner mark is a line, and never a filled shape


class Outlines(NamedTuple):
    lines: Mask
    added: Mask  # the part of the lines that was not drawn, and closes their breaks
    fills: Mask
    pen: float  # the width of a usual stroke


def outlines(ink: Ink) -> Outlines:
    bars = _bars(ink)
    fills = ink.fills | bars
    drawn = (ink.strokes & ~bars) | (fills & ~ndimage.binary_erosion(fills, NEIGHBOURS, iterations=2))
    paper, _ = ndimage.label(~drawn)
    drawn |= (np.bincount(paper.ravel()) < _PINHOLE)[paper]
    pen = _width(drawn)
    lines = closed(drawn, pen)
    return Outlines(lines, lines & ~drawn, fills, pen)


def _width(marks: Mask) -> float:
    return float(marks.sum() / max(measure.perimeter(marks) / 2, 1))


def _bars(ink: Ink) -> Mask:
    """Shapes that are filled in or hatched, but thin enough to pass for strokes."""
    bars = np.zeros_like(ink.fills)
    if ink.fills.sum() > ink.strokes.sum() / 2:  # among filled shapes, any bold line is one
        bold = ndimage.grey_opening(ink.strokes, size=(_THINNEST_BAR,) * 2)
        bars = ink.strokes & ndimage.maximum_filter(bold, _THINNEST_BAR)
    labels = measure.label(ink.strokes & ~ndimage.maximum_filter(ink.fills, 3))
    large = (mark for mark in measure.regionprops(labels) if mark.area > _THINNEST_BAR**2)
    compact = [mark for mark in large if _is_compact(mark.image, mark.image_filled)]
    others = (labels > 0) & ~np.isin(labels, [mark.label for mark in compact])
    pen = _width(others) if others.sum() > ink.strokes.sum() / 6 else 0
    for mark in compact:
        across = 2 * ndimage.distance_transform_edt(np.pad(mark.image_filled, 1)).max()
        bars[mark.slice] |= mark.image_filled & (across > max(_THINNEST_BAR, 2 * pen + 2))
    return bars


def _is_compact(mark: Mask, filled: Mask) -> bool:
    """Whether it is convex, and mostly ink, with no large hole."""
    holes = np.bincount(ndimage.label(filled & ~mark)[0].ravel(), minlength=2)[1:]
    return bool(holes.sum() < 0.5 * filled.sum() and holes.max() < 0.1 * filled.sum() and is_convex(filled))
