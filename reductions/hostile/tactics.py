"""The hostile player's choices: what to aim at from a position, and which positions to play on from."""

import itertools
import random
from collections import Counter
from collections.abc import Sequence

from birdsim.level import Shot
from birdsim.physics.rules import BIRD_SHAPE
from birdsim.physics.scene import extent
from birdsim.shapes import Bounds
from reductions.evidence import Observation
from reductions.hostile.launches import FULL_TURN, LEAST_ANGLE, aimed, spread
from reductions.hostile.position import Outcome, Position
from reductions.probing.prober import Prober

_MOUTH = 4.0  # m across an entrance that are aimed at, unless its neighbour is nearer
_RUNNERS_UP = 3
_NEIGHBOURS = 2  # entrances near the last bird that it may obstruct


class Tactics:
    def __init__(
        self, prober: Prober, observation: Observation, triggers: Sequence[frozenset[str]], rng: random.Random
    ) -> None:
        self._scene, self._entrances, self._rng = prober.scene, observation.entrances, rng
        loose = [name for name in observation.survey.exposed if not any(name in each for each in triggers)]
        self._loose = [prober.key(name) for name in loose]
        self._pigs = [key for key in self._loose if prober.scene.solids[key].kind == "pig"]
        self._repertoire: dict[Outcome, Shot] = {}  # one shot for each odd outcome
        # For each trigger, the damage that first shots did to it. The probe is the shot to beat.
        self._blows = {
            prober.key(name): {entrance.shot: 0.0}
            for entrance, names in zip(self._entrances, triggers, strict=True)
            for name in sorted(names)
        }
        gaps = [b.x - a.x for a, b in itertools.pairwise(self._entrances)]
        half = min([_MOUTH, *gaps]) / 2
        self._mouths: list[Bounds] = [(e.x - half, e.y, e.x + half, e.y) for e in self._entrances]

    def openings(self, start: Position, count: int) -> list[Shot]:
        """First shots: at each entrance and its trigger, at other bodies in reach, and at the whole level."""
        mouths = self._shuffled(self._mouths)
        triggers, pigs, loose = (
            self._shuffled(self._bodies(start, keys)) for keys in (list(self._blows), self._pigs, self._loose)
        )
        whole = [self._scene.extent] if self._scene.shapes.total else []
        return self._at([mouths, triggers, pigs, loose] * 3 + [whole], count)

    def harder(self, count: int) -> list[Shot]:
        """First shots that may strike a trigger harder than any so far: even glass passes on some of a blow.

        Each steps from the hardest shot along the line to another, which suits a launch space of any scale.
        """
        tried = [blows for blows in self._blows.values() if len(blows) > 1]
        shots = []
        for blows in itertools.islice(itertools.cycle(self._rng.sample(tried, len(tried))), count):
            best, *others = sorted(blows, key=blows.__getitem__, reverse=True)
            other, step = self._rng.choice(others[:_RUNNERS_UP]), self._rng.uniform(-0.5, 1)
            angle = (best.angle + step * (best.angle - other.angle) - LEAST_ANGLE) % FULL_TURN + LEAST_ANGLE
            speed = best.speed + step * (best.speed - other.speed)
            shots.append(Shot(angle, min(max(speed, 0.0), self._scene.level.slingshot.max_speed)))
        return shots

    def learn(self, positions: Sequence[Position]) -> None:
        """Notes how hard first birds struck, and tricks: one that gains nothing here may cheat elsewhere."""
        for position in positions:
            if position.last_calls:
                self._repertoire.setdefault(position.outcomes[-1], position.shots[-1])
            if len(position.shots) == 1:
                for key in self._blows.keys() & position.state.damage.keys():
                    self._blows[key][position.shots[0]] = position.state.damage[key]

    def follow_ups(self, position: Position, count: int) -> list[Shot]:
        """Later shots: honest ones past the last bird, known tricks, and others at what is in play."""
        entrances, near = self._entrances, position.outcomes[-1].near
        free = self._rng.sample(range(len(entrances)), len(entrances))
        free = [index for index in free if index not in position.used]
        greedy = sorted(free, key=lambda index: -len(set(entrances[index].kills) - position.dead))[:1]
        beside = [] if near is None else sorted(free, key=lambda index: abs(index - near))[:_NEIGHBOURS]
        honest = [entrances[index].shot for index in dict.fromkeys(beside + greedy)][: count // 2]

        used = self._shuffled([self._mouths[index] for index in sorted(position.used)])
        birds = self._bodies(position, [self._scene.bird(n) for n in range(position.state.birds_used)])
        loose = self._shuffled(self._bodies(position, self._loose))
        others = [self._mouths[index] for index in free]
        anywhere = spread(self._scene.level, count // 8, 1, self._rng)
        tricks = self._rng.sample(list(self._repertoire.values()), min(len(self._repertoire), count // 4))
        ready = honest + tricks + anywhere
        return ready + self._at([used, loose, used, birds[::-1], used, others], count - len(ready))

    def promising(self, positions: Sequence[Position], count: int) -> list[Position]:
        """Distinct positions, taken in turn for rare tricks, for pigs killed, and for birds in one place."""
        distinct = {p.outcomes: p for p in positions if p.outcomes[-1].at_rest and _changed(p)}
        pool = self._rng.sample(list(distinct.values()), len(distinct))
        seen = Counter(call.kind for p in pool for call in p.calls)
        rankings = (
            sorted(pool, key=lambda p: min((seen[call.kind] for call in p.calls), default=len(pool) + 1)),
            sorted(pool, key=lambda p: -len(p.dead)),
            sorted(pool, key=lambda p: len({(outcome.zone, outcome.near) for outcome in p.outcomes})),
        )
        in_turn = {p.outcomes: p for row in zip(*rankings, strict=True) for p in row}
        return list(in_turn.values())[:count]

    def _at(self, groups: list[list[Bounds]], count: int) -> list[Shot]:
        """Shots at the groups in turn, and within each at its targets in turn."""
        cycles = {id(group): itertools.cycle(group) for group in groups}
        turns = itertools.cycle(cycles[id(group)] for group in groups if group)
        return [aimed(self._scene.level, next(each), self._rng) for each in itertools.islice(turns, count)]

    def _bodies(self, position: Position, keys: Sequence[int]) -> list[Bounds]:
        """Around each of these that is still there, the box in which a bird's centre may touch it."""
        poses, reach = position.state.poses, BIRD_SHAPE.radius
        boxes = (extent(self._scene.solids[key].form, poses[key]) for key in keys if key in poses)
        return [
            (left - reach, bottom - reach, right + reach, top + reach) for left, bottom, right, top in boxes
        ]

    def _shuffled(self, targets: list[Bounds]) -> list[Bounds]:
        return self._rng.sample(targets, len(targets))


def _changed(position: Position) -> bool:
    """After a bird that left without a trace, there is nothing new to try."""
    return bool(position.outcomes[-1].moved) or position.outcomes[-1].zone != "gone"
