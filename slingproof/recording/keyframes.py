"""Thins a body's sampled poses to those between which a straight, even motion stays close to the rest."""

import bisect
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from birdsim.errors import NEVER, Deadline
from birdsim.physics.grid import Indices
from birdsim.physics.solid import Pose, Solid

Track = NDArray[np.float64]  # rows of time, x, y and angle, in order of time

TOLERANCE = 0.02  # m by which a centre or a corner may be off
_DISC_SHARE = 0.1  # of a disc's rim that counts: only its markings show that it turns
_LONGEST_SPAN = 128  # samples; a zigzag is split one corner at a time, which is quadratic in a span's length
_SPANS_AT_ONCE = 256


def keyframes(films: Sequence[tuple[Track, Solid]], deadline: Deadline = NEVER) -> list[Track]:
    """Each body's track, from its samples. Raises `OutOfTime`."""
    if not films:
        return []
    counts = np.array([len(samples) for samples, _ in films])
    rows, ends = np.concatenate([samples for samples, _ in films]), counts.cumsum()
    times = np.concatenate([np.maximum.accumulate(samples[:, 0]) for samples, _ in films])
    rims = [solid.form.outer * (1.0 if solid.form.corners else _DISC_SHARE) for _, solid in films]
    places = np.array([rows[:, 1], rows[:, 2], rows[:, 3] * np.repeat(rims, counts)])
    kept = (np.arange(len(rows)) - (ends - counts).repeat(counts)) % _LONGEST_SPAN == 0
    kept[ends - 1] = True
    marks = np.flatnonzero(kept)
    for start in deadline.over(range(0, len(marks) - 1, _SPANS_AT_ONCE)):
        some = marks[start : start + _SPANS_AT_ONCE + 1]
        _split(times, places, some[:-1], some[1:], kept)
    rows[:, 0] = times
    return np.split(rows[kept], kept.cumsum()[ends[:-1] - 1])


def _split(times: Track, places: Track, first: Indices, last: Indices, kept: NDArray[np.bool_]) -> None:
    """Douglas and Peucker's method, with distances taken at equal times, and all spans split at once."""
    while (wide := last - first > 1).any():
        first, last = first[wide], last[wide]
        counts = last - first - 1
        starts = counts.cumsum() - counts
        inner = np.arange(counts.sum()) + (first + 1 - starts).repeat(counts)
        share = times[inner] - times[first].repeat(counts)
        share /= np.maximum(times[last] - times[first], 1e-12).repeat(counts)
        x, y, turn = (
            axis[inner] - axis[first].repeat(counts) - share * (axis[last] - axis[first]).repeat(counts)
            for axis in places
        )
        errors = np.sqrt(x * x + y * y) + np.abs(turn)
        worst = np.maximum.reduceat(errors, starts)
        peaks = (errors == worst.repeat(counts)).nonzero()[0]
        split = worst > TOLERANCE
        middle = inner[peaks[peaks.searchsorted(starts[split])]]
        kept[middle] = True
        first, last = np.concatenate([first[split], middle]), np.concatenate([middle, last[split]])


def pose_at(track: Track, time: float) -> Pose:
    after = bisect.bisect_right(track[:, 0], time)
    near = track[max(after - 1, 0) : after + 1]
    return Pose(*(float(np.interp(time, near[:, 0], near[:, column])) for column in (1, 2, 3)))
