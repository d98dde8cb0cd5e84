"""A composite and a place for each rectangle of a scaled drawing: the paper's selection of block shapes.

The paper tries shapes and shifts block by block, and backtracks. Here its requirements are met in two
steps, whose cost is bounded. A beam search gives every level line of the drawing one height, which keeps the
height groups (R2) and who rests on whom (R3). Then a linear program shifts the composites sideways as little
as it can, so that none overlap (R1) each keeps its bearings, and a block that all but
balances does so.
"""

import heapq
import itertools
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from levelgen.certifying import Rejected
from levelgen.methods.sketch.composites import THINNEST, Block, Composite, Span, composite
from levelgen.methods.sketch.rectangle import Rectangle

_BEAMS = (32, 600)  # the wider is tried if the narrower finds nothing
_LEEWAY = 24  # cm by which a level line may lie off its drawn height, unless what is below pushes it up
_ALIKE = 0.15  # the share by which the sides of two rectangles of one shape group may differ
_BEARING = 8  # cm by which a block should lie on its supports, and its middle within them
_NUDGE = 20  # cm by which it may be shifted to that end
_LOST_BEARING, _TIPPING = 3.0, 40.0  # the cost of a centimetre of each, where that of a shift is 1


class Fitted(NamedTuple):
    """What stands for one rectangle."""

    box: Rectangle
    blocks: tuple[Block, ...]


class _Limit(NamedTuple):
    """Composite `a` may be shifted to the right by at most so much more than `b`."""

    a: int
    b: int
    most: float
    price: float | None  # of each centimetre beyond that, if that is allowed


def fit(rectangles: Sequence[Rectangle]) -> list[Fitted]:
    """The rectangles are in centimetres. Raises `Rejected`."""
    widths = _grouped_widths(rectangles)
    supports = [_supports(each, width, rectangles) for each, width in zip(rectangles, widths, strict=True)]
    searches = (_heights(rectangles, widths, supports, beam) for beam in _BEAMS)
    if not (solution := next(filter(None, searches), None)):
        raise Rejected("no blocks were found whose heights add up as drawn")
    heights, shapes = solution

    def placed(shifts: Sequence[int]) -> list[Fitted]:
        found = []
        for each, shape, shift in zip(rectangles, shapes, shifts, strict=True):
            left, bottom = round(each.x - shape.width / 2) + shift, heights[each.bottom]
            box = Rectangle(left, bottom, left + shape.width, heights[each.top])
            found.append(Fitted(box, tuple(shape.blocks(left, bottom))))
        return found

    return placed(_shifts(len(shapes), list(_limits(rectangles, placed([0] * len(shapes))))))


def _grouped_widths(rectangles: Sequence[Rectangle]) -> list[int]:
    """The shape grouping rule: rectangles that are alike and in line get one width."""

    def alike(a: Rectangle, b: Rectangle) -> bool:
        across, up = _ALIKE * max(a.width, b.width), _ALIKE * max(a.height, b.height)
        in_line = abs(a.x - b.x) <= across or abs(a.bottom - b.bottom) <= up
        return in_line and abs(a.width - b.width) <= across and abs(a.height - b.height) <= up

    graph: nx.Graph[Rectangle] = nx.Graph([(a, b) for a in rectangles for b in rectangles if alike(a, b)])
    groups = (nx.node_connected_component(graph, each) for each in rectangles)
    widths = [max(THINNEST, round(statistics.fmean(each.width for each in group))) for group in groups]
    # At a small scale even the thinnest blocks are wider than drawn, and what carries them must grow too.
    for i, lower in sorted(enumerate(rectangles), key=lambda each: -each[1].top):
        carried = [
            (each, width) for each, width in zip(rectangles, widths, strict=True) if each.bottom == lower.top
        ]
        crowd = [width for each, width in carried if each.shared_width(lower) > 0.8 * each.width]
        widths[i] = max(widths[i], sum(crowd) - _BEARING if len(crowd) > 1 else 0)
    return widths


def _supports(upper: Rectangle, width: int, rectangles: Sequence[Rectangle]) -> tuple[Span, ...]:
    if not upper.bottom:
        return ((0, width),)
    left = upper.x - width / 2
    under = (each for each in rectangles if each.top == upper.bottom and each.shared_width(upper) > 0)
    return tuple(sorted((round(each.left - left), round(each.right - left)) for each in under))


