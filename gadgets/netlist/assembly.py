"""From traced passages to a netlist: which gadgets are its nodes, and which output feeds which input."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from birdsim.shapes import Point
from gadgets.library import is_entrance
from gadgets.model.gadget import Gadget
from gadgets.netlist.landmarks import landmark, origins
from gadgets.netlist.matching import Matcher, Pattern
from gadgets.netlist.network import Node, RecognitionError, Terminal
from gadgets.netlist.passageways import Passageway, idle_pattern
from gadgets.netlist.tracing import Trace, spots


class Assembly:
    """Gadgets that no body reaches are nodes too, and the trace goes on from every node's outputs.

    Raises `RecognitionError`, or `OutOfTime`.
    """

    def __init__(self, matcher: Matcher, trace: Trace, kinds: Sequence[Sequence[Passageway]]) -> None:
        self.nodes: list[Node] = []
        self.terminals: dict[int, Terminal] = {}  # for each passage through a node
        self._matcher, self._trace = matcher, trace
        self._ways: Mapping[Gadget, Sequence[Passageway]] = {ways[0].gadget: ways for ways in kinds}
        self._indices: dict[tuple[object, complex], int] = {}  # of the nodes, by landmark and place
        self._owned: set[int] = set()
        self._outlets: dict[Terminal, int] = {}  # the passage behind each output
        self._done = 0  # passages
        self._follow()
        self._add_idle()
        self.links = {output: self._end_of(passage) for output, passage in self._outlets.items()}

    def _follow(self) -> None:
        """Make a node of each gadget that the trace has come to since the last time."""
        trace = self._trace
        while self._done < len(trace.ways):
            if not (way := trace.ways[self._done]).is_wire:
                x, y = trace.origins[self._done].tolist()
                index = self._indices.get(_site(way.gadget, (x, y)))
                if index is None:
                    index = self._add(way.gadget, (x, y), way.pattern)
                elif self.nodes[index].gadget != way.gadget:
                    raise RecognitionError(f"the {way.gadget.name} is two gadgets at once", (x, y))
                self.terminals[self._done] = index, way.port.name
            self._done += 1

    def _add_idle(self) -> None:
        """From the top down, so that each is met before all that it feeds."""
        matcher, idle = self._matcher, []
        for gadget, ways in self._ways.items():
            chance = any(row.one_of for row in gadget.contract)
            if (ways[0].pattern.scene.movable or chance) and not is_entrance(gadget):
                pattern = idle_pattern(gadget, ways[0].pattern.scene)
                places = [
                    at
                    for at in origins(matcher.scene.level, gadget)
                    if _site(gadget, at) not in self._indices
                ]
                found = matcher.matches(pattern, np.reshape(places, (-1, 2)))
                idle += [(gadget, at, pattern) for at, there in zip(places, found, strict=True) if there]
        for gadget, origin, pattern in sorted(idle, key=lambda each: -each[1][1]):
            keys = matcher.movables(pattern, origin).values()
            if _site(gadget, origin) not in self._indices and self._owned.isdisjoint(keys):
                self._add(gadget, origin, pattern)
                self._follow()

    def _add(self, gadget: Gadget, origin: Point, pattern: Pattern) -> int:
        ways, keys = self._ways[gadget], self._matcher.movables(pattern, origin)
        for key in self._owned.intersection(keys.values()):
            raise RecognitionError(f"two gadgets share {self._matcher.scene.solids[key].id}", origin)
        self._owned.update(keys.values())
        self._indices[_site(gadget, origin)] = index = len(self.nodes)
        capacity = min((way.capacity for way in ways), default=math.inf)
        self.nodes.append(Node(gadget, origin, keys, {way.port.name: way.moved for way in ways}, capacity))
        for name in dict.fromkeys(name for way in ways if not way.is_wire for name in way.outputs):
            self._outlets[index, name] = self._trace.behind(gadget.output(name), origin)
        return index

    def _end_of(self, passage: int) -> Terminal:
        trace = self._trace
        while passage not in self.terminals:
            passage = trace.following[trace.ways[passage].outputs[0]][passage]
        return self.terminals[passage]


def _site(gadget: Gadget, origin: Point) -> tuple[object, complex]:
    return landmark(gadget).shape, spots(np.array([origin]))[0]
