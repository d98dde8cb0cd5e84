"""The peer for the simulator's cost: the whole level in one pymunk space, and a bare `Space.step` loop.

It has no callbacks, staging or step control, so it cannot break glass or keep a fast bird out of a wall.
It is therefore told which bodies break at which step, and is given no birds at all. Both favour it.
"""

import math
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import pymunk

from birdsim.level import GROUND
from birdsim.physics import rules
from birdsim.physics.engines import iterations
from birdsim.physics.outcome import Event
from birdsim.physics.scene import Scene
from birdsim.shapes import placed


@dataclass(frozen=True)
class BareRun:
    building: float  # s
    stepping: float  # s
    positions: dict[str, tuple[float, float]]


def run_bare(scene: Scene, events: Sequence[Event], duration: float, sleeping: bool = True) -> BareRun:
    start = time.perf_counter()
    space, bodies = _space(scene)
    if sleeping:
        space.sleep_time_threshold, space.idle_speed_threshold = rules.REST_TIME, rules.REST_SPEED
    built = time.perf_counter()

    removals = defaultdict(list)
    for event in events:
        if event.kind in ("broke", "died"):
            removals[round(event.time / rules.TIME_STEP)].append(event.body)
    done = 0
    for until in [*sorted(removals), round(duration / rules.TIME_STEP)]:
        for _ in range(until - done):
            space.step(rules.TIME_STEP)
        done = until
        for name in removals.get(until, ()):
            body = bodies.pop(name)
            space.remove(*body.shapes, body)
    positions = {name: (body.position.x, body.position.y) for name, body in bodies.items()}
    return BareRun(built - start, time.perf_counter() - built, positions)


def _space(scene: Scene) -> tuple[pymunk.Space, dict[str, pymunk.Body]]:
    space = pymunk.Space()
    space.gravity = (0, -scene.level.gravity)
    space.iterations, space.collision_slop = iterations.LEAST, rules.SLOP
    bodies = {}
    places = [scene.placement(index) for index in range(len(scene.owner))]
    for key, pose in [*places, (GROUND, scene.ground)] if scene.ground else places:
        solid, shapes = scene.solids[key], list[pymunk.Shape]()
        if solid.kind == "terrain":
            body = space.static_body
            shapes += [pymunk.Poly(body, placed(piece, *pose)) for piece in solid.form.pieces]
        else:
            body = bodies[solid.id] = pymunk.Body()
            body.position, body.angle = pose[:2], pose.angle
            space.add(body)
            shapes += [pymunk.Poly(body, piece) for piece in solid.form.pieces]
            shapes = shapes or [pymunk.Circle(body, solid.form.outer)]
            shapes[0].mass = solid.mass
        for shape in shapes:
            shape.friction = math.sqrt(solid.material.friction)
        space.add(*shapes)
    return space, bodies
