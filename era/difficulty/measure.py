"""`difficulty`: impact factors, and the level measure h_level, which rises as a level gets *easier*.

See Kaidan, Harada, Chu and Thawonmas, "Procedural Generation of Angry Birds Levels with Adjustable
Difficulty" (2016), section IV.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from birdsim.contacts.finder import find_contacts
from birdsim.errors import InputError, InputWarning
from birdsim.level import Level
from birdsim.physics.scene import Scene
from birdsim.shapes import Circle
from era.algebra.algebras import check_tolerance
from era.difficulty.affected import Fate, affected_list, fate
from era.difficulty.structure import Structure
from era.relations import MAX_BODIES, TOLERANCE
from era.support.reach import Reach
from era.support.support_contacts import ASKEW, SupportContacts

BLOCKS_WORTH = 1  # shared among all the blocks
PIGS_WORTH = 19  # shared among all the pigs
MAX_BIRDS = 1000
_MOST_NAMED = 3


@dataclass(frozen=True)
class Hit:
    """What the rules expect of a bird's hit on one object."""

    target: str
    fate: Fate
    impact: float
    affected: Mapping[str, int]  # the Affected List, with the case, 1 to 4, that put each object on it


@dataclass(frozen=True)
class PigReport:
    """`bird` counts from 1; it, `target` and `case` are None for a pig that no bird affects."""

    id: str
    exposed: bool  # a bird can hit it directly at the start
    supporters: tuple[str, ...]
    shelters: tuple[str, ...]
    bird: int | None
    target: str | None
    case: int | None


@dataclass(frozen=True, repr=False)
class Difficulty:
    """`h_level` runs from 0, the hardest, to `h_easiest`. It is None for a level without pigs or birds."""

    h_level: float | None
    h_easiest: int
    shots: tuple[Hit | None, ...]  # None for a bird that can reach nothing
    pigs: tuple[PigReport, ...]
    hits: Mapping[str, Hit]  # for every object, reachable or not

    def __repr__(self) -> str:
        value = "undefined" if self.h_level is None else f"{self.h_level:.2f} of {self.h_easiest}"
        return f"<Difficulty: h_level {value}, higher is easier>"


def difficulty(level: Level, *, tolerance: float | None = None) -> Difficulty:
    """Compute Kaidan's measure of a level: a rule of thumb, with no physics in it.

    Args:
        level: The level.
        tolerance: The widest gap, in metres, that counts as a contact.

    Returns:
        The measure `h_level`, which is higher for an easier level, with the hits that it counts.

    Raises:
        InputError: If the level or an option is beyond the limits.

    References:
        Kaidan, Harada, Chu and Thawonmas, "Procedural Generation of Angry Birds Levels with Adjustable
        Difficulty".

    Examples:
        >>> import era
        >>> from slingproof import Body, Box, Circle, Level
        >>> post = Body(id="post", y=1, shape=Box(0.4, 2))
        >>> level = Level(bodies=[post, Body(id="pig", kind="pig", y=2.25, shape=Circle(0.25))])
        >>> era.difficulty(level)
        <Difficulty: h_level 20.00 of 20, higher is easier>
    """
    slack = TOLERANCE if tolerance is None else tolerance
    check_tolerance(slack)
    for count, limit, things in (
        (level.shape_count, MAX_BODIES, "shapes"),
        (len(level.birds), MAX_BIRDS, "birds"),
    ):
        if count > limit:
            raise InputError(f"the level has {count:,} {things}; the limit for this measure is {limit:,}")
    scene, contacts = Scene(level), find_contacts(level, tolerance)
    structure, reach = Structure(scene, SupportContacts(contacts), slack), Reach(scene, slack)
    _warn_of_misfits(structure, contacts.tolerance)
    lists = {x: affected_list(structure, x) for x in structure.objects}
    impacts = _impact_factors(structure, lists)
    targets = _targets(structure, reach, lists, impacts)

    ids = [body.id for body in structure.bodies]
    hits = {
        ids[x]: Hit(ids[x], fate(structure, x), impacts[x], {ids[y]: case for y, case in affected.items()})
        for x, affected in lists.items()
    }
    shots = tuple(None if x is None else hits[ids[x]] for x in targets)
    pigs = tuple(_report(structure, reach, pig, shots) for pig in structure.pigs)
    birds = len(level.birds)
    h_level = birds * sum(shot.impact for shot in shots if shot) / len(shots) ** 2 if shots else None
    return Difficulty(h_level, (BLOCKS_WORTH + PIGS_WORTH) * birds, shots, pigs, hits)


def _impact_factors(structure: Structure, lists: Mapping[int, Mapping[int, int]]) -> dict[int, float]:
    """The object that is hit and each on its list count once, which keeps to the paper's limit of 20."""
    pigs = set(structure.pigs)
    blocks = set(structure.objects) - pigs
    useful = {block for block in blocks if structure.direct_supportees(block)}
    useful.update(*map(structure.shelters, pigs))
    return {
        x: BLOCKS_WORTH * len(useful & {x, *affected}) / max(len(blocks), 1)
        + PIGS_WORTH * len(pigs & {x, *affected}) / max(len(pigs), 1)
        for x, affected in lists.items()
    }


def _targets(
    structure: Structure, reach: Reach, lists: Mapping[int, Mapping[int, int]], impacts: Mapping[int, float]
) -> list[int | None]:
    """Each bird takes the reachable object of highest impact, whose Affected List then leaves the level."""
    ranked = sorted(structure.objects, key=lambda x: -impacts[x])
    gone: set[int] = set()
    targets: list[int | None] = []
    while len(targets) < len(structure.level.birds) and not gone.issuperset(structure.pigs):
        target = next((x for x in ranked if x not in gone and reach.can_hit(x, gone)), None)
        targets.append(target)
        gone.update(() if target is None else lists[target])
    return targets


def _report(structure: Structure, reach: Reach, pig: int, shots: Sequence[Hit | None]) -> PigReport:
    name = structure.bodies[pig].id
    supporters, shelters = (
        tuple(structure.bodies[index].id for index in sorted(group))
        for group in (structure.direct_supporters(pig), structure.shelters(pig))
    )
    for bird, shot in enumerate(shots, 1):
        if shot and name in shot.affected:
            return PigReport(
                name, reach.can_hit(pig), supporters, shelters, bird, shot.target, shot.affected[name]
            )
    return PigReport(name, reach.can_hit(pig), supporters, shelters, None, None, None)


def _warn_of_misfits(structure: Structure, tolerance: float) -> None:
    bodies = {index: structure.bodies[index] for index in structure.objects}
    doubts = {
        "tilted, and taken for their bounding rectangles": [
            body.id
            for body in bodies.values()
            if not isinstance(body.shape, Circle) and ASKEW < body.angle % 90 < 90 - ASKEW
        ],
        f"resting on nothing, at a tolerance of {tolerance:g}": [
            body.id for index, body in bodies.items() if not structure.is_borne(index)
        ],
    }
    for doubt, ids in doubts.items():
        if ids:
            more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
            warnings.warn(f"bodies {doubt}: {', '.join(ids[:_MOST_NAMED])}{more}", InputWarning, stacklevel=3)
