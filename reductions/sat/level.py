"""The reduction from CNF-SAT to Angry Birds, after Stephenson, Renz and Ge (AIIDE 2017).

A bird in a variable's left or right well starts a ball along the row of that literal. At each clause that
holds the literal, the ball releases another down the clause's column, onto its pig. So the pigs can all be
killed exactly when the formula can be satisfied.

>>> from formal.expression import parse_expression
>>> reduction = reduce(parse_expression("(x | ~y) & y"))
>>> reduction.assignment(reduction.shots([1, 2]))
(1, 2)
"""

import bisect
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from birdsim.ballistics import aim
from birdsim.collector import gc_disabled
from birdsim.errors import InputError
from birdsim.level import Bird, Body, Level, Material, Repeat, Shot
from formal.cnf import Formula
from formal.conversion import FormulaLike, as_formula
from gadgets.launch import launch_pad
from gadgets.library.honeycomb import cells, clause, variable
from gadgets.library.honeycomb.crossover import CROSSOVER, STEP_X, STEP_Y
from gadgets.library.honeycomb.fan_out import FAN_OUT
from gadgets.library.honeycomb.ports import UPPER_LEFT, UPPER_RIGHT
from gadgets.library.honeycomb.wire import LID, PLUG, STOPPER, WIRE
from gadgets.model.envelope import quantity
from gadgets.model.gadget import Gadget
from gadgets.parts import GRAVITY, MATERIALS, Bodies, place
from reductions.sat.layout import (
    LEFT,
    RIM,
    Layout,
    admit,
    cell,
    entrance,
    literal_of,
    lowest_row,
    row_of,
    variable_origin,
)

_BIRD: Bird = "red"
_FED_FROM = {"row": UPPER_LEFT, "column": UPPER_RIGHT}


@dataclass(frozen=True)
class FormulaLevel:
    """A formula's level, with the maps between assignments and shots."""

    formula: Formula
    level: Level

    def shots(self, assignment: Iterable[int]) -> tuple[Shot, ...]:
        """One shot for each DIMACS literal, in the order given; then those that Tseitin's encoding adds."""
        shots = []
        for literal in self.formula.extended(assignment):
            if not 0 < abs(literal) <= self.formula.variables:
                raise InputError(
                    f"{literal} is not a literal of a formula with {self.formula.variables} variables"
                )
            shot = aim.lob(self.level.slingshot, self.level.gravity, entrance(literal))
            assert shot is not None, "the slingshot is placed to reach every entrance"
            shots.append(shot)
        return tuple(shots)

    def assignment(self, shots: Iterable[Shot]) -> tuple[int, ...]:
        """The literals that the shots come down on, by variable. As in the level, a first bird decides."""
        chosen: dict[int, int] = {}
        for shot in shots:
            x = aim.landing(self.level.slingshot, self.level.gravity, shot, RIM)
            row = -1 if x is None else math.floor((x - LEFT) / variable.HALF_WIDTH)
            if 0 <= row < 2 * self.formula.variables:
                chosen.setdefault(abs(literal_of(row)), literal_of(row))
        return self.formula.restricted(sorted(chosen.values(), key=abs))


@gc_disabled()
def reduce(
    formula: FormulaLike, *, max_speed: float | None = None, crossover: Gadget | None = None
) -> FormulaLevel:
    """Build the level of any CNF formula. Its pigs can all be killed just when the formula can be satisfied.

    Args:
        formula: Anything that `as_formula` takes.
        max_speed: The slingshot's strength in m/s; it is then raised as high as that needs. By default it is
            as strong as the level needs.
        crossover: A gadget of your own to take the place of the library's crossover, whose ports it must fit.

    Returns:
        The `level`, with the maps between assignments and shots.

    Raises:
        InputError: If the formula cannot be read, or its level would be too large; or if `crossover`
            does not fit.
        TypeError: If `formula` is of no type that holds one.

    References:
        Stephenson, Renz and Ge, "The Computational Complexity of Angry Birds and Similar Physics-Simulation
        Games" (AIIDE 2017).

    Examples:
        >>> import slingproof
        >>> reduction = slingproof.reduce("(x | ~y) & y")
        >>> slingproof.replay(reduction.level, reduction.shots([1, 2])).verdict
        'won'
    """
    formula = as_formula(formula, admit=admit)
    crossing, materials = _crossing(crossover) if crossover else (CROSSOVER, MATERIALS)
    layout = Layout(formula.variables, len(formula.clauses))
    clauses = [set(literals) for literals in formula.clauses]
    admit(layout.variables, layout.clauses, sum(map(len, clauses)))
    platform, slingshot = launch_pad((LEFT, RIM), entrance(-max(layout.variables, 1))[0], max_speed)
    order = sorted(range(len(clauses)), key=lambda index: lowest_row(clauses[index]))
    lowest = [lowest_row(clauses[index]) for index in order]
    uses: list[list[tuple[int, int]]] = [[] for _ in range(layout.lid_row)]
    for position, index in enumerate(order):
        for literal in clauses[index]:
            uses[row_of(literal)].append((layout.column(position), index))

    bodies = [platform]
    for number in range(1, layout.variables + 1):
        bodies += place(variable.VARIABLE, f"var{number}", variable_origin(number))
    for row, own in enumerate(uses):
        bodies += _row(layout, row, own, layout.column(bisect.bisect_right(lowest, row)), crossing)
    bodies += _run(LID, "top", layout.lid_row, layout.lid_row, layout.end_column)
    pits = {size: clause.clause(size) for size in set(map(len, clauses))}
    for index, position in sorted((index, position) for position, index in enumerate(order)):
        origin = cell(lowest[position], layout.column(position))
        bodies += place(pits[len(clauses[index])], f"clause{index + 1}", origin)

    level = Level(
        gravity=GRAVITY,
        ground=None,
        slingshot=slingshot,
        birds=(_BIRD,) * layout.variables,
        spent_birds="vanish",  # as in the game; a bird that stayed could be knocked into a second variable
        materials=materials,
        bodies=tuple(bodies),
        annotations=_annotations(formula, layout),
    )
    return FormulaLevel(formula, level)


