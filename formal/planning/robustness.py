"""How often a plan still kills every pig when each shot is a little off, and which plan does so most."""

import random

from birdsim.agents.tree import Position
from birdsim.level import Shot
from formal.planning.candidates import tidy
from formal.planning.probing import Prober

ANGLE_ERROR = 0.25  # degrees either way; 6 cm at a distance of 15 m
SPEED_ERROR = 0.005  # of the speed
TAP_ERROR = 0.01  # s
TRIALS = 10
_AUDITIONS, _CONTENDERS = 3, 4  # trials for each of this many plans


def steadiest(prober: Prober) -> Position:
    """The best in a few trials of the plans that have the fewest birds. The first to pass all is taken."""
    best, most = prober.wins[0], -1
    for index in range(_CONTENDERS):
        if index == len(prober.wins):
            prober.vary_the_end()
        if index == len(prober.wins):
            break
        if (passed := survivals(prober, prober.wins[index], _AUDITIONS)) > most:
            best, most = prober.wins[index], passed
        if passed == _AUDITIONS:
            break
    return best


def survivals(prober: Prober, win: Position, trials: int) -> int:
    """Each call draws new errors, so the figure for a chosen plan is not flattered by its choice."""
    limit = prober.tree.level.slingshot.max_speed
    games = [tuple(missed(shot, limit, prober.rng) for shot in win.shots) for _ in range(trials)]
    return sum(prober.tree.kill_all(games))


def missed(shot: Shot, limit: float, rng: random.Random) -> Shot:
    angle = shot.angle + rng.uniform(-ANGLE_ERROR, ANGLE_ERROR)
    speed = shot.speed * (1 + rng.uniform(-SPEED_ERROR, SPEED_ERROR))
    return tidy(
        angle, speed, None if shot.tap is None else shot.tap + rng.uniform(-TAP_ERROR, TAP_ERROR), limit
    )
