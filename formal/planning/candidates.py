"""Shots worth simulating from a position.

A few hundred are aimed at pigs, TNT and weak points, or at random, and given a tap. Each is traced through
the shapes without physics, which gives its *promise*: a guess at its chance of killing each pig.
"""

import math
import random
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from birdsim.agents.tree import GameTree, Position
from birdsim.ballistics.flight import Leg, bird_gravity, first_leg, shots_at
from birdsim.ballistics.sight import Floats, Meeting, Sight
from birdsim.ballistics.taps import after_tap
from birdsim.level import Shot
from birdsim.physics.birds.flock import species_of
from birdsim.physics.damage import harm
from birdsim.physics.scene import Scene
from formal.planning.influence import Influence

_AIMS, _STRAYS = 50, 60  # points aimed at, on both arcs; shots at random
_DRAWS = 18  # from one lot of candidates
_LONGEST_FLIGHT = 10.0  # s; taken for a bird that meets nothing
_GREED = 3  # a candidate is drawn in proportion to this power of its promise ...
_TIRING = 0.4  # ... times this for each one drawn before that begins alike
_THROUGH, _BLOCKED = 0.5, 0.15  # what is left of a bird's force behind a body that it breaks, or does not


class _Candidate(NamedTuple):
    shot: Shot
    promise: Floats
    opening: tuple[int, int]  # the first body that it hits, and from how steeply above


def tidy(angle: float, speed: float, tap: float | None, limit: float) -> Shot:
    """A shot within the slingshot's power, with no more digits than are printed."""
    return Shot(
        round(angle, 4), min(max(round(speed, 4), 0.0), limit), tap and min(max(round(tap, 3), 0.0), 1e6)
    )


def nudged(shot: Shot, limit: float, rng: random.Random) -> Shot:
    """A shot near a good one."""
    size = 10 ** rng.uniform(-0.7, 0.4)  # degrees
    speed = shot.speed + (rng.gauss(0, size * limit / 100) if rng.random() < 0.5 else 0)
    tap = shot.tap and shot.tap + rng.gauss(0, 0.03 * size)
    return tidy(shot.angle + rng.gauss(0, size), speed, tap, limit)


