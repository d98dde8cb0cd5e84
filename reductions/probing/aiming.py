"""Finds a shot into each well, and what its bird strikes there.

Shots are rehearsed on the terrain and the exposed bodies alone, which costs a flight and no more. A rehearsal
only chooses shots and casts doubt: what a shot kills is always learnt from the whole level.
"""

import dataclasses
import math
from collections.abc import Collection
from typing import NamedTuple

from birdsim.ballistics.aim import launch_velocity, shots_through
from birdsim.errors import Deadline
from birdsim.level import Level, Shot
from birdsim.physics.outcome import State
from birdsim.physics.rules import BIRD_SHAPE
from birdsim.physics.scene import Scene, extent
from birdsim.physics.turn import fire
from birdsim.shapes import Point
from birdsim.survey.skyline import wells

_CLEARANCE = 2 * BIRD_SHAPE.radius  # above its mouth, a bird may already touch a well


class Aim(NamedTuple):
    mouth: Point
    shot: Shot
    struck: frozenset[str]  # the exposed bodies that the bird hit


def aims(scene: Scene, start: State, exposed: Collection[str], deadline: Deadline) -> list[Aim]:
    """From left to right, a shot for each well that one can reach without meeting terrain on the way."""
    poses = (bare := _bare(scene, start, exposed)).poses

    def under(ceiling: float) -> list[Aim]:
        return [aim for mouth in wells(scene, ceiling) if (aim := _aim(scene, bare, mouth, deadline))]

    def reached(found: list[Aim]) -> int:
        return len({name for aim in found for name in aim.struck}.intersection(exposed))

    found = under(math.inf)
    if poses and reached(found) < len(poses):  # terrain overhead may hide wells
        top = max(extent(scene.solids[key].form, pose)[3] for key, pose in poses.items())
        if reached(beneath := under(top + _CLEARANCE)) == len(poses):
            return beneath
    return found


def _bare(scene: Scene, start: State, exposed: Collection[str]) -> State:
    poses = {key: pose for key, pose in start.poses.items() if scene.solids[key].id in exposed}
    return dataclasses.replace(start, poses=poses, strays=start.strays.intersection(poses))


def _aim(scene: Scene, bare: State, mouth: Point, deadline: Deadline) -> Aim | None:
    level, bird = scene.level, scene.solids[scene.bird(bare.birds_used)].id
    movable = {scene.solids[key].id for key in bare.poses}
    for shot in shots_through(level.slingshot, level.gravity, mouth):
        events = fire(scene, bare, shot, deadline).events
        hits = [
            (event.time - bare.time, event.other if event.body == bird else event.body)
            for event in events
            if event.kind == "hit" and bird in (event.body, event.other)
        ]
        arrival = _time_down_to(level, shot, mouth[1] + _CLEARANCE)
        if all(name in movable or time >= arrival for time, name in hits):
            return Aim(mouth, shot, frozenset(movable.intersection(name for _, name in hits)))
    return None


def _time_down_to(level: Level, shot: Shot, height: float) -> float:
    """For a bird that never gets so high, the time to its apex."""
    rise = launch_velocity(shot)[1]
    fall = math.sqrt(max(0.0, rise**2 - 2 * level.gravity * (height - level.slingshot.y)))
    return (rise + fall) / level.gravity
