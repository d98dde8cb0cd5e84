"""The contracts of the honeycomb's cells, and of the clause under it. Each has its origin at its cell's."""

import itertools

from msgspec.structs import replace

from gadgets.library.honeycomb import clause as pit
from gadgets.library.honeycomb.crossover import CROSSOVER
from gadgets.library.honeycomb.fan_out import FAN_OUT
from gadgets.library.honeycomb.ports import (
    ABOVE,
    HERE,
    LOWER_RIGHT,
    UPPER_LEFT,
    UPPER_RIGHT,
    column_port,
    hexagons,
    row_port,
)
from gadgets.library.honeycomb.wire import END, STOPPER, WIRE
from gadgets.model.gadget import Gadget, Transition
from gadgets.parts import place

_COUNTED = 3  # balls in a pit
_OVERHEAD = hexagons(upper_left=UPPER_LEFT, above=ABOVE, upper_right=UPPER_RIGHT)
# Where no column comes in, the wall that a ball hits goes on up: so it is in a wire, an end and the lid.
_WALLED = (*hexagons(upper_left=UPPER_LEFT, above=ABOVE), *place(WIRE, "upper-right", UPPER_RIGHT))
_ROW_IN, _ROW_OUT = row_port("row", UPPER_LEFT), row_port("row", HERE)
_COLUMN_IN, _COLUMN_OUT = column_port("column", UPPER_RIGHT), column_port("column", HERE)


def wire() -> Gadget:
    return Gadget(
        name="wire",
        description="Passes a ball along its row.",
        bodies=WIRE,
        surroundings=_WALLED,
        inputs=(_ROW_IN,),
        outputs=(_ROW_OUT,),
        contract=(Transition("open", "row", ("row",)),),
    )


def crossover() -> Gadget:
    return Gadget(
        name="crossover",
        description="Lets a row and a column cross, with no leak from one to the other.",
        bodies=CROSSOVER,
        surroundings=_OVERHEAD,
        inputs=(_ROW_IN, _COLUMN_IN),
        outputs=(_ROW_OUT, _COLUMN_OUT),
        contract=(Transition("open", "row", ("row",)), Transition("open", "column", ("column",))),
    )


def fan_out() -> Gadget:
    return Gadget(
        name="fan-out",
        description="A crossover whose row's first ball sends a second one down the next column.",
        bodies=FAN_OUT,
        surroundings=_OVERHEAD + hexagons(lower_right=LOWER_RIGHT),
        inputs=(_ROW_IN, _COLUMN_IN),
        outputs=(_ROW_OUT, _COLUMN_OUT, column_port("branch", LOWER_RIGHT)),
        contract=(
            Transition("loaded", "row", ("row", "branch"), "spent"),
            Transition("loaded", "column", ("column",)),
            Transition("spent", "row", ("row",)),
            Transition("spent", "column", ("column",)),
        ),
    )


def walled_fan_out() -> Gadget:
    plain = fan_out()
    return replace(
        plain,
        name="walled-fan-out",
        description="A fan-out that no column enters: under the lid, or before the first clause.",
        surroundings=_WALLED + hexagons(lower_right=LOWER_RIGHT),
        inputs=(_ROW_IN,),
        outputs=(_ROW_OUT, plain.output("branch")),
        contract=tuple(row for row in plain.contract if row.input == "row"),
    )


def clause(balls: int = 3) -> Gadget:
    """The pit of a clause with this many literals.

    The contract of a shallow pit counts its balls. That of a deep one lets them pile up, and whoever uses it
    must see to it that the pile stays under the input.
    """
    states = ["alive", *(f"holds {count}" for count in range(1, min(max(balls, 1), _COUNTED) + 1))]
    rows = [
        Transition(state, "column", next=following, kills=("pig",) if state == states[0] else ())
        for state, following in itertools.pairwise(states)
    ]
    return Gadget(
        name="clause",
        description=f"The first ball kills the pig, and there is room for {balls}.",
        bodies=pit.clause(balls),
        surroundings=hexagons(upper_left=UPPER_LEFT, cell=HERE),
        inputs=(column_port("column", HERE),),
        contract=(*rows, Transition(states[-1], "column", allowed=False))
        if balls <= _COUNTED
        else (replace(rows[0], next="dead"), Transition("dead", "column")),
    )


def end() -> Gadget:
    return Gadget(
        name="end",
        description="Keeps the one ball of its row, in a cell that is walled up on both sides.",
        bodies=END,
        surroundings=_WALLED,
        inputs=(_ROW_IN,),
        contract=(Transition("empty", "row", next="full"), Transition("full", "row", allowed=False)),
    )


def stopper() -> Gadget:
    return replace(
        end(),
        name="stopper",
        description="Ends a row on a crossover, and leaves that cell's column open.",
        bodies=STOPPER,
        surroundings=_OVERHEAD + hexagons(cell=HERE),
    )


def walled_stopper() -> Gadget:
    return replace(
        stopper(),
        name="walled-stopper",
        description="A stopper that no column passes: under the lid, or before the first clause.",
        surroundings=_WALLED + hexagons(cell=HERE),
    )
