r"""The Random gate: a throat hardly wider than a bird, over a point.

      T1
      \ \        The throat leaves a bird 4 mm of play, which at the point is worth under 2% of its speed.
       | |       The noise of that one hit is worth up to 5%, so it decides: left, right or, very rarely,
        ^        neither.
      / _ \
    L2     R2
"""

import functools

import shapely

from gadgets.library.gates.cell import LANDING, PITCH, ROW, both_sides, carved, cell, chute, joined, table
from gadgets.model.gadget import Gadget
from gadgets.parts import terrain

_THROAT = 0.468
_HALL = -2.2  # its ceiling
_POINT = -2.7
_FOOT = (0.15, -3.7)
_HALL_WIDTH = 0.85  # to each side


@functools.cache
def chance() -> Gadget:
    foot_x, foot_y = _FOOT
    side = joined(
        shapely.box(0.0, foot_y, _HALL_WIDTH, _HALL),
        chute(foot_x + 0.35, foot_y, foot_y - 0.4, PITCH / 2, -2 * ROW),
    )
    rock = carved(2, 2, both_sides(side), chute(-PITCH / 2, 0.0, -LANDING, 0.0, _HALL, _THROAT))
    point = terrain("point", [(-foot_x, foot_y), _FOOT, (0.0, _POINT)], "glazed")
    description = "Chance sends a bird left or right."
    return cell("random", description, 2, 2, (*rock, point), {"T1": 0}, {"L2": 0, "R2": 1}, table("random"))
