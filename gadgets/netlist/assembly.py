"""From traced passages to a netlist: which gadgets are its nodes, and which output feeds which input."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from birdsim.physics.runs import Points
from birdsim.shapes import Point
from gadgets.library import is_entrance
from gadgets.model.gadget import Gadget, Port
from gadgets.netlist.contracts import Held
from gadgets.netlist.landmarks import Landmarks, landmark
from gadgets.netlist.matching import Matcher, Pattern
from gadgets.netlist.network import Node, RecognitionError, Terminal
from gadgets.netlist.passageways import Passageway, idle_pattern
from gadgets.netlist.tracing import Trace, spots


class _Kind(NamedTuple):
    """What all the nodes of one gadget share."""

    way: Passageway  # any of its passageways
    mark: str  # its landmark's shape
    moved: Mapping[str, frozenset[str]]
    capacity: float
    outputs: list[Port]  # those that no wire through it leads to alone

    @classmethod
    def of(cls, ways: Sequence[Passageway]) -> "_Kind":
        gadget, moved = ways[0].gadget, {way.port.name: way.moved for way in ways}
        names = dict.fromkeys(name for way in ways if not way.is_wire for name in way.outputs)
        capacity, outputs = min(way.capacity for way in ways), [gadget.output(name) for name in names]
        return cls(ways[0], repr(landmark(gadget).shape), moved, capacity, outputs)


class _Site(NamedTuple):
    key: tuple[str, complex]  # the landmark and its place
    origin: Point
    bodies: dict[str, int]


class Assembly:
    """Gadgets that no body reaches are nodes too, and the trace goes on from every node's outputs.

    Raises `RecognitionError`, or `OutOfTime`.
    """

    def __init__(self, matcher: Matcher, trace: Trace, landmarks: Landmarks, held: Sequence[Held]) -> None:
        self.nodes: list[Node] = []
        self.terminals: dict[int, Terminal] = {}  # for each passage through a node
        self._matcher, self._trace, self._landmarks = matcher, trace, landmarks
        self._held, self._known = held, dict[int, _Kind]()
        self._indices: dict[tuple[str, complex], int] = {}  # of the nodes, by landmark and place
        self._owned: set[int] = set()
        self._outlets: dict[Terminal, int] = {}  # the passage behind each output
        self._done = 0  # passages
        self._follow()
        self._add_idle()
        self.links: dict[Terminal, Terminal] = {}
        self.lengths: dict[Terminal, int] = {}
        ends, counts = {passage: (end, 0) for passage, end in self.terminals.items()}, trace.counts.tolist()
        for output, passage in self._outlets.items():
            self.links[output], self.lengths[output] = self._end_of(passage, ends, counts)

    @property
    def _kinds(self) -> Mapping[int, _Kind]:
        """By the gadget's identity. The trace may come upon more of them."""
        for each in self._held[len(self._known) :]:
            self._known[id(each.passageways[0].gadget)] = _Kind.of(each.passageways)
        return self._known

    def _follow(self) -> None:
        """Make a node of each gadget that the trace has come to since the last time."""
        trace = self._trace
        while self._done < len(trace.ways):
            by_way, first = defaultdict(list), len(self.nodes)
            for passage in range(self._done, len(trace.ways)):
                if not trace.ways[passage].is_wire:
                    by_way[trace.ways[passage]].append(passage)
            self._done = len(trace.ways)
            for way, passages in by_way.items():
                for passage, site in zip(
                    passages, self._sites(way.gadget, way.pattern, trace.origins[passages]), strict=True
                ):
                    if (index := self._indices.get(site.key)) is None:
                        index = self._add(way.gadget, site)
                    elif self.nodes[index].gadget is not way.gadget:
                        raise RecognitionError(f"the {way.gadget.name} is two gadgets at once", site.origin)
                    self.terminals[passage] = index, way.port.name
            self._connect(first)

    def _add_idle(self) -> None:
        """From the top down, so that each is met before all that it feeds."""
        matcher, idle = self._matcher, []
        for kind in list(self._kinds.values()):
            gadget, scene = kind.way.gadget, kind.way.pattern.scene
            if (scene.movable or any(row.one_of for row in gadget.contract)) and not is_entrance(gadget):
                places = np.reshape(self._landmarks.origins(gadget), (-1, 2))
                if fresh := [
                    i for i, spot in enumerate(spots(places)) if (kind.mark, spot) not in self._indices
                ]:
                    pattern, places = idle_pattern(gadget, scene), places[fresh]
                    sites = self._sites(gadget, pattern, places[matcher.matches(pattern, places)])
                    idle += [(gadget, site) for site in sites]
        for gadget, site in sorted(idle, key=lambda each: -each[1].origin[1]):
            if site.key not in self._indices and self._owned.isdisjoint(site.bodies.values()):
                self._connect(self._add(gadget, site))
                self._follow()

    def _sites(self, gadget: Gadget, pattern: Pattern, origins: Points) -> list[_Site]:
        self._matcher.deadline.check()
        found = zip(spots(origins), origins.tolist(), self._matcher.movables(pattern, origins), strict=True)
        mark = self._kinds[id(gadget)].mark
        return [_Site((mark, spot), (x, y), bodies) for spot, (x, y), bodies in found]

    def _add(self, gadget: Gadget, site: _Site) -> int:
        for key in self._owned.intersection(site.bodies.values()):
            raise RecognitionError(f"two gadgets share {self._matcher.scene.solids[key].id}", site.origin)
        self._owned.update(site.bodies.values())
        self._indices[site.key] = index = len(self.nodes)
        kind = self._kinds[id(gadget)]
        self.nodes.append(Node(gadget, site.origin, site.bodies, kind.moved, kind.capacity))
        return index

    def _connect(self, first: int) -> None:
        """Trace on from the outputs of the nodes from this one on."""
        by_gadget = defaultdict(list)
        for index in range(first, len(self.nodes)):
            by_gadget[id(self.nodes[index].gadget)].append(index)
        for key, indices in by_gadget.items():
            origins = np.array([self.nodes[index].origin for index in indices])
            for port in self._kinds[key].outputs:
                terminals = ((index, port.name) for index in indices)
                self._outlets.update(zip(terminals, self._trace.behind(port, origins), strict=True))

    def _end_of(
        self, passage: int, ends: dict[int, tuple[Terminal, int]], counts: Sequence[int]
    ) -> tuple[Terminal, int]:
        """Where the wires from a passage on lead, and through how many cells. `ends` remembers it."""
        trace, passed = self._trace, []
        while passage not in ends:
            passed.append(passage)
            passage = trace.following[trace.ways[passage].outputs[0]][passage]
        end, cells = ends[passage]
        for each in reversed(passed):
            ends[each] = end, (cells := cells + counts[each])
        return end, cells
