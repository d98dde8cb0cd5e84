"""Experiments on a level. Each is a pure function of its start and its shots, so it can run anywhere."""

import functools
import pickle
from typing import NamedTuple

from birdsim.errors import Deadline
from birdsim.level import Shot
from birdsim.physics.outcome import State
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from birdsim.physics.solid import Pose


class Trial(NamedTuple):
    start: State
    shots: tuple[Shot, ...]


class TrialResult(NamedTuple):
    killed: tuple[frozenset[str], ...]  # by each shot that was fired
    moved: frozenset[str]
    at_rest: bool
    end: State
    bird: Pose | None = None  # where the last one stopped, unless it broke or left the level


class SharedScene:
    """A scene that goes with every task. It is packed once, and each worker builds it only once."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return unpacked, (self._packed,)

    @functools.cached_property
    def _packed(self) -> bytes:
        return pickle.dumps((self.scene.level, self.scene.engine, self.scene.pace))


@functools.lru_cache(maxsize=1)
def unpacked(packed: bytes) -> SharedScene:
    return SharedScene(Scene(*pickle.loads(packed)))


def run_trial(shared: SharedScene, deadline: Deadline, trial: Trial) -> TrialResult:
    result = TrialResult((), frozenset(), True, trial.start)
    for turn in play(shared.scene, trial.shots, trial.start, deadline):
        bird = turn.stop_of(shared.scene.bird(turn.state.birds_used - 1))
        result = TrialResult(
            (*result.killed, turn.killed), result.moved | turn.moved, turn.at_rest, turn.state, bird
        )
    return result
