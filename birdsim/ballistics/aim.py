"""Aiming: which shot comes down through a point, and where a shot comes down."""

import math
from collections.abc import Iterator

from birdsim.ballistics import closed_forms
from birdsim.level import Shot, Slingshot
from birdsim.shapes import Point

LOB_ANGLE = 65.0  # degrees; steep enough to drop into a well
_OTHER_ANGLES = (55, 75, 45, 82, 35, 25, 15, 5, -10, -30, -60)


def lob_speed(distance: float, height: float, gravity: float) -> float:
    """The speed that carries a bird launched at `LOB_ANGLE` through a point; infinite if none does."""
    slope = math.tan(math.radians(LOB_ANGLE))
    if height >= slope * distance:
        return math.inf
    return math.sqrt(closed_forms.speed_squared(distance, height, slope, gravity))


def lob(slingshot: Slingshot, gravity: float, target: Point) -> Shot | None:
    """A shot that comes down through the target, or None if it is out of reach.

    It leaves at `LOB_ANGLE` if that is possible and has the bird descending by then, and otherwise takes the
    higher of the two arcs at full speed.
    """
    distance, height = abs(target[0] - slingshot.x), target[1] - slingshot.y
    limit = slingshot.max_speed
    if gravity == 0 or limit == 0:
        return None
    if distance == 0:
        return Shot(angle=90.0, speed=limit) if 2 * gravity * height <= limit**2 else None
    angle, speed = LOB_ANGLE, lob_speed(distance, height, gravity)
    if speed > limit or height > 0:
        try:
            slope = closed_forms.high_slope(distance, height, limit, gravity)
        except ValueError:  # a negative discriminant: the target lies above the ceiling
            return None
        angle, speed = math.degrees(math.atan(slope)), limit
    return Shot(angle=angle if target[0] > slingshot.x else 180 - angle, speed=speed)


def shots_through(slingshot: Slingshot, gravity: float, target: Point) -> Iterator[Shot]:
    """The lob, and then others that come down through the target, for when something is in its way."""
    if (first := lob(slingshot, gravity, target)) is None:
        return
    yield first
    distance, height = abs(target[0] - slingshot.x), target[1] - slingshot.y
    for angle in _OTHER_ANGLES if distance else ():
        slope = math.tan(math.radians(angle))
        if slope * distance > max(height, 2 * height):  # it gets there, and on its way down
            speed = math.sqrt(closed_forms.speed_squared(distance, height, slope, gravity))
            if speed <= slingshot.max_speed:
                yield Shot(angle if target[0] > slingshot.x else 180 - angle, speed)


def arcs(slingshot: Slingshot, gravity: float, target: Point, speed: float) -> tuple[Shot, ...]:
    """The low and the high shot of this speed through the target; none if it is out of reach.

    There is only one without gravity, or to a point straight above the slingshot.
    """
    across, height = target[0] - slingshot.x, target[1] - slingshot.y
    if speed == 0:
        return ()
    if gravity == 0:
        return (Shot(math.degrees(math.atan2(height, across)), speed),)
    if abs(across) < 1e-9:
        angles = (-90.0, 90.0) if height < 0 else (90.0,) if 2 * gravity * height <= speed**2 else ()
        return tuple(Shot(angle, speed) for angle in angles)
    try:
        high = closed_forms.high_slope(abs(across), height, speed, gravity)
    except ValueError:  # a negative discriminant: the target lies above the ceiling
        return ()
    low = (2 * height * speed**2 / (gravity * across**2) + 1) / high  # from the product of the two roots
    rises = (math.degrees(math.atan(slope)) for slope in (low, high))
    return tuple(Shot(rise if across > 0 else 180 - rise, speed) for rise in rises)


def launch_velocity(shot: Shot) -> Point:
    angle = math.radians(shot.angle)
    return shot.speed * math.cos(angle), shot.speed * math.sin(angle)


def landing(slingshot: Slingshot, gravity: float, shot: Shot, height: float) -> float | None:
    """The x at which an unhindered bird comes down through this height, or None if it never does."""
    try:
        return slingshot.x + closed_forms.far_crossing(height - slingshot.y, *launch_velocity(shot), gravity)
    except (ValueError, ZeroDivisionError):
        return None
