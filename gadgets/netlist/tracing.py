"""Follows every way that a body can take from gadget to gadget, by the contracts alone."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from birdsim.physics.arrangements import quantised
from birdsim.physics.grid import Indices
from birdsim.physics.runs import Points
from birdsim.shapes import Point
from gadgets.model.gadget import Port
from gadgets.netlist.induction import UNIT, Induction
from gadgets.netlist.matching import Matcher
from gadgets.netlist.network import RecognitionError
from gadgets.netlist.passageways import Passageway

_GRAIN = 1e-3  # m; two gadgets are never that near
_EXACT = 1e-12  # m

# Asked where no known passageway takes a body with a promise at a place: one that does, and its origin.
Otherwise = Callable[[Port, Point], tuple[Passageway, Point] | None]


class _Batch(NamedTuple):
    """Passages of one passageway that have just been found."""

    way: Passageway
    lasts: Points  # the origin of each one's last cell
    passages: range


def spots(points: Points) -> list[complex]:
    """A key for each point, which is the same for points that differ only by rounding."""
    return list(quantised(points, _GRAIN).astype(np.float64).view(np.complex128).ravel().tolist())


class Trace:
    """A *passage* is one passageway at one place, or in a run of cells. Passages are numbered as found.

    Its methods may raise `RecognitionError`, `InputError` or `OutOfTime`.
    """

    def __init__(
        self, matcher: Matcher, passageways: Sequence[Passageway], otherwise: Otherwise | None = None
    ) -> None:
        self.ways: list[Passageway] = []  # of each passage
        self.following: dict[str, dict[int, int]] = defaultdict(dict)  # by output, and then by passage
        self._origins: list[Points] = [np.zeros((0, 2))]
        self._counts: list[Indices] = [np.zeros(0, np.int64)]
        self._matcher, self._passageways, self._induction = matcher, list(passageways), Induction(matcher)
        self._otherwise = otherwise
        self._known: defaultdict[Port, dict[complex, int]] = defaultdict(dict)

    @property
    def origins(self) -> Points:
        """Of each passage's first cell."""
        if len(self._origins) > 1:
            self._origins = [np.concatenate(self._origins)]
        return self._origins[0]

    @property
    def counts(self) -> Indices:
        """The cells of each passage."""
        if len(self._counts) > 1:
            self._counts = [np.concatenate(self._counts)]
        return self._counts[0]

    def start(self, entered: Iterable[tuple[Passageway, Points]]) -> None:
        """Add these passages, and all that they lead to."""
        self._spread([self._add(way, origins) for way, origins in entered])

    def behind(self, output: Port, origins: Points) -> list[int]:
        """The passages that follow an output of the gadgets at these origins."""
        wave: list[_Batch] = []
        passages = self._arrive(_centred(output), origins + _middle(output), wave)
        self._spread(wave)
        return passages

    def _spread(self, wave: list[_Batch]) -> None:
        while wave:
            self._matcher.deadline.check()
            leaving = defaultdict(list)
            for way, origins, passages in wave:
                for name in way.outputs:
                    port = way.gadget.output(name)
                    if len(origins) and _middle(port)[1] >= _middle(way.port)[1]:  # so that the trace ends
                        raise RecognitionError(f"the {way.gadget.name} does not lead downwards", origins[0])
                    leaving[_centred(port)].append((name, passages, origins + _middle(port)))
            wave = []
            for promise, parts in leaving.items():
                targets = iter(self._arrive(promise, np.concatenate([part[2] for part in parts]), wave))
                for name, passages, _ in parts:
                    self.following[name].update(zip(passages, targets, strict=False))

    def _arrive(self, promise: Port, places: Points, wave: list[_Batch]) -> list[int]:
        """The passage for a body at each place. Those that are new join the wave."""
        known, keys = self._known[promise], spots(places)
        fresh = np.array(list({key: i for i, key in enumerate(keys) if key not in known}.values()), np.int64)

        def take(way: Passageway, fresh: Indices, origins: Points) -> Indices:
            if (found := self._matcher.matches(way.pattern, origins)).any():
                wave.append(batch := self._add(way, origins[found]))
                known.update(zip((keys[i] for i in fresh[found].tolist()), batch.passages, strict=True))
            return fresh[~found]

        for way in self._takers(promise):
            if len(fresh):
                fresh = take(way, fresh, places[fresh] - _middle(way.port))
        while len(fresh):
            if not (found := self._otherwise and self._otherwise(promise, tuple(places[fresh[0]].tolist()))):
                reason = f"what lies ahead of a {promise.carrier} is no verified gadget that tolerates it"
                raise RecognitionError(reason, places[fresh[0]])
            way, origin = found
            self._passageways += [way] * (way not in self._passageways)
            fresh = take(way, fresh, places[fresh] - places[fresh[0]] + origin)
        return [known[key] for key in keys]

    def _takers(self, promise: Port) -> Iterator[Passageway]:
        return (way for way in self._passageways if _tolerates(way.port, promise))

    def _add(self, way: Passageway, origins: Points) -> _Batch:
        counts, step = np.ones(len(origins), np.int64), step_of(way)
        if any(step):
            counts = self._induction.lengths(way.pattern, step, origins)
        self.ways += [way] * len(origins)
        self._origins.append(origins)
        self._counts.append(counts)
        lasts = origins + (counts[:, None] - 1) * np.array(step)
        return _Batch(way, lasts, range(len(self.ways) - len(origins), len(self.ways)))


@functools.lru_cache(maxsize=1024)
def step_of(way: Passageway) -> Point:
    """From a cell to the next, if it is a wire of terrain alone that can feed another like it; or else 0."""
    if way.is_wire and not way.pattern.scene.movable:
        output = way.gadget.output(way.outputs[0])
        step = np.subtract(_middle(output), _middle(way.port))
        x, y = whole = np.rint(step / UNIT) * UNIT
        if _tolerates(way.port, _centred(output)) and y < 0 and np.abs(step - whole).max() < _EXACT:
            return round(float(x), 6), round(float(y), 6)
    return 0.0, 0.0


@functools.lru_cache(maxsize=1024)
def _tolerates(port: Port, promise: Port) -> bool:
    return port.carrier == promise.carrier and _centred(port).contains(promise)


@functools.lru_cache(maxsize=1024)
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
