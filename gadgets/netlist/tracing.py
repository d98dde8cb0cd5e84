"""Follows every way that a body can take from gadget to gadget, by the contracts alone."""

import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from birdsim.errors import Deadline
from birdsim.shapes import Point
from gadgets.model.gadget import Port
from gadgets.netlist.matching import Matcher, Points
from gadgets.netlist.network import RecognitionError
from gadgets.netlist.passageways import Passageway

_GRAIN = 1e-3  # m; two gadgets are never that near
_OFF_THE_GRID = 0.371  # of a grain, so that round coordinates do not fall between two


def spots(points: Points) -> list[complex]:
    """A key for each point, which is the same for points that differ only by rounding."""
    return list(np.rint(points / _GRAIN + _OFF_THE_GRID).view(np.complex128).ravel().tolist())


class Trace:
    """A *passage* is one passageway at one place. Passages are numbered as they are found."""

    def __init__(self, matcher: Matcher, passageways: Sequence[Passageway], deadline: Deadline) -> None:
        self.ways: list[Passageway] = []  # of each passage
        self.following: dict[str, dict[int, int]] = defaultdict(dict)  # by output, and then by passage
        self._origins: list[Points] = [np.zeros((0, 2))]
        self._matcher, self._passageways, self._deadline = matcher, passageways, deadline
        self._known: defaultdict[Port, dict[complex, int]] = defaultdict(dict)

    @property
    def origins(self) -> Points:
        """Of each passage's gadget."""
        if len(self._origins) > 1:
            self._origins = [np.concatenate(self._origins)]
        return self._origins[0]

    def start(self, entered: Iterable[tuple[Passageway, Points]]) -> None:
        """Add these passages, and all that they lead to. Raises `RecognitionError`, or `OutOfTime`."""
        self._spread([(way, origins, self._add(way, origins)) for way, origins in entered])

    def behind(self, output: Port, origin: Point) -> int:
        """The passage that follows an output of a gadget at this origin. Raises as `start` does."""
        wave: list[tuple[Passageway, Points, range]] = []
        (passage,) = self._arrive(_centred(output), np.array([origin]) + _middle(output), wave)
        self._spread(wave)
        return passage

    def _spread(self, wave: list[tuple[Passageway, Points, range]]) -> None:
        while wave:
            self._deadline.check()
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

    def _arrive(
        self, promise: Port, places: Points, wave: list[tuple[Passageway, Points, range]]
    ) -> list[int]:
        """The passage for a body at each place. Those that are new join the wave."""
        known, keys = self._known[promise], spots(places)
        fresh = np.array(list({key: i for i, key in enumerate(keys) if key not in known}.values()), np.int64)
        for way in self._takers(promise):
            if not len(fresh):
                break
            origins = places[fresh] - _middle(way.port)
            if (found := self._matcher.matches(way.pattern, origins)).any():
                wave.append((way, origins[found], passages := self._add(way, origins[found])))
                known.update(zip((keys[i] for i in fresh[found].tolist()), passages, strict=True))
                fresh = fresh[~found]
        if len(fresh):
            reason = f"what lies ahead of a {promise.carrier} is no verified gadget that tolerates it"
            raise RecognitionError(reason, places[fresh[0]])
        return [known[key] for key in keys]

    def _takers(self, promise: Port) -> Iterator[Passageway]:
        return (way for way in self._passageways if _tolerates(way.port, promise))

    def _add(self, way: Passageway, origins: Points) -> range:
        self.ways += [way] * len(origins)
        self._origins.append(origins)
        return range(len(self.ways) - len(origins), len(self.ways))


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
