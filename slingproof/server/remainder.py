"""What is left of a level in the middle of a game, as a level that `solve` can be given."""

import math

from msgspec.structs import replace

from birdsim.level import Body, Level, Material
from birdsim.physics.outcome import State
from birdsim.physics.scene import Scene
from birdsim.physics.solid import Solid, body_at
from birdsim.shapes import Circle, Polygon


def remainder(scene: Scene, state: State, arrivals: dict[int, Solid]) -> Level:
    """A level that starts where the game is. Damage is taken off healths, and spent birds are blocks."""
    level = scene.level
    materials = dict(level.materials)
    bodies = []

    def defined(material: Material, damage: float = 0.0) -> str:
        name = f"material {len(materials)}"
        while name in materials:
            name += "'"
        health = None if material.health is None else max(material.health - damage, 0.0)
        materials[name] = replace(material, health=health)
        return name

    for key, body in enumerate(level.bodies):
        if body.kind == "terrain":
            bodies.append(body)
        elif pose := state.poses.get(key):
            solid, damage = scene.solids[key], state.damage.get(key)
            material = defined(solid.material, damage) if damage else body.material
            bodies.append(replace(body_at(body, pose), material=material))
    names = {body.id for body in bodies}
    for key, solid in arrivals.items():
        if pose := state.poses.get(key):
            name = solid.id
            while name in names:
                name += "'"
            shape = Polygon(solid.form.corners) if solid.form.corners else Circle(solid.form.outer)
            material, angle = (
                defined(solid.material, state.damage.get(key, 0.0)),
                math.degrees(pose.angle) % 360,
            )
            bodies.append(Body(id=name, material=material, x=pose.x, y=pose.y, angle=angle, shape=shape))
    birds = level.birds[state.birds_used :]
    return replace(level, bodies=tuple(bodies), materials=materials, birds=birds, annotations={})
