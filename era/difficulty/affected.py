"""The Affected List of an object that a bird hits: Tables I to IV of Kaidan et al. (2016)."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from era.difficulty.structure import Structure

FRAIL_LIFE = 8  # an object with no more health than this is destroyed
TOPPLES_WHEN_HIT = 1.5  # height over width
TOPPLES_WHEN_DRAGGED = 2  # likewise, for the supporter of an object that collapses

Fate = Literal["destroyed", "collapses", "stays"]


class Entry(NamedTuple):
    """Objects on the list, with the number of the case that put them there."""

    case: int
    objects: set[int]


def fate(structure: Structure, hit: int) -> Fate:
    life = structure.level.material_of(structure.bodies[hit]).health
    if life is not None and life <= FRAIL_LIFE:
        return "destroyed"
    return "collapses" if structure.slenderness(hit) >= TOPPLES_WHEN_HIT else "stays"


def affected_list(structure: Structure, x: int) -> dict[int, int]:
    """Each object that a bird's hit on x affects, with the lowest case that says so."""
    cases: dict[int, int] = {}
    for case, objects in _entries(structure, x):
        cases = dict.fromkeys(objects, case) | cases
    return dict(sorted(cases.items()))


def _entries(structure: Structure, x: int) -> Iterator[Entry]:
    yield _hit(structure, x)
    above = structure.direct_supportees(x)
    if fate(structure, x) == "collapses":
        yield from (_hit(structure, y) for y in structure.struck_by(x))
        yield from (_dragged(structure, y) for y in structure.direct_supporters(x))
        yield from (_let_down(structure, y, x) for y in above)
    elif fate(structure, x) == "destroyed":
        yield from (Entry(4, _with_all_above_and_below(structure, y)) for y in above)


def _hit(structure: Structure, y: int) -> Entry:
    below, above = structure.direct_supporters(y), structure.direct_supportees(y)
    lists = {"destroyed": {y, *above}, "collapses": {y, *below, *above}, "stays": below}
    return Entry(1, lists[fate(structure, y)])


def _dragged(structure: Structure, y: int) -> Entry:
    if structure.slenderness(y) >= TOPPLES_WHEN_DRAGGED:
        return Entry(2, {y, *structure.supportees(y)})
    return Entry(2, structure.direct_supporters(y))


def _let_down(structure: Structure, y: int, x: int) -> Entry:
    if structure.stands_without(y, x):
        return Entry(3, structure.direct_supporters(y))
    return Entry(3, _with_all_above_and_below(structure, y))


def _with_all_above_and_below(structure: Structure, y: int) -> set[int]:
    return {y, *structure.supporters(y), *structure.supportees(y)}
