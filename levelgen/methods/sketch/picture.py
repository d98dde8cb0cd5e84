"""A picture to the ink on it: upright, cropped, at one size, and free of the lighting."""

# mypy: allow-untyped-calls
import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from skimage import filters, morphology, transform

from birdsim.errors import InputError
from levelgen.methods.sketch.decoding import Shades

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Labels = NDArray[np.int32 | np.intp]

EXTENT = 1000  # pixels along the drawing's longer side, once it is cropped
NEIGHBOURS = np.ones((3, 3), bool)  # ink holds together across corners, and paper does not

_MARGIN = 40  # pixels around the drawing
_WIDEST_STROKE = 27  # pixels; a wider mark is a filled area
_SPECK = 60  # pixels of ink
_RULING = 81  # pixels; ruled paper has a line in every square of this size
_FAINTEST = 0.12  # the share of the paper's light that ink must take away
_FAINTEST_FILL = 0.25  # among strokes, where a fainter area is more likely a shadow
_DEEPEST_SHADOW = 0.4  # of the paper's brightness; what is darker is the table
_SLOPES = sorted((step / 150 for step in range(-40, 41)), key=abs)  # up to 15°
_TAPERS = sorted(
    (step / 25 for step in range(-7, 8)), key=abs
)  # by how much one end of the drawing is nearer
_DOUBT = 0.4  # of a slope or a taper, so that a wobble is not taken for one
_SAMPLES = 8000


class Ink(NamedTuple):
    """Row 0 is the bottom."""

    strokes: Mask
    fills: Mask
    to_picture: transform.ProjectiveTransform  # from a column and a row here to those of the picture
    cropped: Mask  # the marks of the picture, as it was given, that lie beyond these


def ink_on(shades: Shades) -> Ink:
    """Raises `InputError`."""
    page = _dark_on_light(shades)
    depth, filling = _darkness(page)
    grain = _grain(depth)
    strokes, fills = _marks(depth, filling, grain)
    marks, main = _without_specks(strokes | fills)
    lines = morphology.skeletonize(strokes & ~fills) | (fills & ~ndimage.binary_erosion(fills))
    if not (main & lines).any():
        raise InputError("no drawing shows in this picture; draw with more contrast")
    to_page, size, step = _upright(main & lines)
    page = transform.warp(ndimage.gaussian_filter(page, step / 3), to_page, output_shape=size, mode="edge")
    strokes, fills = _marks(*_darkness(page), grain)
    seen = transform.warp(np.ones(size), to_page.inverse, output_shape=marks.shape, order=0) > 0
    unpadded = transform.EuclideanTransform(translation=(-_MARGIN, -_MARGIN))
    return Ink(strokes, fills, to_page + unpadded, (marks & ~seen)[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN])


