"""Where each gadget of a formula's level stands, and how large that makes the level.

The cells form a honeycomb. Row r carries one literal down to the right: x1, ¬x1, x2, ¬x2 and so on, from the
bottom row up, with the lid as one row more. Column c runs down to the left. Row r starts in column r, so all
rows start at one height, under the variables; the clauses take the columns after the last of those.
"""

from dataclasses import dataclass

from birdsim.errors import InputError
from birdsim.level import MAX_SHAPES
from birdsim.shapes import Point
from gadgets.library.honeycomb import variable
from gadgets.library.honeycomb.crossover import HALF_WIDTH, STEP_X, STEP_Y
from gadgets.library.honeycomb.fan_out import FAN_OUT
from gadgets.library.honeycomb.wire import PLUG_TOP

MAX_BODIES = 150_000  # so that the level's file stays well within what the reader accepts

RIM = PLUG_TOP + variable.RIM  # the height of every entrance
LEFT = -HALF_WIDTH  # of the first variable


@dataclass(frozen=True)
class Layout:
    variables: int
    clauses: int

    @property
    def lid_row(self) -> int:
        return 2 * self.variables

    @property
    def end_column(self) -> int:
        return self.column(self.clauses)

    def column(self, clause: int) -> int:
        """The column of a clause, counted from 0. One spare column lets the last row's ball get going."""
        return self.lid_row + 1 + clause

    def check_size(self, literals: int = 0) -> None:
        """Raise `InputError` if the level would be too large; `literals` counts those in all clauses."""
        rows = self.lid_row + 1
        cells = rows * (self.end_column + 1) - rows * (rows - 1) // 2
        others = len(variable.VARIABLE) * self.variables + 2 * self.clauses + 1
        shapes = cells + others + (len(FAN_OUT) - 1) * literals
        bodies = 3 * rows + others + (len(FAN_OUT) + 1) * literals
        if shapes > MAX_SHAPES or bodies > MAX_BODIES:
            width, depth = cell(self.lid_row, self.end_column)[0], -cell(0, self.end_column)[1]
            raise InputError(
                f"{self.variables:,} variables and {self.clauses:,} clauses make a level of about "
                f"{shapes:,} shapes in {bodies:,} bodies, {width:,.0f} m wide and {depth:,.0f} m high; "
                f"the limit is {MAX_SHAPES:,} shapes and {MAX_BODIES:,} bodies"
            )


def admit(variables: int, clauses: int) -> None:
    """Refuse a formula by its header alone."""
    Layout(variables, clauses).check_size()


def row_of(literal: int) -> int:
    return 2 * (abs(literal) - 1) + (literal < 0)


def literal_of(row: int) -> int:
    return (row // 2 + 1) * (-1 if row % 2 else 1)


def cell(row: int, column: int) -> Point:
    return STEP_X * (row + column), -STEP_Y * (column - row)


def variable_origin(number: int) -> Point:
    """Of variable 1, 2, ...: each outlet then lies over the right roof of its row's first cell."""
    return LEFT + (2 * number - 1) * variable.HALF_WIDTH, PLUG_TOP


def entrance(literal: int) -> Point:
    """The middle of the mouth of a literal's well."""
    return variable_origin(abs(literal))[0] + (-variable.WELL if literal > 0 else variable.WELL), RIM
