"""An index of boxes that repeat, whose cost follows the runs and not their copies.

A *run* is a box with a count and a step: so many copies, each moved by the step from the one before. The
copies of all runs are numbered in order. Runs of one direction are indexed in a frame that is turned along
them, where each is a thin box, and the copies that a query meets follow from a division.
"""

import functools
from collections.abc import Iterator
from math import floor

import numpy as np
import shapely
from numpy.typing import NDArray

from birdsim.errors import InputError
from birdsim.physics.grid import Boxes, Grid, Indices, expand

Points = NDArray[np.float64]  # one row of x, y for each

MAX_LISTED = 4_000_000  # copies that are ever spelt out at once

_FRAMES = 8  # directions with an index of their own; a run in any other is indexed by its whole extent
_SMALL = 100_000  # copies, up to which all are put into one grid
_BLOCK, _OVERLAP = 64.0, 8.0  # m: otherwise a square of this side gets a grid when it is first asked about
_BLOCKS_KEPT = 2048
_ROUNDING, _TOUCH, _STILL = 1e-6, 1e-8, 1e-30  # m


class Runs:
    def __init__(self, boxes: Boxes, steps: Points, counts: Indices) -> None:
        self.boxes, self.steps, self.counts = boxes, steps * (counts[:, None] > 1), counts
        self.firsts = np.cumsum(counts) - counts  # the number of each run's first copy
        self.total = int(counts.sum())
        self._blocks: dict[tuple[int, int], tuple[Grid, list[int]]] = {}

    @functools.cached_property
    def hulls(self) -> Boxes:
        """The least box around each run."""
        return hulls(self.boxes, self.steps, self.counts)

    @functools.cached_property
    def copies(self) -> Boxes:
        """Every copy's box. Raises `InputError` if there are too many."""
        runs, places = listed(self.counts)
        return np.asarray(self.boxes[runs] + np.tile(self.steps[runs] * places[:, None], 2))

    def located(self, copies: Indices) -> tuple[Indices, Points]:
        """The run of each copy, and how far the copy lies from that run's first."""
        runs = self.firsts.searchsorted(copies, "right") - 1
        return runs, self.steps[runs] * (copies - self.firsts[runs])[:, None]

    def boxes_of(self, copies: Indices) -> Boxes:
        runs, shifts = self.located(copies)
        return np.asarray(self.boxes[runs] + np.tile(shifts, 2))

    def overlapping(self, left: float, bottom: float, right: float, top: float) -> list[int]:
        """The copies that meet this box, some more than once. For a small box it takes microseconds."""
        if self.total <= _SMALL:
            return self._grid.overlapping(left, bottom, right, top)
        if right - left > _OVERLAP or top - bottom > _OVERLAP:
            return list(self.pairs(np.array([[left, bottom, right, top]]))[1].tolist())
        block = floor(left / _BLOCK), floor(bottom / _BLOCK)
        grid, copies = self._blocks.get(block) or self._open(block)
        return [copies[index] for index in grid.overlapping(left, bottom, right, top)]

    def pairs(self, boxes: Boxes) -> tuple[Indices, Indices]:
        """For many boxes at once: the index of each, and each copy that it meets, in order."""
        askers, runs = self.candidates(boxes)
        first, counts = self.within(runs, boxes[askers])
        rows, places = listed(counts)
        return askers[rows], (self.firsts[runs] + first)[rows] + places

    def candidates(self, boxes: Boxes) -> tuple[Indices, Indices]:
        """The index of each box, and each run that it may meet, in order."""
        size, codes = max(len(self.counts), 1), [np.zeros(0, np.int64)]
        for frame, runs, tree in self._trees:
            askers, found = tree.query(shapely.box(*in_frame(boxes, frame).T))
            codes.append(askers * size + runs[found])
        return np.divmod(np.sort(np.concatenate(codes)), size)

    def within(self, runs: Indices, boxes: Boxes) -> tuple[Indices, Indices]:
        """For each of these runs, the first of its copies that meets a box, and how many do."""
        return within(self.boxes[runs], self.steps[runs], self.counts[runs], boxes)

    def directions(self) -> Iterator[tuple[Points, Indices]]:
        """Each step with its runs, the one with the most copies first. A single box has the step 0."""
        steps, numbers = np.unique(
            np.ascontiguousarray(self.steps + 0.0).view(np.complex128), return_inverse=True
        )
        for number in np.argsort(-np.bincount(numbers.ravel(), self.counts), kind="stable"):
            yield (
                np.array([steps[number].real, steps[number].imag]),
                np.flatnonzero(numbers.ravel() == number),
            )

    @functools.cached_property
    def _grid(self) -> Grid:
        return Grid(self.copies)

    @functools.cached_property
    def _trees(self) -> list[tuple[Points, Indices, shapely.STRtree]]:
        groups, others = [], np.ones(len(self.counts), np.bool_)
        for _, (step, runs) in zip(range(_FRAMES), self.directions(), strict=False):
            if step.any():
                groups.append((frame_of(step, step), runs))
                others[runs] = False
        groups.append((np.eye(2), np.flatnonzero(others)))
        return [(frame, runs, tree_of(self.hulls_in(frame, runs))) for frame, runs in groups]

    def hulls_in(self, frame: Points, runs: Indices) -> Boxes:
        return hulls(in_frame(self.boxes[runs], frame), self.steps[runs] @ frame, self.counts[runs])

    def _open(self, block: tuple[int, int]) -> tuple[Grid, list[int]]:
        if len(self._blocks) >= _BLOCKS_KEPT:
            self._blocks.clear()
        low = _BLOCK * np.array(block)
        high = low + _BLOCK + _OVERLAP
        _, copies = self.pairs(np.array([[*low, *high]]))
        grid = Grid(np.clip(self.boxes_of(copies), np.tile(low, 2), np.tile(high, 2)))
        return self._blocks.setdefault(block, (grid, copies.tolist()))


