"""The scales at which a drawing is built, and how near each result is to it."""

import math
import statistics
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import shapely

from levelgen.methods.sketch.composites import SHAPES
from levelgen.methods.sketch.rectangle import Rectangle

_AVERAGES: Mapping[str, Callable[[Sequence[float]], float]] = {
    "max": max,
    "min": min,
    "mid": lambda sides: (min(sides) + max(sides)) / 2,
    "mean": statistics.fmean,
    "median": statistics.median,
}
_SHARES = (98, 92, 85, 78, 71, 64, 57, 50, 43)  # per cent of the greatest scale that fits
_AREA = 100.0  # of both structures, when they are compared


def scales(drawn: Sequence[Rectangle], width: float, height: float) -> dict[str, float]:
    """Centimetres to a pixel, by name: those of the paper's five that fit the room, and shares of it."""
    real = [side for shape in SHAPES if not shape.upright for side in (shape.width, shape.height)]
    sides = [side for each in drawn for side in (each.width, each.height)]
    most = 100 * min(width / max(each.right for each in drawn), height / max(each.top for each in drawn))
    found = {name: average(real) / average(sides) for name, average in _AVERAGES.items()}
    found |= {f"{share}%": most * (share / 100) for share in _SHARES}
    return {name: scale for name, scale in found.items() if scale <= most}


def similarity(drawn: Sequence[Rectangle], built: Sequence[Rectangle]) -> float:
    """The paper's heuristic: 0 is a perfect likeness. What `built` has beyond `drawn` are the props."""
    before, after = _normalised(drawn, len(drawn)), _normalised(built, len(drawn))
    pairs = list(zip(before, after, strict=False))
    ratio = statistics.fmean(100 * abs(b.width / b.height / (a.width / a.height) - 1) for a, b in pairs)
    area = statistics.fmean(abs(a.width * a.height - b.width * b.height) for a, b in pairs)
    position = statistics.fmean(
        math.hypot(a.x - b.x, (a.top + a.bottom - b.top - b.bottom) / 2) for a, b in pairs
    )
    return -ratio * area * position - sum(prop.width * prop.height for prop in after[len(drawn) :])


def overlap(one: Sequence[Rectangle], other: Sequence[Rectangle]) -> float:
    """The area that both cover, over that which either does, once each is stretched to the unit square."""
    regions = []
    for boxes in map(np.array, (one, other)):
        low, high = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
        regions.append(
            shapely.union_all(shapely.box(*((boxes - np.tile(low, 2)) / np.tile(high - low, 2)).T))
        )
    return shapely.intersection_all(regions).area / shapely.union_all(regions).area


def _normalised(rectangles: Sequence[Rectangle], count: int) -> list[Rectangle]:
    """So that the first `count` have the usual area, and their centre of mass at the origin."""
    boxes = np.array(rectangles, dtype=float)
    areas = np.prod(boxes[:count, 2:] - boxes[:count, :2], axis=1)
    centre = np.average((boxes[:count, 2:] + boxes[:count, :2]) / 2, axis=0, weights=areas)
    return [
        Rectangle(*box) for box in ((boxes - np.tile(centre, 2)) * math.sqrt(_AREA / areas.sum())).tolist()
    ]
