"""What an agent that does not simulate can work out: the arcs of its bird, and guesses at what a hit does."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from birdsim.ballistics.flight import Leg, bird_gravity, first_leg, shots_at
from birdsim.ballistics.sight import Floats, Meeting, Sight
from birdsim.level import Level, Shot
from birdsim.physics.birds.blasts import strength
from birdsim.physics.birds.flock import species_of
from birdsim.physics.damage import harm
from birdsim.physics.rules import NEAREST_BLAST
from birdsim.physics.scene import Scene
from birdsim.powers import Blast
from birdsim.shapes import Point
from birdsim.survey.regions import region
from formal.planning.influence import Influence

_SHELTERED = 0.1  # what is left of a danger to a pig behind terrain
_BLASTED = 0.9  # a pig's least chance of dying where a blast should kill it
_SHAKEN = 0.6  # the chance that what a blast throws about kills a pig, at no distance
_EDGE = 0.9  # of a body's outer radius, by which its edge is nearer than its centre
_DROPS = 0.5  # the chance that a bird kills a pig by dropping from straight above it
_ABOVE = 0.5  # m that it has to drop; also the m sideways over which that chance shrinks by e
_TOPPLE = 0.9  # m that a body goes forwards for each that it falls
_LONGEST_FLIGHT = 10.0  # s; taken for a bird that meets nothing


class Arc(NamedTuple):
    """A stretch of flight, and the bodies on it."""

    leg: Leg
    path: list[Meeting]

    @property
    def impact(self) -> float:
        """The time of the first meeting."""
        return self.path[0].time if self.path else _LONGEST_FLIGHT


class View:
    """A level as the bird on the slingshot finds it. Arrays have an entry for each pig, from 0 to 1."""

    def __init__(self, level: Level) -> None:
        self.level, self.bird, self.gravity = level, level.birds[0], bird_gravity(level)
        self.scene = scene = Scene(level)
        self._influence = Influence(scene, [0.0] * len(level.bodies))
        self.pigs, self.mass = self._influence.pigs, scene.solids[scene.bird(0)].mass
        self.targets = [key for key in scene.movable if scene.solids[key].kind in ("pig", "tnt")]
        self._sight = Sight(scene, species_of(level, self.bird).radius)
        self._x, self._y = np.array([scene.poses[pig][:2] for pig in self.pigs]).T
        fixed = (index for index, key in enumerate(scene.owner) if scene.solids[key].kind == "terrain")
        shapes = (region(scene, index) for index in fixed)
        self._terrain = shapely.STRtree([shapely.buffer(core, r) if r else core for core, r in shapes])
        self._exposure = functools.cache(self._exposure_to)

    def aimed(self, points: Iterable[Point], power: float = 1.0) -> list[Shot]:
        """Both arcs to each point, at this share of the greatest speed."""
        speed = power * self.level.slingshot.max_speed
        return [shot for point in points for shot in shots_at(self.level, point, speed)]

    def fan(self, rises: Sequence[float]) -> list[Shot]:
        """At full speed, so many degrees above the level, towards each side that has a pig."""
        sling = self.level.slingshot
        sides = sorted(set((self._x >= sling.x).tolist()))
        return [Shot(rise if right else 180 - rise, sling.max_speed) for right in sides for rise in rises]

    def launched(self, shots: Sequence[Shot]) -> list[Arc]:
        return self.traced([first_leg(self.level, shot) for shot in shots])

    def traced(self, legs: Sequence[Leg]) -> list[Arc]:
        return list(map(Arc, legs, self._sight.trace(legs)))

    def at(self, arc: Arc, time: float) -> Leg:
        return arc.leg.after(time, self.gravity)

    def heeds_tap(self, arc: Arc, time: float) -> bool:
        """A game ignores a tap close to the slingshot."""
        rules = self.level.rules
        return not rules or self.at(arc, time).x > self.level.slingshot.x + rules.tap_distance

    def wear(self, key: int, speed: float) -> float:
        """The share of a body's health that the bird takes at this speed, 1 at most."""
        damage = harm(self.scene, key, self.scene.bird(0), speed)
        return min(damage / max(float(self._influence.life[key]), 1e-9), 1.0)

    def likely(self, count: int) -> list[int]:
        """The bodies that a hit should kill most pigs by."""
        return sorted(self.scene.movable, key=lambda key: -self.of_hit(key).sum())[:count]

    def of_hit(self, key: int) -> Floats:
        """A first guess at each pig's chance of dying if this body is hit. Only a blast passes terrain."""
        place = self.scene.poses[key][:2]
        if self.scene.solids[key].kind == "tnt":
            return self.of_blast(place, self.level.all_powers.tnt)
        return np.asarray(self._influence.of_hit[key] * self._exposure(place))

    def of_blast(self, centre: Point, blast: Blast) -> Floats:
        """Each pig's chance of dying. A blast reaches a body by its edge, and sets off crates in turn."""
        scene, dead, blasts = self.scene, set[int](), [(centre, blast)]
        for source, power in blasts:  # it grows as it goes
            for key in self.targets:
                solid, place = scene.solids[key], scene.poses[key][:2]
                distance = max(math.dist(source, place), NEAREST_BLAST)
                if key in dead or distance > power.radius + _EDGE * solid.form.outer:
                    continue
                if strength(scene.game, power, distance)[0] > self._influence.life[key]:
                    dead.add(key)
                    blasts += [(place, self.level.all_powers.tnt)] * (solid.kind == "tnt")
        shaken = [
            _SHAKEN * np.exp(-np.hypot(self._x - x, self._y - y) / power.radius) for (x, y), power in blasts
        ]
        return either([_BLASTED * np.array([pig in dead for pig in self.pigs]), *shaken])

    def of_landing(self, x: float, y: float) -> Floats:
        """Each pig's chance of dying if the bird meets terrain here, and slides or drops from there."""
        drop = np.where(self._y < y - _ABOVE, _DROPS * np.exp(-np.abs(self._x - x) / _ABOVE), 0.0)
        return np.asarray(np.maximum(self._influence.of_landing(x, y), drop) * self._exposure((x, y)))

    def under(self, key: int, rightwards: bool) -> Floats:
        """For each pig, whether this body may land on it if it is knocked this way."""
        (x, y, _), reach = self.scene.poses[key], self.scene.solids[key].form.outer
        ahead, fall = (self._x - x) * (1 if rightwards else -1), y - self._y
        below = (fall > 0) & (-reach < ahead) & (ahead < reach + _TOPPLE * fall)
        return np.where(below, self._exposure((x, y)), 0.0)

    def _exposure_to(self, start: Point) -> Floats:
        """For each pig, 1 unless terrain lies between this point and it."""
        lines = shapely.linestrings([[start, end] for end in zip(self._x, self._y, strict=True)])
        exposure = np.ones(len(self.pigs))
        exposure[self._terrain.query(lines, "intersects")[0]] = _SHELTERED
        return exposure


def either(chances: Iterable[Floats]) -> Floats:
    """The chance of at least one of these independent events, for each pig."""
    return np.asarray(1 - math.prod(1 - chance for chance in chances))
