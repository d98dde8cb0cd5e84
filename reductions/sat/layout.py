"""Where each gadget of a formula's level stands, and how large that makes the level.

The cells form a honeycomb. Row r carries one literal down to the right: x1, ¬x1, x2, ¬x2 and so on, from the
bottom row up, with the lid as one row more. Column c runs down to the left. Row r starts in column r, so all
rows start at one height, under the variables; the clauses take the columns after the last of those.

The clauses are sorted by their lowest rows. So when a clause's turn comes, every row under its lowest has
ended, and its pit can hang right there.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from birdsim.errors import InputError
from birdsim.shapes import Point
from gadgets.library.honeycomb import variable
from gadgets.library.honeycomb.crossover import HALF_WIDTH, STEP_X, STEP_Y
from gadgets.library.honeycomb.wire import PLUG_TOP

MAX_LITERALS = 110_000  # so that the level's file stays within what the reader accepts
MAX_VARIABLES = 6000  # the last of them stands 48 km from the slingshot
_FOR_A_VARIABLE, _FOR_A_CLAUSE = 4, 1  # the literals that each counts for, by the bodies that it brings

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

    def column(self, position: int) -> int:
        """Of the clause at this position, from 0. One spare column lets the last row's ball get going."""
        return self.lid_row + 1 + position


def admit(variables: int, clauses: int, literals: int = 0) -> None:
    """Raise `InputError` if the level would be too large. A header alone does not give the literals."""
    if variables > MAX_VARIABLES:
        raise InputError(f"the formula has {variables:,} variables; the limit is {MAX_VARIABLES:,}")
    if (size := literals + _FOR_A_VARIABLE * variables + _FOR_A_CLAUSE * clauses) > MAX_LITERALS:
        counts = (
            f"{variables:,} variables and {clauses:,} clauses{f' of {literals:,} literals' * bool(literals)}"
        )
        raise InputError(
            f"{counts} count as {size:,} literals, with {_FOR_A_VARIABLE} for each variable and "
            f"{_FOR_A_CLAUSE} for each clause; the limit is {MAX_LITERALS:,}"
        )


def lowest_row(clause: Iterable[int]) -> int:
    return min(map(row_of, clause), default=0)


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
