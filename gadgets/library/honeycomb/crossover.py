r"""The crossover: one hexagon of a honeycomb whose gaps are the tunnels.

        \   \       /   /
      A  |   o--.--o   |  B        A ball leaves A's eave, jumps the gap, hits B's wall and drops onto the
         |   .-' '-.   |           right half of C's roof. One from B's eave crosses its path, and drops
        /    o  ^  o    \          onto the left half.
           /    C    \

Contract: a ball that comes from the upper left leaves to the lower right, and one from the upper right
leaves to the lower left. The wall takes a ball's speed across and the roof most of its speed down, so it
leaves every cell alike however many it has passed.

Every cell of the honeycomb has its origin at the ridge of its hexagon.
"""

from gadgets.parts import SLOPE, Bodies, mirrored, terrain

HALF_WIDTH = 1.5
WALL = 1.0  # its height
GAP = 1.0  # between two walls
HEADROOM = 0.7  # from a roof straight up to the hexagon above

STEP_X = HALF_WIDTH + GAP / 2  # from a ridge to the next one along a wire
STEP_Y = WALL + HEADROOM + SLOPE * (2 * HALF_WIDTH - STEP_X)


def roof(x: float) -> float:
    return -SLOPE * abs(x)


def underside(x: float) -> float:
    return 2 * roof(HALF_WIDTH) - WALL + SLOPE * abs(x)


RIDGE = (0.0, 0.0)
KEEL = (0.0, underside(0.0))
RIGHT_WALL = [(HALF_WIDTH, underside(HALF_WIDTH)), (HALF_WIDTH, roof(HALF_WIDTH))]  # upwards
LEFT_WALL = mirrored(RIGHT_WALL)  # downwards

CROSSOVER: Bodies = (terrain("crossover", [KEEL, *RIGHT_WALL, RIDGE, *LEFT_WALL]),)
