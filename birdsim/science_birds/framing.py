"""A level's width, beyond which the game destroys a body, and its camera."""

import math

from birdsim.level import Body, Level
from birdsim.physics.scene import enclosing, extent
from birdsim.physics.solid import form_of, pose_of
from birdsim.science_birds.catalogue import Catalogue
from birdsim.science_birds.extras import CAMERA
from birdsim.science_birds.figures import parsed, spelt
from birdsim.shapes import Bounds

_USUAL_WIDTH = 2  # screens
_PULL = 1.0  # m that a player needs behind the slingshot
_BORDER = 1.0  # m of view around the outermost bodies
_ASPECT = 16 / 9


def beyond(level: Level, edge: float) -> list[str]:
    """The movable bodies that lie wholly beyond x = ±edge."""
    outer = (body for body in level.bodies if abs(body.x) > edge - 1 and body.kind != "terrain")
    return [body.id for body in outer if max((box := _box(body))[0], -box[2]) > edge]


def fitting_width(level: Level, catalogue: Catalogue) -> int:
    """In screens. To the left, the game lays ground only for a quarter of the width and half a screen."""
    xs = [
        level.slingshot.x,
        *(body.origin(copy)[0] for body in level.bodies for copy in (0, body.copies - 1)),
    ]
    screen = catalogue.screen_width
    return max(_USUAL_WIDTH, math.ceil(2 * max(xs) / screen), math.ceil(-4 * min(xs) / screen - 2))


def fitted_camera(level: Level, kept: dict[str, str], lift: float, edge: float) -> dict[str, str]:
    """What is `kept` stays, unless it hides the slingshot: the view starts at x = -maxWidth / 2.

    The rest is chosen so that the widest view has every movable body in it. `lift` is added to all heights.
    """
    sling = level.slingshot
    boxes = [_box(body) for body in level.bodies if body.kind != "terrain"]
    left, _, right, top = enclosing([(sling.x - _PULL, sling.y, sling.x + _PULL, sling.y), *boxes])
    bottom, top = (level.ground or 0.0) + lift - _BORDER, top + lift + _BORDER
    across = 2 * (min(max(-left, right), edge) + _BORDER)
    widest = max(float(CAMERA["maxWidth"]), math.ceil(across), math.ceil((top - bottom) * _ASPECT))
    narrowest = max(float(CAMERA["minWidth"]), math.ceil((top - bottom) * _ASPECT))
    middle = max(float(CAMERA["y"]), round((top + bottom) / 2, 1))
    camera = CAMERA | {"y": spelt(middle), "minWidth": spelt(narrowest), "maxWidth": spelt(widest)} | kept
    if abs(sling.x) > (parsed(camera["maxWidth"]) or 0.0) / 2:
        camera["maxWidth"] = spelt(float(max(widest, math.ceil(2 * (abs(sling.x) + _PULL)))))
    return camera


def some(ids: list[str]) -> str:
    return f"{ids[0]!r:.60}" + (f" and {len(ids) - 1} more" if ids[1:] else "")


def _box(body: Body) -> Bounds:
    return extent(form_of(body.shape), pose_of(body))
