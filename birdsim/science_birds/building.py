"""Levels of the game, built in code from its objects' names. They equal what the reader makes of XML."""

import math
from collections.abc import Iterable

from birdsim.errors import InputError
from birdsim.files.text import StrPath
from birdsim.level import DEFAULT_MATERIAL, Bird, Body, Kind, Level, Slingshot
from birdsim.science_birds.catalogue import PLATFORM, TNT, Catalogue, level_materials, read_catalogue
from birdsim.science_birds.figures import plus, times
from birdsim.science_birds.recognition import recognise
from birdsim.shapes import Box, Circle, Shape, outline, placed

_DIGITS = 9  # of a height that is computed, so that it is written as a short decimal


def game_body(
    name: str,
    material: str | None = None,
    *,
    x: float | None = None,
    y: float | None = None,
    angle: float = 0.0,
    on: Body | None = None,
    scale: tuple[float, float] = (1.0, 1.0),
    id: str = "",
    catalogue: StrPath | None = None,
    game: str | None = None,
) -> Body:
    """Make one of the objects of Science Birds, with the game's collider, for `game_level`.

    Args:
        name: As in the game's files: a block such as `RectSmall`, a pig such as `BasicSmall`, `TNT` or
            `Platform`.
        material: Of a block: `wood`, which is the default, `stone` or `ice`.
        x: Its position; by default that of `on`, or 0.
        y: Its height; by default its lowest point is level with the top of `on`, or with the ground.
        angle: Degrees, anticlockwise.
        on: The body to stand it on.
        scale: Of a platform: the factors on its width and its height.
        id: Its id in the level; by default its name and its place, as in `RectSmall-1`.
        catalogue: A file with the sizes and constants of a fork of the game.
        game: `stock`, `phy-q` or `chatgpt4pcg`, for that game's shapes and rules.

    Returns:
        The body.

    Raises:
        InputError: For a name or a material that the game lacks, or an argument that does not suit the name.

    Examples:
        >>> import slingproof
        >>> post = slingproof.game_body("RectSmall", "stone", x=2, angle=90)
        >>> post.shape, post.y, slingproof.game_body("BasicSmall", on=post).y
        (Box(width=0.85, height=0.22), -3.075, -2.425)
    """
    objects = read_catalogue(catalogue, game)
    kind, shape = _collider(name, scale, objects)
    if kind == "block":
        material = DEFAULT_MATERIAL if material is None else material
        if material not in objects.materials:
            raise InputError(f"the game has no material {material!r:.40}; use {', '.join(objects.materials)}")
    elif material is not None:
        raise InputError(f"only a block has a choice of material, and {name} is none")
    if on is not None and y is not None:
        raise InputError("give y or on, not both")
    x = (on.x if on else 0.0) if x is None else x
    body = Body(id=id, kind=kind, material=material or name, x=x, y=y or 0.0, angle=angle, shape=shape)
    if y is not None:
        return body
    floor = max(_heights(on)) if on else objects.ground
    return body.replace(y=round(floor - min(_heights(body)), _DIGITS))


def game_level(
    bodies: Iterable[Body],
    birds: Iterable[Bird] = ("red",),
    *,
    slingshot: tuple[float, float] = (-8.0, -2.5),
    catalogue: StrPath | None = None,
    game: str | None = None,
) -> Level:
    """Make a level with the gravity, ground, materials and slingshot of Science Birds.

    Args:
        bodies: Its objects, as `game_body` makes them.
        birds: In the order in which they are fired: `red`, `blue`, `yellow`, `black` or `white`.
        slingshot: Its position, as the game's files give it.
        catalogue: A file with the sizes and constants of a fork of the game.
        game: `stock`, `phy-q` or `chatgpt4pcg`, for that game's shapes and rules.

    Returns:
        A level that `write_level` can write as XML for the game.

    Raises:
        InputError: For a body or a bird that the game lacks.

    Examples:
        >>> import slingproof
        >>> block = slingproof.game_body("SquareHole", "ice", x=2)
        >>> level = slingproof.game_level([block, slingproof.game_body("BasicSmall", on=block)])
        >>> level.pigs, level.gravity, slingproof.stability(level).verdict
        (('BasicSmall-2',), 4.905, 'stable')
    """
    objects = read_catalogue(catalogue, game)
    if isinstance(birds, str):
        raise TypeError(f"birds must be a list, such as [{birds!r:.40}], not a string")
    named = []
    for place, body in enumerate(bodies, 1):
        if not isinstance(body, Body):
            raise TypeError(f"bodies[{place - 1}] must be a Body, not {type(body).__name__}")
        try:
            name = recognise(body, objects).type
        except InputError as error:
            raise InputError(f"bodies[{place - 1}] {error}") from None
        named.append(body if body.id else body.replace(id=f"{name}-{place}"))
    launch = objects.launch
    return Level(
        game=objects.game,
        gravity=objects.level_gravity,
        ground=objects.ground,
        slingshot=Slingshot(plus(slingshot[0], launch.dx), plus(slingshot[1], launch.dy), launch.max_speed),
        birds=tuple(birds),
        materials=level_materials(objects),
        powers=objects.powers,
        bodies=tuple(named),
    )


def _collider(name: str, scale: tuple[float, float], objects: Catalogue) -> tuple[Kind, Shape]:
    if name == PLATFORM:
        return "terrain", Box(
            times(objects.platform.width, scale[0]), times(objects.platform.height, scale[1])
        )
    if tuple(scale) != (1, 1):
        raise InputError(f"the game scales only a {PLATFORM}")
    if name in objects.blocks:
        return "block", objects.blocks[name]
    if name in objects.pigs:
        return "pig", objects.pigs[name].shape
    if name == TNT:
        return "tnt", objects.tnt.shape
    known = ", ".join([*objects.blocks, *objects.pigs, TNT, PLATFORM])
    raise InputError(f"the game has no object {name!r:.40}; use one of {known}")


def _heights(body: Body) -> list[float]:
    if isinstance(body.shape, Circle):
        return [body.y - body.shape.radius, body.y + body.shape.radius]
    return [y for _, y in placed(outline(body.shape), body.x, body.y, math.radians(body.angle))]
