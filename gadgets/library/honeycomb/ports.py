"""The ports of the honeycomb, and the neighbours of a cell.

Every port lies over an eave, where a ball is about to roll off a roof. All share one envelope, mirrored for a
ball that goes left; so any output fits any input over the same eave.
"""

import math

from birdsim.level import Body
from birdsim.shapes import Point
from gadgets.library.honeycomb.crossover import CROSSOVER, HALF_WIDTH, STEP_X, STEP_Y, roof
from gadgets.model.gadget import Port
from gadgets.parts import BALL_RADIUS, SLOPE, place

# The origins of the neighbouring cells. A row runs from the upper left, a column from the upper right.
UPPER_LEFT, UPPER_RIGHT = (-STEP_X, STEP_Y), (STEP_X, STEP_Y)
LOWER_RIGHT, ABOVE = (STEP_X, -STEP_Y), (0.0, 2 * STEP_Y)
HERE = (0.0, 0.0)

_ROLLING = roof(HALF_WIDTH) + BALL_RADIUS * math.hypot(1, SLOPE)  # the height of a ball's centre
_SUNK, _HOPPING = 0.02, 0.006  # m under and over that
_DOWNHILL = -math.degrees(math.atan(SLOPE))
_STEEPER, _FLATTER = 1.0, 8.0  # degrees
SPEED = (2.05, 4.2)  # m/s
_SPIN = (450.0, 1000.0)  # degrees a second, in the sense of rolling


def row_port(name: str, cell: Point) -> Port:
    """Over the right eave of the cell at this origin."""
    angle = (_DOWNHILL - _STEEPER, _DOWNHILL + _FLATTER)
    return _port(name, HALF_WIDTH, angle, (-_SPIN[1], -_SPIN[0])).translated(*cell)


def column_port(name: str, cell: Point) -> Port:
    """Over the left eave."""
    angle = (-180 - _DOWNHILL - _FLATTER, -180 - _DOWNHILL + _STEEPER)
    return _port(name, -HALF_WIDTH, angle, _SPIN).translated(*cell)


def _port(name: str, x: float, angle: Point, spin: Point) -> Port:
    return Port(
        name=name, x=x, y=(_ROLLING - _SUNK, _ROLLING + _HOPPING), speed=SPEED, angle=angle, spin=spin
    )


def hexagons(**origins: Point) -> tuple[Body, ...]:
    """Plain cells at these origins, named by the keywords."""
    return tuple(
        body for name, at in origins.items() for body in place(CROSSOVER, name.replace("_", "-"), at)
    )
