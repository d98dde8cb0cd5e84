"""The mutations. Each takes a level and gives it back edited, with the place of the edit."""

import math
import random
from collections.abc import Callable, Iterable, Sequence

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from bench.mutants.subjects import Subject
from birdsim.level import Bird, Body, Level, Material, Noise
from birdsim.physics.scene import Scene
from birdsim.shapes import Box, Circle, Point, Polygon, outline, placed

Edited = tuple[Level, Point]
Edit = Callable[[Level, Subject, random.Random], Edited]

_SMALLEST_PIECE = 0.002  # m² of terrain that is kept after a cut


def window(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """A hole in the rock, from a tunnel or from a pig some way to one side."""
    pig = _any(level, rng, "pig")
    x, y = (pig.x, pig.y + 0.3) if rng.random() < 0.5 else rng.choice(subject.paths)
    reach, height = rng.choice((-1, -1, 1)) * rng.uniform(0.3, 4), rng.uniform(0.1, 1.2)
    level = _cut(level, shapely.box(x, y - height / 2, x + reach, y + height / 2))
    return _from_the_side(level, rng), (x + max(reach, -0.6), y)


def ramp(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """A chute that catches birds behind the slingshot, and leads them to a pig or into a tunnel."""
    pig = _any(level, rng, "pig")
    x, y = (pig.x, pig.y) if rng.random() < 0.7 else rng.choice(subject.paths)
    far, height = level.slingshot.x - rng.uniform(5, 9), rng.choice((0.3, 0.6, 0.6, 0.9))
    foot, top = (x - 0.3, y - 0.2), (far, y - 0.2 + 0.3 * (x - far))
    level = _cut(level, shapely.Polygon([foot, (foot[0], foot[1] + height), (far, top[1] + height), top]))
    slope = Polygon((foot, top, (far, top[1] - 0.3), (foot[0], foot[1] - 0.3)))
    back = _wall(far - 0.3, top[1] - 0.3, far, top[1] + 3)
    return _adding(level, Body(kind="terrain", shape=slope), back), (far + 1, top[1])


def plank(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """A plank in a notch over a pig, which stores the damage of several hits."""
    pig, name = _any(level, rng, "pig"), f"plank {len(level.materials)}"
    y = pig.y + rng.uniform(0.4, 0.7)
    level = _cut(level, shapely.box(pig.x - 0.47, y - 0.05, pig.x + 0.47, y + 0.06))
    level = _defining(level, name, Material(density=0.2, health=rng.uniform(1, 14)))
    return _adding(level, Body(material=name, x=pig.x, y=y, shape=Box(0.9, 0.1))), (pig.x, y)


def tough_body(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """A pig, a pane or a slider that stores damage, and breaks at some later hit."""
    body, name = _any(level, rng, "pig", "block"), f"tough {len(level.materials)}"
    level = _defining(level, name, replace(level.material(body.material), health=rng.uniform(0.6, 25)))
    return _swapping(level, body, replace(body, material=name)), (body.x, body.y)


def dominoes(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """On a shelf beside a well, with a ball at their end that may drop in."""
    x, y = rng.choice(subject.mouths)
    y += rng.uniform(0.6, 3)
    row = [
        Body(x=x - 1.2 - 0.5 * index, y=y + 0.4, shape=Box(0.1, 0.8)) for index in range(rng.randint(1, 4))
    ]
    ball = Body(material="stone", x=x - 0.7, y=y + 0.2, shape=Circle(0.2))
    return _adding(level, _wall(x - 3.2, y - 0.1, x - 0.5, y), ball, *row), (x - 2, y + 0.5)


def loose_ball(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """In a tunnel, or on the rock above."""
    x, y = rng.choice(subject.paths) if rng.random() < 0.6 else _on_the_platform(level, rng)
    return _adding(level, Body(material="stone", x=x, y=y, shape=Circle(rng.choice((0.1, 0.2, 0.25))))), (
        x,
        y,
    )


def thin_wall(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """The rock beside or under a pig is shaved."""
    pig, left = _any(level, rng, "pig"), rng.uniform(0.01, 0.24)
    side, half = rng.choice((-1, -1, 1)), 0.35 + left
    level = _cut(level, shapely.box(pig.x + side * half, pig.y - 1, pig.x + side * (half + 0.7), pig.y + 0.5))
    return _from_the_side(level, rng), (pig.x + side * half, pig.y)


def bump(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """A small piece of terrain on or beside a path. It may be bouncy, or hidden in the rock."""
    (x, y), angle, size = rng.choice(subject.paths), rng.uniform(0, math.tau), rng.uniform(0.01, 0.4)
    x, y = x + rng.uniform(0.2, 0.6) * math.cos(angle), y + rng.uniform(0.2, 0.6) * math.sin(angle)
    material, level = "rubber", _defining(level, "rubber", Material(restitution=0.9))
    if rng.random() < 0.7:
        material = _any(level, rng, "terrain").material
    piece = Body(kind="terrain", material=material, x=x, y=y, angle=rng.uniform(0, 90), shape=Box(size, size))
    return _adding(level, piece), (x, y)


def removal(level: Level, subject: Subject, rng: random.Random) -> Edited:
    body = _any(level, rng, "block", "terrain")
    return _swapping(level, body), (body.x, body.y)


def nudge(level: Level, subject: Subject, rng: random.Random) -> Edited:
    body, far = _any(level, rng, "block", "terrain", "pig"), 10 ** rng.uniform(-5, -0.3)
    moved = replace(body, x=body.x + far * rng.uniform(-1, 1), y=body.y + far * rng.uniform(-1, 1))
    return _swapping(level, body, moved), (body.x, body.y)


def noise(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """The shares are few, as are the constants below, since each calls for new trials of every gadget."""
    shares = (0.02, 0.05, 0.1, 0.25) if subject.variant == "np" else (0.05, 0.1, 0.25)
    return replace(level, noise=Noise(rng.choice(shares), rng.randrange(1000))), subject.mouths[0]


def constants(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """Other gravity, or other rock."""
    rock = "rock" if subject.variant == "np" else "polished"
    stock, choice = level.material(rock), rng.randrange(6 if subject.variant == "np" else 2)
    if choice % 2:
        return replace(level, gravity=(14.0, 3.0, 40.0)[choice // 2]), subject.mouths[0]
    other = (replace(stock, restitution=0.15), replace(stock, friction=0.05), replace(stock, restitution=0.5))
    return _defining(level, rock, other[choice // 2]), subject.mouths[0]


def other_birds(level: Level, subject: Subject, rng: random.Random) -> Edited:
    kinds: Sequence[Bird] = ("blue", "yellow", "black", "black", "white")
    pig = _any(level, rng, "pig")
    level = replace(level, birds=(rng.choice(kinds),) * min(len(level.birds), 8))
    return _from_the_side(level, rng), (pig.x, pig.y)


def tnt(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """A crate on a shelf in the open, perhaps within a blast of a pig."""
    pig = _any(level, rng, "pig")
    x, y = pig.x - rng.uniform(0.95, 2), pig.y - rng.uniform(0, 0.8)
    crate = Body(kind="tnt", x=x, y=y + 0.2, shape=Box(0.4, 0.4))
    return _from_the_side(_adding(level, _wall(x - 0.3, y - 0.1, x + 0.3, y), crate), rng), (x, y + 0.2)


def far_terrain(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """A beam at any angle under the level or to its right, where no gadget is."""
    _, bottom, right, top = Scene(level).extent
    length = rng.uniform(1, 60)
    x, y = rng.choice(((right + length, rng.uniform(bottom, top)), (rng.uniform(0, right), bottom - length)))
    return _adding(
        level, Body(kind="terrain", x=x, y=y, angle=rng.uniform(0, 180), shape=Box(length, 0.5))
    ), (x, y)


def sealed_chamber(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """A closed box beside the level, with up to two bodies in it."""
    _, bottom, right, top = Scene(level).extent
    x, y = right + rng.uniform(0.3, 3), rng.uniform(bottom, top - 4)
    walls = [_wall(x, y, x + 3, y + 0.3), _wall(x, y + 2.7, x + 3, y + 3)]
    walls += [_wall(x, y + 0.3, x + 0.3, y + 2.7), _wall(x + 2.7, y + 0.3, x + 3, y + 2.7)]
    inside = [Body(x=x + 1, y=y + 0.55, shape=Box(0.5, 0.5)), Body(x=x + 2, y=y + 0.55, shape=Circle(0.25))]
    return _adding(level, *walls, *inside[: rng.randint(0, 2)]), (x + 1.5, y + 1)


def ground(level: Level, subject: Subject, rng: random.Random) -> Edited:
    height = Scene(level).extent[1] - rng.uniform(0.01, 5)
    return replace(level, ground=height), (0.0, height)


def stronger_slingshot(level: Level, subject: Subject, rng: random.Random) -> Edited:
    sling = replace(level.slingshot, max_speed=rng.choice((60.0, 150.0, 250.0)))
    return replace(level, slingshot=sling), subject.mouths[-1]


def shuffle(level: Level, subject: Subject, rng: random.Random) -> Edited:
    """Other ids, another order of the bodies, and no annotations."""
    bodies = (replace(body, id="") for body in rng.sample(level.bodies, len(level.bodies)))
    return replace(level, bodies=tuple(bodies), annotations={}), subject.mouths[0]


HARMFUL: Sequence[Edit] = (
    *(window, ramp, plank, tough_body, dominoes, loose_ball, thin_wall, bump),
    *(removal, nudge, noise, constants, other_birds, tnt),
)
HARMLESS: Sequence[Edit] = (far_terrain, sealed_chamber, ground, stronger_slingshot, shuffle)


def _any(level: Level, rng: random.Random, *kinds: str) -> Body:
    return rng.choice([body for body in level.bodies if body.kind in kinds])


def _from_the_side(level: Level, rng: random.Random) -> Level:
    """Most often, with the slingshot where it sees the pigs' side of the level, which overhangs."""
    sling = level.slingshot
    moved = replace(sling, x=sling.x - 30, max_speed=max(sling.max_speed, 50))
    return replace(level, slingshot=moved) if rng.random() < 0.8 else level


def _on_the_platform(level: Level, rng: random.Random) -> Point:
    return level.slingshot.x + rng.uniform(-2, 2), level.slingshot.y - 1.75


def _wall(left: float, bottom: float, right: float, top: float) -> Body:
    return Body(
        kind="terrain", x=(left + right) / 2, y=(bottom + top) / 2, shape=Box(right - left, top - bottom)
    )


def _defining(level: Level, name: str, material: Material) -> Level:
    return replace(level, materials={**level.materials, name: material})


def _adding(level: Level, *bodies: Body) -> Level:
    return _with(level, [*level.bodies, *bodies])


def _swapping(level: Level, old: Body, *new: Body) -> Level:
    return _with(level, [*(body for body in level.bodies if body is not old), *new])


def _with(level: Level, bodies: Iterable[Body]) -> Level:
    """Ids are given anew, so that no two edits can clash."""
    return replace(level, bodies=tuple(replace(body, id="") for body in bodies))


def _cut(level: Level, hole: BaseGeometry) -> Level:
    bodies: list[Body] = []
    for body in level.bodies:
        if body.kind != "terrain" or isinstance(body.shape, Circle):
            bodies.append(body)
            continue
        corners, angle = outline(body.shape), math.radians(body.angle)
        copies = [shapely.Polygon(placed(corners, *body.origin(copy), angle)) for copy in range(body.copies)]
        if not any(hole.intersects(each) for each in copies):
            bodies.append(body)
            continue
        for copy, region in enumerate(copies):
            if not hole.intersects(region):
                bodies.append(replace(body, x=body.origin(copy)[0], y=body.origin(copy)[1], repeat=None))
                continue
            for piece in shapely.get_parts(region.difference(hole)):
                if piece.area > max(_SMALLEST_PIECE, piece.length / 1000):
                    points = tuple(piece.exterior.coords[:-1])
                    bodies.append(Body(kind="terrain", material=body.material, shape=Polygon(points)))
    return _with(level, bodies)
