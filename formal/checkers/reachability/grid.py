"""Boxes in whole numbers. Each axis is cut into cells, and each cell into `STEPS` steps.

A proof has at most one box in each cell. So to see whether it covers a box, cut that along the cells'
borders, and look each piece up.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from formal.checkers.errors import InvalidProof
from formal.checkers.reachability.intervals import Floats, Integers, Interval
from formal.checkers.reachability.states import BROKEN, FLYING, MODE, TRACK, Boxes, Model, spread

STEPS = 32
MAX_PIECES = 4_000_000  # at a time
LABELS, LOW, HIGH = slice(0, 4), slice(4, 9), slice(9, 14)  # the columns of a box

_FASTEST, _FURTHEST = 1e5, 1e8  # m/s, m
_ON_ARCS, _ON_FACES = 2.0, 0.25  # times as many cells to the metre as in the air


class Grid(NamedTuple):
    """Cells of places are at most 2 ** -`halvings` m wide. Those of speeds grow with the speed."""

    halvings: int
    speed: float  # m/s in a cell at low speed
    growth: float  # the share of a high speed that a cell spans
    spin: float  # the same two for the rim speed
    spin_growth: float
    in_air: int = 1  # so many cells along each axis count as one, for a box in the mode `FLYING`

    def steps(self, rows: Integers) -> Integers:
        """In a cell, for each box; as a column."""
        return np.where(rows[:, MODE, None] == FLYING, STEPS * self.in_air, STEPS)

    def cells(self, rows: Integers) -> Integers:
        return np.column_stack([rows[:, LABELS], rows[:, LOW] // self.steps(rows)])

    def marks(self, axis: int) -> Floats:
        """The speed at each step. The one in the middle is 0."""
        return _marks(self.spin, self.spin_growth) if axis == 4 else _marks(self.speed, self.growth)

    def cut(self, model: Model, given: Boxes) -> tuple[Integers, Integers]:
        """The boxes rounded outwards and cut into cells, with the source of each piece."""
        if not (given.values.magnitude < [_FURTHEST] * 2 + [_FASTEST] * 3).all():
            raise InvalidProof("a speed or a distance grows without bound")
        scaled = self._scales(model, given.labels)
        ends = []
        for values, side, rounded in (given.values.lo, 1, np.floor), (given.values.hi, 0, np.ceil):
            ends += [rounded(values[:, axis] * scaled[:, axis]) for axis in (0, 1)]
            for axis in 2, 3, 4:
                marks = self.marks(axis)
                found = marks.searchsorted(values[:, axis], "right" if side else "left")
                ends.append(found - side - len(marks) // 2)
        rows, source = np.column_stack([given.labels, *ends]).astype(np.int64), given.source
        for low, high in zip(range(4, 9), range(9, 14), strict=True):
            steps = self.steps(rows)[:, 0]
            first = rows[:, low] // steps
            counts = np.maximum((rows[:, high] - 1) // steps - first, 0) + 1
            if counts.sum() > MAX_PIECES:
                raise InvalidProof("the boxes have grown too wide")
            at, cell = spread(counts)
            rows, source, border = rows[at], source[at], (first[at] + cell) * steps[at]
            rows[:, low] = np.maximum(rows[:, low], border)
            rows[:, high] = np.minimum(rows[:, high], border + steps[at])
        return rows, source

    def boxes(self, model: Model, rows: Integers, numbers: Integers) -> Boxes:
        """All of this is exact, since the scales are powers of 2."""
        scaled, ends = self._scales(model, rows[:, LABELS]), []
        for steps in rows[:, LOW], rows[:, HIGH]:
            speeds = [self.marks(axis)[steps[:, axis] + len(self.marks(axis)) // 2] for axis in (2, 3, 4)]
            ends.append(np.column_stack([steps[:, :2] / scaled, *speeds]))
        return Boxes(numbers, rows[:, LABELS], Interval(*ends))

    def _scales(self, model: Model, labels: Integers) -> Floats:
        """The steps in one unit of the first two axes."""
        cells, on = np.full((len(labels), 2), 2.0**self.halvings), labels[:, MODE] != FLYING
        for broken in np.unique(labels[on, BROKEN]).tolist():
            tracks, at = model.tracks(broken), on & (labels[:, BROKEN] == broken)
            wanted = tracks.length * np.where(tracks.arc, _ON_ARCS, _ON_FACES) * 2.0**self.halvings
            cells[at, 0] = (2.0 ** np.ceil(np.log2(np.maximum(wanted, 1.0)) - 0.01))[labels[at, TRACK]]
        return np.asarray(cells * STEPS)


@functools.lru_cache(maxsize=32)
def _marks(cell: float, growth: float) -> Floats:
    count = math.ceil(STEPS * math.asinh(_FASTEST * growth / cell) / growth) + 1
    speeds = cell / growth * np.sinh(np.arange(-count, count + 1) * growth / STEPS)
    return speeds.astype(np.float32).astype(np.float64)  # so that every maths library gives the same marks
