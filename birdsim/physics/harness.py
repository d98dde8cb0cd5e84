"""A test harness: a turn that starts with a body already under way, and in which bodies leave at sensors.

It is how a part of a level is tried without the rest. Between its start and a sensor, a body meets the same
simulator as in any game.
"""

import math
import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from birdsim.errors import NEVER, Deadline
from birdsim.level import Level, Shot
from birdsim.physics import rules
from birdsim.physics.engines.world import Watch
from birdsim.physics.grid import Grid
from birdsim.physics.outcome import State, Turn
from birdsim.physics.scene import Scene
from birdsim.physics.solid import Pose, Solid
from birdsim.physics.turn import RunningTurn
from birdsim.shapes import Point

_PATH_SPACING = 0.03  # m
_TURNING = 0.1  # m/s at a body's rim
_REACH = 0.3  # m beyond where a body can get in a stride


class Flight(NamedTuple):
    """A body's place and velocity; its spin is in radians a second."""

    x: float
    y: float
    vx: float
    vy: float
    spin: float


class Sensor(NamedTuple):
    """The line on which one coordinate (0 is x, 1 is y) is `at`, and the other between `low` and `high`."""

    axis: int
    at: float
    low: float
    high: float


class Crossing(NamedTuple):
    sensor: int
    key: int
    flight: Flight  # as the body's centre met the sensor


def harnessed(level: Level, sent: Sequence[Solid], engine: str, pace: float) -> Scene:
    """The level's scene, with the bodies that will be sent in place of its birds."""
    scene = Scene(level, engine, pace)
    scene.solids.update((scene.bird(index), solid) for index, solid in enumerate(sent))
    return scene


def send(
    scene: Scene,
    state: State,
    start: Flight | Shot,
    sensors: Sequence[Sensor],
    deadline: Deadline = NEVER,
    draw: int = 0,
    trails: bool = True,
) -> tuple[Turn, list[Crossing]]:
    """Start the next body in a level at rest, and follow all until it is at rest or has left at a sensor.

    `draw` seeds the level's noise, if it has any.
    """
    turn = _HarnessTurn(scene, state, sensors, trails)
    turn.luck = turn.noise and random.Random(draw)
    if isinstance(start, Shot):
        turn.launch(start)
    else:
        turn.start(scene.bird(state.birds_used), start)
    return turn.run(deadline), turn.crossings


class _HarnessTurn(RunningTurn):
    def __init__(self, scene: Scene, before: State, sensors: Sequence[Sensor], trails: bool) -> None:
        super().__init__(scene, before, trails)
        self.sensors = sensors
        boxes = [(low, at, high, at) if axis else (at, low, at, high) for axis, at, low, high in sensors]
        self._grid = None if trails else Grid(np.array(boxes).reshape(-1, 4))
        self._near: Sequence[int] = range(len(sensors))
        self.crossings: list[Crossing] = []
        self._last: dict[int, tuple[float, float, float, float, float]] = {}

    def start(self, key: int, flight: Flight) -> None:
        self.birds_used += 1
        self.release(key, Pose(flight.x, flight.y, 0.0))
        self.world.set_velocity(key, flight.vx, flight.vy)
        self.world.set_spin(key, flight.spin)
        self.log("launch", key, speed=math.hypot(flight.vx, flight.vy))
        self._follow()

    def advance(self, dt: float) -> None:
        known = len(self.crossings)
        if self._grid:  # with no trail to draw, single steps are watched only near a sensor
            self._last = {key: now for key in self.awake if (now := self.world.motion(key))}
            near: set[int] = set()
            for x, y, vx, vy, _ in self._last.values():
                reach = (math.hypot(vx, vy) + self.gravity * rules.STRIDE * dt) * rules.STRIDE * dt
                reach = 2 * reach + _REACH
                near.update(self._grid.overlapping(x - reach, y - reach, x + reach, y + reach))
            self._near = sorted(near)
        super().advance(dt)
        for crossing in self.crossings[known:]:
            if crossing.key in self.active.present:  # unless that same step broke it
                self.take_out(crossing.key)

    def watch(self) -> Watch | None:
        return self._follow if self._near or not self._grid else None

    def _follow(self) -> bool:
        known = len(self.crossings)
        for key in self.active.present:
            if (now := self.world.motion(key)) is None:
                continue
            before, self._last[key] = self._last.get(key, now), now
            point: Point = now[:2]
            if crossing := self._crossing(key, before, now):
                self.crossings.append(crossing)
                point = crossing.flight[:2]
            if self.trails is not None:
                solid = self.scene.solids[key]
                trail = self.trails.setdefault(solid.id, [point])
                # A lever sweeps its whole circle, though its centre stays where it is.
                turns = (
                    solid.form.corners
                    and solid.material.health != 0
                    and abs(now[4]) * solid.form.outer > _TURNING
                )
                if crossing or (turns and len(trail) == 1) or math.dist(trail[-1], point) >= _PATH_SPACING:
                    trail.append(point)
        return len(self.crossings) > known

    def _crossing(self, key: int, before: Sequence[float], now: Sequence[float]) -> Crossing | None:
        for index in self._near:
            axis, at, low, high = self.sensors[index]
            if before[axis] < at <= now[axis] or now[axis] <= at < before[axis]:
                share = (at - before[axis]) / (now[axis] - before[axis])
                flight = [a + share * (b - a) for a, b in zip(before, now, strict=True)]
                flight[axis] = at
                if low <= flight[1 - axis] <= high:
                    return Crossing(index, key, Flight(*flight))
        return None
