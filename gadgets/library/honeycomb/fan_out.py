r"""The fan-out: a crossover whose hexagon holds a second ball, behind a glass pin through its roof.

             /\  o
           /    \ ||
         /       \||\          The passing ball breaks the pin and rolls on. The held ball rolls into the
        |     ___ || _|        tube, and drops onto the left roof of the next cell along the wire.
        |    | (o)||  |
         \    '--.||  |
           \       |  |

Contract: as a crossover; besides, the first ball from the upper left sends one more ball down the next
wire that crosses this one. A ball from the upper right does not touch the pin.
"""

import math

from gadgets.library.honeycomb.crossover import (
    HALF_WIDTH,
    KEEL,
    LEFT_WALL,
    RIDGE,
    RIGHT_WALL,
    roof,
    underside,
)
from gadgets.parts import BALL_RADIUS, GLASS, PLAY, SLOPE, TUBE, Bodies, ball, glass, terrain

TUBE_RIGHT = HALF_WIDTH - 0.1
TUBE_LEFT = TUBE_RIGHT - TUBE
PIN_LEFT = 0.62  # clear of a ball that drops along the wall above
PIN_RIGHT = PIN_LEFT + GLASS
PIN_TOP = roof(PIN_LEFT) + 0.3
SLOT_LEFT, SLOT_RIGHT = PIN_LEFT - PLAY, PIN_RIGHT + PLAY
CEILING = -1.0  # of the chamber
LEDGE = -1.75  # on which the pin stands
BACK = 0.05  # the chamber's left wall


def _ramp(x: float) -> float:
    return LEDGE + SLOPE * (SLOT_LEFT - x)


_BALL_X = PIN_LEFT - BALL_RADIUS

FAN_OUT: Bodies = (
    terrain(
        "chamber",
        [
            RIDGE,
            *LEFT_WALL,
            KEEL,
            (TUBE_LEFT, underside(TUBE_LEFT)),
            (TUBE_LEFT, LEDGE),
            (SLOT_LEFT, LEDGE),
            (BACK, _ramp(BACK)),
            (BACK, CEILING),
            (SLOT_LEFT, CEILING),
            (SLOT_LEFT, roof(SLOT_LEFT)),
        ],
    ),
    terrain(
        "eave",
        [
            (SLOT_RIGHT, roof(SLOT_RIGHT)),
            (SLOT_RIGHT, CEILING),
            (TUBE_RIGHT, CEILING),
            (TUBE_RIGHT, underside(TUBE_RIGHT)),
            *RIGHT_WALL,
        ],
    ),
    glass("pin", PIN_LEFT, LEDGE, PIN_RIGHT, PIN_TOP),
    ball(_BALL_X, _ramp(_BALL_X) + BALL_RADIUS * math.hypot(1, SLOPE)),
)
