"""No two bodies meet, except inside one gadget, whose verification has had them meet.

A turn ends before the next begins. So a body can meet only one that the same bird set moving, or one that has
come to rest. Neither depends on timing: the room that each can take is kept apart from the other's.
"""

import array
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from birdsim.errors import Deadline
from birdsim.physics.grid import Indices
from gadgets.model.gadget import Gadget
from gadgets.netlist.matching import TOLERANCE
from gadgets.netlist.network import RecognitionError
from gadgets.netlist.passageways import Passageway, Sweep
from gadgets.netlist.rooms import Rooms
from gadgets.netlist.tracing import Trace


def check_noninterference(trace: Trace, starts: Iterable[int], deadline: Deadline) -> None:
    """`starts` are the passages that birds begin. Raises `RecognitionError`, or `OutOfTime`."""
    _check_resting(trace, deadline)
    sweeps = [sweep for way in dict.fromkeys(trace.ways) for sweep in way.sweeps]
    if any(sweep.outputs and not sweep.is_input for sweep in sweeps):  # or only the bird travels
        _check_turns(trace, starts, sweeps, deadline)


def _check_resting(trace: Trace, deadline: Deadline) -> None:
    (moving, passing), (resting, staying) = Rooms.of(trace, _travelling), Rooms.of(trace, _staying)
    numbers: dict[Gadget, int] = {}
    by_way = {way: numbers.setdefault(way.gadget, len(numbers)) for way in dict.fromkeys(trace.ways)}
    gadgets = np.array([by_way[way] for way in trace.ways], np.int64)

    def apart(ours: Indices, theirs: Indices) -> NDArray[np.bool_]:
        """What rests in a gadget was there when that gadget's later inputs were tried."""
        elsewhere = np.abs(moving.origins[ours] - resting.origins[theirs]).max(axis=1) > TOLERANCE
        run = (moving.counts[ours] > 1) | (resting.counts[theirs] > 1)
        return np.asarray(elsewhere | run | (gadgets[passing[ours]] != gadgets[staying[theirs]]))

    if found := moving.meeting(resting, apart, deadline):
        raise RecognitionError("a body may meet one that has come to rest", found.place)


def _check_turns(trace: Trace, starts: Iterable[int], sweeps: Sequence[Sweep], deadline: Deadline) -> None:
    numbers, rows = {sweep: number for number, sweep in enumerate(sweeps)}, array.array("q")
    for turn, start in enumerate(starts):
        deadline.check()
        for sweep, *rest in _turn(trace, start):
            rows.extend((turn, numbers[sweep], *rest))
    turns, indices, passages, arrivals, bodies = np.array(rows, np.int64).reshape(-1, 5).T
    rooms = Rooms.along(trace, [sweep.region for sweep in sweeps], indices, passages)

    def apart(a: Indices, b: Indices) -> NDArray[np.bool_]:
        elsewhere = (passages[a] != passages[b]) | (arrivals[a] != arrivals[b])
        return np.asarray((a < b) & (turns[a] == turns[b]) & (bodies[a] != bodies[b]) & elsewhere)

    if found := rooms.meeting(rooms, apart, deadline, turns):
        raise RecognitionError("two balls that one bird sets moving may meet", found.place)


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
