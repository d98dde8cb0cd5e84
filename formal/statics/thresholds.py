"""The threshold of a parametric structure, in closed form.

Bisection finds where the structure starts to fall, and the LP by which mechanism. The mechanism is then set
up again with symbols, and the threshold is where gravity does no work along it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from birdsim.contacts.finder import find_contacts
from birdsim.errors import NEVER, InputError
from birdsim.level import Body, Level, Material
from birdsim.shapes import Box
from formal.statics.assembly import METRE, SPEED, TURN, Assembly, Contact, Motion
from formal.statics.snapping import assemble
from formal.statics.solving.collapse import least_motion
from formal.statics.solving.decision import stands
from formal.statics.solving.matrices import Frame

Expression = Any  # a number, or a sympy expression

_TOUCHING = 1e-6  # m; the tolerance of the contacts, and of a corner's place
_HALVINGS = 24
_BEYOND = 1e-4  # of the range; how far past the threshold the mechanism is read
_TIGHT = 1e-4  # a contact that opens by less, in a motion of size 1, stays shut
_AGREES = 1e-3  # of the range; how near to the bisection's value a root must be


@dataclass(frozen=True)
class Slab:
    """A box whose place and size may be sympy expressions. The angle is in radians, as sympy's are."""

    x: Expression
    y: Expression
    width: Expression
    height: Expression
    angle: Expression = 0
    density: Expression = 1
    fixed: bool = False


def threshold(
    slabs: Sequence[Slab],
    parameter: Expression,
    between: tuple[float, float],
    *,
    friction: Expression = 0,
    values: Mapping[Expression, float] | None = None,
) -> Expression:
    """Find in closed form the value of a parameter at which some slabs start to fall.

    Args:
        slabs: Boxes whose places and sizes may be sympy expressions. There is no ground.
        parameter: The symbol to solve for.
        between: Two values of the parameter.
        friction: The coefficient of friction at every contact.
        values: Typical values of the other symbols, which choose the mechanism.

    Returns:
        A sympy expression in the other symbols. It holds wherever the same mechanism is the first to give.

    Raises:
        InputError: Unless the slabs stand at just one end of `between`.

    Examples:
        >>> import formal
        >>> import sympy
        >>> d, L = sympy.symbols("d L", positive=True)
        >>> table, book = formal.Slab(-5, -1, 10, 2, fixed=True), formal.Slab(d - L / 2, 0.5, L, 1)
        >>> formal.threshold([table, book], d, (0, 0.9), values={L: 1})
        L/2

        Each book of a stack is pushed out as far as it will go, which gives the harmonic series:

        >>> from formal import Slab, threshold
        >>> offsets, limits = sympy.symbols("d1:5"), {}
        >>> for n, offset in enumerate(offsets, 1):
        ...     stack = [Slab(sum(offsets[k:n]) - L / 2, n - k - 0.5, L, 1) for k in range(n)]
        ...     typical = {L: 1} | dict.fromkeys(offsets[: n - 1], 0.05)
        ...     limit = threshold([table, *stack], offset, (0, 0.9), values=typical)
        ...     limits[offset] = limit.subs(limits)
        ...     print(n, limits[offset], sum(limits.values()))
        1 L/2 L/2
        2 L/4 3*L/4
        3 L/6 11*L/12
        4 L/8 25*L/24
    """

    def at(value: float) -> dict[Expression, float]:
        return {**(values or {}), parameter: value}

    def holds(value: float) -> bool:
        return all(stands(part, NEVER) for part in _assembly(slabs, friction, at(value)).structures())

    good, bad = between if holds(between[0]) else between[::-1]
    if not holds(good) or holds(bad):
        raise InputError(f"the slabs must stand at just one of {parameter} = {between[0]} and {between[1]}")
    span = bad - good
    for _ in range(_HALVINGS):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if holds(middle) else (good, middle)

    sample = at(bad + _BEYOND * span)
    structure = _assembly(slabs, friction, sample)
    collapse = least_motion(Frame(structure), NEVER)
    for work in _works(slabs, friction, structure, collapse.motion, sample) if collapse else ():
        for root in _roots(work, parameter):
            if abs(complex(root.subs(sample)) - good) < _AGREES * abs(span):
                return sympy.simplify(root)
    raise InputError(
        f"the slabs fall from {parameter} = {good:.6g} on, but no closed form was found for that"
    )


def _roots(work: Expression, parameter: Expression) -> Iterator[Expression]:
    """An angle is sought by its tangent first, since sympy would answer in half angles."""
    if work.has(sympy.sin, sympy.cos):
        slope = sympy.Dummy()
        by_slope = sympy.expand_trig(work).subs(sympy.sin(parameter), slope * sympy.cos(parameter))
        if by_slope.has(slope):
            yield from (sympy.atan(root) for root in sympy.solve(by_slope, slope) if not root.has(parameter))
    yield from sympy.solve(work, parameter)


