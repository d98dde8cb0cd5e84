"""Bounds on the size of a formula's level, derived with sympy by running the layout on symbols.

The paper needs them to be polynomial. They leave out the platform under the slingshot.
"""

from typing import NamedTuple

import sympy

from birdsim.ballistics import closed_forms
from gadgets.library.honeycomb import clause, variable
from gadgets.library.honeycomb.crossover import KEEL, STEP_X
from gadgets.parts import GRAVITY
from reductions.sat.layout import LEFT, RIM, Layout, cell, variable_origin


class SizeBounds(NamedTuple):
    """In metres, for n variables, m clauses of at most k literals, and a greatest launch speed v."""

    width: sympy.Expr  # at most
    depth: sympy.Expr  # at most, from the entrances down
    rise: sympy.Expr  # at least, from the entrances up to a slingshot at the level's left


def size_bounds() -> SizeBounds:
    n, m, k, v = sympy.symbols("n m k v")
    layout = Layout(n, m)
    width = cell(layout.lid_row, layout.end_column)[0] + STEP_X - LEFT
    lowest = min(KEEL[1], clause.floor(0) - clause.THICKNESS) + clause.floor(k) - clause.floor(0)
    depth = RIM - (cell(0, layout.end_column)[1] + lowest)
    rise = -closed_forms.ceiling(variable_origin(n)[0] + variable.WELL - LEFT, v, GRAVITY)
    return SizeBounds(*(sympy.N(each, 6) for each in (sympy.expand(width), sympy.expand(depth), rise)))
