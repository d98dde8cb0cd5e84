"""The contract of the variable. It reaches down to the eaves of the two wires that start under it."""

from gadgets.library.honeycomb.crossover import HALF_WIDTH, STEP_X
from gadgets.library.honeycomb.ports import row_port
from gadgets.library.honeycomb.variable import HALF_WIDTH as VARIABLE_HALF_WIDTH
from gadgets.library.honeycomb.variable import RIM, VARIABLE, WELL
from gadgets.library.honeycomb.wire import PLUG_TOP, WIRE
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.parts import Bodies, place

# The origins of the first cells of its two rows.
TRUE_CELL, FALSE_CELL = (
    (HALF_WIDTH - VARIABLE_HALF_WIDTH + 2 * STEP_X * index, -PLUG_TOP) for index in range(2)
)

AIM = 1.0  # m to either side of the middle of a well
TOP_SPEED = 100.0  # m/s; a much faster bird may glance off spent ones, and out of the well
_LEAST_SPEED = 5.0
_ANGLE = (-90.0, -45.0)


def variable(bodies: Bodies = VARIABLE) -> Gadget:
    cells = {"true-cell": TRUE_CELL, "false-cell": FALSE_CELL}
    return Gadget(
        name="variable",
        description="The first bird sends the one ball to its own side; later birds do nothing.",
        bodies=bodies,
        surroundings=tuple(body for name, origin in cells.items() for body in place(WIRE, name, origin)),
        inputs=(_well("true", -WELL), _well("false", WELL)),
        outputs=(row_port("true", TRUE_CELL), row_port("false", FALSE_CELL)),
        contract=(
            Transition("unset", "true", ("true",), "set"),
            Transition("unset", "false", ("false",), "set"),
            Transition("set", "true"),
            Transition("set", "false"),
        ),
    )


def _well(name: str, x: float) -> Port:
    return Port(
        name=name, carrier="bird", x=(x - AIM, x + AIM), y=RIM, speed=(_LEAST_SPEED, TOP_SPEED), angle=_ANGLE
    )
