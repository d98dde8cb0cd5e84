"""A bird's flight in a given level: where it starts, how fast it falls, and which shots pass a point.

In a game, the bird starts from where it was pulled to and has a gravity of its own. The game's fixed step
also takes a little off its rise.
"""

from typing import NamedTuple

from birdsim.ballistics.aim import arcs, launch_velocity
from birdsim.level import Bird, Level, Shot, Slingshot
from birdsim.physics.solid import form_of
from birdsim.shapes import Point

_REFINEMENTS = 4  # the start moves with the angle; each round cuts the error about tenfold


class Leg(NamedTuple):
    """A stretch of free flight, by its start."""

    x: float
    y: float
    vx: float
    vy: float

    def after(self, time: float, gravity: float) -> "Leg":
        y = self.y + (self.vy - gravity * time / 2) * time
        return Leg(self.x + self.vx * time, y, self.vx, self.vy - gravity * time)


def bird_gravity(level: Level) -> float:
    return level.gravity * level.rules.birds["red"].dynamics.gravity if level.rules else level.gravity


def first_leg(level: Level, shot: Shot, bird: Bird | None = None) -> Leg:
    """Of the centre of mass of this bird, or else of the level's first."""
    sling, (vx, vy) = level.slingshot, launch_velocity(shot)
    if not (game := level.rules):
        return Leg(sling.x, sling.y, vx, vy)
    own = game.birds[bird or (level.birds[0] if level.birds else "red")]
    x, y = (
        sum(parts) for parts in zip((sling.x, sling.y), own.offset, form_of(own.shape).centre, strict=True)
    )
    back = game.pull / sling.max_speed if sling.max_speed else 0.0
    return Leg(x - vx * back, y - vy * back, vx, vy - bird_gravity(level) * game.step / 2)


def shots_at(
    level: Level, target: Point, speed: float | None = None, bird: Bird | None = None
) -> tuple[Shot, ...]:
    """The low and the high shot through the target, by default at full speed; none if it is too far."""
    sling, gravity = level.slingshot, bird_gravity(level)
    speed = sling.max_speed if speed is None else speed
    found = arcs(sling, gravity, target, speed)
    if not level.game:
        return found
    refined = []
    for index, shot in enumerate(found):
        for _ in range(_REFINEMENTS):
            leg, (_, vy) = first_leg(level, shot, bird), launch_velocity(shot)
            time = (target[0] - leg.x) / leg.vx if abs(leg.vx) > 1e-9 else 0.0
            aim = target[0], target[1] + (vy - leg.vy) * time
            if len(again := arcs(Slingshot(leg.x, leg.y), gravity, aim, speed)) <= index:
                break
            shot = again[index]
        else:
            refined.append(shot)
    return tuple(refined)
