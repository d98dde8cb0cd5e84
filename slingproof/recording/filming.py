"""Films a turn: the simulator runs as it always does, and the poses of what moves are noted as it goes."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from birdsim.collector import gc_disabled
from birdsim.errors import NEVER, Deadline
from birdsim.level import Shot
from birdsim.physics.engines.world import Watch
from birdsim.physics.outcome import State, Turn
from birdsim.physics.scene import Scene
from birdsim.physics.settling import partly_settled
from birdsim.physics.solid import Pose, Solid
from birdsim.physics.turn import untouched
from slingproof.recording.budget import BoundedTurn, TooLong, may_go_on
from slingproof.recording.keyframes import Track, keyframes

_INTERVAL = 1 / 40  # s between two samples
_BALL_SPEED = 5.0  # m/s; from afar, a body that is as fast is sampled once for each pixel
_LONGEST_INTERVAL = 1.0  # s, so that a flight stays a curve
_STILL = 0.001  # m and radians; a body that stays this close to its pose has no track
MAX_SAMPLES = 1_500_000  # of one turn; after that many, bodies jump to where they end


@dataclass(frozen=True, repr=False)
class Recording:
    """One turn on film. Its times are seconds since the turn began."""

    turn: Turn
    shot: Shot | None  # None for the settling
    began: float  # seconds since the level began
    tracks: Mapping[int, Track]  # by key, of the bodies that moved or appeared
    arrivals: Mapping[int, Solid]  # the bodies that were not there before
    departures: Mapping[int, float]  # when each broke, died or left
    samples: int  # the poses that were noted: the cost of filming
    whole: bool  # False if the film ran out

    @property
    def duration(self) -> float:
        return self.turn.state.time - self.began


def film_settling(scene: Scene, deadline: Deadline = NEVER, limit: int = MAX_SAMPLES) -> Recording:
    start, keys = partly_settled(scene, deadline)
    turn = _FilmedTurn(scene, start, limit)
    turn.release_all(keys)
    return turn.recording(None, deadline)


def still(scene: Scene) -> Recording:
    """The level as its file has it, with nothing let go."""
    return _FilmedTurn(scene, untouched(scene), MAX_SAMPLES).recording(None, NEVER)


def film_shot(
    scene: Scene,
    state: State,
    shot: Shot,
    deadline: Deadline = NEVER,
    limit: int = MAX_SAMPLES,
    *,
    grain: float = 0.0,
    bounded: bool = True,
) -> Recording:
    """`grain` is the length under which nothing can be seen. If `bounded`, this may raise `TooLong`."""
    turn = _FilmedTurn(scene, state, limit, min(max(_INTERVAL, grain / _BALL_SPEED), _LONGEST_INTERVAL))
    turn.bounded = bounded
    turn.launch(shot)
    return turn.recording(shot, deadline)


def film_game(
    scene: Scene, shots: Sequence[Shot], limit: int, deadline: Deadline = NEVER, grain: float = 0.0
) -> Iterator[Recording]:
    """The settling, and then each shot up to the first restless one, while the budget of steps lasts.

    They have `limit` samples in all.
    """
    recording, steps = film_settling(scene, deadline, limit), 0
    yield recording
    for played, shot in enumerate(shots):
        if not recording.turn.at_rest or not may_go_on(steps, played, len(shots)):
            return
        limit -= recording.samples
        try:
            recording = film_shot(scene, recording.turn.state, shot, deadline, limit, grain=grain)
        except TooLong:
            return
        steps += recording.turn.steps
        yield recording


class _FilmedTurn(BoundedTurn):
    def __init__(self, scene: Scene, before: State, limit: int, interval: float = _INTERVAL) -> None:
        super().__init__(scene, before, trails=False)
        self._rows: defaultdict[int, array[float]] = defaultdict(lambda: array("d"))  # time, x, y, angle, ...
        self._solids: dict[int, Solid] = {}
        self._departures: dict[int, float] = {}
        self._watched: list[int] = []
        self._samples, self._limit, self._interval = 0, min(limit, MAX_SAMPLES), interval
        self._clock = self._due = self._dt = 0.0

    def advance(self, dt: float) -> None:
        self._clock, self._dt = self.time - self.before.time, dt
        if self.awake != self._watched:  # one that has just woken was still until now
            for key in set(self.awake).difference(self._watched):
                if key not in self._rows or self._samples < self._limit:
                    self._note(key, self._clock, self.world.pose(key))
            self._watched = list(self.awake)
        super().advance(dt)

    def watch(self) -> Watch | None:
        return self._sample if self._samples < self._limit else None

    def _sample(self) -> None:
        self._clock = clock = self._clock + self._dt
        if clock >= self._due:
            self._due = clock + self._interval - self._dt / 2
            self._samples += len(self._watched)
            for key in self._watched:
                self._rows[key].fromlist([clock, *self.world.pose(key)])

    def take_out(self, key: int) -> None:
        self._departures[key] = self.time - self.before.time
        self._end(key, self._departures[key], self.world.pose(key))
        super().take_out(key)

    def _note(self, key: int, time: float, pose: Pose) -> None:
        self._solids[key] = self.scene.solids[key]
        self._rows[key].fromlist([time, *pose])

    def _end(self, key: int, time: float, pose: Pose) -> None:
        if self._samples >= self._limit and key in self._rows:  # no way is drawn that was not seen
            self._note(key, time, Pose(*self._rows[key][-3:]))
        self._note(key, time, pose)

    @gc_disabled()
    def recording(self, shot: Shot | None, deadline: Deadline) -> Recording:
        turn, before = self.run(deadline), self.before
        for key, pose in turn.state.poses.items():
            if key in self._rows or pose != before.poses.get(key):
                self._end(key, turn.state.time - before.time, pose)
        arrivals = {key: self._solids[key] for key in sorted(self._rows) if key not in before.poses}
        films = {}
        for key in deadline.over(sorted(self._rows)):
            samples = np.frombuffer(self._rows[key]).reshape(-1, 4)
            if key in arrivals or np.abs(samples[:, 1:] - before.poses[key]).max() >= _STILL:
                films[key] = samples, self._solids[key]
        tracks = dict(zip(films, keyframes(list(films.values()), deadline), strict=True))
        whole = self._samples < self._limit
        return Recording(turn, shot, before.time, tracks, arrivals, self._departures, self._samples, whole)
