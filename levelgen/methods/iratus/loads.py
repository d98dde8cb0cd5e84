"""Pigs, TNT and irregular blocks: the places that a structure has for them, and which of those are taken."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from random import Random

from birdsim.powers import STOCK_POWERS
from levelgen.building import GAME
from levelgen.certifying import Rejected
from levelgen.methods.iratus.layout import in_range
from levelgen.methods.iratus.parameters import Parameters
from levelgen.methods.iratus.pieces import CRATE, GAP, IRREGULAR, PIG, PlacedBox, Type
from levelgen.methods.iratus.site import LEFT, RIGHT, TOP, Site, Structure

_PROTECTION, _PIG_SPREAD, _PIG_OVERHANG = 3.0, 0.002, 1.0  # the paper's X, Y and Z
_TARGETS, _TNT_SPREAD, _TNT_OVERHANG = 1.0, 0.005, 2.0  # A, B and C
_NEAR_AN_EDGE = 0.8  # m; D
_PRECISION = 0.1  # m between the places on a floor
_STRAYS = 300  # tries for pigs on the open ground

Places = dict[PlacedBox, Structure]


def places_in(structure: Structure, load: Type) -> list[PlacedBox]:
    """Above the middle and the edges of each block, and on the floor between two. They may overlap."""
    blocks, found = structure.blocks, []
    for block in blocks:
        if load.name != "Triangle" or block.type.width >= load.width:  # its weight is to one side
            reach = max(block.type.width - load.width, 0) / 2
            found += [load.at(block.x + side * reach, block.top) for side in (0, -1, 1)]
    for a, b in itertools.pairwise(structure.rows[-1]):
        steps = math.floor(((b.left - a.right - load.width) / 2 - GAP) / _PRECISION)
        found += [
            load.at((a.right + b.left) / 2 + step * _PRECISION, a.bottom) for step in range(-steps, steps + 1)
        ]
    return [place for place in dict.fromkeys(found) if not any(place.overlaps(each.box) for each in blocks)]


def add_pigs(site: Site, least: int, wanted: int, rng: Random) -> None:
    """Only where a bird's flight can get. Raises `Rejected` if there is no room for the least number."""
    places = {pig: home for pig, home in _free(site, PIG).items() if in_range(pig.centre)}
    fixed = {
        pig: _PROTECTION * _protection(pig, home) + _PIG_OVERHANG * _is_under_an_edge(pig, site)
        for pig, home in places.items()
    }
    for pig in _best(places, lambda pig: fixed[pig] + _PIG_SPREAD * _spread(pig, site.pigs), 0.0):
        site.pigs.append(pig)
        if len(site.pigs) == wanted:
            return
    for _ in range(_STRAYS):
        home = rng.choice([each for each in site.structures if not each.floating])
        pig = PIG.at(
            round(rng.uniform(home.plot[0] + PIG.width / 2, home.plot[2] - PIG.width / 2), 2), home.plot[1]
        )
        if len(site.pigs) < wanted and site.has_room_for(pig):
            home.loads.append(pig)
            site.pigs.append(pig)
    if len(site.pigs) < least:
        raise Rejected("the structures and the ground had no room for the least number of pigs")


def add_tnt(site: Site, weak: Sequence[PlacedBox], parameters: Parameters) -> None:
    places, radius = _free(site, CRATE) if parameters.tnt else {}, (GAME.powers or STOCK_POWERS).tnt.radius
    fixed = {
        crate: _TARGETS * sum(math.dist(crate.centre, each.centre) <= radius for each in (*site.pigs, *weak))
        + _TNT_OVERHANG * _is_under_an_edge(crate, site)
        for crate in places
    }
    ranked = _best(
        places, lambda each: fixed[each] + _TNT_SPREAD * _spread(each, site.crates), parameters.tnt_score
    )
    for crate in itertools.islice(ranked, parameters.tnt):
        site.crates.append(crate)  # one by one: the next score depends on it


def add_irregular(site: Site, parameters: Parameters, rng: Random) -> None:
    places = {
        load: _free(site, load) for load in IRREGULAR if parameters.irregular and parameters.allowed(load)
    }
    while left := [load for load, free in places.items() if free]:
        block, home = rng.choice(list(places[rng.choice(left)].items()))
        if rng.random() < parameters.irregular and home.stands([block]):
            home.loads.append(block)
        places = {load: _apart(free, block) for load, free in places.items()}


def _free(site: Site, load: Type) -> Places:
    boxes = list(site.boxes())
    return {
        place: structure
        for structure in site.structures
        for place in places_in(structure, load)
        if place.left >= LEFT
        and place.right <= RIGHT
        and place.top <= TOP
        and not any(map(place.overlaps, boxes))
    }


def _apart(places: Places, taken: PlacedBox) -> Places:
    return {place: home for place, home in places.items() if not place.overlaps(taken.box)}


def _best(places: Places, score: Callable[[PlacedBox], float], least: float) -> Iterator[PlacedBox]:
    """Loads the place with the highest score, again and again, unless that would topple its structure."""
    while places and score(best := max(places, key=score)) >= least:
        if (home := places.pop(best)).stands([best]):
            home.loads.append(best)
            places = _apart(places, best)
            yield best


def _protection(pig: PlacedBox, home: Structure) -> int:
    (x, y), blocks = pig.centre, home.blocks
    beside = [block.x < x for block in blocks if block.bottom <= y < block.top]
    above = sum(block.bottom > y and block.left <= x <= block.right for block in blocks)
    return min(sum(beside), len(beside) - sum(beside), above)


def _spread(place: PlacedBox, chosen: Sequence[PlacedBox]) -> float:
    return math.prod(math.dist(place.centre, other.centre) for other in chosen)


def _is_under_an_edge(place: PlacedBox, site: Site) -> bool:
    edges = ((x, each.plot[1]) for each in site.structures if each.floating for x in each.plot[::2])
    return any(place.top < y and abs(place.x - x) <= _NEAR_AN_EDGE for x, y in edges)
