r"""The collectors in the floor of a housing: one bay under each output, whose floor slopes down to a drain.

upper |__               Where several outputs lead out of one side, a hood carries the ball of each
lower |  \_             upper one over the bays of those below it.
      |\  |\   |
       |  |  | |
"""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import shapely

from birdsim.level import Body
from gadgets.library.adapters import WALL, heading
from gadgets.library.gates.cell import HEADROOM, Space
from gadgets.model.gadget import Gadget, Port
from gadgets.parts import BALL_RADIUS, SLOPE, TUBE, outer_bounds, terrain

FLIGHT = 1.2  # m that a ball is taken to fly on, once it has left by a side

_APART = TUBE + WALL  # m between two drains
_HOODED = 1.4  # m from where one ball comes down to where that of the output above it does
_HOOD_SLOPE, _HOOD = 0.25, 0.1  # and its thickness


class Collectors(NamedTuple):
    bays: list[Space]
    drains: dict[str, float]  # the x of each output's, from left to right
    bottom: float


def landings(gadget: Gadget) -> dict[str, float]:
    """About where the ball from each output comes down, from left to right."""
    xs = {port.name: round(x, 6) for port, x, _ in _flights(gadget)}
    return dict(sorted(xs.items(), key=lambda each: each[1]))


def crowded_outputs(gadget: Gadget) -> tuple[str, str] | None:
    """Two that lie too near in x to have a bay each."""
    pairs = itertools.pairwise(landings(gadget).items())
    return next(((a, b) for (a, left), (b, right) in pairs if round(right - left, 6) < _APART), None)


def hoods(gadget: Gadget, floor: float) -> Iterator[Body]:
    for port, landing, side in _flights(gadget):
        if side:
            x, y = port.centre.x, port.spans["y"][0] - BALL_RADIUS - _HOOD
            inner, outer = (landing - side * (_HOODED - each) / 2 for each in (-WALL, WALL))
            low, high = (y - _HOOD_SLOPE * abs(each - x) for each in (outer, inner))
            if low - _HOOD > floor:
                wall = [(outer, low), (outer, floor), (inner, floor), (inner, high - _HOOD)]
                yield terrain(f"hood-{port.name}", [(x, y), *wall, (x, y - _HOOD)], "polished")


def _flights(gadget: Gadget) -> Iterator[tuple[Port, float, int]]:
    """Each output, where its ball comes down, and the side to which it is carried by a hood, if it is."""
    left, _, right, _ = outer_bounds(gadget.bodies)
    under: dict[int, list[float]] = {-1: [], 1: []}
    for port in sorted(gadget.outputs, key=lambda port: port.centre.y):
        x = port.centre.x
        if isinstance(port.x, tuple):
            yield port, x, 0
            continue
        side = heading(port) or int(math.copysign(1, 2 * x - left - right))
        landing, hooded = x + side * FLIGHT, False
        for other in sorted(under[side], key=lambda each: side * each):
            if abs(other - landing) < _APART:
                landing, hooded = other + side * _HOODED, True
        under[side].append(landing)
        yield port, landing, side * hooded


def collectors(xs: Mapping[str, float], left: float, right: float, floor: float) -> Collectors:
    """Under a hall with these sides and this floor, for balls that come down at these x."""
    if not xs:
        return Collectors([], {}, floor)
    parts = [(a + b) / 2 for a, b in itertools.pairwise(xs.values())]
    wests, easts = [left, *(x + WALL / 2 for x in parts)], [*(x - WALL / 2 for x in parts), right]
    bottom = floor - HEADROOM - SLOPE * max(east - west for west, east in zip(wests, easts, strict=True))
    bays: list[Space] = []
    for west, east in zip(wests, easts, strict=True):
        slope = (west, bottom + SLOPE * (east - west)), (east - TUBE, bottom + SLOPE * TUBE)
        bays.append(
            shapely.Polygon([(west, floor), *slope, (east - TUBE, bottom), (east, bottom), (east, floor)])
        )
    return Collectors(bays, {name: east - TUBE / 2 for name, east in zip(xs, easts, strict=True)}, bottom)
