r"""The Selector gate: a house that slides on a post, between two crossings.

      L1    T1      R1
      | |   \ \    | |       A bird from L1 or R1 jumps against the house and pushes it to the other side,
      | |    | |   | |       if it is not there yet. It drops to L2 or R2.
       \ \    /\   / /       A bird from T1 falls on the half of the roof that the house offers it, which
        \_  /    \  _/       presses the house against its stop, and jumps across to T2 or T3.
            | __ |
        /^\  |  |  /^\       The house is hollow below, and the post that it lies on stops it at both ends.
      T2   L2    R2   T3

The gate is open, or select-left, when the house lies to the right.
"""

import functools

import shapely
from msgspec.structs import replace

from gadgets.library.gates.cell import (
    LANDING,
    PITCH,
    ROW,
    TUBE,
    bed,
    both_sides,
    carved,
    cell,
    chute,
    joined,
    slider,
    table,
)
from gadgets.library.gates.tunnels import GAP, WALL, approach, roof, zigzag
from gadgets.model.gadget import Gadget
from gadgets.parts import SLOPE, mirrored

TRAVEL = 0.4

_EAVES = -3.7  # of the two crossings
_BRAKED = -2.7
_FLOOR = _EAVES - WALL
_HALF_WIDTH = PITCH - GAP / 2 - TRAVEL / 2
_HOUSE_EAVES = _EAVES + 0.4  # a bird from T1 has further to jump
_POST, _POST_TOP = (
    (PITCH - TUBE) / 2,
    _EAVES + 0.3,
)  # level with the centre of the house, so that a stop does not rock it
_RIDGE = _HOUSE_EAVES + SLOPE * _HALF_WIDTH
_CEILING = _RIDGE + 0.55
_T1_SPIN = 4500  # degrees a second; with much more, a bird on the roof may fall short of the crossing


@functools.cache
def selector() -> Gadget:
    outer = PITCH + GAP / 2
    hall = shapely.Polygon(
        [(0, _FLOOR), (outer, _FLOOR), (outer, _EAVES + 0.75), (1.0, _CEILING), (0, _CEILING)]
    )
    overhang = shapely.box(_POST, _FLOOR - 0.5, PITCH, _FLOOR)
    brake = zigzag(1.5 * PITCH, 0.0, -LANDING, _BRAKED)  # a faster bird would rock the house
    side = joined(
        hall, overhang, brake, approach(1.5 * PITCH, (outer, _EAVES), _BRAKED), roof(PITCH, _EAVES, -2 * ROW)
    )
    inside = _POST + TRAVEL / 2
    half = [(inside, _POST_TOP), (inside, _FLOOR), (_HALF_WIDTH, _FLOOR), (_HALF_WIDTH, _HOUSE_EAVES)]
    house = bed(-_POST, _FLOOR, _POST, _POST_TOP), slider([*half, (0.0, _RIDGE), *mirrored(half)], TRAVEL / 2)
    space = both_sides(side), chute(-PITCH / 2, 0.0, -LANDING, 0.0, _CEILING, 0.5)
    inputs, outputs = {"L1": 0, "T1": 1, "R1": 3}, {"T2": 0, "L2": 1, "R2": 2, "T3": 3}
    description = "L1 opens it and R1 closes it; a bird from T1 leaves by T2 if it is open, and else by T3."
    bodies = *carved(4, 2, *space), *house
    gate = cell("selector", description, 4, 2, bodies, inputs, outputs, table("selector"))
    ports = (replace(port, spin=(-_T1_SPIN, _T1_SPIN)) if port.name == "T1" else port for port in gate.inputs)
    return replace(gate, inputs=tuple(ports))
