"""How far a level is from falling. An LP gives each figure, and a changed copy may confirm it."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence

from birdsim.errors import Deadline, InputError
from formal.checkers.equilibrium import uses_friction
from formal.statics.assembly import Assembly, Forces
from formal.statics.certificate import MAX_FRICTION
from formal.statics.solving.decision import stands

MAX_BODIES = 1100  # in one structure
MAX_TILT = 90.0  # degrees
PAPER_TILTS = tuple(degrees for degrees in range(-45, 46, 5) if degrees)  # the 18 of Iratus Aves

_PRECISION = 1e-3  # degrees, of a tilt and of a friction angle
_AMPLE = (1.0, 10.0, MAX_FRICTION)  # frictions to start from; a huge one strains the solver, so it is last
_MOST_CONFIRMED = 60  # bodies; the figures of more are not confirmed, if they all lie level


def check_size(structures: Sequence[Assembly]) -> None:
    if (largest := max((len(structure.bodies) for structure in structures), default=0)) > MAX_BODIES:
        raise InputError(
            f"one structure has {largest:,} bodies; the limit for tilt and margins is {MAX_BODIES:,}"
        )


def tilt_range(structures: Sequence[Assembly], forces: Forces, deadline: Deadline) -> tuple[float, float]:
    """The clockwise (negative) and anticlockwise tilts, in degrees, between which a stable level stands."""

    from formal.statics.solving.limit_analysis import greatest_tilt  # the solvers are slow to load

    def stands_tilted(structure: Assembly, side: int, degrees: float) -> bool:
        return stands(structure.tilted(side * degrees), deadline)

    limits = {-1: MAX_TILT, 1: MAX_TILT}
    for structure in structures:
        for side in [side for side, limit in limits.items() if limit]:
            found = greatest_tilt(structure, forces, side, deadline)
            limit = min(limits[side], MAX_TILT if found is None else _rounded_down(found))
            holds = functools.partial(stands_tilted, structure, side)
            if limit and (found is None or _may_wedge(structure)) and not holds(limit):
                limit = _rounded_down(_edge(holds, 0.0, limit))
            limits[side] = limit
    return 0.0 - limits[-1], limits[1]


def tilt_score(tilt: tuple[float, float]) -> int:
    return sum(tilt[0] <= degrees <= tilt[1] for degrees in PAPER_TILTS)


def least_friction(structures: Sequence[Assembly], deadline: Deadline) -> float | None:
    """The least μ, the same at every contact, at which the level stands. None if none was found."""

    from formal.statics.solving.limit_analysis import has_equilibrium

    def at(test: Callable[[Assembly, Deadline], bool], structure: Assembly, angle: float) -> bool:
        return test(structure.with_friction(math.tan(math.radians(angle))), deadline)

    least = 0.0
    for structure in structures:
        holds = functools.partial(at, stands, structure)
        if holds(least):
            continue
        angles = (math.degrees(math.atan(friction)) for friction in _AMPLE)
        if (ample := next((angle for angle in angles if angle > least and holds(angle)), None)) is None:
            return None
        least = _edge(functools.partial(at, has_equilibrium, structure), ample, least)
        if not holds(least):  # the plain LP got there by a squeeze
            least = _edge(holds, ample, least)
    return math.ceil(math.tan(math.radians(least)) * 1e5) / 1e5


def critical(structures: Sequence[Assembly], forces: Forces, deadline: Deadline) -> list[int]:
    """The bodies of a stable level without which the rest is not shown to stand."""
    return sorted(key for structure in structures for key in _needed(structure, forces, deadline))


def _needed(structure: Assembly, forces: Forces, deadline: Deadline) -> Iterator[int]:
    """What does not stand with all others held fast does not stand, so in a large structure the neighbours
    are tried first. They also show that friction holds them by no squeeze.
    """
    from formal.statics.solving.limit_analysis import Rebalancing

    def all_stand(assembly: Assembly) -> bool:
        return all(stands(part, deadline) for part in assembly.structures())

    quick = None if _may_wedge(structure) else Rebalancing(structure, forces)
    smooth = not uses_friction(structure, forces)
    for key in structure.bodies:
        if quick and smooth and quick.holds_without(key, False, deadline):
            continue
        rest = structure.without({key})
        near = {other for each in structure.contacts.values() if key in each[:2] for other in each[:2]}
        if (quick and not all_stand(rest.only(near & rest.bodies.keys()))) or not (
            (quick and quick.holds_without(key, True, deadline)) or all_stand(rest)
        ):
            yield key


def _is_level(structure: Assembly) -> bool:
    """Whether every contact is a face that is level or upright."""
    return not any(each.point or (each.nx and each.ny) for each in structure.contacts.values())


def _may_wedge(structure: Assembly) -> bool:
    return len(structure.bodies) <= _MOST_CONFIRMED or not _is_level(structure)


def _rounded_down(degrees: float) -> float:
    return round(math.floor(degrees / _PRECISION + 1e-6) * _PRECISION, 3)


def _edge(holds: Callable[[float], bool], good: float, bad: float) -> float:
    while abs(good - bad) > _PRECISION:
        middle = (good + bad) / 2
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good
