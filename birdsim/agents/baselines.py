"""The agents of the papers. None of them simulates: each looks at the level and fires."""

import math
import random
from collections.abc import Callable, Iterator, Mapping
from typing import Protocol

from birdsim.ballistics.aim import launch_velocity
from birdsim.ballistics.flight import first_leg, shots_at
from birdsim.ballistics.sight import Meeting, Sight
from birdsim.errors import NEVER, Deadline
from birdsim.level import Body, Level, Shot
from birdsim.physics.birds.flock import species_of
from birdsim.physics.scene import Scene
from birdsim.shapes import Box, Point


class Agent(Protocol):
    """A player. A new one is made for each game, from a `random.Random` that is its only source of chance."""

    def shoot(self, level: Level) -> Shot:
        """The next shot. `level` is the game as it now stands; its first bird is the one on the slingshot."""


class Simulating:
    """An agent that simulates shots of its own. A game gives it a deadline, and counts them in its budget."""

    deadline: Deadline = NEVER
    allowance: float = math.inf  # the most that `simulated` may reach
    simulated = 0


AgentMaker = Callable[[random.Random], Agent]

# The share of the flight to the target after which a bird is tapped. A black one is left to its fuse.
TAPS = {"blue": 0.75, "yellow": 0.8, "white": 0.95}
_FARTHEST = 45.0  # degrees; for a target out of reach
_NOISE = 1.0  # m to either side


class Tanager:
    """Ferreira and Toledo (2018): straight at a random pig, and near it if it is the same as last time."""

    def __init__(self, rng: random.Random) -> None:
        self._rng, self._last = rng, ""

    def shoot(self, level: Level) -> Shot:
        pig = self._rng.choice(_pigs(level))
        noise = _NOISE if pig.id == self._last else 0.0
        self._last = pig.id
        x, y = (centre + self._rng.uniform(-noise, noise) for centre in (pig.x, pig.y))
        shot = _shots_at(level, (x, y))[0]
        return Shot(shot.angle, shot.speed)  # it knows nothing of abilities


class Naive:
    """The AIBirds competition's sample: a random pig, a random one of the two arcs, and a fixed tap."""

    def __init__(self, rng: random.Random) -> None:
        self._rng = rng

    def shoot(self, level: Level) -> Shot:
        pig = self._rng.choice(_pigs(level))
        return self._rng.choice(_shots_at(level, (pig.x, pig.y)))


class Datalab:
    """In the manner of Datalab: the best shot of four strategies, for pigs, TNT, round blocks and buildings.

    The utilities are ours. Each is multiplied by a random factor, so that its games differ.
    """

    def __init__(self, rng: random.Random) -> None:
        self._rng = rng

    def shoot(self, level: Level) -> Shot:
        scene, species = Scene(level), species_of(level, level.birds[0])
        options = [
            (key, worth, shot)
            for key, worth in _targets(scene)
            for shot in _shots_at(level, scene.poses[key][:2])
        ]
        paths = Sight(scene, species.radius).trace([first_leg(level, shot) for _, _, shot in options])
        utilities = [
            _utility(scene, species.damage, key, worth, path) * self._rng.uniform(0.6, 1.0)
            for (key, worth, _), path in zip(options, paths, strict=True)
        ]
        return options[utilities.index(max(utilities))][2]


BASELINES: Mapping[str, AgentMaker] = {"tanager": Tanager, "naive": Naive, "datalab": Datalab}


def _pigs(level: Level) -> list[Body]:
    return [body for body in level.bodies if body.kind == "pig"]


def _shots_at(level: Level, target: Point) -> list[Shot]:
    sling, share = level.slingshot, TAPS.get(level.birds[0])
    farthest = Shot(_FARTHEST if target[0] >= sling.x else 180 - _FARTHEST, sling.max_speed)
    shots = []
    for shot in shots_at(level, target) or [farthest]:
        across = abs(launch_velocity(shot)[0])
        tap = share * abs(target[0] - sling.x) / across if share and across > 0.01 else None
        shots.append(Shot(shot.angle, shot.speed, tap and min(tap, 1e6)))
    return shots


def _targets(scene: Scene) -> Iterator[tuple[int, float]]:
    """Each body worth a shot, and roughly how many pigs a hit on it should kill."""
    level = scene.level
    pigs = [scene.poses[key] for key in scene.movable if level.bodies[key].kind == "pig"]
    for key in scene.movable:
        body, (x, y, _) = level.bodies[key], scene.poses[key]
        if body.kind == "pig":
            worth = 1.0
        elif body.kind == "tnt":
            worth = sum(math.dist((x, y), pig[:2]) <= level.all_powers.tnt.radius for pig in pigs)
        elif not isinstance(body.shape, Box) and len(scene.solids[key].form.corners) not in range(3, 8):
            worth = 0.4 * sum(pig.y < y and abs(pig.x - x) < 3 for pig in pigs)  # round, and above a pig
        else:
            reach = scene.solids[key].form.outer + 0.5
            worth = 0.35 * sum(pig.y > y - 0.5 and abs(pig.x - x) < reach for pig in pigs)
        if worth:
            yield key, worth


def _utility(
    scene: Scene, factors: Mapping[str, float], key: int, worth: float, path: list[Meeting]
) -> float:
    """The target's worth, and that of other pigs on the arc, each lessened by the blocks before it."""
    utility, force = 1e-3 * worth, 1.0
    for meeting in path:
        solid = scene.solids[meeting.key]
        if meeting.key == key or solid.kind == "pig":
            utility += force * (worth if meeting.key == key else 1.0)
        if solid.kind == "block":
            blow = scene.level.slingshot.max_speed * factors.get(scene.level.bodies[meeting.key].material, 1)
            force *= 0.6 if solid.material.health is not None and blow > solid.material.health else 0.25
    return utility
