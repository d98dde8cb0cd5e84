"""Contacts sorted into those that bear a body and those that only touch its side.

Bodies go by their keys here: a body's index in the level, or `GROUND`.
"""

import functools
import math
from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from birdsim.contacts.closing import Contact
from birdsim.contacts.finder import Contacts
from birdsim.level import GROUND
from birdsim.physics.rules import ROLLING_RESISTANCE
from birdsim.shapes import Circle
from era.relations import ROUNDING

ASKEW = 2.0  # degrees; a surface this close to upright is a side, and this close to level is flat
FLOOR_NAME = "ground"

_SINE = math.sin(math.radians(ASKEW))


class Span(NamedTuple):
    """A stretch of the x axis."""

    left: float
    right: float

    def holds(self, x: float) -> bool:
        """A centre right over an end is balanced."""
        return self.left - ROUNDING <= x <= self.right + ROUNDING


def hull(spans: Iterable[Span]) -> Span:
    """The least span around these; around none, one that holds nothing."""
    lefts, rights = zip((math.inf, -math.inf), *spans, strict=True)
    return Span(min(lefts), max(rights))


class SupportContacts:
    def __init__(self, contacts: Contacts) -> None:
        self.contacts, self.level = contacts, contacts.level
        bodies = self.level.bodies
        self.keys = [*([] if self.level.ground is None else [GROUND]), *range(len(bodies))]
        self.fixed = {key for key in self.keys if contacts.is_fixed(key)}
        self.centres = [
            (body.x + figure.centre[0], body.y + figure.centre[1])
            for body, figure in zip(bodies, contacts.figures, strict=True)
        ]
        self.below: dict[int, dict[int, Span]] = {key: {} for key in self.keys}
        self.above: dict[int, list[int]] = {key: [] for key in self.keys}
        self.sides: list[Contact] = []
        self.sloping: set[int] = set()  # the bodies that are borne on a slope
        for contact in contacts.contacts:
            if contact.normal[1] <= _SINE:
                self.sides.append(contact)
            elif contact.upper not in self.fixed:
                self._bear(contact)

    def _bear(self, contact: Contact) -> None:
        lower, upper, (nx, _), (left, _), (right, _), *_ = contact
        body, below = self.level.bodies[upper], self.below[upper]
        if body.kind == "pig" and isinstance(body.shape, Circle):  # soft, as in the simulator
            give = ROLLING_RESISTANCE * body.shape.radius
            left, right = left - give, right + give
        if lower in below:
            below[lower] = hull([below[lower], Span(left, right)])
        else:
            below[lower] = Span(left, right)
            self.above[lower].append(upper)
        if abs(nx) > _SINE:
            self.sloping.add(upper)

    @functools.cached_property
    def names(self) -> dict[int, str]:
        """A body is named by its id, unless it could then be taken for the ground."""
        bodies = self.level.bodies
        names = {key: FLOOR_NAME if key == GROUND else bodies[key].id for key in self.keys}
        for key, body in enumerate(bodies):
            if body.id == FLOOR_NAME and (GROUND in names or body.kind != "terrain"):
                taken = set(names.values())
                while names[key] in taken:
                    names[key] += " (body)"
        return names

    @functools.cached_property
    def masses(self) -> list[float]:
        return [
            figure.area * self.level.material_of(body).density
            for body, figure in zip(self.level.bodies, self.contacts.figures, strict=True)
        ]

    @functools.cached_property
    def grounded(self) -> set[int]:
        """The fixed bodies, and all that a chain of supports joins to one."""
        return self.fixed | reached(self.above, self.fixed)

    def named(self, keys: Iterable[int]) -> tuple[str, ...]:
        """In the order of the level."""
        return tuple(self.names[key] for key in sorted(keys))

    def support_area(self, key: int, without: Container[int] = ()) -> Span:
        return hull(span for lower, span in self.below[key].items() if lower not in without)


def reached(
    steps: Mapping[int, Iterable[int]], starts: Iterable[int], avoided: Container[int] = ()
) -> set[int]:
    """All that some steps lead to from the starts, without the starts."""
    queue = list(starts)
    first, seen = len(queue), set(queue)
    for key in queue:  # it grows as it goes
        for other in steps[key]:
            if other not in seen and other not in avoided:
                seen.add(other)
                queue.append(other)
    return set(queue[first:])
