"""Explosions. As in the game, a blast passes through everything, terrain included, and spares birds."""

import math

import shapely

from birdsim.games.rules import Rules
from birdsim.physics import rules
from birdsim.physics.birds.turn_in_play import TurnInPlay
from birdsim.physics.solid import Form, Pose
from birdsim.powers import Blast
from birdsim.shapes import placed


def detonate(turn: TurnInPlay, key: int, blast: Blast) -> None:
    """Remove a body with a blast, and then each crate of TNT that this breaks, in turn."""
    solids, world, active = turn.scene.solids, turn.world, turn.active
    queue = [(key, blast)]
    for source, power in queue:  # it grows as it goes
        radius = power.radius
        x, y, _ = world.pose(source)
        turn.log("exploded", source)
        turn.awake += active.surround(source, x, y, radius)
        turn.take_out(source)
        primed = {key for key, _ in queue}
        for other in list(active.present):
            solid, pose = solids[other], world.pose(other)
            if solid.kind == "bird" or other in primed or not _within(solid.form, pose, x, y, radius):
                continue
            # What leans on it has to be active before it goes.
            turn.awake += active.surround(other, pose.x, pose.y, solid.form.outer)
            distance = max(math.hypot(pose.x - x, pose.y - y), rules.NEAREST_BLAST)
            damage, impulse = strength(turn.scene.game, power, distance)
            if not turn.hurt(other, damage):
                vx, vy = (world.motion(other) or (0.0,) * 4)[2:4]
                push = min(impulse / solid.mass, rules.FASTEST_PUSH) / distance
                world.set_velocity(other, vx + push * (pose.x - x), vy + push * (pose.y - y))
                continue
            turn.log("died" if solid.kind == "pig" else "broke", other, source)
            if solid.kind == "tnt":
                queue.append((other, turn.scene.level.all_powers.tnt))
            else:
                turn.take_out(other)


def strength(game: Rules | None, blast: Blast, distance: float) -> tuple[float, float]:
    """The damage and the impulse for a body whose centre is so far away."""
    if game and game.blasts_fade:
        share = max(1 - distance / blast.radius, 0.0)
        return blast.damage * share, blast.impulse * share
    return blast.damage / distance, blast.impulse / distance


def _within(form: Form, pose: Pose, x: float, y: float, radius: float) -> bool:
    distance = math.hypot(pose.x - x, pose.y - y)
    if distance > radius + form.outer or not form.corners:
        return distance <= radius + form.outer
    return bool(shapely.dwithin(shapely.Polygon(placed(form.corners, *pose)), shapely.Point(x, y), radius))
