"""Proposes the cheapest props and removals that give an equilibrium, by a MIP. No body moves.

The candidates are props of the right height under the bodies that fall, and counterweights on them, so this
works for any shape and any slope. Each candidate, and each body that may go, has a binary variable that
switches its weight and its forces.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from msgspec.structs import replace

from birdsim.contacts.finder import Contacts, find_contacts
from birdsim.errors import Deadline
from birdsim.level import Body, Level
from birdsim.physics.solid import pose_of
from birdsim.shapes import Box, Circle, outline, placed
from formal.or_tools.mip import Model
from formal.statics.assembly import Assembly, Motion
from formal.statics.repairing.edits import REMOVED, Leave
from formal.statics.repairing.laying import HEIGHT, TOP_FROM, TOP_TO
from formal.statics.repairing.pieces import piece_of
from formal.statics.repairing.props import Column, columns, filling, sinking_corners, uprights, with_props
from formal.statics.snapping import assemble
from formal.statics.solving.matrices import MARGIN, Frame

_SLACKS = (0.015, 0.05)  # m by which a prop may be too short; the second, if no prop fits the first
_MOST_CANDIDATES = 120
_MOST_BODIES = 400  # in the MIP
_MARGINS = (0.015, MARGIN)  # by which faces and friction are cut; the second, if the first leaves no way
_TRIES = 4  # with each; a choice that did not stand is ruled out for the next
_MOST_PUSH = 4.0  # at a contact, in weights of the whole
_TOUCH = 1e-6  # m


class _Candidate(NamedTuple):
    column: Column
    x: float
    bottom: float
    under: Body

    @property
    def body(self) -> Body:
        """In one piece."""
        shape = Box(self.column.width, self.column.height)
        whole = next(self.column.built(self.x, self.bottom, self.under))
        return replace(whole, y=self.bottom + shape.height / 2, angle=0.0, shape=shape)


def propped(
    contacts: Contacts, troubled: Sequence[int], motion: Motion, leave: Leave, deadline: Deadline
) -> Iterator[Level]:
    """The cheapest first. The MIP may squeeze a body to hold it, so each has yet to be decided."""
    level, count = contacts.level, len(contacts.level.bodies)
    candidates = _candidates(level, troubled, motion, leave, deadline) if "add" in leave.kinds else []
    candidates += _counterweights(level, motion, leave) if "add" in leave.kinds else []
    every = find_contacts(with_props(level, level.bodies, [each.body for each in candidates]))
    costs = {count + number: each.column.cost for number, each in enumerate(candidates)}
    costs |= {key: -REMOVED for key, body in enumerate(level.bodies) if leave.may_remove(body)}
    structure, clashes = _concerned(every, count, {*troubled})
    costs = {key: cost for key, cost in costs.items() if key in structure.bodies}
    if not costs or len(structure.bodies) > _MOST_BODIES:
        return
    for margin in _MARGINS:
        model, present = _program(structure, costs, clashes, margin)
        for _ in range(_TRIES):
            if (values := model.minimise(deadline)) is None:
                break
            chosen = {key for key, variable in present.items() if values[variable] > 0.5}
            kept = [body for key, body in enumerate(level.bodies) if key in chosen or key not in present]
            props = (candidates[key - count] for key in sorted(chosen) if key >= count)
            blocks = [block for each in props for block in each.column.built(*each[1:])]
            yield with_props(level, kept, blocks)
            differs = {variable: -1.0 if key in chosen else 1.0 for key, variable in present.items()}
            model.require(differs, least=1 - len(chosen))


def _concerned(every: Contacts, count: int, troubled: set[int]) -> tuple[Assembly, list[tuple[int, int]]]:
    """The structures in trouble, with the candidates; and the pairs that cannot both be there."""
    whole, usable, clashes = assemble(every), {}, []
    for index, contact in whole.contacts.items():
        found, props = every.contacts[index], sum(key >= count for key in contact[:2])
        if found.is_deep or (props and found.gap < -_TOUCH):
            clashes.append((contact.lower, contact.upper))
        elif not props or (props == 1 and contact.ny > 0):
            usable[index] = contact
    parts = [part for part in Assembly(whole.bodies, usable).structures() if troubled & part.bodies.keys()]
    bodies = {key: body for part in parts for key, body in part.bodies.items()}
    absent = {key for key in whole.bodies if key >= count and key not in bodies}
    contacts = {index: contact for part in parts for index, contact in part.contacts.items()}
    return Assembly(bodies, contacts), [pair for pair in clashes if absent.isdisjoint(pair)]


def _program(
    structure: Assembly, costs: Mapping[int, float], clashes: Sequence[tuple[int, int]], margin: float
) -> tuple[Model, dict[int, int]]:
    """With the variable that says, for each optional body, whether it is there."""
    model, frame = Model(), Frame(structure)
    present = {key: model.binary(cost) for key, cost in costs.items()}
    rays = frame.cones(-margin)
    amounts, matrix = [model.variable() for _ in rays.push], frame.matrix(rays).tocsr()
    for row, load in enumerate(frame.load.tolist()):
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = {amounts[j]: a for j, a in zip(matrix.indices[entries], matrix.data[entries], strict=True)}
        if (variable := present.get(frame.keys[row // 3])) is None:
            model.require(terms, -load, -load)
        else:
            model.require(terms | {variable: load}, 0.0, 0.0)
    for number, contact in enumerate(structure.contacts.values()):
        pushes = {amounts[ray]: 1.0 for ray in np.flatnonzero(rays.contact == number)}
        for key in present.keys() & contact[:2]:
            model.require(pushes | {present[key]: -_MOST_PUSH * len(frame.keys)}, greatest=0.0)
    for pair in clashes:
        either = {present[key]: 1.0 for key in pair if key in present}
        model.require(either, greatest=len(either) - 1)
    return model, present


def _candidates(
    level: Level, troubled: Sequence[int], motion: Motion, leave: Leave, deadline: Deadline
) -> list[_Candidate]:
    """Under the corners that sink, and then all along the bodies in trouble."""
    if not (props := columns(leave.catalogue)):
        return []
    width = max(column.width for column in props)
    regions = [_region(body, copy) for body in level.bodies for copy in range(body.copies)]
    index = shapely.STRtree(regions)
    own = {key: _region(level.bodies[key], 0) for key in {*troubled, *motion}}
    centres = {key: pose_of(level.bodies[key]).x for key in own}
    spans = {key: (each.bounds[0] + width / 2, each.bounds[2] - width / 2) for key, each in own.items()}
    reaches = {key: [end - centres[key] for end in spans[key]] for key in motion}
    places = [(key, centres[key] + reach) for key, reach, _ in sinking_corners(motion, reaches)]
    places += ((key, centres[key]) for key in troubled)
    for key in troubled:
        left, right = spans[key]
        steps = min(math.ceil(abs(right - left) / width * 2), _MOST_CANDIDATES)
        places += ((key, x) for x in np.linspace(left, right, steps + 1).tolist())
    found = []
    for key, x in deadline.over(dict.fromkeys((key, round(x, 6)) for key, x in places)):
        left, right, (_, bottom, _, top) = x - width / 2 + _TOUCH, x + width / 2 - _TOUCH, own[key].bounds
        ceiling = own[key].intersection(shapely.box(left, bottom, right, top)).bounds[1]
        if math.isnan(ceiling):
            continue
        shaft = shapely.box(left, ceiling - props[-1].height - 1, right, ceiling - _TOUCH)
        tops = [regions[i].intersection(shaft).bounds[3] for i in index.query(shaft, "intersects").tolist()]
        floor = max([-math.inf if level.ground is None else level.ground, *tops])
        if column := next(filter(None, (filling(props, ceiling - floor, slack) for slack in _SLACKS)), None):
            found.append(_Candidate(column, x, floor, level.bodies[key]))
            if len(found) == _MOST_CANDIDATES:
                break
    return found


def _counterweights(level: Level, motion: Motion, leave: Leave) -> list[_Candidate]:
    """A block on the rising end of each body that tips, if that has a level top."""
    lying = sorted(
        (each for each in uprights(leave.catalogue) if not each.angle), key=lambda each: each.width
    )
    found = []
    for key, (_, _, spin) in motion.items():
        _, x, y, form = piece_of(level.bodies[key])
        start, end, top = x + form[TOP_FROM], x + form[TOP_TO], y + form[HEIGHT]
        for block in lying if spin else ():
            if block.width <= end - start:
                at = end - block.width / 2 if spin > 0 else start + block.width / 2
                found.append(_Candidate(Column(block.height, (block,)), at, top, level.bodies[key]))
    return found[:_MOST_CANDIDATES]


def _region(body: Body, copy: int) -> shapely.Polygon:
    if isinstance(body.shape, Circle):
        return shapely.Point(body.origin(copy)).buffer(body.shape.radius)
    return shapely.Polygon(placed(outline(body.shape), *body.origin(copy), math.radians(body.angle)))