class Candidates:
    def __init__(self, tree: GameTree, position: Position, rng: random.Random) -> None:
        self._level, keys = tree.view(position)
        self._scene, self._rng, self._bird = Scene(self._level), rng, tree.bird(position)
        self._influence = Influence(
            self._scene, [position.outcome.state.damage.get(key, 0.0) for key in keys]
        )
        self._pigs = [keys[pig] for pig in self._influence.pigs]
        self._species = species_of(self._level, self._bird)
        self._gravity = bird_gravity(self._level)
        self._sight = Sight(self._scene, self._species.radius)
        self._lot: list[_Candidate] = []
        self._drawn = 0
        self._openings = Counter[tuple[int, int]]()

    def draw(self, count: int, worth: Mapping[int, float]) -> list[Shot]:
        """Shots that have not been drawn yet, most of them promising against the pigs of most worth."""
        weights = np.array([worth[pig] for pig in self._pigs])
        if not self._lot or self._drawn >= _DRAWS:
            self._lot, self._drawn = self._new_lot(weights), 0
        merits = ((np.array([each.promise for each in self._lot]) @ weights + 0.01) ** _GREED).tolist()
        shots = []
        for _ in range(count):
            odds = [
                merit * _TIRING ** min(self._openings[each.opening], 50)
                for merit, each in zip(merits, self._lot, strict=True)
            ]
            (index,) = self._rng.choices(range(len(odds)), odds)
            merits.pop(index)
            chosen = self._lot.pop(index)
            self._openings[chosen.opening] += 1
            shots.append(chosen.shot)
        self._drawn += count
        return shots

    def _new_lot(self, weights: Floats) -> list[_Candidate]:
        level = self._level
        shots = self._launches(weights)
        legs = [first_leg(level, shot) for shot in shots]
        paths = self._sight.trace(legs)
        taps = [
            self._tap(leg, path[0].time if path else _LONGEST_FLIGHT)
            for leg, path in zip(legs, paths, strict=True)
        ]
        turned = [self._after_tap(leg, tap) for leg, tap in zip(legs, taps, strict=True)]
        later = iter(self._sight.trace([leg for each in turned for leg in each]))
        lot = []
        for shot, tap, leg, path, parts in zip(shots, taps, legs, paths, turned, strict=True):
            flights = [(part, next(later)) for part in parts] or [(leg, path)]
            promise = 1 - np.prod([1 - self._promise(*flight) for flight in flights], axis=0)
            leg, path = flights[0]
            if blast := self._blast(leg, path, tap):
                promise = 1 - (1 - promise) * (1 - blast[0])
            end = leg.after(path[0].time if path else 0.0, self._gravity)
            opening = path[0].key if path else -2, round(math.atan2(end.vy, abs(end.vx)) * 1.5)
            lot.append(
                _Candidate(tidy(shot.angle, shot.speed, tap, level.slingshot.max_speed), promise, opening)
            )
        return lot

    def _launches(self, weights: Floats) -> list[Shot]:
        scene, rng, sling = self._scene, self._rng, self._level.slingshot

        def speed(share_at_full: float) -> float:
            return sling.max_speed * (1.0 if rng.random() < share_at_full else 1 - 0.8 * rng.random() ** 2)

        shots: list[Shot] = []
        merits = (self._influence.of_hit[scene.movable] @ weights + 1e-6) ** 2
        for key in rng.choices(scene.movable, merits.tolist(), k=_AIMS):
            spread = scene.solids[key].form.outer / 2
            x, y = (rng.gauss(centre, spread) for centre in scene.poses[key][:2])
            if self._bird == "white" and rng.random() < 0.5:
                y += rng.uniform(0, 4)  # to drop the egg from
            shots += shots_at(self._level, (x, y), speed(0.75))
        for _ in range(_STRAYS + 2 * _AIMS - len(shots)):
            rise = rng.uniform(-15, 88) if rng.random() < 0.9 else rng.uniform(-90, 110)
            rightwards = scene.poses[rng.choice(self._influence.pigs)].x >= sling.x
            shots.append(Shot(rise if rightwards else 180 - rise, speed(0.5)))
        return shots

    def _tap(self, leg: Leg, impact: float) -> float | None:
        """Mostly just before the impact, where the aim still holds, but any moment has a chance."""
        rng, bird, roll = self._rng, self._bird, self._rng.random()
        if bird == "red" or roll < (0.4 if bird == "black" else 0.1):
            return None
        if bird in ("black", "white") and roll > 0.65 and abs(leg.vx) > 0.01:
            over = (
                self._scene.poses[rng.choice(self._influence.pigs)].x + rng.gauss(0, 0.3) - leg.x
            ) / leg.vx
            if 0 < over < impact:
                return over
        if bird == "black":
            return impact + rng.uniform(-0.05, 0.4)
        if roll < 0.35:
            return rng.uniform(0, impact)
        return max(impact - rng.uniform(0.03, 0.5 if bird == "blue" else 0.2), 0.0)

    def _after_tap(self, leg: Leg, tap: float | None) -> list[Leg]:
        if tap is None:
            return []
        return after_tap(self._level, self._bird, leg.after(tap, self._gravity))

    def _blast(self, leg: Leg, path: list[Meeting], tap: float | None) -> list[Floats]:
        """The promise of the blast that ends this leg, if one does."""
        powers, impact = self._level.all_powers, path[0].time if path else math.inf
        if self._bird == "black":
            time, blast = min(impact, math.inf if tap is None else tap), powers.black.blast
        elif self._bird == "white" and tap is not None:
            time, blast = impact, powers.white.blast
        else:
            return []
        if time == math.inf:
            return []
        return [self._influence.of_blast(*leg.after(time, self._gravity)[:2], blast)]

    def _promise(self, leg: Leg, path: list[Meeting]) -> Floats:
        influence, missed, force = self._influence, np.ones(len(self._pigs)), 1.0
        for time, key, _ in path[:4]:
            x, y, vx, vy = leg.after(time, self._gravity)
            kind = self._scene.solids[key].kind
            if kind == "terrain":
                missed *= 1 - force * influence.of_landing(x, y)
                break
            breaks = harm(self._scene, key, self._scene.bird(0), math.hypot(vx, vy)) > influence.life[key]
            missed *= 1 - force * (1.0 if breaks else 0.7) * influence.of_hit[key]
            force *= _THROUGH if breaks else _BLOCKED
        return 1 - missed
