"""Levels made of the game's own objects, named as its files name them and placed by their bounding boxes."""

import functools
import math
from collections.abc import Iterable

from msgspec.structs import replace

from birdsim.level import Bird, Body, Kind, Level, Slingshot
from birdsim.science_birds.catalogue import PLATFORM, TNT, for_game, level_materials, read_catalogue
from birdsim.science_birds.reader import read_xml
from birdsim.science_birds.writer import write_xml
from birdsim.shapes import Bounds, Box, Circle, Shape, bounds, outline, placed

GAME = read_catalogue(game="stock")
GROUND = GAME.ground
SLINGSHOT = Slingshot(-8.15, -1.7, GAME.launch.max_speed)  # where most generators have it

_DIGITS = 6


def piece(name: str, x: float, bottom: float, angle: float = 0.0, material: str = "wood") -> Body:
    """A block, pig or "TNT", with its bounding box centred on `x` and standing on `bottom`."""
    kind, shape = _object(name)
    left, low, right, _ = _bounds(shape, angle)
    x, y = round(x - (left + right) / 2, _DIGITS), round(bottom - low, _DIGITS)
    return Body(kind=kind, material=material if kind == "block" else name, x=x, y=y, angle=angle, shape=shape)


def platform(x: float, y: float, width: float, height: float, angle: float = 0.0) -> Body:
    """Terrain about its centre."""
    x, y, width, height = (round(value, _DIGITS) for value in (x, y, width, height))
    return Body(kind="terrain", material=PLATFORM, x=x, y=y, angle=angle, shape=Box(width, height))


def size(name: str, angle: float = 0.0) -> tuple[float, float]:
    """The width and height of a piece's bounding box."""
    left, bottom, right, top = _bounds(_object(name)[1], angle)
    return round(right - left, _DIGITS), round(top - bottom, _DIGITS)


def extent(body: Body) -> Bounds:
    left, bottom, right, top = _bounds(body.shape, body.angle)
    return body.x + left, body.y + bottom, body.x + right, body.y + top


def moved(body: Body, dx: float, dy: float = 0.0) -> Body:
    return replace(body, x=round(body.x + dx, _DIGITS), y=round(body.y + dy, _DIGITS))


def draft(bodies: Iterable[Body], birds: Iterable[Bird] = ("red",)) -> Level:
    """These bodies in the game's world. Quicker than `level_of`, but their ids are not yet the file's."""
    return Level(
        game=GAME.game,
        gravity=GAME.level_gravity,
        ground=GROUND,
        slingshot=SLINGSHOT,
        birds=tuple(birds),
        materials=level_materials(GAME),
        bodies=tuple(replace(body, id="") for body in bodies),
    )


def level_of(bodies: Iterable[Body], birds: Iterable[Bird]) -> Level:
    """The level as its XML reads back. The bodies keep their order."""
    return as_written(draft(bodies, birds))[1]


def as_written(level: Level) -> tuple[str, Level]:
    """The level's XML, and what that reads back as. Raises `InputError` for what the game lacks."""
    text, _ = write_xml(level, GAME)
    return text, read_xml(text, "a generated level", for_game(GAME, level.game))


def _object(name: str) -> tuple[Kind, Shape]:
    if name in GAME.pigs:
        return "pig", GAME.pigs[name].shape
    return ("tnt", GAME.tnt.shape) if name == TNT else ("block", GAME.blocks[name])


@functools.lru_cache(maxsize=1024)
def _bounds(shape: Shape, angle: float) -> Bounds:
    if isinstance(shape, Circle):
        return -shape.radius, -shape.radius, shape.radius, shape.radius
    return bounds(placed(outline(shape), 0.0, 0.0, math.radians(angle)))
