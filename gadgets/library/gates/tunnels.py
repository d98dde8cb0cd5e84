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
from collections.abc import Mapping

import shapely
from msgspec.structs import replace

from birdsim.level import Body
from birdsim.shapes import Box, Circle, Point
from gadgets.library.gates.cell import (
    HEADROOM,
    INLET,
    LANDING,
    PITCH,
    ROW,
    STATES,
    TOP_SPEED,
    TUBE,
    Space,
    both_sides,
    carved,
    cell,
    chute,
    floor_at,
    joined,
    slope,
    table,
    tube,
)
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.parts import SLOPE, Bodies

LONGEST_SHAFT = 10  # rows; one zigzag brakes a bird that has fallen so far

GAP = 0.9  # between the eaves of a crossing
WALL = 0.6  # under an eave
RIDGE = WALL + HEADROOM - SLOPE * GAP / 2  # from the eaves down to the ridge of the roof

_EAVES = -LANDING - SLOPE * (PITCH - GAP) / 2  # of a merge and of a crossover
_SWERVE = 0.6  # m aside, in a zigzag
_TURN = 1.15  # m from its first floor down to its second
_FUNNEL = 1.6  # its depth: a bird that comes down at over 30° glances inwards
_CAP = 0.4  # its thickness
_PIG = 0.25
_SPIN_KEPT = 22.5  # degrees a second behind an entrance, for each m/s in front of it
_AIMED = (5.0, 100.0)  # m/s; the account of a level tries faster birds, if its slingshot has them
_AIM = 0.5  # m to either side of the middle of an entrance


def zigzag(
    x: float, top: float, floor: float, bottom: float, width: float = TUBE, swerve: float = _SWERVE
) -> Space:
    """Aside and back again, which leaves a bird a twenty-fifth of its speed."""
    turn, wall = (x + swerve + width / 2, floor - _TURN), x - width / 2
    back = slope(turn, wall), tube(x, floor_at(turn, wall) + HEADROOM, bottom, width)
    return joined(chute(x, top, floor, x + swerve, turn[1], width), *back)


def approach(x: float, eave: Point, top: float = 0.0) -> Space:
    """From the top at x down to a floor that ends at an eave."""
    back = x + INLET / 2 * (1 if x > eave[0] else -1)
    start = (back, eave[1] + SLOPE * abs(back - eave[0]))
    return joined(tube(x, top, start[1], INLET), slope(start, eave[0]))


def roof(x: float, eaves: float, bottom: float, width: float = TUBE) -> Space:
    """Under a crossing at x: its gap, and the two halves of its roof, down to the tracks on both sides."""
    ridge, reach = (x, eaves - RIDGE), (PITCH + width) / 2
    halves = [
        joined(
            slope(ridge, x + side * reach),
            tube(x + side * PITCH / 2, floor_at(ridge, x + reach) + HEADROOM, bottom, width),
        )
        for side in (-1, 1)
    ]
    return joined(tube(x, eaves + HEADROOM, ridge[1], GAP), *halves)


def confluence(to: int, width: float = TUBE) -> Space:
    """A merge: the bird from the outlet's own track crosses the other's way, and turns back."""
    x = PITCH * (to - 0.5)
    side = x / abs(x)
    start = (-side * GAP / 2, _EAVES - RIDGE + SLOPE * GAP / 4)
    return joined(
        both_sides(approach(PITCH / 2, (GAP / 2, _EAVES))),
        tube(0.0, _EAVES + HEADROOM, start[1], GAP),
        slope(start, x + side * width / 2),
        tube(x, floor_at(start, x + side * width / 2) + HEADROOM, -ROW, width),
    )


def crossing(width: float = TUBE) -> Space:
    return joined(both_sides(approach(PITCH / 2, (GAP / 2, _EAVES))), roof(0.0, _EAVES, -ROW, width))


