"""Which bodies move when a level is left alone, other than to close the small gaps beneath them.

The engine's contacts are a little soft, which is enough to topple a delicate structure. That softness
shrinks with the time step, and a real collapse does not; so a collapse counts only if it recurs with shorter
steps.
"""

import contextlib
import math
from typing import NamedTuple

from birdsim.contacts.finder import Contacts, usual_tolerance
from birdsim.errors import Deadline
from birdsim.physics.scene import Scene
from birdsim.physics.turn import RunningTurn, untouched

_PACES = (1.0, 1 / 4, 1 / 16)  # of the usual time step


class Standing(NamedTuple):
    moved: tuple[str, ...]  # or broke, or left the level
    at_rest: bool


class _Moved(Exception):
    pass


def let_stand(contacts: Contacts, deadline: Deadline) -> Standing:
    turn = _Watched(contacts, _PACES[0], impatient=False)
    at_rest = turn.run(deadline).at_rest
    if turn.moved and not contacts.floating() and not contacts.overlaps():
        for pace in _PACES[1:]:
            with contextlib.suppress(_Moved):
                return Standing((), _Watched(contacts, pace, impatient=True).run(deadline).at_rest)
    return Standing(tuple(contacts.name(key) for key in sorted(turn.moved)), at_rest)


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
        distance = math.hypot(pose.x - home.x, max(low - pose.y, pose.y - high, 0.0))
        swing = abs(pose.angle - home.angle) * form.outer if form.pieces else 0.0
        return max(distance, swing) >= usual_tolerance(self._figures[key])
