"""Rectangles as drawn, with gaps and slants, to rectangles that rest exactly on each other and on the ground.

Whether one rests on another is judged by the gap where the two meet, so a plank that slopes rests on both its
posts. Edges that rest on each other make one level. A linear program then gives each level its height.

Lengths are in pixels, of the 1,000 that the drawing spans.
"""

import itertools
import statistics
from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
import shapely
from scipy.optimize import linprog

from levelgen.methods.sketch.rectangle import Rectangle

_TOUCHING = 14  # a gap that is closed in any drawing
_USUAL_GAPS = 2.5  # and so is one of so many times the drawing's usual gap
_DROP = 60  # a shape that rests on nothing is lowered by up to this much
_LEAST_BEARING = 4
_CLEARANCE = 2  # between two that do not rest on each other
_GROUND = -1  # an edge; rectangle i has the edges 2i, its bottom, and 2i + 1, its top


class Piece(NamedTuple):
    """A rectangle, the part of the drawing that it stands for, and the number of the area that this is in."""

    box: Rectangle
    shape: shapely.Polygon
    area: int


def settled(pieces: Sequence[Piece]) -> list[Rectangle]:
    """In the same order. The lowest edge is at 0, and so is the leftmost."""
    boxes = [each.box for each in pieces]
    ground, start = min(each.bottom for each in boxes), min(each.left for each in boxes)
    gaps = {
        (2 * a + 1, 2 * b): _gap(pieces[a], pieces[b])
        for a, b in itertools.permutations(range(len(pieces)), 2)
        if _is_under(boxes[a], boxes[b])
    }
    covered = {upper for _, upper in gaps}
    gaps |= {(_GROUND, 2 * i): box.bottom - ground for i, box in enumerate(boxes) if 2 * i not in covered}
    order: nx.DiGraph[int] = nx.DiGraph((2 * i, 2 * i + 1) for i in range(len(pieces)))
    order.add_edges_from((_GROUND, 2 * i) for i in range(len(pieces)))
    order.add_edges_from(gaps)
    level = {edge: edge for edge in order}
    contacts = _contacts(pieces, gaps)
    for pair in contacts:
        lower, upper = sorted(level[edge] for edge in pair)
        merged = nx.relabel_nodes(order, {upper: lower})
        merged.remove_edges_from([(lower, lower)])
        flattens = any({level[2 * i], level[2 * i + 1]} == {lower, upper} for i in range(len(pieces)))
        if not flattens and nx.is_directed_acyclic_graph(merged):
            order, level = merged, {edge: lower if at == upper else at for edge, at in level.items()}
    spare = statistics.median(max(gaps[pair], 0) for pair in contacts)
    heights = _heights(
        [box._replace(bottom=box.bottom - ground, top=box.top - ground) for box in boxes], order, level, spare
    )
    return [
        Rectangle(
            round(box.left - start),
            heights[level[2 * i]],
            round(box.right - start),
            heights[level[2 * i + 1]],
        )
        for i, box in enumerate(boxes)
    ]


def _is_under(lower: Rectangle, upper: Rectangle) -> bool:
    """Of two that overlap, one is under the other if that takes the smaller shift to part them."""
    shared = lower.shared_width(upper)
    higher = lower.bottom < upper.bottom and lower.top < upper.top
    return higher and shared > max(_LEAST_BEARING, lower.top - upper.bottom)


def _gap(lower: Piece, upper: Piece) -> float:
    """The narrowest, over the width that they share."""
    left, right = max(lower.box.left, upper.box.left), min(lower.box.right, upper.box.right)
    (_, bottom, _, _), (_, _, _, top) = lower.shape.bounds, upper.shape.bounds
    cuts = [shapely.LineString([(x, bottom), (x, top)]) for x in np.linspace(left, right, 7)[1:-1]]
    under, over = (shapely.bounds(shapely.intersection(each.shape, cuts)) for each in (lower, upper))
    return min(
        (gap for gap in over[:, 1] - under[:, 3] if not np.isnan(gap)),
        default=upper.box.bottom - lower.box.top,
    )


def _contacts(pieces: Sequence[Piece], gaps: dict[tuple[int, int], float]) -> list[tuple[int, int]]:
    """The pairs of edges that were meant to meet, the surest first."""
    nearest: dict[int, tuple[int, int]] = {}  # for each area, to what is under it
    pairs = sorted(gaps, key=lambda pair: abs(gaps[pair]))
    for lower, upper in pairs:
        if lower == _GROUND or pieces[lower // 2].area != pieces[upper // 2].area:
            nearest.setdefault(pieces[upper // 2].area, (lower, upper))
    between = [gaps[pair] for pair in nearest.values() if pair[0] != _GROUND and gaps[pair] < _DROP]
    closed = max(_TOUCHING, _USUAL_GAPS * statistics.median(between or [0]))

    def widest(pair: tuple[int, int]) -> float:
        if pair in nearest.values():
            return _DROP + closed
        return _DROP if pair[0] == _GROUND else closed

    return [pair for pair in pairs if gaps[pair] <= widest(pair)]


def _heights(
    boxes: Sequence[Rectangle], order: "nx.DiGraph[int]", level: dict[int, int], spare: float
) -> dict[int, int]:
    """Each rectangle keeps its height and its share of a gap as well as it can, a thin one above all.

    The variables are the levels, then each rectangle's error in height, then its error in place.
    """
    column = {each: index for index, each in enumerate(order)}
    unit = np.eye(len(column) + 2 * len(boxes))
    limits = [(unit[column[lower]] - unit[column[upper]], -_CLEARANCE) for lower, upper in order.edges]
    for i, box in enumerate(boxes):
        bottom, top = (unit[column[level[edge]]] for edge in (2 * i, 2 * i + 1))
        taller, moved = unit[len(column) + i], unit[len(column) + len(boxes) + i]
        limits.append((bottom - top, -max(_CLEARANCE, round(box.height / 2))))
        for way in 1, -1:
            limits.append((way * (top - bottom) - taller, way * round(box.height + spare)))
            limits.append((way * top - moved, way * round(box.top + spare)))
    costs = [0] * len(column) + [1 / box.height for box in boxes] + [1e-4] * len(boxes)
    rows, most = zip(*limits, strict=True)
    found = linprog(costs, rows, most, [unit[column[_GROUND]]], [0], method="highs-ds").x
    assert found is not None  # the levels have an order, so they can be spread far enough apart
    return {each: round(found[index]) for each, index in column.items()}
