"""Shafts with random obstacles in them. Anything may happen in one, so its proof only encloses what does."""

import cmath
import math
import random

from birdsim.level import Body, Material
from birdsim.shapes import Box, Circle, Polygon, Shape
from formal.checkers.reachability.closure import Problem
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.proof.model import Ranges, parts_of

_HALF_WIDTH, _DEPTH = 1.5, 3.0
_ANYTHING = (-9.0, 9.0), (-9.0, 9.0), (0.0, 1e3), (-math.tau, math.tau), (-1e3, 1e3)


def random_problem(number: int) -> Problem:
    rng = random.Random(number)
    materials = {
        f"m{k}": Material(density=1, friction=rng.choice([0.0, 0.05, 0.3, 1.0]), health=None)
        for k in range(3)
    }
    walls = [
        Body(
            id=f"wall{side}",
            kind="terrain",
            material="m0",
            x=side * (_HALF_WIDTH + 0.5),
            shape=Box(1.0, 4 * _DEPTH),
        )
        for side in (-1, 1)
    ]
    obstacles = [
        Body(
            id=f"obstacle{k}",
            kind="terrain",
            material=f"m{k + 1}",
            x=rng.uniform(-0.5, 0.5) * (1 + k),
            y=-0.9 - 1.0 * k,
            angle=rng.uniform(-60, 60),
            shape=_shape(rng),
        )
        for k in range(2)
    ]
    if rng.random() < 0.3:  # a pane on a small post
        angle = rng.uniform(-40, 40)
        foot = -0.9j - 0.13j * cmath.rect(1, math.radians(angle))
        obstacles[0] = Body(id="glass", material="glass", y=-0.9, angle=angle, shape=Box(0.8, 0.16))
        walls.append(Body(id="post", kind="terrain", x=foot.real, y=foot.imag, shape=Circle(0.05)))

    def narrow(middle: float, width: float) -> tuple[float, float]:
        return middle, middle + width * rng.random()

    port = Port(
        name="in",
        carrier=rng.choice(["ball", "bird"]),
        x=narrow(rng.uniform(-0.4, 0.4), 0.04),
        y=0.3,
        speed=narrow(rng.uniform(0, 4), 0.1),
        angle=narrow(rng.uniform(-150, 0), 3.0),
        spin=narrow(rng.uniform(-1500, 1500), 50.0),
    )
    gadget = Gadget(
        materials=materials,
        noise=rng.choice([0.0, 0.0, 0.03]),
        bodies=(*walls, *obstacles),
        inputs=(port,),
        outputs=(Port(name="out", x=(-_HALF_WIDTH, _HALF_WIDTH), y=-_DEPTH),),
        contract=(Transition("open", "in", ("out",)),),
    )
    parts = parts_of(gadget, Ranges(narrow(9.5, 0.5), narrow(0.9, 0.3)))
    return Problem(parts.model(port.carrier), ((0, parts.start(port, 0)),), (_ANYTHING,), may_stay=True)


def _shape(rng: random.Random) -> Shape:
    if (kind := rng.random()) < 0.25:
        return Circle(rng.uniform(0.1, 0.4))
    if kind < 0.6:
        return Box(rng.uniform(0.5, 1.8), rng.uniform(0.05, 0.3))
    angles = [math.tau * (k + rng.uniform(0, 0.7)) / 5 for k in range(5)]  # a star, which may be concave
    return Polygon(
        tuple((r * math.cos(a), r * math.sin(a) / 2) for a in angles for r in [rng.uniform(0.2, 0.8)])
    )
