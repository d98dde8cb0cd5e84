"""Where the labels of a level stand, in pictures and in the viewer alike."""

import math
from collections import deque
from collections.abc import Sequence

from birdsim.physics.scene import Scene
from birdsim.record import MAX_COORDINATE
from birdsim.shapes import Point
from slingproof.pictures.drawing import LETTER_WIDTH, Label, printable

_TEXT_SIZE = 1.2  # m
_TEXT_ROOM = 3.6  # m across, for a label above a point: the width of an entrance
_BODY_TEXT_SIZE = 0.96  # m
_LINE = 1.45  # m from one label of a pig to the next
_PIT = 0.6  # m from a pig to the outside of its pit
_LONGEST_DROP = 30.0  # m under the pits nearby
_NEARBY, _MOST_NEARBY = 24.0, 12  # m to the left, and pits
_MAX_LETTERS = 60


def annotated_labels(scene: Scene) -> list[Label]:
    """The labels in a level's annotations. Annotations are free-form, so others are passed over."""
    entries = scene.level.annotations.get("labels")
    if not isinstance(entries, tuple):
        return []
    keys = {body.id: key for key, body in enumerate(scene.level.bodies)}
    labels, named = [], []
    for entry in entries:
        match entry:
            case {"text": str(text), "body": str(body)} if body in keys:
                named.append((text, keys[body]))
            case {"text": str(text), "x": int(x) | float(x), "y": int(y) | float(y)}:
                if abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE:
                    labels.append(_above(text, (x, y)))
    return labels + body_labels(scene, named)


def body_labels(scene: Scene, named: Sequence[tuple[str, int]]) -> list[Label]:
    """A label for each of these texts and keys, in their order. It stands to the left of its body.

    Pigs in pits stand too close for that. So, from left to right, a pig's label that would be less than a
    line below the one before drops under its pit, and a leader joins it to the pig. Labels that have dropped
    far begin again under the pits. In a level with a ground there is no room below, and none drops.
    """
    labels, floor, pigs = {}, math.inf, deque[Point](maxlen=_MOST_NEARBY)
    for index, (text, key) in sorted(enumerate(named), key=lambda each: scene.poses[each[1][1]].x):
        x, y, _ = scene.poses[key]
        at, leader = (x - _BODY_TEXT_SIZE, y), None
        if scene.solids[key].kind == "pig" and scene.level.ground is None:
            pigs.append((x, y))
            if y > floor - _LINE:
                pits = min(pig[1] for pig in pigs if pig[0] >= x - _NEARBY) - _PIT / 2
                low = (pits if floor < pits - _LONGEST_DROP else min(floor, y - _PIT / 2)) - _LINE
                at, leader = (x + _PIT, low), ((x, low + _PIT), (x, y - _PIT))
            floor = at[1]
        labels[index] = Label(_shortened(text), at, _BODY_TEXT_SIZE, "end", leader=leader, body=key)
    return [labels[index] for index in range(len(named))]


def _above(text: str, point: Point) -> Label:
    text = _shortened(text)
    size = min(_TEXT_SIZE, _TEXT_ROOM / (LETTER_WIDTH * max(len(text), 1)))
    return Label(text, (point[0], point[1] + _TEXT_SIZE * 0.75), size, "middle")


def _shortened(text: str) -> str:
    return printable(text if len(text) <= _MAX_LETTERS else text[: _MAX_LETTERS - 1] + "…")
