"""A support graph over its level: a dot on each body, and an arrow from each supporter to its supportee."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import networkx as nx

from birdsim.physics.scene import Scene, enclosing
from birdsim.shapes import Bounds, Point
from era.support.graph import Support
from slingproof.pictures.compose import compose
from slingproof.pictures.drawing import INK, LETTER_WIDTH, Drawing, Label, Line, Patch, printable

_ARROW = "#003f6b"
_PALE = 0.55  # the share of white in a body's colour, so that the arrows stand out
_BORDER = 0.08  # of the longer side
_MOST_LETTERS = 20
_MOST_LABELS = 200
_TEXT_SIZES = (3.0, 2.4, 1.8)  # in radii of a dot
_FIXED = ("ground", "terrain")


def support_drawing(support: Support) -> Drawing:
    scene, graph = Scene(support.level), support.graph
    level = compose(scene, ())
    if not scene.movable:
        return level
    boxes = scene.shapes.boxes[scene.movable]
    sides = sorted((boxes[:, 2:] - boxes[:, :2]).min(axis=1).tolist())
    whole = enclosing(boxes.tolist())
    # The radius of a dot, and the measure of all else: a share of a usual body, but never of a large picture.
    dot = min(sides[len(sides) // 2] / 8, _longer_side(whole) / min(40 + 3 * len(sides), 110))

    places = {name: (at["x"], at["y"]) for name, at in graph.nodes(data=True) if at["kind"] not in _FIXED}
    boxes_of = dict(zip(places, boxes.tolist(), strict=True))
    arrows: list[Line] = []
    feet = []
    for lower, upper, contact in graph.edges(data=True):
        if (
            lower not in places
        ):  # the ground and terrain are too large for one dot, and get one under each body
            feet.append(((contact["left"] + contact["right"]) / 2, boxes_of[upper][1] - 4 * dot))
        arrows += _arrow(places[lower] if lower in places else feet[-1], places[upper], dot)
    dots = [Patch(point, _ARROW, None, radius=dot) for point in (*places.values(), *feet)]
    labels = _labels(graph, places, dot) if len(places) <= _MOST_LABELS else []
    subject = enclosing([whole, *(label.bounds for label in labels), *((*foot, *foot) for foot in feet)])
    left, bottom, right, top = subject
    border = _BORDER * _longer_side(subject)
    subject = left - border, bottom - border, right + border, top + border
    return Drawing(subject, (*map(_paler, level.patches), *dots), tuple(arrows), tuple(labels))


def _labels(graph: "nx.DiGraph[str]", places: Mapping[str, Point], dot: float) -> list[Label]:
    """In the largest size at which all fit beside their dots; in the smallest, those that fit."""
    for size in _TEXT_SIZES:
        taken = [(x - dot, y - dot, x + dot, y + dot) for x, y in places.values()]
        labels = []
        for name, (x, y) in places.items():
            text = _shortened(name)
            across, up = dot * (1.8 + LETTER_WIDTH * size * len(text) / 2), dot * (1.5 + size / 2)
            if sum(places[other][0] - x for other in nx.all_neighbors(graph, name) if other in places) < -dot:
                across = -across  # away from its arrows
            for dx, dy in (-across, 0), (across, 0), (0, up), (0, -up):
                label = Label(text, (x + dx, y + dy), size * dot, "middle")
                left, bottom, right, top = label.bounds
                if not any(b[0] < right and left < b[2] and b[1] < top and bottom < b[3] for b in taken):
                    taken.append(label.bounds)
                    labels.append(label)
                    break
        if len(labels) == len(places):
            break
    return labels


def _arrow(tail: Point, head: Point, dot: float) -> Iterator[Line]:
    length = math.dist(tail, head)
    if length > dot:
        dx, dy = (dot * (to - start) / length for start, to in zip(tail, head, strict=True))
        x, y = head[0] - 1.5 * dx, head[1] - 1.5 * dy
        barbs = [(x - 2 * dx + side * dy, y - 2 * dy - side * dx) for side in (-1, 1)]
        yield Line((tail, (x, y)), _ARROW, dot / 2)
        yield Line((barbs[0], (x, y), barbs[1]), _ARROW, dot / 2)


def _paler(patch: Patch) -> Patch:
    if patch.edge != INK or patch.fill is None:
        return patch
    channels = (round(value + _PALE * (255 - value)) for value in bytes.fromhex(patch.fill[1:]))
    return replace(patch, fill=f"#{bytes(channels).hex()}")


def _longer_side(box: Bounds) -> float:
    return max(box[2] - box[0], box[3] - box[1])


def _shortened(name: str) -> str:
    return printable(name if len(name) <= _MOST_LETTERS else name[: _MOST_LETTERS - 1] + "…")
