"""Tells which of many boxes in a level hold the same shapes in the same places, so that work is done once."""

import itertools
from collections.abc import Iterator

import numpy as np

from birdsim.errors import NEVER, Deadline
from birdsim.physics.grid import Boxes, Indices
from birdsim.physics.runs import Points
from birdsim.physics.scene import Scene

RESOLUTION = 1e-5  # m by which two places may differ, and count as the same

_OFF_THE_GRID = 0.371  # of a grain, so that round coordinates do not fall between two
_BATCH = 20_000  # boxes


def quantised(points: Points, grain: float = RESOLUTION) -> Indices:
    """Whole numbers that are the same for points which differ only by rounding."""
    return np.rint(points / grain + _OFF_THE_GRID).astype(np.int64)


def arrangements(scene: Scene, boxes: Boxes, deadline: Deadline = NEVER) -> Iterator[bytes]:
    """A key for each box. Boxes with equal keys meet alike shapes, placed alike from their lower left."""
    for first in range(0, len(boxes), _BATCH):
        deadline.check()
        batch = boxes[first : first + _BATCH]
        askers, placements = scene.shapes.pairs(batch)
        keys, shifts = scene.shapes.located(placements)
        offsets = quantised(scene.shapes.boxes[keys, :2] + shifts - batch[askers, :2])
        data = np.column_stack([scene.kinds[keys], offsets]).tobytes()
        ends = 3 * offsets.itemsize * askers.searchsorted(np.arange(len(batch) + 1))
        yield from (data[start:end] for start, end in itertools.pairwise(ends.tolist()))
