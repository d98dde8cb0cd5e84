r"""The variable: two wells, each floored by a glass slab, and one ball that rests on the tips of both.

        \   true   /\  false   /
          \      /    \      /
           |    |  __  |    |          A bird breaks one slab, and the ball rolls off the other's tip
        ===========(o)===========      to that side. The slot that the slab leaves is too low for the
           ____     ^     ____         bird, which stays in its well.
               \  /   \  /
              | |       | |

Contract: the first bird in the left well sends the ball out of the left outlet, and the first in the right
well out of the right one. There is one ball, so no later bird and no single bird releases a second.

The origin is the middle of the flat base. The outlets lie two steps of the honeycomb apart.
"""

import math

from gadgets.library.honeycomb.crossover import STEP_X
from gadgets.parts import BALL_RADIUS, GLASS, PLAY, SLOPE, TUBE, Bodies, ball, glass, mirrored, terrain

HALF_WIDTH = 2 * STEP_X
WELL = STEP_X  # from the middle to the axis of each well, and of the outlet under it
THROAT = 0.7  # the width of a well's lower part
FUNNEL_SLOPE = 1.75  # a bird that comes down at over 30° glances inwards

PEAK = 1.0  # of the divider under the ball
SLAB_TOP = PEAK + 0.3
SLAB_BOTTOM = SLAB_TOP - GLASS
SLAB_TIP, SLAB_END = 0.15, HALF_WIDTH - 0.3
LEDGE_TIP = 1.2
LEDGE_LIP = 0.04  # the ledge's thickness at its tip
SLOT_TOP = SLAB_TOP + 2 * PLAY
DOME_HALF_WIDTH, DOME_TOP = 0.8, SLAB_TOP + 0.55
THROAT_TOP = SLAB_TOP + 1.0
RIM = THROAT_TOP + FUNNEL_SLOPE * (WELL - THROAT / 2)

_OUTLET_IN, _OUTLET_OUT = WELL - TUBE / 2, WELL + TUBE / 2
_THROAT_IN, _THROAT_OUT = WELL - THROAT / 2, WELL + THROAT / 2

# Right halves.
_DIVIDER = [(_OUTLET_IN, 0.0), (_OUTLET_IN, PEAK - SLOPE * _OUTLET_IN), (0.0, PEAK)]
# Each flank of the dome is one convex piece: a fast bird sinks in a little, and would trip over a seam.
_FLANK_FOOT = DOME_HALF_WIDTH * (RIM - SLOT_TOP) / (RIM - DOME_TOP)
_FLANK = [(_FLANK_FOOT, SLOT_TOP), (_THROAT_IN, SLOT_TOP), (_THROAT_IN, THROAT_TOP)]
_APEX = (0.0, RIM)
_CROWN = [(DOME_HALF_WIDTH, DOME_TOP), _APEX]
_LEDGE = [
    (LEDGE_TIP, SLAB_BOTTOM),
    (LEDGE_TIP, SLAB_BOTTOM - LEDGE_LIP),
    (_OUTLET_OUT, SLAB_BOTTOM - LEDGE_LIP - SLOPE * (_OUTLET_OUT - LEDGE_TIP)),
    (_OUTLET_OUT, 0.0),
    (HALF_WIDTH, 0.0),
    (HALF_WIDTH, SLAB_BOTTOM),
]
_FUNNEL = [
    (_THROAT_OUT, THROAT_TOP),
    (_THROAT_OUT, SLOT_TOP),
    (SLAB_END + PLAY, SLOT_TOP),
    (SLAB_END + PLAY, SLAB_BOTTOM),
    (HALF_WIDTH, SLAB_BOTTOM),
    (HALF_WIDTH, RIM),
]

VARIABLE: Bodies = (
    terrain("divider", _DIVIDER + mirrored(_DIVIDER)),
    terrain("dome", _CROWN + mirrored(_CROWN), "polished"),
    terrain("true-flank", [_APEX, *mirrored(_FLANK)], "polished"),
    terrain("false-flank", [*_FLANK, _APEX], "polished"),
    terrain("true-ledge", mirrored(_LEDGE)),
    terrain("false-ledge", _LEDGE),
    terrain("true-funnel", mirrored(_FUNNEL), "polished"),
    terrain("false-funnel", _FUNNEL, "polished"),
    glass("true-glass", -SLAB_END, SLAB_BOTTOM, -SLAB_TIP, SLAB_TOP),
    glass("false-glass", SLAB_TIP, SLAB_BOTTOM, SLAB_END, SLAB_TOP),
    ball(0.0, SLAB_TOP + math.sqrt(BALL_RADIUS**2 - SLAB_TIP**2)),
)

# Some stored levels of format version 1 have the dome and its flanks in one piece.
_ONE_PIECE = [(DOME_HALF_WIDTH, DOME_TOP), (DOME_HALF_WIDTH, SLOT_TOP), *_FLANK[1:], _APEX]
ONE_PIECE_VARIABLE: Bodies = (
    terrain("dome", _ONE_PIECE + mirrored(_ONE_PIECE), "polished"),
    *(body for body in VARIABLE if body.id not in ("dome", "true-flank", "false-flank")),
)
