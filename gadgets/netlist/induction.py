"""How far a wire goes on, by induction along it, at a cost that does not grow with its length.

A *step* leads from a wire's cell to the next. Move the whole level back by one step, and lay it over itself.
A *change* is a shape that is in just one of the two. Around a cell that meets no change, the level is just
as it is around the next cell; so if the one is the gadget, the other is too. Only a cell that follows a
change has to be compared, and a level of long runs has few changes.

Places are counted in whole micrometres here, so that no error adds up from cell to cell.
"""

import bisect
import itertools
from dataclasses import dataclass, field

import numpy as np
import shapely

from birdsim.physics.arrangements import quantised
from birdsim.physics.grid import Boxes, Indices
from birdsim.physics.runs import Points, frame_of, in_frame, listed, tree_of, within
from birdsim.physics.scene import Scene
from birdsim.shapes import Point
from gadgets.netlist.matching import TOLERANCE, Matcher, Pattern

UNIT = 1e-6  # m


def changes(scene: Scene, step: Point) -> Boxes:
    """The box of each change. Raises `InputError` if there are too many to list."""
    shapes = scene.shapes
    # A single shape counts as a run of one in the commonest direction, so that it can cancel part of a run.
    usual = next((each for each, _ in shapes.directions() if np.abs(each).max() >= UNIT), np.array(step))
    steps = np.where(shapes.counts[:, None] > 1, shapes.steps, usual)
    whole = np.rint(steps / UNIT).astype(np.int64)
    exact = whole.any(axis=1) & (np.abs(steps - whole * UNIT).max(axis=1) * (shapes.counts - 1) <= UNIT)

    keys = np.tile(np.flatnonzero(exact), 2)
    signs = np.repeat([1, -1], len(keys) // 2)
    corners = quantised(shapes.boxes[keys, :2], UNIT)
    corners[signs < 0] -= np.rint(np.array(step) / UNIT).astype(np.int64)
    whole = whole[keys]
    axes = np.arange(len(keys)), np.abs(whole).argmax(axis=1)
    starts = corners[axes] // whole[axes]
    bases = corners - starts[:, None] * whole  # runs of one kind, step and base lie on one line

    # Along each line, count the shapes of the level less those of the moved level.
    ends, rows = np.concatenate([starts, starts + shapes.counts[keys]]), np.tile(np.arange(len(keys)), 2)
    order = np.lexsort([ends, *bases[rows].T, *whole[rows].T, scene.kinds[keys[rows]]])
    ends, rows, surplus = ends[order], rows[order], np.cumsum(np.concatenate([signs, -signs])[order])
    spans, places = listed(np.diff(ends) * (surplus[:-1] != 0))
    rows = rows[spans]
    lows = (bases[rows] + (ends[spans] + places)[:, None] * whole[rows]) * UNIT
    boxes = np.hstack([lows, lows + shapes.boxes[keys[rows], 2:] - shapes.boxes[keys[rows], :2]])

    runs, copies = listed(shapes.counts * ~exact)  # every one of these counts as a change
    others = shapes.boxes_of(shapes.firsts[runs] + copies)
    boxes = np.concatenate([boxes, others, others - np.tile(step, 2)])
    return np.asarray(boxes + TOLERANCE * np.array([-1, -1, 1, 1]))


@dataclass
class _Line:
    """The cells that follow a change, by their numbers along a line, with the matcher's case of each."""

    cells: list[int]
    cases: list[int]
    ends: dict[int, int] = field(default_factory=dict)  # for each of these, the next that is no match


class Induction:
    def __init__(self, matcher: Matcher) -> None:
        self._matcher = matcher
        self._changes: dict[Point, tuple[Boxes, shapely.STRtree]] = {}
        self._lines: dict[tuple[Pattern, int, int], _Line] = {}

    def lengths(self, pattern: Pattern, step: Point, origins: Points) -> Indices:
        """How many cells in a row match, from each that does. Raises `InputError`, or `OutOfTime`."""
        axis = int(abs(step[1]) > abs(step[0]))
        far = int(np.abs(self._matcher.scene.extent).max() / abs(step[axis])) * 2 + 16  # cells
        cells = quantised(origins[:, axis], step[axis]) + far
        starts = origins - cells[:, None] * np.array(step)
        keys = [(pattern, x, y) for x, y in quantised(starts).tolist()]
        if fresh := {key: index for index, key in enumerate(keys) if key not in self._lines}:
            lines = self._surveyed(pattern, step, starts[list(fresh.values())], 2 * far)
            self._lines.update(zip(fresh, lines, strict=True))
        ends = [self._end(self._lines[key], cell) for key, cell in zip(keys, cells.tolist(), strict=True)]
        return np.array(ends, np.int64) - cells

    def _surveyed(self, pattern: Pattern, step: Point, starts: Points, length: int) -> list[_Line]:
        along = np.array(step)
        frame = frame_of(along, along)
        if step not in self._changes:
            boxes = changes(self._matcher.scene, step)
            self._changes[step] = boxes, tree_of(in_frame(boxes, frame))
        boxes, tree = self._changes[step]
        firsts = np.tile(starts, 2) + pattern.region.bounds
        strips = in_frame(firsts, frame) + np.array([0, 0, length * np.hypot(*step), 0])
        lines, met = tree.query(shapely.box(*strips.T))
        steps, lengths = np.tile(along, (len(lines), 1)), np.full(len(lines), length)
        first, counts = within(firsts[lines], steps, lengths, boxes[met])
        rows, places = listed(counts)
        codes = np.sort(lines[rows] * (length + 1) + first[rows] + places + 1)
        lines, cells = np.divmod(codes[np.diff(codes, prepend=-1) > 0], length + 1)
        cases = self._matcher.cases(pattern, starts[lines] + cells[:, None] * along)
        bounds = itertools.pairwise(lines.searchsorted(np.arange(len(starts) + 1)).tolist())
        return [_Line(cells[start:stop].tolist(), cases[start:stop]) for start, stop in bounds]

    def _end(self, line: _Line, cell: int) -> int:
        """The first cell after this one that is no match. There is one, since the level ends."""
        start = index = bisect.bisect_right(line.cells, cell)
        while index not in line.ends and self._matcher.is_match(line.cases[index]):
            index += 1
        end = line.ends.get(index, line.cells[index])
        line.ends.update(dict.fromkeys(range(start, index), end))
        return end
