"""Whether a level forgives shots whose angle and speed are each off by a share of themselves."""

import itertools
from collections.abc import Iterable

from birdsim.level import Shot
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.turn import fire
from reductions.sat.level import FormulaLevel


def misses(
    reduction: FormulaLevel, error: float, literals: Iterable[int], engine: str = DEFAULT_ENGINE
) -> list[int]:
    """The literals whose shot, at some extreme of the error, has another effect than the exact one."""
    scene, limit = Scene(reduction.level, engine), reduction.level.slingshot.max_speed
    start, missed = settle(scene).state, []
    for literal in literals:
        (shot,) = reduction.shots([literal])
        exact = fire(scene, start, shot).moved
        for turn, force in itertools.product((1 - error, 1 + error), repeat=2):
            if fire(scene, start, Shot(shot.angle * turn, min(shot.speed * force, limit))).moved != exact:
                missed.append(literal)
                break
    return missed
