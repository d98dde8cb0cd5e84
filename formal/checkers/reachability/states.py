"""What is given for one disc, and the boxes of states in which it is followed from event to event."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from formal.checkers.reachability.intervals import Floats, Integers, Interval, Operand
from formal.checkers.reachability.tracks import Obstacle, Point, Span, Tracks

HIT = 0.5  # m/s; a slower contact is a touch, which breaks nothing and has no noise
KICK = 0.15  # m/s; the most that a body, as it breaks, adds to each speed of a disc that leans on it

# The modes. A box in the first has (x, y, vx, vy, rim speed); the rim speed is that of a clockwise spin. A
# box in the others has (share of its track, 0, speed along it, speed away from it, rim speed).
FLYING, TAKING_OFF, HOPPING, SLIDING, BREAKING = MODES = range(5)
BROKEN, TRAPPED, MODE, TRACK = range(4)  # the columns of a label


@dataclass(frozen=True)
class Model:
    obstacles: tuple[Obstacle, ...]
    outputs: tuple[tuple[Point, Point], ...]
    radius: float
    gravity: Span
    drag: float = 0.0  # the share of its spin that the disc loses in a second ...
    resistance: float = 0.0  # ... and the share of gravity by which its rim is braked besides
    noise: float = 0.0  # the share of a hit's speed by which it may throw the disc off
    doomed: int = 0  # the bits of the obstacles that something else may break, at any moment

    def standing(self, broken: int) -> tuple[Obstacle, ...]:
        return tuple(each for each in self.obstacles if not each.bit & broken)

    def tracks(self, broken: int) -> Tracks:
        return _tracks(self.standing(broken), self.outputs, self.radius)


_tracks = functools.lru_cache(maxsize=64)(Tracks)


class Boxes(NamedTuple):
    source: Integers  # for each, the number of the box that it follows from
    labels: Integers  # four columns
    values: Interval  # five columns

    def rows(self, chosen: np.ndarray | slice) -> "Boxes":
        return Boxes(self.source[chosen], self.labels[chosen], self.values[chosen])


def boxes(source: Integers, labels: Sequence[Integers | int], values: Sequence[Operand]) -> Boxes:
    return Boxes(source, np.column_stack(np.broadcast_arrays(source, *labels)[1:]), columns(source, *values))


def columns(rows: np.ndarray, *values: Operand) -> Interval:
    spans = [each if isinstance(each, Interval) else Interval(each) for each in values]
    ends = zip(*((each.lo, each.hi) for each in spans), strict=True)
    return Interval(*(np.column_stack(np.broadcast_arrays(rows, *end)[1:]) for end in ends))


def stacked(parts: Sequence[Interval], width: int) -> Interval:
    none = np.zeros((0, width))
    return Interval(
        np.concatenate([none, *(p.lo for p in parts)]), np.concatenate([none, *(p.hi for p in parts)])
    )


def joined(parts: Sequence[Boxes]) -> Boxes:
    source = np.concatenate([np.zeros(0, np.int64), *(each.source for each in parts)])
    labels = np.concatenate([np.zeros((0, 4), np.int64), *(each.labels for each in parts)])
    return Boxes(source, labels, stacked([each.values for each in parts], 5))


def in_the_plane(tracks: Tracks, given: Boxes) -> Interval:
    """The boxes as (x, y, vx, vy, rim speed), whatever their modes."""
    low, high = given.values.lo.copy(), given.values.hi.copy()
    on = given.labels[:, MODE] != FLYING
    track, (share, _, along, away, rim) = given.labels[on, TRACK], (given.values[on, k] for k in range(5))
    tx, ty = tracks.tangent(track, share)
    plane = columns(track, *tracks.place(track, share), tx * along - ty * away, ty * along + tx * away, rim)
    low[on], high[on] = plane.lo, plane.hi
    return Interval(low, high)


@dataclass
class Step:
    """All that can follow from some boxes until their next events. The laws add to it."""

    model: Model
    broken: int
    successors: list[Boxes] = field(default_factory=list)
    exits: list[Boxes] = field(default_factory=list)  # (x, y, speed, angle, rim speed); TRACK is the output
    lost: list[Integers] = field(default_factory=list)  # the sources that may fly off for good
    velocities: list[tuple[Integers, Interval]] = field(default_factory=list)  # (vx, vy), during the step
    rides: list[tuple[Integers, Integers, Interval]] = field(
        default_factory=list
    )  # tracks, and shares of them
    places: list[tuple[Integers, Interval]] = field(default_factory=list)  # (x, y), during flights

    @functools.cached_property
    def tracks(self) -> Tracks:
        return self.model.tracks(self.broken)

    @property
    def gravity(self) -> Interval:
        return Interval(*self.model.gravity)

    def add(self, source: Integers, mode: int, track: Integers, *values: Operand) -> None:
        if len(source):
            self.successors.append(boxes(source, (self.broken, 0, mode, track), values))


def numbered(rows: Integers) -> tuple[Integers, Integers]:
    """Equal rows get equal numbers. Returns a first row for each number, and each row's number."""
    key = np.zeros(len(rows), np.int64)
    for column in rows.T if len(rows) else ():
        if (span := int(column.max()) - int(column.min()) + 1) * (int(key.max()) + 1) >= 2**62:
            key = np.unique(key, return_inverse=True)[1]
        key = key * span + (column - column.min())
    return np.unique(key, return_index=True, return_inverse=True)[1:]


def spread(counts: Integers | Floats) -> tuple[Integers, Integers]:
    """Each index as often as its count says, and beside it 0, 1, 2, ..."""
    whole = counts.astype(np.int64)
    index = np.repeat(np.arange(len(whole)), whole)
    return index, np.arange(len(index)) - (np.cumsum(whole) - whole)[index]
