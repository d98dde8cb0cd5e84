"""No two bodies meet, except inside one gadget, whose verification has had them meet.

A turn ends before the next begins. So a body can meet only one that the same bird set moving, or one that has
come to rest. Neither depends on timing: the room that each can take is kept apart from the other's.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from birdsim.errors import Deadline
from birdsim.physics.grid import Indices
from gadgets.netlist.matching import TOLERANCE
from gadgets.netlist.network import RecognitionError
from gadgets.netlist.passageways import Passageway, Sweep
from gadgets.netlist.rooms import Rooms
from gadgets.netlist.tracing import Trace

_BATCH = 100_000  # rooms; it bounds the memory


def check_noninterference(trace: Trace, starts: Iterable[int], deadline: Deadline) -> None:
    """`starts` are the passages that birds begin. Raises `RecognitionError`, or `OutOfTime`."""
    moving, resting = Rooms.of(trace, _travelling), Rooms.of(trace, _staying)
    for first in range(0, len(moving.indices), _BATCH):
        deadline.check()
        ours, theirs = resting.grid.pairs(moving.boxes[first : first + _BATCH])
        # What rests in a gadget was there when that gadget's later inputs were tried.
        apart = np.abs(moving.origins[first + ours] - resting.origins[theirs]).max(axis=1) > TOLERANCE
        _keep_apart(moving, resting, first + ours, theirs, apart, "a body may meet one that has come to rest")

    sweeps = [sweep for way in dict.fromkeys(trace.ways) for sweep in way.sweeps]
    if not any(sweep.outputs and not sweep.is_input for sweep in sweeps):
        return  # the bird is the only body that travels
    numbers = {sweep: number for number, sweep in enumerate(sweeps)}
    for start in starts:
        deadline.check()
        rows = np.array([(numbers[sweep], *rest) for sweep, *rest in _turn(trace, start)], dtype=np.int64)
        indices, passages, arrivals, bodies = rows.reshape(-1, 4).T
        turn = Rooms([sweep.region for sweep in sweeps], indices, trace.origins[passages])
        a, b = turn.grid.pairs(turn.boxes)
        apart = (bodies[a] != bodies[b]) & ((passages[a] != passages[b]) | (arrivals[a] != arrivals[b]))
        _keep_apart(turn, turn, a, b, apart, "two balls that one bird sets moving may meet")


def _travelling(way: Passageway) -> Iterator[BaseGeometry]:
    return (sweep.region for sweep in way.sweeps)


def _staying(way: Passageway) -> Iterator[BaseGeometry]:
    """A body of the gadget's own that never leaves, such as a slider, may lie anywhere along its sweep."""
    return (sweep.rest if sweep.is_input or sweep.outputs else sweep.region for sweep in way.sweeps)


def _turn(trace: Trace, start: int) -> Iterator[tuple[Sweep, int, int, int]]:
    """Each sweep that a bird can cause: its passage, the body that came in, and the one that makes it."""
    pending, seen, count = [(start, 0)], set[tuple[int, int]](), 0
    while pending:
        if (visit := pending.pop()) in seen:
            continue
        seen.add(visit)
        passage, arrived = visit
        for sweep in trace.ways[passage].sweeps:
            count += not sweep.is_input
            body = arrived if sweep.is_input else count
            yield sweep, passage, arrived, body
            for name in sweep.outputs:
                pending.append((trace.following[name][passage], body))


def _keep_apart(
    a: Rooms, b: Rooms, ours: Indices, theirs: Indices, apart: NDArray[np.bool_], reason: str
) -> None:
    """Of these pairs of rooms, those that are marked `apart` must not overlap."""
    ours, theirs = ours[apart], theirs[apart]
    offsets = np.rint((b.origins[theirs] - a.origins[ours]) / TOLERANCE).astype(np.int64)
    cases = zip(a.indices[ours].tolist(), b.indices[theirs].tolist(), *offsets.T.tolist(), strict=True)
    for (first, second, dx, dy), row in dict(zip(cases, ours.tolist(), strict=True)).items():
        if a.regions[first].intersects(translate(b.regions[second], dx * TOLERANCE, dy * TOLERANCE)):
            raise RecognitionError(reason, a.origins[row])