def _number(expression: Expression, sample: Mapping[Expression, float]) -> float:
    value = sympy.sympify(expression, strict=True).subs(sample)
    if value.free_symbols:
        raise InputError(f"give `values` for {', '.join(sorted(map(str, value.free_symbols)))}")
    return float(value)


def _assembly(slabs: Sequence[Slab], friction: Expression, sample: Mapping[Expression, float]) -> Assembly:
    bodies, materials = [], {}
    for index, slab in enumerate(slabs):
        parts = slab.x, slab.y, slab.width, slab.height, slab.angle, slab.density
        x, y, width, height, angle, density = (_number(part, sample) for part in parts)
        materials[str(index)] = Material(density=density)
        bodies.append(
            Body(
                kind="terrain" if slab.fixed else "block",
                material=str(index),
                x=x,
                y=y,
                angle=math.degrees(angle),
                shape=Box(width, height),
            )
        )
    level = Level(ground=None, materials=materials, bodies=tuple(bodies))
    return assemble(find_contacts(level, _TOUCHING), _number(friction, sample))


def _works(
    slabs: Sequence[Slab],
    friction: Expression,
    structure: Assembly,
    motion: Motion,
    sample: Mapping[Expression, float],
) -> Iterator[Expression]:
    """Gravity's work along each motion that keeps shut the contacts that this one does."""
    numbers = np.array(
        [
            float(v / unit)
            for twist in motion.values()
            for v, unit in zip(twist, (SPEED, SPEED, TURN), strict=True)
        ]
    )
    rows: list[list[Expression]] = []
    found: list[list[float]] = []
    for contact in structure.contacts.values():
        for point, force in (
            _rays(slabs, friction, contact, sample)
            if contact.lower in motion or contact.upper in motion
            else ()
        ):
            row = []
            for key in motion:
                sign, lever = (
                    (key == contact.upper) - (key == contact.lower),
                    point - sympy.Matrix([slabs[key].x, slabs[key].y]),
                )
                row += [sign * force[0], sign * force[1], sign * (lever[0] * force[1] - lever[1] * force[0])]
            numeric = [_number(entry, sample) for entry in row]
            if abs(numeric @ numbers) < _TIGHT and np.linalg.matrix_rank([*found, numeric], _TOUCHING) > len(
                found
            ):
                rows.append(row)
                found.append(numeric)
    weights = [
        part for key in motion for part in (0, slabs[key].width * slabs[key].height * slabs[key].density, 0)
    ]
    matrix = sympy.Matrix(
        len(rows), len(weights), [sympy.nsimplify(entry, rational=True) for row in rows for entry in row]
    )
    for twists in matrix.nullspace(iszerofunc=lambda entry: abs(_number(entry, sample)) < _TOUCHING**2):
        parts = [sympy.together(sympy.simplify(part)) for part in twists]
        whole = sympy.lcm_list(
            [sympy.denom(part) for part in parts]
        )  # a part may be infinite at the threshold
        work = sympy.nsimplify(whole * sympy.Matrix(weights).dot(parts), rational=True)
        yield sympy.simplify(sympy.numer(sympy.together(work)))


def _rays(
    slabs: Sequence[Slab], friction: Expression, contact: Contact, sample: Mapping[Expression, float]
) -> Iterator[tuple[Expression, Expression]]:
    """The cones' edges at the contact's ends. Between boxes, an end is a corner and a normal a face's."""
    corners, normals = [], []
    for slab, sign in (slabs[contact.lower], 1), (slabs[contact.upper], -1):
        turn = sympy.rot_ccw_axis3(slab.angle)[:2, :2]
        for u, v in (1, 1), (1, -1), (-1, 1), (-1, -1):
            corners.append(
                sympy.Matrix([slab.x, slab.y]) + turn * sympy.Matrix([u * slab.width, v * slab.height]) / 2
            )
            normals.append(sign * turn * sympy.Matrix([(u + v) // 2, (u - v) // 2]))

    def nearest(vectors: list[Expression], x: float, y: float) -> Expression:
        return min(vectors, key=lambda vector: math.dist([_number(part, sample) for part in vector], (x, y)))

    normal = nearest(normals, contact.nx / contact.norm, contact.ny / contact.norm)
    for along in {0, contact.span}:
        point = nearest(
            corners, (contact.x + along * contact.ny) / METRE, (contact.y - along * contact.nx) / METRE
        )
        for drag in friction, -friction:
            yield point, normal + drag * sympy.Matrix([normal[1], -normal[0]])
