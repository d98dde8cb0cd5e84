"""Cells of the honeycomb in which tunnels are walled up: the wire, its ends, and the lid over all.

Contracts: a ball that comes from the upper left passes a wire to the lower right, as in a crossover, and
comes to rest in an end or against a stopper. Nothing passes a lid.
"""

from gadgets.library.honeycomb.crossover import (
    GAP,
    HALF_WIDTH,
    HEADROOM,
    KEEL,
    LEFT_WALL,
    RIDGE,
    RIGHT_WALL,
    STEP_X,
    STEP_Y,
    roof,
    underside,
)
from gadgets.parts import Bodies, mirrored, terrain

PLUG_TOP = roof(GAP / 2) + HEADROOM  # above the ridge
LID_TOP = PLUG_TOP + 1.0

# A wall carried up to the hexagon above, and back down to the roof.
_RIGHT_PLUG = [
    (HALF_WIDTH, underside(HALF_WIDTH)),
    (HALF_WIDTH, roof(HALF_WIDTH) + HEADROOM),
    (GAP / 2, PLUG_TOP),
    (GAP / 2, roof(GAP / 2)),
]
_SEAM = STEP_X - HALF_WIDTH  # where the next lid begins

WIRE: Bodies = (terrain("wire", [KEEL, *RIGHT_WALL, RIDGE, *mirrored(_RIGHT_PLUG)]),)
# Walls up the left roof of any other cell.
PLUG: Bodies = (terrain("plug", mirrored([RIGHT_WALL[1], *_RIGHT_PLUG[1:]])),)
END: Bodies = (terrain("end", [KEEL, *_RIGHT_PLUG, RIDGE, *mirrored(_RIGHT_PLUG)]),)
# Walls up the right roof of any cell, clear of the balls that come down its own column and the next.
_NEAR, _FAR = 1.0, 1.3
STOPPER: Bodies = (
    terrain(
        "stopper",
        [
            (_NEAR, roof(_NEAR)),
            (_FAR, roof(_FAR)),
            (_FAR, roof(_FAR) + HEADROOM),
            (_NEAR, roof(_NEAR) + HEADROOM),
        ],
    ),
)
LID: Bodies = (
    terrain(
        "lid",
        [KEEL, (_SEAM, underside(_SEAM)), (_SEAM, LID_TOP - STEP_Y), (-HALF_WIDTH, LID_TOP), LEFT_WALL[1]],
    ),
)
