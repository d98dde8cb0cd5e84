"""Where a sweep begins: shots spread over the whole launch space, and shots aimed at what may matter.

The level can fill a mere sliver of that space, under a strong slingshot or a high one, so a grid alone might
never touch it.
"""

import math
import random

from birdsim.ballistics import closed_forms
from birdsim.level import Level, Shot
from birdsim.shapes import Bounds

LEAST_ANGLE, FULL_TURN = -90.0, 360.0  # degrees; the space is cut open straight down
_AT_FULL_SPEED = 0.4  # the share of aimed shots


def spread(level: Level, angles: int, speeds: int, rng: random.Random) -> list[Shot]:
    """One shot at random in each cell of a grid over every angle and speed."""
    return [
        Shot(
            LEAST_ANGLE + FULL_TURN * (column + rng.random()) / angles,
            level.slingshot.max_speed * ((row + rng.random()) / speeds),
        )
        for column in range(angles)
        for row in range(speeds)
    ]


def aimed(level: Level, target: Bounds, rng: random.Random) -> Shot:
    """A shot through a random point of the box, on either arc; if that is out of reach, one towards it."""
    sling, gravity = level.slingshot, level.gravity
    across, height = rng.uniform(*target[::2]) - sling.x, rng.uniform(*target[1::2]) - sling.y
    distance, speed = abs(across), sling.max_speed
    least = math.sqrt(gravity * (height + math.hypot(distance, height)))
    angle = math.atan2(height, distance)
    if gravity and least >= speed:
        angle = (angle + math.pi / 2) / 2  # the direction that carries furthest along that line
    elif least and distance:
        if rng.random() > _AT_FULL_SPEED:
            speed = min(speed, least * (speed / least) ** rng.random())
        try:
            slope = closed_forms.high_slope(distance, height, speed, gravity)
        except ValueError:  # rounding has put the point just beyond reach, where the two arcs are one
            slope = speed**2 / (gravity * distance)
        angle = math.atan(rng.choice((slope, 2 * speed**2 / (gravity * distance) - slope)))
    return Shot(math.degrees(angle if across >= 0 else math.pi - angle), speed)