def _heights(
    rectangles: Sequence[Rectangle], widths: Sequence[int], supports: Sequence[tuple[Span, ...]], breadth: int
) -> tuple[dict[float, int], list[Composite]] | None:
    def shape(index: int, bottom: int, top: int) -> Composite | None:
        return composite(widths[index], top - bottom, supports[index])

    lines = sorted({0, *(y for each in rectangles for y in (each.bottom, each.top))})
    over = {
        (a.top, b.bottom)
        for a in rectangles
        for b in rectangles
        if a.top < b.bottom and a.shared_width(b) > 0
    }
    spans = over | {(each.bottom, each.top) for each in rectangles}
    beam: list[tuple[float, dict[float, int]]] = [(0.0, {0: 0})]
    for line in lines[1:]:
        ending = [(i, each.bottom) for i, each in enumerate(rectangles) if each.top == line]
        below = [low for low, high in spans if high == line]
        needed = sorted({low for low, high in spans if low < line < high})
        weight = sum(widths[index] for index, _ in ending) / 4 + 1
        longer: dict[tuple[int, ...], tuple[float, dict[float, int]]] = {}  # the best for what is yet needed
        for cost, chosen in beam:
            floors = [chosen[low] + THINNEST for _, low in ending]
            least = max([round(line) - _LEEWAY, *(chosen[low] for low in below), *floors])
            for height in range(least, least + 2 * _LEEWAY + 1):
                shapes = [found for i, low in ending if (found := shape(i, chosen[low], height))]
                if len(shapes) == len(ending):
                    total = cost + sum(each.cost for each in shapes) + weight * abs(height - line)
                    total += (
                        sum(widths[i] * abs(height - chosen[low] - (line - low)) for i, low in ending) / 2
                    )
                    key = (*(chosen[low] for low in needed), height)
                    if key not in longer or total < longer[key][0]:
                        longer[key] = total, chosen | {line: height}
        if not (beam := heapq.nsmallest(breadth, longer.values(), key=lambda each: each[0])):
            return None
    heights = beam[0][1]
    chosen_shapes = (shape(i, heights[each.bottom], heights[each.top]) for i, each in enumerate(rectangles))
    return heights, [each for each in chosen_shapes if each]


def _limits(drawn: Sequence[Rectangle], fitted: Sequence[Fitted]) -> Iterator[_Limit]:
    boxes = [each.box for each in fitted]
    for a, b in itertools.permutations(range(len(boxes)), 2):
        bearing = min(drawn[a].shared_width(drawn[b]), boxes[a].width, boxes[b].width)
        if boxes[a].bottom < boxes[b].top and boxes[b].bottom < boxes[a].top:
            if (drawn[a].x, a) < (drawn[b].x, b):
                yield _Limit(a, b, boxes[b].left - boxes[a].right, None)
        elif bearing > 0 and (drawn[a].top == drawn[b].bottom or drawn[b].top == drawn[a].bottom):
            yield _Limit(a, b, boxes[b].right - boxes[a].left - round(bearing), _LOST_BEARING)
    tops = [(i, block) for i, each in enumerate(fitted) for block in each.blocks if block.top == each.box.top]
    for upper, each in enumerate(fitted):
        for block in (block for block in each.blocks if block.bottom == each.box.bottom):
            yield from _balancing(upper, block, [(i, top) for i, top in tops if top.top == block.bottom])


def _balancing(upper: int, block: Block, floor: Sequence[tuple[int, Block]]) -> Iterator[_Limit]:
    """What gives the block a bearing on each side of its middle, where a small shift does that."""
    middle = block.left + block.width // 2
    for way in 1, -1:  # the left side, and the right one as its mirror image
        options = []
        for lower, under in floor:
            start, end = sorted((way * under.left, way * under.right))
            reach = end - min(way * block.left, way * block.right) - _BEARING
            lead = way * middle - start - _BEARING
            options.append((min(reach, lead), lower, reach, lead))
        if options and max(options)[0] >= -_NUDGE:
            _, lower, reach, lead = max(options)
            a, b = (upper, lower)[::way]
            yield from (_Limit(a, b, reach, _TIPPING), _Limit(b, a, lead, _TIPPING))


def _shifts(count: int, limits: Sequence[_Limit]) -> list[int]:
    """The variables are the shifts to the right, those to the left, and by how much each limit is passed."""
    rows = np.zeros((len(limits) + 1, 2 * count + len(limits)))
    for index, (a, b, _, price) in enumerate(limits):
        rows[index, [a, count + a, b, count + b, 2 * count + index]] = 1, -1, -1, 1, -(price is not None)
    # Differences bounded by whole numbers: a vertex, which the simplex method gives, is whole too.
    costs = [1.0] * (2 * count) + [each.price or 0 for each in limits]
    found = linprog(costs, A_ub=rows, b_ub=[*(each.most for each in limits), 0], method="highs-ds").x
    right, left = np.rint(np.asarray(found)[: 2 * count]).astype(int).reshape(2, -1)
    return [int(shift) for shift in right - left]
