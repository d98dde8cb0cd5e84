"""How a tap changes a bird's flight."""

import math

from birdsim.ballistics.flight import Leg
from birdsim.level import Bird, Level
from birdsim.shapes import placed


def after_tap(level: Level, bird: Bird, leg: Leg) -> list[Leg]:
    """What flies on if the bird is tapped at the start of this leg. An egg comes before its bird."""
    powers, (x, y, vx, vy) = level.all_powers, leg
    if bird == "blue":
        return [Leg(x, y, *placed([(vx, vy)], 0, 0, math.radians(turn))[0]) for turn in powers.blue.spread]
    if bird == "yellow":
        scale = 1 + powers.yellow.boost / max(math.hypot(vx, vy), 1e-9)
        return [Leg(x, y, vx * scale, vy * scale)]
    if bird == "white":
        return [Leg(x, y, 0.0, -powers.white.egg_speed), Leg(x, y, vx, vy + powers.white.lift)]
    return [] if bird == "black" else [leg]
