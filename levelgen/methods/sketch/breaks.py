"""Closes the breaks that a pen leaves in an outline, and leaves the gaps between blocks open.

Lengths are in pixels, of the 1,000 that the drawing spans.
"""

# mypy: allow-untyped-calls
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist
from skimage import draw, measure, morphology, segmentation

from levelgen.methods.sketch.picture import NEIGHBOURS, Floats, Labels, Mask

_WIDEST_BREAK = 50
_TIP = 14  # the length of a line's end that gives its direction
_LIKELIER = 0.6  # a break's width counts for so much if it leads to a free end, an open line or its own line
_MOUTHS = (4, 6, 9, 13, 18, 25, 35, 50)  # the widths that are tried
_NARROW = 18  # a mouth
_SURROUNDED = 0.3  # the least share of a hollow's rim that is loose
_GAPING = 0.25  # and the greatest that is open
_CONVEX = 0.75  # the share of its hull that a convex shape fills
_SHARED = 0.25  # of the lines lie between two enclosed areas, at least, where blocks share their lines
_MOST_HOLLOWS = 200
_MOST_ENDS = 3000  # a picture with more is no line drawing


class _Hollow(NamedTuple):
    window: tuple[slice, ...]  # of the picture, to which the masks belong
    inside: Mask
    rim: Mask
    mouth: int  # its width


def closed(lines: Mask, pen: float) -> Mask:
    """`pen` is the width of a usual stroke."""
    bridged = lines | _bridges(lines, pen)
    return bridged | _seals(bridged, pen)


def is_convex(shape: Mask) -> bool:
    return bool(shape.sum() > _CONVEX * morphology.convex_hull_image(shape).sum())


def enclosed(lines: Mask) -> Labels:
    """The areas by number, each up to the middle of the lines around it. The outside is 0."""
    paper, _ = ndimage.label(~np.pad(lines, 1))
    nearest = ndimage.distance_transform_edt(paper == 0, return_distances=False, return_indices=True)
    return np.asarray(paper[tuple(nearest)][1:-1, 1:-1] - 1)


def _branches(lines: Mask) -> tuple[Mask, Labels, Mask]:
    """The middles of the lines, their runs from fork to fork, and their free ends."""
    skeleton = morphology.thin(morphology.skeletonize(lines))  # the first is quick, but leaves thick corners
    around = ndimage.convolve(skeleton.astype(np.uint8), NEIGHBOURS.astype(np.uint8)) * skeleton
    return skeleton, ndimage.label(skeleton & (around <= 3), NEIGHBOURS)[0], around == 2


def _bridges(lines: Mask, pen: float) -> Mask:
    """Each free end is joined to the ink ahead of it, the surest first.

    A bridge is shorter than the free line that it continues. So a line that overshoots its corner is not
    joined to the next block.
    """
    skeleton, branches, ends = _branches(lines)
    burrs = np.intersect1d(branches[ends], np.flatnonzero(np.bincount(branches.ravel()) < pen + 2))
    skeleton, branches, ends = _branches(skeleton & ~np.isin(branches, burrs))
    points, branch, is_end = np.argwhere(skeleton), branches[skeleton], ends[skeleton]
    if is_end.sum() > _MOST_ENDS:
        return np.zeros_like(lines)
    mark = ndimage.label(lines, NEIGHBOURS)[0][skeleton]
    free = np.where(is_end, np.bincount(branch)[branch], 0).astype(float)  # the length of the free line
    is_open = ~ndimage.maximum_filter(segmentation.find_boundaries(enclosed(skeleton)), 3)[skeleton]
    options = []
    for end in np.flatnonzero(is_end):
        offsets = points - points[end]
        widths = np.hypot(*offsets.T)
        near = np.flatnonzero(widths < _TIP + pen)
        runs = connected_components(cdist(points[near], points[near], "chebyshev") == 1)[1]
        tip = near[(runs == runs[near == end]) & (branch[near] == branch[end])]
        heading: Floats = -offsets[tip].mean(axis=0)
        ahead = offsets @ heading / np.maximum(widths * np.hypot(*heading), 1e-9)
        meets = free > widths / 2
        reached = (widths < _WIDEST_BREAK + pen) & (ahead > np.where(meets, -0.3, 0.2))
        reached[tip] = False
        costs = widths * (2 - ahead) * _LIKELIER ** (1.5 * meets + is_open + (mark == mark[end]))
        if reached.any():
            target = np.flatnonzero(reached)[costs[reached].argmin()]
            options.append((costs[target], widths[target], end, target))
    bridges = np.zeros_like(lines)
    for _, width, end, target in sorted(options):
        if width - pen < 0.7 * free[end]:
            bridges[draw.line(*points[end], *points[target])] = True
            if not is_end[target]:  # what is beyond the bridge now overshoots it
                met = branch == branch[target]
                free[met] = np.minimum(free[met], np.hypot(*(points[met] - points[target]).T))
    return ndimage.binary_dilation(bridges)


def _seals(lines: Mask, pen: float) -> Mask:
    """What closes the outlines that are still open, such as one whose ends curl or run side by side.

    A hollow with a narrow mouth is sealed if loose lines surround it, which have the same area on both
    sides. Where blocks share their lines, a very narrow mouth is enough, since no gaps were drawn.
    """
    areas = enclosed(lines)
    reach = 2 * round(pen) + 3
    between = segmentation.find_boundaries(areas)
    loose = ndimage.maximum_filter(lines & ~ndimage.maximum_filter(between, reach), 3)
    shared = np.mean(ndimage.minimum_filter(areas, 3)[between] > 0) > _SHARED if between.any() else False
    seals, taken = np.zeros_like(lines), np.zeros_like(lines)
    away = ndimage.distance_transform_edt(~lines)
    leaks = [
        (loose[window][rim].sum() * share**3, window, inside, rim)
        for window, inside, rim, mouth in itertools.islice(
            _hollows(away, areas, loose | shared), _MOST_HOLLOWS
        )
        if (share := loose[window][rim].mean()) > _SURROUNDED or (shared and mouth <= _NARROW)
    ]
    for _, window, inside, rim in sorted(leaks, key=lambda leak: -leak[0]):
        is_mended = not shared and loose[window][rim].mean() < _SURROUNDED
        if not is_mended and not taken[window][inside].any():
            seals[window] |= rim & ndimage.maximum_filter(
                rim & ndimage.maximum_filter(~inside & ~lines[window], 3), 3
            )
            taken[window] |= inside
            loose[window] &= ~ndimage.maximum_filter(rim, reach)
    return seals


def _hollows(away: Floats, areas: Labels, near: Mask) -> Iterator[_Hollow]:
    """The convex parts of an area in which a disc can be caught, if they are `near`.

    `away` is the distance from the lines.
    """
    for mouth in _MOUTHS if near.any() else ():
        cores, reached = measure.label(away > mouth / 2), set()
        for core in sorted(measure.regionprops(cores, away), key=lambda core: -core.area_bbox):
            area = areas[tuple(core.coords[0])]
            window = tuple(
                slice(max(side.start - 2 * mouth, 0), side.stop + 2 * mouth) for side in core.slice
            )
            if area in reached and core.intensity_max > 0.65 * mouth and near[window].any():
                basins = segmentation.watershed(-away[window], cores[window], mask=away[window] > 0)
                inside = basins == core.label
                rim = inside & ~ndimage.binary_erosion(inside, NEIGHBOURS)
                if np.mean(away[window][rim] > 1.5) < _GAPING and is_convex(inside):
                    yield _Hollow(window, inside, rim, mouth)
            reached.add(area)  # its largest core is the area itself
