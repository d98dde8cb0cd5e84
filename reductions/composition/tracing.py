"""Follows every ball of a level from gadget to gadget, by the contracts alone, with no simulation."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from birdsim.errors import Deadline
from birdsim.physics.grid import Indices
from birdsim.shapes import Point
from gadgets.model.gadget import Port
from reductions.composition.matching import Matcher, Points
from reductions.composition.pieces import Piece


class Misfit(Exception):
    """The argument does not go through, for a reason that shows at this place."""

    def __init__(self, reason: str, place: Sequence[float] | Points) -> None:
        self.place: Point = (float(place[0]), float(place[1]))
        super().__init__(f"At x {self.place[0]:.2f}, y {self.place[1]:.2f}, {reason}.")


class Visits(NamedTuple):
    """Bodies at one input of one kind of gadget; each array has a row for each."""

    origins: Points  # of the gadgets
    entrances: Indices  # the bird that began it
    bodies: Indices  # a number for each body that moves

    def only(self, rows: NDArray[np.bool_]) -> "Visits":
        return Visits(self.origins[rows], self.entrances[rows], self.bodies[rows])


@dataclass(frozen=True)
class Trace:
    visits: dict[Piece, Visits]
    # For each sweep of a piece, the number of the body that makes it, in step with the visits.
    movers: dict[Piece, list[Indices]]


def trace(
    matcher: Matcher, starts: dict[Piece, Visits], pieces: Sequence[Piece], deadline: Deadline
) -> Trace:
    """Each gadget is taken to be in its first state; `ledger` checks that. Raises `Misfit`."""
    visits, movers = defaultdict(list), defaultdict(list)
    count, wave = sum(len(each.bodies) for each in starts.values()), list(starts.items())
    while wave:
        deadline.check()
        leaving = defaultdict(list)
        for piece, here in wave:
            fires, numbers = piece.gadget.transition(piece.gadget.states[0], piece.port.name).fires, []
            for sweep in piece.sweeps:
                numbers.append(here.bodies if sweep.is_input else count + np.arange(len(here.bodies)))
                count += 0 if sweep.is_input else len(here.bodies)
            for name in fires:
                carriers = [
                    each for sweep, each in zip(piece.sweeps, numbers, strict=True) if name in sweep.outputs
                ]
                if len(carriers) != 1:
                    raise Misfit(
                        f"more than one body can leave the {piece.gadget.name} by {name}", here.origins[0]
                    )
                port = piece.gadget.output(name)
                if _middle(port)[1] >= _middle(piece.port)[1]:  # so that the trace ends
                    raise Misfit(f"the {piece.gadget.name} does not lead a ball downwards", here.origins[0])
                at = here.origins + _middle(port)
                leaving[_centred(port)].append(Visits(at, here.entrances, carriers[0]))
            visits[piece].append(here)
            movers[piece].append(numbers)
        wave = [
            entry
            for port, parts in leaving.items()
            for entry in _enter(matcher, port, _joined(parts), pieces)
        ]
    return Trace(
        {piece: _joined(parts) for piece, parts in visits.items()},
        {
            piece: [np.concatenate(each) for each in zip(*parts, strict=True)]
            for piece, parts in movers.items()
        },
    )


def _enter(
    matcher: Matcher, promise: Port, balls: Visits, pieces: Sequence[Piece]
) -> list[tuple[Piece, Visits]]:
    """Find the gadget that takes each of these balls, whose origins are those of the promised envelope."""
    entries = []
    for piece in pieces:
        if (
            len(balls.origins)
            and piece.port.carrier == promise.carrier
            and _centred(piece.port).contains(promise)
        ):
            origins = balls.origins - _middle(piece.port)
            if (found := matcher.matches(piece, origins)).any():
                entries.append((piece, balls._replace(origins=origins).only(found)))
                balls = balls.only(~found)
    if len(balls.origins):
        raise Misfit("what lies ahead of a ball is no verified gadget that tolerates it", balls.origins[0])
    return entries


def _middle(port: Port) -> Point:
    centre = port.centre
    return centre.x, centre.y


@functools.lru_cache(maxsize=1024)
def _centred(port: Port) -> Port:
    """The same for all ports that differ only in name and place."""
    x, y = _middle(port)
    spans = port.translated(-x, -y).spans
    return replace(
        port, name="centred", **{name: (round(low, 9), round(high, 9)) for name, (low, high) in spans.items()}
    )


def _joined(parts: Sequence[Visits]) -> Visits:
    return Visits(*map(np.concatenate, zip(*parts, strict=True)))
