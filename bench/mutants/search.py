"""Searches a mutant for a game that differs from its problem. It shares no code with the verifier's search.

Every game of well-aimed shots is played, up to positions that are alike; so is every assignment. Then stray
shots are fired from those positions, and a stray that changes anything is followed by well-aimed ones again.
"""

import itertools
import math
import random
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bench.mutants.subjects import Subject
from birdsim.ballistics.aim import arcs
from birdsim.level import Level, Shot
from birdsim.physics.outcome import State
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.turn import fire
from birdsim.shapes import Point
from formal.cnf import Formula

_MOST_POSITIONS = 60
_MOST_RESTLESS = 2  # such a turn costs as much as hundreds of others
_GRAIN = 0.35  # m within which two places are alike


class _Position(NamedTuple):
    state: State
    shots: tuple[Shot, ...]


class Search:
    """`aims` has a shot, or None, for each entrance. A lost game counts only if they are `sure` to arrive."""

    def __init__(self, subject: Subject, level: Level, aims: Sequence[Shot | None], sure: bool) -> None:
        self.shots = 0  # that were fired
        self._subject, self._scene, self._aims, self._sure = subject, Scene(level), aims, sure
        self._pigs = [key for key, body in enumerate(level.bodies) if body.kind == "pig"]
        self._seen: dict[object, _Position] = {}
        self._restless = 0
        # Where the answer is yes, a win with fewer birds than its solution takes is a difference too.
        self._birds = min(len(level.birds), len(subject.win) - 1 if subject.answer else len(level.birds))

    def differing_game(
        self, places: Sequence[Point], budget: int, rng: random.Random
    ) -> tuple[Shot, ...] | None:
        """`places` are those of the edits. It ends at the first such game, or after `budget` shots."""
        settled = settle(self._scene)
        if not settled.at_rest:
            return None
        start = _Position(settled.state, ())
        if self._is_won(start):
            return ()
        wins = itertools.chain(
            self._differing_assignments(start), self._explore(start), self._strays(places, budget, rng)
        )
        return next(wins, None)

    def _differing_assignments(self, start: _Position) -> Iterator[tuple[Shot, ...]]:
        """In every order. For a circuit whose answer is yes, the one game that should win."""
        formula = self._subject.problem
        games = {self._subject.win: True} if self._subject.answer else {}
        if isinstance(formula, Formula):
            for values in itertools.product(*((v, -v) for v in range(1, formula.variables + 1))):
                entrances = (2 * (abs(literal) - 1) + (literal < 0) for literal in values)
                games |= dict.fromkeys(itertools.permutations(entrances), not formula.falsified(values))
        reached: dict[tuple[int, ...], _Position | None] = {(): start}
        for game, should_win in games.items():
            for length in range(1, len(game) + 1):
                if game[:length] not in reached:
                    before = reached[game[: length - 1]]
                    reached[game[:length]] = before and self._after(before, self._aims[game[length - 1]])
            if (end := reached[game]) and self._is_won(end) != should_win and (self._sure or not should_win):
                yield end.shots

    def _explore(self, start: _Position) -> Iterator[tuple[Shot, ...]]:
        pending = deque([start])
        while pending:
            position = pending.popleft()
            if self._is_won(position):
                yield position.shots
            elif (key := self._key(position)) not in self._seen and len(self._seen) < _MOST_POSITIONS:
                self._seen[key] = position
                aims = self._aims if len(position.shots) < self._birds else ()
                pending += filter(None, (self._after(position, shot) for shot in aims))
            elif key in self._seen and len(position.shots) < len(self._seen[key].shots):
                self._seen[key] = position

    def _strays(self, places: Sequence[Point], budget: int, rng: random.Random) -> Iterator[tuple[Shot, ...]]:
        level, subject = self._scene.level, self._subject
        pigs = [(level.bodies[key].x, level.bodies[key].y) for key in self._pigs]
        for _ in range(2 * budget):
            positions = [each for each in self._seen.values() if len(each.shots) < self._birds]
            if self.shots >= budget or self._restless >= _MOST_RESTLESS or not positions:
                return
            targets = rng.choice((places, places, places, pigs, subject.paths, subject.mouths, ()))
            if after := self._after(rng.choice(positions), _stray(level, targets, rng)):
                yield from self._explore(after)

    def _after(self, position: _Position, shot: Shot | None) -> _Position | None:
        if (
            shot is None
            or len(position.shots) >= len(self._scene.level.birds)
            or self._restless >= _MOST_RESTLESS
        ):
            return None
        self.shots += 1
        turn = fire(self._scene, position.state, shot)
        self._restless += not turn.at_rest
        return _Position(turn.state, (*position.shots, shot)) if turn.at_rest else None

    def _is_won(self, position: _Position) -> bool:
        return position.state.poses.keys().isdisjoint(self._pigs)

    def _key(self, position: _Position) -> object:
        """Where the level's own bodies lie, roughly, and their damage."""
        homes, state = self._scene.poses, position.state
        return frozenset(
            (
                key,
                round((x - homes[key].x) / _GRAIN),
                round((y - homes[key].y) / _GRAIN),
                state.damage.get(key, 0) // 1,
            )
            for key, (x, y, _) in state.poses.items()
            if key < len(homes)
        )


def _stray(level: Level, targets: Sequence[Point], rng: random.Random) -> Shot:
    """Near one of the targets, on either arc, with any tap shortly before it arrives; or anywhere."""
    sling = level.slingshot
    for _ in range(4 if targets else 0):
        (x, y), spread = rng.choice(targets), rng.choice((0.15, 0.7))
        target = rng.gauss(x, spread), rng.gauss(y, spread)
        speed = sling.max_speed * rng.choice((1.0, rng.random()))
        if shots := arcs(sling, level.gravity, target, speed):
            angle = rng.choice(shots).angle
            arrival = abs((target[0] - sling.x) / (speed * math.cos(math.radians(angle))))
            return Shot(angle, speed, None if level.is_plain else arrival * rng.uniform(0.95, 1))
    tap = None if level.is_plain else rng.uniform(0, 4)
    return Shot(rng.uniform(-90, 270), sling.max_speed * rng.random(), tap)
