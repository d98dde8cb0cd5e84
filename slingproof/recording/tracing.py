"""Plays a game for a still picture, which needs only the trail of each body."""

import math
from collections.abc import Iterator, Sequence

from birdsim.collector import gc_disabled
from birdsim.errors import Deadline
from birdsim.level import Shot
from birdsim.physics.engines.world import Watch
from birdsim.physics.outcome import State, Turn
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from slingproof.recording.budget import BoundedTurn, TooLong, may_go_on

_STRIDE = 0.5  # m that a rolling ball goes between two looks at it


def trace_game(scene: Scene, shots: Sequence[Shot], grain: float, deadline: Deadline) -> Iterator[Turn]:
    """The settling, and then each shot up to the first restless one, while the budget lasts.

    `grain` is the length, in metres, under which nothing can be seen.
    """
    turn, steps = settle(scene, deadline, trails=True), 0
    yield turn
    for played, shot in enumerate(shots):
        if not turn.at_rest or not may_go_on(steps, played, len(shots)):
            return
        running = _TracedTurn(scene, turn.state, grain)
        running.launch(shot)
        try:
            with gc_disabled():
                turn = running.run(deadline)
        except TooLong:
            return
        steps += turn.steps
        yield turn


class _TracedTurn(BoundedTurn):
    """From afar it is enough to look at the bodies once a stride, and not after every step."""

    def __init__(self, scene: Scene, before: State, grain: float) -> None:
        super().__init__(scene, before, trails=True)
        self._grain = grain

    def watch(self) -> Watch | None:
        return super().watch() if self._grain < _STRIDE else None

    def advance(self, dt: float) -> None:
        if self._grain >= _STRIDE and self.trails is not None:
            for key, x, y, _, _ in self.movers:
                trail = self.trails.setdefault(self.scene.solids[key].id, [(x, y)])
                if math.dist(trail[-1], (x, y)) >= self._grain:
                    trail.append((x, y))
        super().advance(dt)
