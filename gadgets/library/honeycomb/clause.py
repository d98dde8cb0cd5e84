r"""The clause: a closed pit with a pig at its bottom, under the last cell of a wire.

        \   /  o/
         | |   |
         |     |
         |     |        The pig all but fills the pit, so any ball hits it.
         |(pig)|
         '-----'

Contract: the first ball kills the pig. The pit is deep enough for every ball that can come, so none piles
up into the wire.

The origin is that of the cell whose left roof feeds the pit.
"""

from birdsim.level import Body
from birdsim.shapes import Circle, Polygon, Shape, bounds
from gadgets.library.honeycomb.crossover import HALF_WIDTH, STEP_X, STEP_Y, underside
from gadgets.parts import BALL_DIAMETER, Bodies, terrain

PIG_RADIUS = 0.3
WIDTH = 0.7
THICKNESS = 0.25  # of the walls and the floor
_MOST_BALLS = 100_000  # more than any level has literals in a clause

RIGHT = -HALF_WIDTH
LEFT = RIGHT - WIDTH
AXIS = (LEFT + RIGHT) / 2


def floor(balls: int) -> float:
    return underside(RIGHT) - 2 * PIG_RADIUS - balls * BALL_DIAMETER


def clause(balls: int) -> Bodies:
    """A pit with room for this many balls."""
    bottom = floor(balls)
    outer_left, outer_right = LEFT - THICKNESS, RIGHT + THICKNESS
    pit = [
        (outer_left, STEP_Y + underside(outer_left + STEP_X)),  # against the cell to the upper left
        (outer_left, bottom - THICKNESS),
        (outer_right, bottom - THICKNESS),
        (outer_right, underside(outer_right)),
        (RIGHT, underside(RIGHT)),
        (RIGHT, bottom),
        (LEFT, bottom),
        (LEFT, STEP_Y + underside(LEFT + STEP_X)),
    ]
    pig = Body(id="pig", kind="pig", x=AXIS, y=bottom + PIG_RADIUS, shape=Circle(PIG_RADIUS))
    return terrain("pit", pit), pig


def room(shape: Shape) -> int | None:
    """The balls that a pit of this shape has room for; None for any other shape."""
    if not isinstance(shape, Polygon):
        return None
    balls = round((floor(0) - THICKNESS - bounds(shape.points)[1]) / BALL_DIAMETER)
    return balls if 0 <= balls <= _MOST_BALLS and shape == clause(balls)[0].shape else None
