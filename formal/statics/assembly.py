"""A level as statics sees it, in whole numbers: weights, and the contacts at which bodies touch.

This is plain data, on which the checker builds, so it imports nothing of the project.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import NamedTuple

NANO = 10**9  # the grid, the length of a normal, and a friction of 1
METRE = 10**18
NEWTON = 10**27
TURN = 10**15  # a spin of 1
SPEED = TURN * METRE
GRAIN = 10**12  # of weights

Exact = int | Fraction
Triple = tuple[Exact, Exact, Exact]
Forces = Mapping[int, Triple]  # by contact: x, y and the moment about its start, on the upper body
Motion = Mapping[int, Triple]  # by body: the velocity of its centre, and its spin
STILL: Triple = (0, 0, 0)


class Mass(NamedTuple):
    x: int
    y: int
    weight: int
    gyration: int  # the squared radius
    load: tuple[int, int]  # the weight as a vector
    disc: bool


class Contact(NamedTuple):
    """A contact of `birdsim.contacts` in whole numbers, with its friction.

    It runs from (x, y) to (x + span·ny, y − span·nx). The normal points into `upper`.
    """

    lower: int
    upper: int
    x: int
    y: int
    nx: int
    ny: int
    span: int
    friction: int
    flat: bool
    point: bool
    play: int  # a gap that no fall closes, as a share of the tolerance
    needs: int = 0  # where two corners meet: the friction that would hold one on the other's face

    @property
    def norm(self) -> int:
        """The normal's length, to nine digits."""
        return math.isqrt(self.nx * self.nx + self.ny * self.ny)


class Assembly(NamedTuple):
    """Bodies by their index in the level, contacts by theirs among those found. An unlisted body is fixed."""

    bodies: Mapping[int, Mass]
    contacts: Mapping[int, Contact]

    def structures(self) -> list["Assembly"]:
        """The parts that touch each other only through what is fixed."""
        near = defaultdict(list)
        for contact in self.contacts.values():
            if contact.lower in self.bodies and contact.upper in self.bodies:
                near[contact.lower].append(contact.upper)
                near[contact.upper].append(contact.lower)
        part_of: dict[int, int] = {}
        bodies: list[dict[int, Mass]] = []
        for first in self.bodies:
            if first not in part_of:
                part_of[first], members = len(bodies), [first]
                for key in members:  # grows as it goes
                    for other in near[key]:
                        if other not in part_of:
                            part_of[other] = len(bodies)
                            members.append(other)
                bodies.append({key: self.bodies[key] for key in sorted(members)})
        contacts: list[dict[int, Contact]] = [{} for _ in bodies]
        for index, contact in self.contacts.items():
            contacts[part_of[contact.upper if contact.upper in part_of else contact.lower]][index] = contact
        return [Assembly(*part) for part in zip(bodies, contacts, strict=True)]

    def only(self, keys: Collection[int]) -> "Assembly":
        """With all other bodies fixed."""
        contacts = {
            i: contact
            for i, contact in self.contacts.items()
            if contact.lower in keys or contact.upper in keys
        }
        return Assembly({key: body for key, body in self.bodies.items() if key in keys}, contacts)

    def without(self, gone: Collection[int]) -> "Assembly":
        contacts = {
            i: contact
            for i, contact in self.contacts.items()
            if contact.lower not in gone and contact.upper not in gone
        }
        return Assembly({key: body for key, body in self.bodies.items() if key not in gone}, contacts)

    def with_friction(self, friction: float) -> "Assembly":
        exact = round(friction * NANO)
        return Assembly(
            self.bodies, {i: contact._replace(friction=exact) for i, contact in self.contacts.items()}
        )

    def tilted(self, degrees: float) -> "Assembly":
        """Turned anticlockwise, terrain and all; which is to say, with gravity turned the other way."""
        sin, cos = (round(ratio(math.radians(degrees)) * GRAIN) for ratio in (math.sin, math.cos))
        bodies = {
            key: body._replace(load=(-body.weight // GRAIN * sin, -body.weight // GRAIN * cos))
            for key, body in self.bodies.items()
        }
        return Assembly(bodies, self.contacts)


def magnitude(value: Exact) -> Exact:
    """`abs`, whose type stubs cannot follow a union."""
    return -value if value < 0 else value
