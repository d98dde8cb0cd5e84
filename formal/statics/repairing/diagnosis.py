"""What is wrong with a level, and which of its bodies a repair should therefore lay again."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from birdsim.contacts.finder import Contacts, find_contacts
from birdsim.contacts.meeting import NOISE
from birdsim.errors import Deadline
from birdsim.level import Level
from birdsim.physics.standing import let_stand
from formal.statics.assembly import Assembly, Motion
from formal.statics.certificate import StabilityCertificate
from formal.statics.methods import verdict_of
from formal.statics.repairing.pieces import is_upright, piece_of
from formal.statics.snapping import assemble
from formal.statics.solving.decision import decide

_APART = 1.0  # m; bodies with so wide a space between them, seen from above, are laid separately
_LEVEL = 0.02  # the sine of the greatest slope on which a body counts as lying level


class Diagnosis(NamedTuple):
    """A level has a certificate if it is proved to stand, and stands in simulation too."""

    contacts: Contacts
    certificate: StabilityCertificate | None
    troubled: list[int]  # the bodies that move, overlap, or are in a structure that was not decided
    falling: list[Assembly]
    motion: Motion


def diagnose(level: Level, deadline: Deadline, strict: bool = False) -> Diagnosis:
    """If `strict`, it must stand at the simulator's usual time step, as in `replay`."""
    contacts = find_contacts(level)
    decided = [(part, decide(part, deadline)) for part in assemble(contacts).structures()]
    falling = [(part, decision) for part, decision in decided if decision.outcome == "falls"]
    motion = {key: twist for _, decision in falling for key, twist in decision.motion.items()}
    troubled = {
        key for part, each in decided if each.outcome not in ("stands", "falls") for key in part.bodies
    }
    troubled |= {*motion, *(key for contact in contacts.contacts if contact.is_deep for key in contact[:2])}
    certificate = None
    if not troubled:
        moved, at_rest, _ = let_stand(contacts, deadline, retry=not strict)
        troubled = {key for key, body in enumerate(level.bodies) if body.id in moved or not at_rest}
        certificate = None if troubled else verdict_of(contacts, decided, None, deadline).certificate
    movable = sorted(key for key in troubled if not contacts.is_fixed(key))
    return Diagnosis(contacts, certificate, movable, [part for part, _ in falling], motion)


def with_their_loads(contacts: Contacts, keys: Iterable[int]) -> set[int]:
    """These bodies, and all that lie on them."""
    return _reached(contacts, keys, lambda lower, upper, rise: [(lower, upper)] * (rise > NOISE))


def with_their_neighbours(contacts: Contacts, keys: Collection[int]) -> set[int]:
    pairs = (contact[:2] for contact in contacts.contacts if not set(contact[:2]).isdisjoint(keys))
    return {*keys, *(key for pair in pairs for key in pair if not contacts.is_fixed(key))}


def askew(contacts: Contacts) -> set[int]:
    """The bodies that lean or lie on a slope, which `laying` cannot leave as they are."""
    bodies = contacts.level.bodies
    sloping = (each for each in contacts.contacts if min(map(abs, each.normal)) > _LEVEL)
    keys = {key for contact in sloping for key in contact[:2] if not contacts.is_fixed(key)}
    return keys | {key for key, body in enumerate(bodies) if body.kind != "terrain" and not is_upright(body)}


def with_their_supports(contacts: Contacts, keys: Iterable[int]) -> set[int]:
    """These bodies, and all that they lie or lean on."""
    return _reached(
        contacts, keys, lambda lower, upper, rise: [(upper, lower), *[(lower, upper)] * (rise < 1 - _LEVEL)]
    )


def groups(level: Level, keys: Iterable[int]) -> Iterator[list[int]]:
    """From left to right."""
    pieces = {key: piece_of(level.bodies[key]) for key in keys}
    spans = sorted(
        (each.x - each.form[0] / 2, each.x + each.form[0] / 2, key) for key, each in pieces.items()
    )
    group, end = list[int](), -math.inf
    for left, right, key in spans:
        if group and left > end + _APART:
            yield group
            group = []
        group.append(key)
        end = max(end, right)
    if group:
        yield group


def _reached(
    contacts: Contacts, keys: Iterable[int], ways: Callable[[int, int, float], list[tuple[int, int]]]
) -> set[int]:
    onward = defaultdict(list)
    for contact in contacts.contacts:
        for start, end in ways(contact.lower, contact.upper, contact.normal[1]):
            if not contacts.is_fixed(end):
                onward[start].append(end)
    seen = set(queue := list(keys))
    for key in queue:  # grows as it goes
        queue += (new := set(onward[key]) - seen)
        seen |= new
    return seen
