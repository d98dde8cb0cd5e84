"""What a turn leaves behind: the state of the level, and the log of what happened."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from immutabledict import immutabledict

from birdsim.physics.solid import Pose
from birdsim.shapes import Point

EventKind = Literal["launch", "tapped", "hit", "exploded", "broke", "died", "left", "vanished"]


class Event(NamedTuple):
    """`body` was launched or tapped, hit `other`, exploded, broke or died by `other`, left or vanished."""

    time: float  # seconds since the level began
    shot: int  # 0 before the first
    kind: EventKind
    body: str
    other: str | None = None
    speed: float | None = None


@dataclass(frozen=True, repr=False)
class State:
    """A level between two shots. All is at rest then, so poses and damage describe it completely."""

    poses: Mapping[int, Pose]  # of the movable bodies that remain, by key
    damage: Mapping[int, float]
    strays: frozenset[int]  # those no longer where the scene's index has them
    birds_used: int
    time: float


@dataclass(frozen=True, repr=False)
class Turn:
    """One shot, or the level's settling before the first, followed until all is at rest."""

    state: State
    at_rest: bool  # False if the level is restless; no shot can follow then
    events: tuple[Event, ...]
    killed: frozenset[str]
    moved: frozenset[str]  # the level's bodies that moved, broke or left
    displacement: float  # the furthest that one of the level's bodies has got from its place in the file
    trails: Mapping[str, list[Point]]  # empty unless asked for
    steps: int
    score: int
    vanished: Mapping[int, Pose] = immutabledict()  # where spent birds lay when they were removed, by key

    def stop_of(self, key: int) -> Pose | None:
        """Where a body came to rest, unless it broke or left the level."""
        return self.state.poses.get(key) or self.vanished.get(key)
