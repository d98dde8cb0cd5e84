"""Looks between neighbouring inputs whose paths differ.

Where a body goes left from one input and right from the next, something lies between them: a ridge, a corner
or a lip. Faults gather there, in strips too narrow for random points to hit.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import shapely
from msgspec.structs import astuple

from birdsim.graphs import nx
from birdsim.shapes import Outline
from gadgets.model.envelope import Envelope, Motion

HALVINGS = 16  # of a gap, at most
_ALIKE = 0.2  # m within which two paths are taken to go the same way
_MOST_POINTS = 200  # among which neighbours are sought

Paths = Mapping[str, Outline]  # of the centre of each body that moved


class Point(NamedTuple):
    motion: Motion
    paths: Paths


def bisect(
    envelope: Envelope, tried: Sequence[Point], gaps: int, send: Callable[[Motion], Paths | None]
) -> None:
    """Halve the `gaps` across which paths differ most. `send` tries an input; None from it ends all."""
    pairs = sorted(_neighbours(envelope, tried[:_MOST_POINTS]), key=lambda pair: -_apart(*pair))
    for first, second in pairs[:gaps]:
        for _ in range(HALVINGS):
            if _apart(first, second) < _ALIKE:
                break
            ends = zip(astuple(first.motion), astuple(second.motion), strict=True)
            motion = Motion(*((low + high) / 2 for low, high in ends))
            if (paths := send(motion)) is None:
                return
            middle = Point(motion, paths)
            first, second = max((first, middle), (middle, second), key=lambda pair: _apart(*pair))


def _neighbours(envelope: Envelope, points: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    """A shortest tree through the points. However the outcomes divide them, one of its edges crosses over."""
    widths = [high - low or 1.0 for low, high in envelope.spans.values()]
    places = [
        [value / width for value, width in zip(astuple(each.motion), widths, strict=True)] for each in points
    ]
    graph: nx.Graph[int] = nx.Graph()
    for a, b in itertools.combinations(range(len(points)), 2):
        graph.add_edge(a, b, weight=math.dist(places[a], places[b]))
    return ((points[a], points[b]) for a, b in nx.minimum_spanning_tree(graph).edges)


def _apart(first: Point, second: Point) -> float:
    """The furthest that a body's two paths stray from each other. One that did not move is a point."""

    def distance(body: str) -> float:
        ours, theirs = first.paths.get(body), second.paths.get(body)
        start = (ours or theirs or ())[:1] * 2
        return float(
            shapely.LineString(ours or start).hausdorff_distance(shapely.LineString(theirs or start))
        )

    return max(map(distance, first.paths.keys() | second.paths.keys()), default=0.0)