def listed(counts: Indices) -> tuple[Indices, Indices]:
    """As `expand`. Raises `InputError` if there are too many."""
    if (total := int(counts.sum())) > MAX_LISTED:
        raise InputError(f"this needs a list of {total:,} of the level's shapes; the limit is {MAX_LISTED:,}")
    return expand(counts)


def tree_of(boxes: Boxes) -> shapely.STRtree:
    return shapely.STRtree(np.asarray(shapely.box(*boxes.T)))


def hulls(boxes: Boxes, steps: Points, counts: Indices) -> Boxes:
    way = steps * (counts[:, None] - 1)
    return np.asarray(boxes + np.hstack([np.minimum(way, 0), np.maximum(way, 0)]))


def within(boxes: Boxes, steps: Points, counts: Indices, targets: Boxes) -> tuple[Indices, Indices]:
    """For each run and its target, the first copy that meets it, and how many do."""
    pace = np.where(np.abs(steps) < _STILL, _STILL, steps)  # so that no axis needs a case of its own
    a, b = (
        (targets[..., :2] - _TOUCH - boxes[:, 2:]) / pace,
        (targets[..., 2:] + _TOUCH - boxes[:, :2]) / pace,
    )
    low, high = np.minimum(a, b), np.maximum(a, b)
    first = np.minimum(np.ceil(np.maximum(np.maximum(low[:, 0], low[:, 1]), 0)), counts)
    stop = np.maximum(np.minimum(np.floor(np.minimum(high[:, 0], high[:, 1])) + 1, counts), first)
    return first.astype(np.int64), (stop - first).astype(np.int64)


def frame_of(first: Points, second: Points) -> Points:
    """A matrix that turns both of these steps along axes, when a row of x, y is multiplied by it."""
    axes = [step / np.hypot(*step) for step in (first, second) if step.any()]
    if not axes:
        return np.eye(2)
    if abs(np.linalg.det([axes[0], axes[-1]])) < 0.01:
        axes = [axes[0], np.array([-axes[0][1], axes[0][0]])]
    return np.asarray(np.linalg.inv(axes), dtype=np.float64)


def in_frame(boxes: Boxes, frame: Points) -> Boxes:
    """A box in the frame around each of these."""
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2 @ frame
    halves = (boxes[:, 2:] - boxes[:, :2]) / 2 @ np.abs(frame) + _ROUNDING
    return np.hstack([centres - halves, centres + halves])
