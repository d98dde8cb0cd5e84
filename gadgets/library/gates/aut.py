r"""The AUT (automatically unsetting transfer) gate: a bolt whose bevelled end reaches under T1.

      L1         T1
      | |        | |         A bird from L1 jumps against the bolt and pushes it to the right: open.
       \ \ ______| |         A bird from T1 glances off the bevel towards T2, and the same blow throws the
        \_ |______\          bolt back: closed. With the bolt gone, it falls straight and leaves by T3.
          / _||_  |^\
        / /    / /   \ \
      L2     T3       T2
"""

import functools

import shapely

from gadgets.library.gates.cell import (
    HEADROOM,
    INLET,
    PITCH,
    ROW,
    bed,
    carved,
    cell,
    chute,
    slider,
    table,
    tube,
)
from gadgets.library.gates.tunnels import GAP, approach
from gadgets.model.gadget import Gadget
from gadgets.parts import SLOPE

TRAVEL = 0.5

_LEFT, _T1, _RIGHT = -1.5 * PITCH, PITCH / 2, 1.5 * PITCH
_EAVE = (-PITCH - GAP / 2, -1.75)
_TOP, _FLOOR = -1.75, -2.45  # of the bolt
_HEEL, _TIP = -1.05, 1.1  # when it is open
_BEVEL = 0.5
_FOOT, _SOLE = 0.42, _FLOOR - 0.15  # its half width; it runs in a slot, which stops the bolt at both ends
_CLEARANCE = 0.02
_PEDESTAL = (-1.0, 0.5)
_HALL = _TOP + _CLEARANCE  # its ceiling keeps the bolt from tipping
_CATCH = (_PEDESTAL[0], -3.8)  # the top of the floor that leads to L2
_DIVIDER = (_T1 + 0.4, -4.0)
_GUIDE = 0.5  # the width of the tube that sets a bird from T1 straight


@functools.cache
def aut() -> Gadget:
    bottom, (ridge_x, ridge_y) = -2 * ROW, _DIVIDER
    outline = [(_TIP, _FLOOR), (_TIP, _TOP - _BEVEL), (_TIP - _BEVEL, _TOP), (_HEEL, _TOP), (_HEEL, _FLOOR)]
    bolt = slider([*outline, (-_FOOT, _FLOOR), (-_FOOT, _SOLE), (_FOOT, _SOLE), (_FOOT, _FLOOR)])
    slot = (-_FOOT - TRAVEL, _SOLE - 0.4, _FOOT)
    space = (
        approach(_LEFT, _EAVE),
        shapely.Polygon([(_EAVE[0], _HALL), (_EAVE[0], _CATCH[1] - 0.5), _CATCH, (_PEDESTAL[0], _HALL)]),
        shapely.Polygon([(_EAVE[0], _TOP), (_EAVE[0], _TOP + HEADROOM), (_HEEL - TRAVEL, _TOP)]),
        chute(_CATCH[0] - INLET / 2, _FLOOR, _CATCH[1] - SLOPE * INLET / 2, _LEFT, bottom),
        shapely.box(_PEDESTAL[0], _FLOOR - _CLEARANCE, _PEDESTAL[1], _HALL),
        shapely.box(*slot, _FLOOR),
        shapely.Polygon([(_T1 - INLET / 2, 0), (_T1, -1.5), (_T1 + INLET / 2, 0)]),
        tube(_T1, 0.0, _TOP, _GUIDE),
        shapely.Polygon(
            [(_PEDESTAL[1], _HALL), (_PEDESTAL[1], ridge_y), _DIVIDER, (2.4, ridge_y), (2.4, _HALL)]
        ),
        chute(ridge_x - INLET / 2, ridge_y, ridge_y - 0.4, -PITCH / 2, bottom),
        chute(ridge_x + INLET / 2, ridge_y, ridge_y - 0.3, _RIGHT, bottom),
    )
    inputs, outputs = {"L1": 0, "T1": 2}, {"L2": 0, "T3": 1, "T2": 3}
    bodies = *carved(4, 2, *space), bed(*slot, _SOLE), bolt
    description = (
        "L1 opens it; a bird from T1 closes it and leaves by T2 if it is open, and else leaves by T3."
    )
    return cell("aut", description, 4, 2, bodies, inputs, outputs, table("aut"))