def _dark_on_light(page: Shades) -> Shades:
    """In grey. Chalk on a board is inverted, and the darkest channel counts twice, so that yellow shows."""
    grey = page[::2, ::2].mean(axis=2)
    rim = np.median(np.concatenate([grey[0], grey[-1], grey[:, 0], grey[:, -1]]))
    light, dark = (
        np.square(hat(grey, size=(_WIDEST_STROKE // 3,) * 2).clip(_FAINTEST) - _FAINTEST).sum()
        for hat in (ndimage.white_tophat, ndimage.black_tophat)
    )
    if rim < grey.max() / 2 and light >= dark:
        page = 1 - page
    red, green, blue = np.moveaxis(page, 2, 0)
    shade: Shades = (red + green + blue + np.minimum(np.minimum(red, green), blue)) / 4
    # Flat paper goes on beyond the frame, so that a drawing may touch it. A photo's rim may be a table.
    if np.mean(shade > shade.max() - 0.01) > 0.1:
        gain = 1 / max(float(np.ptp(shade)), 0.25)  # a hairline pales when its picture is scaled down
        return np.pad(1 - gain * (shade.max() - shade), _MARGIN, constant_values=1)
    return np.pad(shade, _MARGIN, mode="edge")


def _darkness(page: Shades) -> tuple[Floats, Floats]:
    """The share of the light that each pixel lacks: against what is beside it, as in a stroke, and against
    all that is around it, as in a filled area. Both are NaN where there is no paper.
    """
    page = ndimage.gaussian_filter(page, 1.0) + 0.02
    unstroked = ndimage.grey_closing(page, size=(_WIDEST_STROKE,) * 2)
    # Every dark basin is filled to its brim. A shadow reaches the frame, and so drains.
    flooded = unstroked[::2, ::2].copy()
    flooded[1:-1, 1:-1] = flooded.max()
    flooded = morphology.reconstruction(flooded, unstroked[::2, ::2], "erosion")
    paper = np.maximum(transform.resize(ndimage.minimum_filter(flooded, 3), page.shape, order=0), unstroked)
    lit = np.where(paper > _DEEPEST_SHADOW * np.quantile(paper, 0.9), 1, np.nan)
    depth = (unstroked - page) / np.maximum(unstroked, paper / 2)  # lest noise in the dark be ink
    return lit * depth, lit * (1 - unstroked / paper)


def _grain(depth: Floats) -> float:
    """The depth of what shows all over the paper: its noise, or its ruled lines."""
    deepest = ndimage.maximum_filter(np.nan_to_num(depth), _RULING)
    return float(np.quantile(deepest[~np.isnan(depth)], 0.3))


def _marks(depth: Floats, filling: Floats, grain: float) -> tuple[Mask, Mask]:
    """Strokes and fills. A stroke ends at half its own depth, so a light one counts beside heavy ones."""
    depth = np.nan_to_num(depth)
    if not (depth > _FAINTEST).any():
        return np.zeros(depth.shape, bool), filling > _FAINTEST
    peak = np.quantile(depth[depth > _FAINTEST], 0.95)
    sure = max(min(max(2 * grain, 0.25 * peak), 0.6 * peak), _FAINTEST)
    ridges = depth * (depth > 0.55 * ndimage.maximum_filter(depth, 7))
    return filters.apply_hysteresis_threshold(ridges, 0.75 * sure, sure), filling > _FAINTEST_FILL


def _without_specks(marks: Mask) -> tuple[Mask, Mask]:
    """The marks, and those of them that the crop must hold: the large ones and the closed ones."""
    groups, count = ndimage.label(ndimage.maximum_filter(marks, size=_WIDEST_STROKE))
    sizes = np.bincount(groups[marks], minlength=count + 1)
    closed = np.zeros(count + 1, bool)
    closed[groups[ndimage.minimum_filter(ndimage.binary_fill_holes(marks), _WIDEST_STROKE // 2)]] = True
    seen = sizes > _SPECK
    return marks & seen[groups], marks & (seen & (closed | (sizes > sizes.max() / 30)))[groups]


def _upright(lines: Mask) -> tuple[transform.ProjectiveTransform, tuple[int, int], float]:
    """The homography that makes level lines level and upright ones upright undoes the camera's slant.

    Returns it, from the crop to the page; the crop's rows and columns; and the page's pixels to one of those.
    """
    points = np.argwhere(lines)[:, ::-1].astype(float)
    middle, reach = points.mean(axis=0), max(np.ptp(points, axis=0).max(), 1)
    xs, ys = (points - middle).T
    (rise, along_x), (lean, along_y) = _slant(xs, ys, reach), _slant(ys, xs, reach)
    straighten = transform.EuclideanTransform(translation=-middle) + transform.ProjectiveTransform(
        np.array([[1, -lean, 0], [rise, -1, 0], [along_x, along_y, 1]])
    )
    flat = straighten(points)
    step = max(np.ptp(flat, axis=0).max(), 1) / EXTENT
    crop = transform.SimilarityTransform(scale=step, translation=flat.min(axis=0) - _MARGIN * step)
    columns, rows = (math.ceil(side / step) + 2 * _MARGIN for side in np.ptp(flat, axis=0))
    return crop + straighten.inverse, (rows, columns), step


def _slant(along: Floats, across: Floats, reach: float) -> tuple[float, float]:
    """The slope of the lines that run along, and how they converge: what makes their shadow sharpest."""
    stride = len(along) // _SAMPLES + 1
    along, across = along[::stride], across[::stride]

    def sharpness(slope: float, taper: float) -> float:
        shadow = (across - slope * along) / (1 + taper * along / reach)
        counts = np.bincount(np.rint(shadow - shadow.min()).astype(int)).astype(float)
        blurred = ndimage.gaussian_filter1d(counts, 2, mode="constant")
        return float(np.square(blurred).sum() * (1 - _DOUBT * (abs(slope) + abs(taper))))

    slope, taper = max(itertools.product(_SLOPES, _TAPERS), key=lambda slant: sharpness(*slant))
    return slope, taper / reach
