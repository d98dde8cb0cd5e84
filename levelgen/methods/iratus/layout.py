"""Where the structures stand: on sections of the ground, which may rise and fall, and on platforms."""

import itertools
import math
from random import Random

from birdsim.ballistics.flight import shots_at
from birdsim.level import Body
from birdsim.shapes import Bounds, Point, placed
from levelgen.building import GAME, GROUND, draft, extent, platform
from levelgen.certifying import Rejected
from levelgen.methods.iratus.parameters import Parameters
from levelgen.methods.iratus.pieces import PIG, around
from levelgen.methods.iratus.rows import Style, build, moved
from levelgen.methods.iratus.site import LEFT, RIGHT, TOP, Site, Structure

_TRIES = 100  # for a structure, and for a platform's place
_NARROWEST = 2.4  # m, of a section; five just fit
_GROUND_SHARE = 2 / 3  # of the height under the highest platform, for a ground structure
_STEP, _HIGHEST = (0.3, 0.8), 1.5  # m by which the ground changes, and that it may reach
_SLOPE = 45.0  # degrees
_TILES = (4, 7)  # in a platform
_HEADROOM = 2.4  # m above a platform
_PASSAGE = 0.6  # m around a platform, so that it shuts nothing off from a bird
_FILLED = 0.8  # of its plot's width and height, which a structure should take; this falls to nothing ...
_FUSSY = 80  # ... over so many tries
_EMPTY = draft([])


def lay_out(parameters: Parameters, rng: Random) -> Site:
    """Raises `Rejected`."""
    site, style = Site(), parameters.style
    for plot in _sections(site, rng.randint(*parameters.ground_structures), parameters.hills, rng):
        site.structures.append(standing(style, plot, rng))
    plots: list[Bounds] = []
    for _ in range(rng.randint(*parameters.platforms)):
        if found := _platform(site, plots, rng):
            plots.append(found)
    for left, floor, right, _ in plots:
        above = (
            box[1] for box in map(extent, site.terrain) if box[1] > floor and box[0] < right and left < box[2]
        )
        site.structures.append(
            standing(style, (left, floor, right, min(above, default=TOP) - PIG.height), rng)
        )
        site.structures[-1].floating = True
    return site


def standing(style: Style, plot: Bounds, rng: Random, fussy: bool = True) -> Structure:
    """A globally stable structure in the middle of the plot. Raises `Rejected`."""
    left, floor, right, ceiling = plot
    width, height = right - left, ceiling - floor
    for attempt in range(_TRIES):
        if rows := build(style, width, height, rng):
            structure = Structure(moved(rows, (left + right) / 2, floor), plot)
            wanted = fussy * (1 - attempt / _FUSSY)
            if (wanted <= 0 or _is_handsome(structure, wanted)) and structure.stands():
                return structure
    raise Rejected("the allowed blocks made no structure that fitted its place and stood")


def _is_handsome(structure: Structure, wanted: float) -> bool:
    """Whether it makes use of its plot, and is one building; the rows also give poles that stand apart."""
    (left, floor, right, top), plot = around(structure.blocks), structure.plot
    filled = min((right - left) / (plot[2] - plot[0]), (top - floor) / (plot[3] - plot[1]))
    return filled >= wanted * _FILLED and len(structure.assemblies()) == 1


def in_range(point: Point) -> bool:
    return bool(shots_at(_EMPTY, point))


def ramp(start: Point, end: Point, thickness: float) -> Body:
    """Terrain whose top runs between two points, from left to right."""
    angle = math.atan2(end[1] - start[1], end[0] - start[0])
    ((x, y),) = placed([(0, -thickness / 2)], (start[0] + end[0]) / 2, (start[1] + end[1]) / 2, angle)
    return platform(x, y, math.dist(start, end), thickness, round(math.degrees(angle), 4))


def _sections(site: Site, count: int, hills: float, rng: Random) -> list[Bounds]:
    """The plots on the ground. A slope between two takes its room from the lower."""
    spare = RIGHT - LEFT - count * _NARROWEST
    cuts = [0.0, *sorted(rng.uniform(0, spare) for _ in range(count - 1)), spare]
    borders = [round(LEFT + cut + index * _NARROWEST, 2) for index, cut in enumerate(cuts)]
    heights = [0.0]
    for _ in range(count):
        step = rng.choice((-1, 1)) * rng.uniform(*_STEP) if rng.random() < hills else 0.0
        height = round(heights[-1] + (abs(step) if not heights[-1] else step), 2)
        heights.append(heights[-1] if height > _HIGHEST else height if height >= _STEP[0] else 0.0)
    heights.append(0.0)
    run = 1 / math.tan(math.radians(_SLOPE))
    for x, (before, after) in zip(borders, itertools.pairwise(heights), strict=True):
        if rise := round(after - before, 2):
            start, end = (x - max(rise, 0) * run, GROUND + before), (x + max(-rise, 0) * run, GROUND + after)
            site.terrain.append(ramp(start, end, abs(rise) * math.cos(math.radians(_SLOPE))))
    plots = []
    for index, (left, right) in enumerate(itertools.pairwise(borders)):
        before, height, after = heights[index : index + 3]
        if height:
            site.terrain.append(platform((left + right) / 2, GROUND + height / 2, right - left, height))
        left, right = left + max(before - height, 0) * run + 0.05, right - max(after - height, 0) * run - 0.05
        ceiling = GROUND + height + _GROUND_SHARE * (TOP - _HEADROOM - GAME.platform.height - GROUND)
        plots.append((left, GROUND + height, right, ceiling))
    return plots


def _platform(site: Site, plots: list[Bounds], rng: Random) -> Bounds | None:
    """The least plot on a new platform, if a place is found. A bird must be able to get to its middle."""
    thickness, taken = GAME.platform.height, [*site.boxes(), *plots]
    for _ in range(_TRIES):
        width = rng.randint(*_TILES) * GAME.platform.width
        left, floor = (
            round(rng.uniform(LEFT, RIGHT - width), 2),
            round(rng.uniform(GROUND + 2, TOP - _HEADROOM), 2),
        )
        right, low, high = left + width, floor - thickness, floor + _HEADROOM
        if in_range((left + width / 2, floor + PIG.height)) and not any(
            left - _PASSAGE < box[2]
            and box[0] < right + _PASSAGE
            and low - _PASSAGE < box[3]
            and box[1] < high
            for box in taken
        ):
            site.terrain.append(platform(left + width / 2, floor - thickness / 2, width, thickness))
            return left, floor, right, high
    return None
