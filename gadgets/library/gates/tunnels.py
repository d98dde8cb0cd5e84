r"""The cells without state: the two ends of a circuit, and what leads a bird from one gate to the next.

    entrance   shaft     bend     merge    crossover     pit
      \  /      | |     | |      | |  | |   | |  | |     | |
       ||       | |      \ \      \ \/ /     \ \/ /      | |
       \\        \\       \ \      \ \/       \  /       |o|
       //        //        | |      | |       / ^ \      ---
       ||        ||        | |      | |     | |  | |

In a crossover a bird jumps from its eave to the wall opposite, and drops onto the far half of the roof.
"""

import functools

import shapely

from birdsim.level import Body
from birdsim.shapes import Box, Circle, Point
from gadgets.library.gates.cell import (
    HEADROOM,
    INLET,
    LANDING,
    PITCH,
    ROW,
    TUBE,
    Cell,
    Space,
    both_sides,
    carved,
    chute,
    floor_at,
    joined,
    slope,
    tube,
)
from gadgets.parts import SLOPE

LONGEST_SHAFT = 10  # rows; one zigzag brakes a bird that has fallen so far

GAP = 0.9  # between the eaves of a crossing
WALL = 0.6  # under an eave
RIDGE = WALL + HEADROOM - SLOPE * GAP / 2  # from the eaves down to the ridge of the roof

_SWERVE = 0.6  # m aside, in a zigzag
_TURN = 1.15  # m from its first floor down to its second
_FUNNEL = 1.6  # its depth: a bird that comes down at over 30° glances inwards
_CAP = 0.4  # its thickness
_PIG = 0.25


def zigzag(x: float, top: float, floor: float, bottom: float) -> Space:
    """Aside and back again, which leaves a bird a twenty-fifth of its speed."""
    turn, wall = (x + _SWERVE + TUBE / 2, floor - _TURN), x - TUBE / 2
    back = slope(turn, wall), tube(x, floor_at(turn, wall) + HEADROOM, bottom)
    return joined(chute(x, top, floor, x + _SWERVE, turn[1]), *back)


def approach(x: float, eave: Point, top: float = 0.0) -> Space:
    """From the top at x down to a floor that ends at an eave."""
    back = x + INLET / 2 * (1 if x > eave[0] else -1)
    start = (back, eave[1] + SLOPE * abs(back - eave[0]))
    return joined(tube(x, top, start[1], INLET), slope(start, eave[0]))


def roof(x: float, eaves: float, bottom: float) -> Space:
    """Under a crossing at x: its gap, and the two halves of its roof, down to the tracks on both sides."""
    ridge, reach = (x, eaves - RIDGE), (PITCH + TUBE) / 2
    halves = [
        joined(
            slope(ridge, x + side * reach),
            tube(x + side * PITCH / 2, floor_at(ridge, x + reach) + HEADROOM, bottom),
        )
        for side in (-1, 1)
    ]
    return joined(tube(x, eaves + HEADROOM, ridge[1], GAP), *halves)


@functools.cache
def shaft(rows: int) -> Cell:
    bodies = carved(1, rows, zigzag(0.0, 0.0, -ROW * (rows - 1) - LANDING, -ROW * rows))
    return Cell("shaft", 1, rows, bodies, {"in": 0}, {"out": 0})


@functools.cache
def bend(to: int) -> Cell:
    """To track 0 or 1, from the other."""
    x = PITCH * (to - 0.5)
    return Cell("bend", 2, 1, carved(2, 1, chute(-x, 0.0, -LANDING, x, -ROW)), {"in": 1 - to}, {"out": to})


@functools.cache
def merge(to: int) -> Cell:
    """The bird from the outlet's own track crosses the other's way, as in a crossover, and turns back."""
    x, eaves = PITCH * (to - 0.5), -LANDING - SLOPE * (PITCH - GAP) / 2
    side = x / abs(x)
    start = (-side * GAP / 2, eaves - RIDGE + SLOPE * GAP / 4)
    space = joined(
        both_sides(approach(PITCH / 2, (GAP / 2, eaves))),
        tube(0.0, eaves + HEADROOM, start[1], GAP),
        slope(start, x + side * TUBE / 2),
        tube(x, floor_at(start, x + side * TUBE / 2) + HEADROOM, -ROW),
    )
    return Cell("merge", 2, 1, carved(2, 1, space), {"left": 0, "right": 1}, {"out": to})


@functools.cache
def crossover() -> Cell:
    eaves = -LANDING - SLOPE * (PITCH - GAP) / 2
    space = joined(both_sides(approach(PITCH / 2, (GAP / 2, eaves))), roof(0.0, eaves, -ROW))
    return Cell("crossover-gate", 2, 1, carved(2, 1, space), {"L1": 0, "R1": 1}, {"L2": 1, "R2": 0})


@functools.cache
def cap(under: bool) -> Cell:
    """Shuts an idle input from above, or an output from under it: a dead end."""
    top = 0.0 if under else _CAP - ROW
    return Cell(
        "cap",
        1,
        1,
        (Body(id="rock", kind="terrain", material="polished", y=top - _CAP / 2, shape=Box(PITCH, _CAP)),),
        {},
        {},
    )


@functools.cache
def entrance() -> Cell:
    """Its input is the whole mouth of the funnel, not a port like the others."""
    funnel = shapely.Polygon([(-PITCH / 2, 0), (-INLET / 2, -_FUNNEL), (INLET / 2, -_FUNNEL), (PITCH / 2, 0)])
    brakes = (
        zigzag(0.0, -_FUNNEL, -ROW - LANDING, -2 * ROW),
        zigzag(0.0, -2 * ROW, -2 * ROW - LANDING, -3 * ROW),
    )
    return Cell("entrance", 1, 3, carved(1, 3, funnel, *brakes), {}, {"out": 0})


@functools.cache
def pit() -> Cell:
    floor = -ROW / 2
    pig = Body(id="pig", kind="pig", y=floor + _PIG, shape=Circle(_PIG))
    return Cell("pit", 1, 1, (*carved(1, 1, tube(0.0, 0.0, floor, INLET)), pig), {"in": 0}, {})
