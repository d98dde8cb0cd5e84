"""The order in which repairs are proposed. One is taken if it is proved to stand, and does in simulation."""

import contextlib
import itertools
import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.level import Body, Level
from birdsim.physics.solid import form_of
from birdsim.physics.standing import come_to_rest
from formal.statics.certificate import StabilityCertificate
from formal.statics.repairing import diagnosis as trouble
from formal.statics.repairing.diagnosis import Diagnosis, diagnose
from formal.statics.repairing.edits import Edit, Leave, cost_of, edits_between
from formal.statics.repairing.propping import propped
from formal.statics.repairing.props import with_props
from formal.statics.repairing.restacking import Attempt, Restacked, restacked

_MOST_LAID = 80  # bodies in a group; of a larger one, only those near the trouble are laid again
_FEW = 1 / 3  # of the bodies; if no more are in trouble, laying those alone is tried too
_CARE = ((1.0, True), (1.0, False), (2.0, False), (0.3, True), (1.5, True), (3.0, False))  # see `Attempt`
_STIRRED = 0.005  # m; a body that the simulator moves by less is put back

Proposals = Iterator[Level]  # of one source, with the one that it prefers first


class Found(NamedTuple):
    level: Level
    edits: tuple[Edit, ...]
    certificate: StabilityCertificate


def search(fault: Diagnosis, leave: Leave, seed: int, deadline: Deadline) -> Found | None:
    """Raises `OutOfTime`, unless a repair has been found by then."""
    for sources in _rounds(fault, leave, seed, deadline):
        found: list[Found] = []
        try:
            for source in sources:
                found += filter(None, [_first_sound(fault.contacts.level, source, leave, deadline)])
        except OutOfTime:
            if not found:
                raise
        if found:
            return min(found, key=lambda each: cost_of(each.edits))
    return None


def _rounds(fault: Diagnosis, leave: Leave, seed: int, deadline: Deadline) -> Iterator[list[Proposals]]:
    """The sources of one round compete by cost. Nothing is removed until all else has failed."""
    contacts, level = fault.contacts, fault.contacts.level
    keeping = leave._replace(kinds=set(leave.kinds) - {"remove"})
    attempts = [Attempt(seed * len(_CARE) + number, *care) for number, care in enumerate(_CARE)]
    movable = {key for key in range(len(level.bodies)) if not contacts.is_fixed(key)}
    few, askew = trouble.with_their_loads(contacts, fault.troubled), trouble.askew(contacts)
    near = trouble.with_their_loads(contacts, trouble.with_their_neighbours(contacts, few))
    concerned = (group for group in trouble.groups(level, movable) if not few.isdisjoint(group))
    wide = {key for group in concerned for key in group if len(group) <= _MOST_LAID or key in near}
    loose = wide - (trouble.with_their_supports(contacts, askew - few) - few)

    def laid(keys: Collection[int], allowed: Leave, attempt: Attempt) -> Proposals:
        return _laid_again(level, keys, allowed, attempt, deadline) if allowed.kinds else iter(())

    def in_place(allowed: Leave) -> Proposals:
        return propped(contacts, fault.troubled, fault.motion, allowed, deadline)

    first = [laid(loose, keeping, attempts[0])]
    if len(fault.troubled) <= _FEW * len(loose):
        first.append(laid(fault.troubled, keeping, attempts[0]))
        if max(map(len, trouble.groups(level, loose))) > _MOST_LAID:  # laying so many is slow and rough
            yield [first.pop()]
    general = [in_place(keeping), _settled(level, deadline)]
    terrain = (figure for key, figure in enumerate(contacts.figures) if key not in movable)
    if not all(figure.hulls[0].upright for figure in terrain) or not askew.isdisjoint(near):
        first += general
    yield first
    yield [laid(loose, keeping, attempts[1]), general[0]]
    for number, attempt in enumerate(attempts[2:]):
        yield [laid(wide if number % 2 else loose, keeping, attempt)]
    if "add" in leave.kinds:  # the game's blocks may be too weak for these bodies
        yield [laid(loose, keeping._replace(kinds=set(keeping.kinds) - {"add"}), attempts[1])]
    if "remove" in leave.kinds:
        yield [in_place(leave), laid(loose, leave, attempts[1]), general[1]]
        yield [laid(wide, leave, attempts[2])]
    yield general[1:]


def _first_sound(level: Level, proposals: Proposals, leave: Leave, deadline: Deadline) -> Found | None:
    bodies = {body.id: body for body in level.bodies}
    with contextlib.suppress(InputError):  # a proposal may be no valid level, as one beyond the coordinates
        for proposal in proposals:
            edits = tuple(map(leave.named, edits_between(level, proposal, leave.catalogue)))
            allowed = all(leave.allows(edit, bodies.get(edit.body)) for edit in edits)
            if edits and allowed and (certificate := diagnose(proposal, deadline, strict=True).certificate):
                return Found(proposal, edits, certificate)
    return None


def _laid_again(
    level: Level, keys: Collection[int], leave: Leave, attempt: Attempt, deadline: Deadline
) -> Proposals:
    """Group by group, each among the others as they then are. First with the least nudges, then without."""
    versions: list[list[Restacked]] = []
    now = level
    for group in trouble.groups(level, keys):
        ids = {level.bodies[key].id for key in group}
        if not (ways := list(restacked(now, ids, leave, attempt, deadline))):
            return
        versions.append(ways)
        now = _joined(level, [each[0] for each in versions])
    yield now
    if (plain := _joined(level, [each[-1] for each in versions])) != now:
        yield plain


def _joined(level: Level, parts: Collection[Restacked]) -> Level:
    changed = {name: body for part in parts for name, body in part.bodies.items()}
    kept = list(filter(None, (changed.get(body.id, body) for body in level.bodies)))
    props = itertools.chain.from_iterable(part.props for part in parts)
    return with_props(level, kept, props)


def _settled(level: Level, deadline: Deadline) -> Proposals:
    """As the simulator leaves it, if nothing is lost."""
    rest = come_to_rest(level, deadline)
    if rest.level and not rest.lost:
        pairs = zip(level.bodies, rest.level.bodies, strict=True)
        yield replace(level, bodies=tuple(new if _is_stirred(old, new) else old for old, new in pairs))


def _is_stirred(old: Body, new: Body) -> bool:
    swing = math.radians((new.angle - old.angle + 180) % 360 - 180) * form_of(old.shape).outer
    return max(math.hypot(new.x - old.x, new.y - old.y), abs(swing)) > _STIRRED
