"""The elements that gadgets are made of: static terrain, unbreakable stone balls, glass and pigs.

They are those of Stephenson, Renz and Ge, "The Computational Complexity of Angry Birds and Similar
Physics-Simulation Games" (AIIDE 2017), where glass and pigs also go at the first hit.
"""

from collections.abc import Iterable, Mapping

from immutabledict import immutabledict
from msgspec.structs import replace

from birdsim.level import Body, Material, Repeat
from birdsim.physics.scene import enclosing, extent
from birdsim.physics.solid import form_of, pose_of
from birdsim.shapes import Bounds, Box, Circle, Point, Polygon

GRAVITY = 9.81
MATERIALS: Mapping[str, Material] = immutabledict(
    rock=Material(density=2.5, friction=0.6, health=None),
    polished=Material(density=2.5, friction=0.01, health=None),  # terrain that gives a fast bird no spin
    stone=Material(density=2.5, friction=0.6, health=None),
    glass=Material(density=2.5, friction=0.4, health=0.0),
    pig=Material(density=1.0, friction=0.6, health=0.0),
)

BALL_RADIUS = 0.25
BALL_DIAMETER = 2 * BALL_RADIUS
TUBE = 0.6  # the width of an upright tunnel
GLASS = 0.16  # its thickness: the slot it leaves behind lets through neither ball nor bird
PLAY = 0.005  # between glass and the slot that holds it
SLOPE = 0.5  # of every floor that a ball rolls down

_DECIMALS = 6  # files stay readable, and a micrometre is far inside every margin

Bodies = tuple[Body, ...]  # about the gadget's own origin


def terrain(name: str, points: Iterable[Point], material: str = "rock") -> Body:
    shape = Polygon(tuple((_tidy(x), _tidy(y)) for x, y in points))
    return Body(id=name, kind="terrain", material=material, shape=shape)


def ball(x: float, y: float) -> Body:
    return Body(id="ball", material="stone", x=x, y=y, shape=Circle(BALL_RADIUS))


def glass(name: str, left: float, bottom: float, right: float, top: float) -> Body:
    shape = Box(_tidy(right - left), _tidy(top - bottom))
    return Body(id=name, material="glass", x=(left + right) / 2, y=(bottom + top) / 2, shape=shape)


def mirrored(points: Iterable[Point]) -> list[Point]:
    """The reflection in x = 0, in reverse order: it continues an outline that ends on the axis."""
    return [(-x, y) for x, y in points if x][::-1]


def place(gadget: Bodies, name: str, origin: Point, repeat: Repeat | None = None) -> list[Body]:
    """The gadget's bodies at a place in a level, with ids that begin with `name`."""
    x, y = origin
    return [
        replace(
            body,
            id=f"{name}-{body.id}",
            x=_tidy(x + body.x),
            y=_tidy(y + body.y),
            repeat=repeat or body.repeat,
        )
        for body in gadget
    ]


def shifted(bodies: Iterable[Body], dx: float, dy: float) -> Bodies:
    return tuple(replace(body, x=_tidy(body.x + dx), y=_tidy(body.y + dy)) for body in bodies)


def landmark(bodies: Iterable[Body]) -> Body:
    """The piece of terrain that has the most corners. A gadget is looked for wherever a level has it."""
    terrain = (body for body in bodies if body.kind == "terrain")
    return max(terrain, key=lambda body: len(body.shape.points) if isinstance(body.shape, Polygon) else 0)


def outer_bounds(bodies: Iterable[Body]) -> Bounds:
    """The least box around these bodies."""
    return enclosing(
        extent(form_of(body.shape), pose_of(replace(body, x=x, y=y) if body.repeat else body))
        for body in bodies
        for x, y in {body.origin(0), body.origin(body.copies - 1)}
    )


def _tidy(value: float) -> float:
    return round(value, _DECIMALS) + 0.0