@functools.cache
def shaft(rows: int = LONGEST_SHAFT) -> Gadget:
    bodies = carved(1, rows, zigzag(0.0, 0.0, -ROW * (rows - 1) - LANDING, -ROW * rows))
    return _tunnel(
        "shaft", "A bird falls down its track, and is braked at the end.", 1, rows, bodies, {"in": 0}, 0
    )


@functools.cache
def bend(to: int = 1) -> Gadget:
    """To track 0 or 1, from the other."""
    x = PITCH * (to - 0.5)
    bodies = carved(2, 1, chute(-x, 0.0, -LANDING, x, -ROW))
    return _tunnel("bend", "A bird goes over to the next track.", 2, 1, bodies, {"in": 1 - to}, to)


@functools.cache
def merge(to: int = 1) -> Gadget:
    inputs, bodies = {"left": 0, "right": 1}, carved(2, 1, confluence(to))
    return _tunnel("merge", "Birds from two tracks leave by one.", 2, 1, bodies, inputs, to)


@functools.cache
def crossover() -> Gadget:
    inputs, outputs, bodies = {"L1": 0, "R1": 1}, {"L2": 1, "R2": 0}, carved(2, 1, crossing())
    return cell("crossover-gate", "Two birds' ways cross.", 2, 1, bodies, inputs, outputs, table("crossover"))


def cap(under: bool) -> Bodies:
    """In a cell of one track and one row: shuts an output from under it, or an idle input from above."""
    top = 0.0 if under else _CAP - ROW
    return (Body(id="rock", kind="terrain", material="polished", y=top - _CAP / 2, shape=Box(PITCH, _CAP)),)


@functools.cache
def dead_end() -> Gadget:
    contract = [Transition(STATES[None], "in")]
    return cell("dead-end", "A bird stops here.", 1, 1, cap(under=True), {"in": 0}, {}, contract)


@functools.cache
def entrance() -> Gadget:
    """Its input is the whole mouth of the funnel, not a port like the others."""
    funnel = shapely.Polygon([(-PITCH / 2, 0), (-INLET / 2, -_FUNNEL), (INLET / 2, -_FUNNEL), (PITCH / 2, 0)])
    brakes = (
        zigzag(0.0, -_FUNNEL, -ROW - LANDING, -2 * ROW),
        zigzag(0.0, -2 * ROW, -2 * ROW - LANDING, -3 * ROW),
    )
    mouth = Port(name="in", carrier="bird", x=(-_AIM, _AIM), y=0.0, speed=_AIMED, angle=(-90, -45))
    description, bodies = "Catches a bird from the slingshot, and brakes it.", carved(1, 3, funnel, *brakes)
    contract = [Transition(STATES[None], "in", ("out",))]
    return cell("entrance", description, 1, 3, bodies, {}, {"out": 0}, contract, mouth)


@functools.cache
def pit() -> Gadget:
    floor = -ROW / 2
    pig = Body(id="pig", kind="pig", y=floor + _PIG, shape=Circle(_PIG))
    bodies = *carved(1, 1, tube(0.0, 0.0, floor, INLET)), pig
    contract = Transition("alive", "in", next="dead", kills=("pig",)), Transition("dead", "in")
    return cell("pit", "The first bird kills the pig.", 1, 1, bodies, {"in": 0}, {}, contract)


def spinning(gadget: Gadget, top_speed: float) -> Gadget:
    """The entrance, with a promise that leaves room for the spin that a bird of this speed can bring."""
    (port,) = gadget.outputs
    spin = max(port.spans["spin"][1], min(top_speed, 2 * TOP_SPEED) * _SPIN_KEPT)
    return replace(gadget, outputs=(replace(port, spin=(-spin, spin)),))


def _tunnel(
    name: str, description: str, tracks: int, rows: int, bodies: Bodies, inputs: Mapping[str, int], to: int
) -> Gadget:
    contract = (Transition(STATES[None], each, ("out",)) for each in inputs)
    return cell(name, description, tracks, rows, bodies, inputs, {"out": to}, contract)
