"""Which bodies move when a level is left alone, other than to close the small gaps beneath them or to rise
out of the ground.

The engine's contacts are a little soft, which is enough to topple a delicate structure. That softness
shrinks with the time step, and a real collapse does not; so a collapse counts only if it recurs with shorter
steps. In a game the step is fixed, and a body has moved once its centre has gone 0.1 m, as in Unity's own
test of stability. There the skins of bodies that touch also lift them a little.
"""

import contextlib
import math
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.contacts.finder import Contacts, usual_tolerance
from birdsim.errors import Deadline
from birdsim.level import Level
from birdsim.physics.outcome import Turn
from birdsim.physics.rules import MOVED
from birdsim.physics.scene import Scene
from birdsim.physics.solid import body_at
from birdsim.physics.turn import RunningTurn, untouched

_PACES = (1.0, 1 / 4, 1 / 16)  # of the usual time step
_DECIMALS = 4  # of a displacement in metres


class Standing(NamedTuple):
    moved: tuple[str, ...]  # or broke, or left the level
    at_rest: bool
    displacements: dict[str, float]  # see `displacements_in`


class Rest(NamedTuple):
    level: Level | None  # None if it never comes to rest
    displacements: dict[str, float]
    lost: tuple[str, ...]  # what broke, died or left the level


class _Moved(Exception):
    pass


def let_stand(contacts: Contacts, deadline: Deadline, retry: bool = True) -> Standing:
    """Without `retry`, what moves at the usual time step has moved."""
    turn = _Watched(contacts, _PACES[0], impatient=False)
    end = turn.run(deadline)
    if (
        turn.moved
        and retry
        and not contacts.level.game
        and not contacts.floating()
        and not contacts.overlaps()
    ):
        for pace in _PACES[1:]:
            with contextlib.suppress(_Moved):
                slower = _Watched(contacts, pace, impatient=True)
                end = slower.run(deadline)
                return Standing((), end.at_rest, displacements_in(slower, end))
    moved = tuple(contacts.name(key) for key in sorted(turn.moved))
    return Standing(moved, end.at_rest, displacements_in(turn, end))


def come_to_rest(level: Level, deadline: Deadline) -> Rest:
    """The level as the simulator leaves it."""
    scene = Scene(level)
    turn = RunningTurn(scene, untouched(scene), trails=False)
    turn.release_all()
    end = turn.run(deadline)
    poses, displacements = end.state.poses, displacements_in(turn, end)
    bodies = tuple(
        body_at(body, poses[key]) if key in poses else body
        for key, body in enumerate(level.bodies)
        if key not in turn.removed
    )
    lost = tuple(level.bodies[key].id for key in sorted(turn.removed))
    return Rest(replace(level, bodies=bodies) if end.at_rest else None, displacements, lost)


def displacements_in(turn: RunningTurn, end: Turn) -> dict[str, float]:
    """How far each movable body's centre is from its place in the level, or was when it broke or left."""
    scene, poses = turn.scene, {**end.state.poses, **turn.removed}
    return {
        scene.solids[key].id: round(math.dist(poses[key][:2], scene.poses[key][:2]), _DECIMALS)
        for key in scene.movable
    }


class _Watched(RunningTurn):
    """Notes the bodies that move. If `impatient`, it raises `_Moved` at the first."""

    def __init__(self, contacts: Contacts, pace: float, impatient: bool) -> None:
        scene = Scene(contacts.level, pace=pace)
        super().__init__(scene, untouched(scene), trails=False)
        self.moved: set[int] = set()
        self._impatient = impatient
        self._drops, self._figures = contacts.drops(), contacts.figures
        self.release_all()

    def advance(self, dt: float) -> None:
        super().advance(dt)
        self.moved.update(self.removed)
        self.moved.update([key for key in self.awake if key not in self.moved and self._is_away(key)])
        if self.moved and self._impatient:
            raise _Moved

    def _is_away(self, key: int) -> bool:
        home, pose, form = self.scene.poses[key], self.world.pose(key), self.scene.solids[key].form
        low, high = sorted((home.y, home.y - self._drops.get(key, 0.0)))
        if self.game:
            storeys = (home.y - self.scene.extent[1]) / (2 * self.active.thinnest) + 1
            high += 2 * self.game.skin * storeys
        distance = math.hypot(pose.x - home.x, max(low - pose.y, pose.y - high, 0.0))
        if self.game:
            return distance >= MOVED
        swing = abs(pose.angle - home.angle) * form.outer if form.pieces else 0.0
        return max(distance, swing) >= usual_tolerance(self._figures[key])
