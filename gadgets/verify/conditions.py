"""The physics under which a gadget is tried: an engine, and departures from the gadget's own constants."""

import math
import random
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from birdsim.level import BUILT_IN_MATERIALS, Level, Material
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.record import Record

Factor = Annotated[float, Meta(ge=0.1, le=10)]


class Conditions(Record, frozen=True, kw_only=True):
    """Gravity, friction and every time step are multiplied; restitution is added to every material's.

    Each body is moved by `placement` metres, in a direction that `draw` seeds.
    """

    engine: str = DEFAULT_ENGINE
    gravity: Factor = 1.0
    friction: Factor = 1.0
    restitution: Annotated[float, Meta(ge=0, le=1)] = 0.0
    time_step: Factor = 1.0
    placement: Annotated[float, Meta(ge=0, le=1)] = 0.0
    draw: int = 0

    def material(self, material: Material) -> Material:
        friction = min(material.friction * self.friction, 1e3)
        return replace(
            material, friction=friction, restitution=min(material.restitution + self.restitution, 1.0)
        )

    def level(self, level: Level) -> Level:
        rng, bodies = random.Random(self.draw), []
        for body in level.bodies:
            angle = rng.uniform(0, math.tau)
            dx, dy = self.placement * math.cos(angle), self.placement * math.sin(angle)
            bodies.append(replace(body, x=body.x + dx, y=body.y + dy))
        materials = {
            name: self.material(each) for name, each in {**BUILT_IN_MATERIALS, **level.materials}.items()
        }
        return replace(level, gravity=level.gravity * self.gravity, materials=materials, bodies=tuple(bodies))
