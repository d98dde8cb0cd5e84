"""Where a collapse begins, apart from the bodies that only follow."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Literal, NamedTuple

from birdsim.contacts.closing import Contact
from birdsim.contacts.finder import Contacts
from birdsim.contacts.meeting import NOISE
from birdsim.shapes import Point
from formal.statics.certificate import Evidence
from formal.statics.reading import Move, moves_of


class Cause(NamedTuple):
    """`body` gives way where it lies `on` one that stays, `at` a point of their contact, unless it floats."""

    body: str
    how: Literal["floats", "falls", "rises", "slides", "tips", "rolls"]
    towards: Literal["left", "right"] | None
    on: str | None
    at: Point | None

    def __str__(self) -> str:
        if self.on is None or self.at is None:
            return f"{self.body} has nothing beneath it"
        x, y = (round(part, 3) + 0.0 for part in self.at)
        return " ".join(filter(None, self[:3])) + f" on {self.on} at ({x:g}, {y:g})"


def causes_of(evidence: Evidence) -> tuple[Cause, ...]:
    """The moving bodies that lie on no other, and that sink together with all that they carry.

    One that lies on a moving body is taken along, and one whose load does not sink is being pushed.
    """
    contacts = evidence.contacts
    moves = dict(zip(sorted(evidence.motion), moves_of(evidence), strict=True)) if not evidence.stands else {}
    seats, carried = defaultdict(list), defaultdict(list)
    for contact in contacts.contacts:
        if contact.upper in moves and contact.normal[1] > NOISE:
            seats[contact.upper].append(contact)
            carried[contact.lower].append(contact.upper)
    lowest = [key for key in moves if not any(seat.lower in moves for seat in seats[key])]
    first = [key for key in lowest if not seats[key] or _sinks(contacts, key, carried, moves)] or lowest
    if moves and not first:  # they lie on each other in a ring
        first = [min(moves, key=lambda key: _centre(contacts, key)[1])]
    return tuple(_cause(contacts, key, moves[key], seats[key]) for key in first)


def _sinks(contacts: Contacts, key: int, carried: Mapping[int, list[int]], moves: Mapping[int, Move]) -> bool:
    level, pile, seen = contacts.level, [key], {key}
    for each in pile:  # grows as it goes
        pile += (above := [upper for upper in dict.fromkeys(carried.get(each, ())) if upper not in seen])
        seen.update(above)
    masses = (contacts.figures[k].area * level.material_of(level.bodies[k]).density for k in pile)
    return sum(mass * moves[each].y for mass, each in zip(masses, pile, strict=True)) < 0


def _cause(contacts: Contacts, key: int, move: Move, seats: Collection[Contact]) -> Cause:
    if not seats:
        return Cause(move.body, "floats", None, None, None)
    x, y = _centre(contacts, key)

    def speed(point: Point) -> float:
        return math.hypot(move.x - move.spin * (point[1] - y), move.y + move.spin * (point[0] - x))

    _, at, lower = min((speed(end), end, seat.lower) for seat in seats for end in (seat.start, seat.end))
    return Cause(move.body, move.how, move.towards, contacts.name(lower), at)


def _centre(contacts: Contacts, key: int) -> Point:
    body, (x, y) = contacts.level.bodies[key], contacts.figures[key].centre
    return body.x + x, body.y + y
