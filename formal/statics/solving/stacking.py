"""Forces without a solver: from the top down, each body passes its load straight down to what it lies on.

It takes linear time, and holds most structures that stand. Where it fails, nothing follows.
"""

from collections import defaultdict
from typing import NamedTuple

from formal.statics.assembly import GRAIN, METRE, STILL, Assembly, Contact, Triple

_EDGE = METRE // 10**6  # a force stays this far from a face's ends, so that rounding decides nothing


class Stacked(NamedTuple):
    forces: dict[int, Triple]
    doubtful: list[int]  # the bodies that it could not hold and then, storey by storey, all that lie on them


class _Seat(NamedTuple):
    """A level contact: where along it a force is best put, and between which ends it can be."""

    best: int
    left: int
    right: int
    contact: int


def stack(structure: Assembly) -> Stacked:
    bodies, contacts = structure
    seats, carried = defaultdict(list), defaultdict(list)
    for index, contact in contacts.items():
        if not contact.nx and contact.upper in bodies:
            seats[contact.upper].append(_seat(index, contact))
            carried[contact.lower].append(contact.upper)
    # Moments are about x = 0.
    loads = {key: [-body.load[1], -body.load[1] * body.x] for key, body in bodies.items()}
    waiting = {key: len(carried[key]) for key in bodies}
    ready = [key for key, count in waiting.items() if not count]
    forces: dict[int, Triple] = {}
    failed = []
    for key in ready:  # grows as it goes
        shares = None if bodies[key].load[0] else _shares(sorted(seats[key]), *loads[key])
        if shares is None:
            failed.append(key)
        for index, force, moment in shares or ():
            contact = contacts[index]
            forces[index] = (0, force, moment - force * contact.x)
            if below := loads.get(contact.lower):
                below[0] += force
                below[1] += moment
        for seat in seats[key]:
            lower = contacts[seat.contact].lower
            if lower in waiting:
                waiting[lower] -= 1
                if not waiting[lower]:
                    ready.append(lower)
    failed += (key for key, count in waiting.items() if count)
    listed = set(failed)
    for key in failed:  # grows as it goes
        failed += (above := [upper for upper in dict.fromkeys(carried[key]) if upper not in listed])
        listed.update(above)
    return Stacked(forces, failed)


def centrality(structure: Assembly) -> float:
    """How central the most eccentric load is as it passes straight down; 0 if one misses what it lies on.

    A load is 1 at the middle of its body's base, which spans all the seats, and 0 at an end. One on a point
    is central.
    """
    forces, doubtful = stack(structure)
    if doubtful:
        return 0.0
    bases: dict[int, tuple[int, int, int, int]] = {}
    for index, contact in structure.contacts.items():
        if not contact.nx and contact.upper in structure.bodies:
            start, end = contact.x, contact.x + contact.span * contact.ny
            left, right, load, moment = bases.get(contact.upper, (start, end, 0, 0))
            _, force, about = forces.get(index, STILL)
            load, moment = load + int(force), moment + int(about + force * start)
            bases[contact.upper] = min(left, start), max(right, end), load, moment
    shares = (
        1 - abs(2 * moment - (left + right) * load) / ((right - left) * load)
        for left, right, load, moment in bases.values()
        if left < right
    )
    return min(shares, default=1.0)


def _seat(index: int, contact: Contact) -> _Seat:
    length = contact.span * contact.ny
    edge = min(_EDGE, length // 2)
    return _Seat(contact.x + length // 2, contact.x + edge, contact.x + length - edge, index)


def _shares(seats: list[_Seat], force: int, moment: int) -> list[tuple[int, int, int]] | None:
    """The contacts that take a load, each with its force and moment: one, or the two on either side of it."""
    if not seats:
        return None
    first, last = seats[0], seats[-1]
    if not first.best * force < moment < last.best * force:
        seat = first if moment <= first.best * force else last
        return [(seat.contact, force, moment)] if seat.left * force <= moment <= seat.right * force else None
    after = next(index for index, seat in enumerate(seats) if seat.best * force > moment)
    left, right = seats[after - 1], seats[after]
    # The lever rule, rounded; a face then takes up the rounding by shifting its force a little.
    share = (moment - left.best * force) // ((right.best - left.best) * GRAIN) * GRAIN
    for placed, rest, amount in (right, left, share), (left, right, force - share):
        rest_force, rest_moment = force - amount, moment - amount * placed.best
        if rest.left * rest_force <= rest_moment <= rest.right * rest_force:
            return [(placed.contact, amount, amount * placed.best), (rest.contact, rest_force, rest_moment)]
    return None
