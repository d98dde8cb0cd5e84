"""Seeded structures of three families, on which the LP is compared with the simulator."""

import itertools
import math
import random
from collections.abc import Callable, Iterator

from birdsim.level import Body, Level, Material
from birdsim.shapes import Box, Circle

# The game's eight boxes, and the five of them that are also used upright.
_LYING = [
    (0.84, 0.84),
    (0.85, 0.43),
    (0.43, 0.43),
    (0.22, 0.21),
    (0.43, 0.22),
    (0.85, 0.22),
    (1.68, 0.22),
    (2.06, 0.22),
]
SIZES = _LYING + [(height, width) for width, height in _LYING if width > 1.5 * height]
_GAME = {"wood": Material(friction=4.0), "stone": Material(friction=4.0), "ice": Material(friction=0.74)}
_APART = 0.02  # m, at least, between the blocks of a row

_Place = tuple[float, float, float, float]  # the centre's x, the bottom, the width and the height


def rows(chance: random.Random) -> Level:
    """From the top down, as in Iratus Aves: each block gets a support under its middle, its ends, or both."""
    width, height = chance.choice(SIZES)
    row = [(peak * (width + chance.uniform(0.1, 1)), width) for peak in range(chance.randint(1, 2))]
    layers = [(row, height)]
    for _ in range(chance.randint(2, 6)):
        for _ in range(20):
            width, height = chance.choice(SIZES)
            below = []
            for x, above in row:
                end, shift = (
                    abs(above - width) / 2 + width * chance.uniform(0, 0.4),
                    width * chance.uniform(-0.4, 0.4),
                )
                end = min(end, (above + width) / 2 - 0.05)
                below += [x + step for step in chance.choice([(shift,), (-end, end), (-end, shift, end)])]
            below.sort()
            if all(b - a > width + _APART for a, b in itertools.pairwise(below)):
                row = [(x, width) for x in below]
                layers.append((row, height))
                break
    places, bottom = [], 0.0
    for row, height in reversed(layers):
        places += [(x, bottom, width, height) for x, width in row]
        bottom += height
    return Level(materials=_GAME, bodies=_blocks(places, chance))


def piles(chance: random.Random) -> Level:
    """Boxes lowered at random places until they touch. None has its centre beyond what it lies on."""
    places: list[_Place] = []
    for _ in range(chance.randint(4, 20)):
        for _ in range(20):
            (width, height), x = chance.choice(SIZES), chance.uniform(-1.5, 1.5)
            under = [place for place in places if abs(place[0] - x) < (place[2] + width) / 2 + _APART]
            bottom = max((place[1] + place[3] for place in under), default=0.0)
            tops = [place for place in under if place[1] + place[3] > bottom - 1e-9]
            if not tops or min(p[0] - p[2] / 2 for p in tops) < x < max(p[0] + p[2] / 2 for p in tops):
                places.append((x, bottom, width, height))
                break
    return Level(materials=_GAME, bodies=_blocks(places, chance))


def leaning(chance: random.Random) -> Level:
    """What only friction can hold: a stack on a slope, a ladder, a pair of planks, or three discs."""
    friction = chance.uniform(0.1, 1)
    materials = {name: Material(friction=friction * chance.uniform(0.7, 1.3)) for name in _GAME}
    build = chance.choice([_on_a_slope, _ladder, _two_planks, _three_discs])
    return Level(materials=materials, bodies=tuple(build(chance)))


FAMILIES: dict[str, tuple[Callable[[random.Random], Level], int]] = {
    "rows": (rows, 1000),
    "piles": (piles, 500),
    "leaning": (leaning, 500),
}


def generated(family: str) -> Iterator[Level]:
    build, count = FAMILIES[family]
    return (build(random.Random(f"{family} {seed}")) for seed in range(count))


def wall(columns: int, layers: int) -> Level:
    """A running bond, with a half brick at each end of every other layer."""
    bricks = []
    for layer in range(layers):
        joints = [0, *(n + 0.5 for n in range(columns)), columns] if layer % 2 else range(columns + 1)
        bricks += [
            Body(x=(a + b) / 2, y=(layer + 0.5) / 2, shape=Box(b - a, 0.5))
            for a, b in itertools.pairwise(joints)
        ]
    return Level(bodies=tuple(bricks))


def _blocks(places: list[_Place], chance: random.Random) -> tuple[Body, ...]:
    return tuple(
        Body(material=chance.choice(list(_GAME)), x=x, y=bottom + height / 2, shape=Box(width, height))
        for x, bottom, width, height in places
    )


def _on_a_slope(chance: random.Random) -> Iterator[Body]:
    degrees = chance.uniform(-35, 35)
    sin, cos = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    yield Body(kind="terrain", x=0.5 * sin, y=5 - 0.5 * cos, angle=degrees, shape=Box(12, 1))
    bottom = 0.0
    for _ in range(chance.randint(1, 4)):
        (width, height), x = chance.choice(_LYING), chance.uniform(-0.05, 0.05)
        y, bottom = bottom + height / 2, bottom + height
        material = chance.choice(list(_GAME))
        yield Body(
            material=material,
            x=cos * x - sin * y,
            y=5 + sin * x + cos * y,
            angle=degrees,
            shape=Box(width, height),
        )


def _plank(degrees: float, side: int, material: str) -> Body:
    """It stands on the ground, and leans on the line x = 0 from the given side."""
    length, thickness = _LYING[-1]
    sin, cos = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    x, y = (length * cos + thickness * sin) / 2, (length * sin + thickness * cos) / 2
    return Body(material=material, x=side * x, y=y, angle=-side * degrees, shape=Box(length, thickness))


def _ladder(chance: random.Random) -> Iterator[Body]:
    yield _plank(chance.uniform(20, 80), -1, "stone")
    width = chance.uniform(0.2, 1)
    yield Body(
        kind=chance.choice(["terrain", "block"]), material="ice", x=width / 2, y=1.1, shape=Box(width, 2.2)
    )


def _two_planks(chance: random.Random) -> Iterator[Body]:
    degrees = chance.uniform(25, 75)
    yield _plank(degrees, -1, "stone")
    yield _plank(degrees, 1, "ice")


def _three_discs(chance: random.Random) -> Iterator[Body]:
    top, half = chance.uniform(0.3, 0.6), chance.uniform(0.4, 0.6)
    yield Body(material="stone", x=-half, y=0.4, shape=Circle(0.4))
    yield Body(material="stone", x=half, y=0.4, shape=Circle(0.4))
    yield Body(material="ice", y=0.4 + math.sqrt((0.4 + top) ** 2 - half**2), shape=Circle(top))


def wall_with_doorways(columns: int, layers: int, width: float, lintels: bool = False) -> Level:
    """A doorway, four layers high and with upright sides, begins at every tenth column."""
    doorways = [(left, left + width) for left in range(3, int(columns - width - 1), 10)]
    lying = [(left - 0.5, right + 0.5) for left, right in doorways] if lintels else []
    bricks = [Body(x=(a + b) / 2, y=2.25, shape=Box(b - a, 0.5)) for a, b in lying]
    for brick in wall(columns, layers).bodies:
        assert isinstance(brick.shape, Box)
        a, b = brick.x - brick.shape.width / 2, brick.x + brick.shape.width / 2
        for left, right in doorways if brick.y < 2 else lying if brick.y < 2.5 else ():
            if a < right and left < b:
                a, b = (a, left) if a < left else (right, b)
        if a < b:
            bricks.append(Body(x=(a + b) / 2, y=brick.y, shape=Box(b - a, 0.5)))
    return Level(bodies=tuple(bricks))
