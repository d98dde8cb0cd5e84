"""Regions at their places in a level, and whether they meet. A level has few regions, at very many places."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from birdsim.errors import Deadline
from birdsim.physics.arrangements import quantised
from birdsim.physics.grid import Indices, expand
from birdsim.physics.runs import Points, Runs, frame_of, in_frame, listed, tree_of, within
from birdsim.shapes import Point
from birdsim.survey.regions import moved
from gadgets.netlist.passageways import Passageway
from gadgets.netlist.tracing import Trace, step_of

_BATCH = 20_000  # rooms; it bounds the memory

Apart = Callable[[Indices, Indices], NDArray[np.bool_]]  # which pairs of rows must not meet


class Meeting(NamedTuple):
    ours: int  # a row
    theirs: int
    place: Point


@dataclass(frozen=True)
class Rooms:
    """A *room* is a region at an origin, or a run of copies of it. Each array has a row for each room."""

    regions: Sequence[BaseGeometry]
    indices: Indices  # into the regions
    origins: Points
    steps: Points
    counts: Indices

    @classmethod
    def single(cls, shapes: Sequence[BaseGeometry], origins: Points | Sequence[Point]) -> "Rooms":
        """A room for each shape. Shapes that are the same object are one region."""
        regions = {id(shape): shape for shape in shapes}
        numbers = {key: number for number, key in enumerate(regions)}
        indices = np.array([numbers[id(shape)] for shape in shapes], np.int64)
        steps, counts = np.zeros((len(shapes), 2)), np.ones(len(shapes), np.int64)
        return cls(list(regions.values()), indices, np.reshape(origins, (-1, 2)), steps, counts)

    @classmethod
    def along(
        cls, trace: Trace, regions: Sequence[BaseGeometry], indices: Indices, passages: Indices
    ) -> "Rooms":
        """Each of these regions, in every cell of its passage."""
        ways, numbers = _numbered(trace)
        steps = np.reshape([step_of(way) for way in ways], (-1, 2))[numbers[passages]]
        return cls(regions, indices, trace.origins[passages], steps, trace.counts[passages])

    @classmethod
    def of(
        cls, trace: Trace, regions_of: Callable[[Passageway], Iterable[BaseGeometry]]
    ) -> tuple["Rooms", Indices]:
        """These regions of each passageway, wherever the trace has it; and the passage of each room."""
        ways, numbers = _numbered(trace)
        parts = [
            (region, np.flatnonzero(numbers == number))
            for number, way in enumerate(ways)
            for region in regions_of(way)
            if not region.is_empty
        ]
        indices = np.repeat(np.arange(len(parts)), [len(passages) for _, passages in parts])
        passages = np.concatenate([np.zeros(0, np.int64), *(passages for _, passages in parts)])
        return cls.along(trace, [region for region, _ in parts], indices, passages), passages

    @functools.cached_property
    def runs(self) -> Runs:
        bounds = np.reshape([region.bounds for region in self.regions], (-1, 4))
        return Runs(bounds[self.indices] + np.tile(self.origins, 2), self.steps, self.counts)

    def nearing(self, others: "Rooms", distance: float = 0.0) -> Meeting | None:
        """The first of these single rooms that comes so near one of the others. Raises `InputError`."""
        ours, copies = others.runs.pairs(self.runs.boxes + distance * np.array([-1, -1, 1, 1]))
        theirs, shifts = others.runs.located(copies)
        return self._first(
            others, ours, self.origins[ours], theirs, others.origins[theirs] + shifts, distance
        )

    def meeting(
        self, others: "Rooms", apart: Apart, deadline: Deadline, groups: Indices | None = None
    ) -> Meeting | None:
        """A room of ours and one of theirs that overlap, though they are to stay apart. Raises `OutOfTime`.

        With `groups`, the rooms are set against themselves, and each only against those of its own group.
        """
        a = b = self.runs
        if groups is None:
            b = others.runs
        elif len(groups):  # each group gets a place of its own
            shifts = 4 * np.ptp(a.hulls.reshape(-1, 2), axis=0).sum() * groups
            a = b = Runs(a.boxes + np.outer(shifts, [1, 0, 1, 0]), a.steps, a.counts)
        for ours, copies, theirs in _approaches(a, b, apart):
            deadline.check()
            shifts = a.steps[ours] * copies[:, None]
            first, counts = others.runs.within(theirs, self.runs.boxes[ours] + np.tile(shifts, 2))
            rows, places = expand(counts)
            ours, theirs = ours[rows], theirs[rows]
            there = others.origins[theirs] + b.steps[theirs] * (first[rows] + places)[:, None]
            if found := self._first(others, ours, self.origins[ours] + shifts[rows], theirs, there, 0.0):
                return found
        return None

    def _first(
        self, others: "Rooms", ours: Indices, here: Points, theirs: Indices, there: Points, distance: float
    ) -> Meeting | None:
        """Two regions are compared once for each way in which they lie to each other."""
        cases = np.column_stack([self.indices[ours], others.indices[theirs], quantised(there - here)])
        order = np.lexsort(cases.T)
        distinct = np.diff(cases[order], axis=0, prepend=-1).any(axis=1)
        for row in np.sort(order[distinct]).tolist():
            own = self.regions[cases[row, 0]]
            shapely.prepare(own)
            other = moved(others.regions[cases[row, 1]], *(there[row] - here[row]))
            if shapely.dwithin(own, other, distance) if distance else own.intersects(other):
                common = own.intersection(other)
                point = (other if common.is_empty else common).representative_point()
                return Meeting(
                    int(ours[row]), int(theirs[row]), (point.x + here[row, 0], point.y + here[row, 1])
                )
        return None


def _numbered(trace: Trace) -> tuple[list[Passageway], Indices]:
    numbers = {way: number for number, way in enumerate(dict.fromkeys(trace.ways))}
    return list(numbers), np.array([numbers[way] for way in trace.ways], dtype=np.int64)


def _approaches(a: Runs, b: Runs, apart: Apart) -> Iterator[tuple[Indices, Indices, Indices]]:
    """In batches: a run of the first, a copy in it, and a run of the second that this copy may meet."""
    for (our_step, our_runs), (their_step, their_runs) in itertools.product(a.directions(), b.directions()):
        frame = frame_of(our_step, their_step)
        targets = b.hulls_in(frame, their_runs)
        tree = tree_of(targets)
        for start in range(0, len(our_runs), _BATCH):
            batch = our_runs[start : start + _BATCH]
            askers, found = tree.query(shapely.box(*a.hulls_in(frame, batch).T))
            wanted = apart(batch[askers], their_runs[found])
            ours, found = batch[askers[wanted]], found[wanted]
            runs = in_frame(a.boxes[ours], frame), a.steps[ours] @ frame, a.counts[ours]
            first, counts = within(*runs, targets[found])
            if (our_step == their_step).all():
                # Two runs side by side lie to each other all along as they do where the later one begins.
                beginnings = in_frame(b.boxes[their_runs[found]], frame)
                counts = np.minimum(counts, np.maximum(within(*runs, beginnings)[1], 1))
            rows, places = listed(counts)
            yield ours[rows], first[rows] + places, their_runs[found][rows]
