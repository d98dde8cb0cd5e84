"""From a solver's rounded forces or motion to ones that are exactly right."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator

from birdsim.errors import Deadline
from formal.checkers.equilibrium import net_forces, relative
from formal.statics.assembly import (
    METRE,
    NANO,
    STILL,
    Assembly,
    Contact,
    Exact,
    Forces,
    Motion,
    Triple,
    magnitude,
)
from formal.statics.solving.elimination import Equation, eliminate

_ROUNDS = 6  # of closing the contacts that rounding has driven through
_STUCK = 10**22  # a relative speed of 1e-11: the two bodies move as one


def balanced(
    structure: Assembly, forces: Forces, rough: bool, deadline: Deadline, given: Forces
) -> Iterator[Forces]:
    """The forces, shifted so that every body is exactly in balance. Only if `rough` does friction change.

    The `given` forces act too, and stay as they are.
    The first attempt passes what is left over down a tree of the strongest contacts; the second uses all.
    """
    contacts = structure.contacts
    order, tree = _strongest_tree(structure, forces)
    nets = net_forces(structure, {**forces, **given})
    usual = {index for index in forces if index in tree or contacts[index].point}
    for wanted in (usual, forces) if len(usual) < len(forces) else (usual,):
        changes = [
            (index, change, room)
            for index in sorted(wanted)
            for change, room in _ways_to_change(contacts[index], forces[index], rough)
        ]
        rows: dict[int, list[dict[int, Exact]]] = {key: [{}, {}, {}] for key in order}
        for variable, (index, (x, y, moment), _) in enumerate(changes):
            contact = contacts[index]
            for key, sign in (contact.upper, 1), (contact.lower, -1):
                if body := structure.bodies.get(key):
                    about = moment + (contact.x - body.x) * y - (contact.y - body.y) * x
                    for row, value in zip(rows[key], (x, y, about), strict=True):
                        row[variable] = sign * value
        equations = [(rows[key][axis], -nets[key][axis]) for key in reversed(order) for axis in range(3)]
        amounts = eliminate(equations, [room for _, _, room in changes], deadline)
        if amounts is not None:
            repaired = {**forces, **given}
            for variable, amount in amounts.items():
                index, (x, y, moment), _ = changes[variable]
                old = repaired[index]
                repaired[index] = (old[0] + amount * x, old[1] + amount * y, old[2] + amount * moment)
            yield repaired


def _ways_to_change(contact: Contact, force: Triple, rough: bool) -> Iterator[tuple[Triple, int]]:
    size = int(magnitude(force[0]) + magnitude(force[1]))
    if rough and contact.friction:
        yield (1, 0, 0), size
        yield (0, 1, 0), size
    else:
        yield (contact.nx, contact.ny, 0), size // contact.norm
    if contact.span:
        yield (0, 0, 1), size * contact.span * contact.norm


def _strongest_tree(structure: Assembly, forces: Forces) -> tuple[list[int], set[int]]:
    """The bodies from the ground up, and the contacts by which each was reached; faces before points."""
    ways = defaultdict(list)
    for index, (x, y, _) in forces.items():
        contact = structure.contacts[index]
        for here, there in (contact.lower, contact.upper), (contact.upper, contact.lower):
            if there in structure.bodies:
                way = (contact.point, -magnitude(x) - magnitude(y), index, there)
                ways[here if here in structure.bodies else None].append(way)
    heap = sorted(ways[None])
    reached: dict[int, int] = {}
    while heap:
        *_, index, key = heapq.heappop(heap)
        if key not in reached:
            reached[key] = index
            for way in ways[key]:
                heapq.heappush(heap, way)
    return [*reached, *(key for key in structure.bodies if key not in reached)], set(reached.values())


def admissible(
    structure: Assembly, motion: Motion, free: Collection[int], deadline: Deadline
) -> Motion | None:
    """The motion, shifted so that no contact at all is driven through. `free` ones slide without friction."""
    contacts = {
        i: contact
        for i, contact in structure.contacts.items()
        if contact.lower in motion or contact.upper in motion
    }
    leader = _rigid_groups(structure, motion, contacts.values())
    slot = {key: 3 * number for number, key in enumerate(dict.fromkeys(leader.values()))}
    values = [value for key in slot for value in motion[key]]
    rows = [
        _row(structure, contact, ray, leader, slot)
        for index, contact in contacts.items()
        if leader.get(contact.lower) != leader.get(contact.upper)
        for ray in _rays(contact, 0 if index in free else contact.friction)
    ]
    closed: list[dict[int, Exact]] = []
    for _ in range(_ROUNDS):
        if not (through := [row for row in rows if _value(row, values) < 0]):
            break
        closed += through
        equations: list[Equation] = [(row, -_value(row, values)) for row in closed]
        changes = eliminate(equations, [METRE, METRE, 1] * len(slot), deadline)
        if changes is None:
            return None
        values = [value + changes.get(variable, 0) for variable, value in enumerate(values)]
    repaired = {}
    for key, first in leader.items():
        x, y, spin = values[slot[first] : slot[first] + 3]
        body, origin = structure.bodies[key], structure.bodies[first]
        repaired[key] = (x - spin * (body.y - origin.y), y + spin * (body.x - origin.x), spin)
    return {key: twist for key, twist in repaired.items() if twist != STILL}


def _rigid_groups(structure: Assembly, motion: Motion, contacts: Collection[Contact]) -> dict[int, int]:
    """For each moving body, the first of those that move as one with it."""
    stuck = defaultdict(list)
    for contact in contacts:
        if contact.lower in motion and contact.upper in motion:
            x, y, spin = relative(structure, contact, motion)
            if max(magnitude(x), magnitude(y), magnitude(spin) * METRE) < _STUCK:
                stuck[contact.lower].append(contact.upper)
                stuck[contact.upper].append(contact.lower)
    leader: dict[int, int] = {}
    for first in motion:
        group = [first]
        for key in group:  # grows as it goes
            if key not in leader:
                leader[key] = first
                group += stuck[key]
    return leader


def _rays(contact: Contact, friction: int) -> Iterator[Triple]:
    for along in dict.fromkeys((0, contact.span)):
        for drag in dict.fromkeys((friction, -friction)):
            moment = along * NANO * (contact.nx**2 + contact.ny**2)
            yield NANO * contact.nx + drag * contact.ny, NANO * contact.ny - drag * contact.nx, moment


def _row(
    structure: Assembly, contact: Contact, ray: Triple, leader: dict[int, int], slot: dict[int, int]
) -> dict[int, Exact]:
    """The ray's work, as a function of the groups' motions."""
    x, y, moment = ray
    row: dict[int, Exact] = {}
    for key, sign in (contact.upper, 1), (contact.lower, -1):
        if key in leader:
            origin, first = structure.bodies[leader[key]], slot[leader[key]]
            about = moment + (contact.x - origin.x) * y - (contact.y - origin.y) * x
            row |= {first: sign * x, first + 1: sign * y, first + 2: sign * about}
    return row


def _value(row: dict[int, Exact], values: list[Exact]) -> Exact:
    return sum(factor * values[variable] for variable, factor in row.items())