def _crossing(gadget: Gadget) -> tuple[Bodies, Mapping[str, Material]]:
    """Its bodies, and the level's materials with its own. Whether it works is left to `verify`."""
    ours = cells.crossover()
    if set(gadget.contract) != {
        replace(row, state=gadget.states[0], next=gadget.states[0]) for row in ours.contract
    }:
        raise InputError(
            f"the crossover {gadget.name!r} must pass row to row and column to column, in one state"
        )
    if moving := next((body for body in gadget.bodies if body.kind != "terrain" or body.repeat), None):
        raise InputError(
            f"the crossover {gadget.name!r} is repeated along rows, which {moving.id!r} cannot be"
        )
    for name in "row", "column":
        for side, outer, inner in (
            ("input", gadget.input(name), ours.output(name).translated(*_FED_FROM[name])),
            (
                "output",
                ours.input(name).translated(*(-each for each in _FED_FROM[name])),
                gadget.output(name),
            ),
        ):
            for wrong in outer.excess(inner):
                given, taken = (quantity(wrong, *port.spans[wrong]) for port in (inner, outer))
                raise InputError(
                    f"the {side} {name} of the crossover {gadget.name!r} does not fit the honeycomb's: a "
                    f"ball comes with {given}, where only {taken} is taken"
                )
    used = {body.material: gadget.level.material(body.material) for body in gadget.bodies}
    for name in (name for name in used if used[name] != MATERIALS.get(name, used[name])):
        raise InputError(f"the crossover {gadget.name!r} changes the material {name}; give it another name")
    return gadget.bodies, {**MATERIALS, **used}


def _row(
    layout: Layout, row: int, uses: list[tuple[int, int]], stop: int, crossing: Bodies
) -> Iterator[Body]:
    """A literal's wire, with a fan-out just before each of these columns of clauses, and a stopper.

    Beyond the stopper its cells only carry columns. They end before `stop`, closed by another stopper.
    """
    literal = literal_of(row)
    name = f"{'pos' if literal > 0 else 'neg'}{abs(literal)}"

    def plain(start: int, stop: int) -> list[Body]:
        wires = _run(WIRE, f"{name}-{start}", row, start, min(stop, layout.column(0)))
        return wires + _run(crossing, f"{name}-{start}", row, max(start, layout.column(0)), stop)

    start = row
    for column, index in uses:
        yield from plain(start, column - 1)
        yield from place(FAN_OUT, f"{name}-clause{index + 1}", cell(row, column - 1))
        if column == layout.column(0):  # no wire crosses here yet
            yield from place(PLUG, name, cell(row, column - 1))
        start = column
    yield from plain(start, stop)
    yield from place(STOPPER, name, cell(row, last := max(start, row + 1)))
    if last < stop - 1:
        yield from place(STOPPER, f"{name}-last", cell(row, stop - 1))


def _run(gadget: Bodies, name: str, row: int, start: int, stop: int) -> list[Body]:
    if stop <= start:
        return []
    repeat = Repeat(stop - start, STEP_X, -round(STEP_Y, 6)) if stop - start > 1 else None
    return place(gadget, name, cell(row, start), repeat)


def _annotations(formula: Formula, layout: Layout) -> dict[str, object]:
    """Labels for pictures. No verdict reads them."""
    literals = [literal_of(row) for row in range(layout.lid_row)]
    labels: list[dict[str, object]] = [
        {"text": formula.name(literal), "x": entrance(literal)[0], "y": round(RIM, 6)} for literal in literals
    ]
    for index, literals_in in enumerate(formula.clauses):
        labels.append({"text": formula.clause_text(literals_in), "body": f"clause{index + 1}-pig"})
    return {"labels": labels}
