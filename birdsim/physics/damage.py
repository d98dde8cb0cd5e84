"""How much harm a hit does."""

from birdsim.level import GROUND
from birdsim.physics.scene import Scene

_PLATFORM_MASS = 1.0  # as the game has it, though a platform never moves


def harm(scene: Scene, key: int, other: int, speed: float) -> float:
    """The damage to one body from a hit on another, at this speed."""
    solid, attacker = scene.solids[key], scene.solids[other]
    on_block = solid.kind == "block" and key < len(scene.level.bodies)
    if on_block and attacker.factors:
        speed *= attacker.factors.get(scene.level.bodies[key].material, 1.0)
    if not scene.game or not (impact := scene.game.impact):
        return speed
    mass = solid.mass if other == GROUND else _PLATFORM_MASS if attacker.kind == "terrain" else attacker.mass
    factor = impact.bird_on_block if on_block and attacker.kind == "bird" else impact.other
    return max(speed * mass * factor - solid.dynamics.defence, 0.0)
