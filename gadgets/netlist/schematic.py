"""A netlist of gadgets as data: its parts, and which output is linked to which input."""

import functools
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from birdsim.errors import InputError
from birdsim.graphs import nx
from birdsim.shapes import Point
from gadgets.library import is_entrance
from gadgets.model.gadget import Gadget

Pin = tuple[str, str]  # a part's name, and one of its inputs or outputs
OUTSIDE = ""  # stands for the part in the pins of the netlist's own inputs and outputs


@dataclass(frozen=True)
class Schematic:
    gadgets: Mapping[str, Gadget]
    pigs: tuple[str, ...]  # each has the one input `in`
    links: tuple[tuple[Pin, Pin], ...]  # from an output to an input
    places: Mapping[str, Point]  # of the parts that are placed by hand

    @functools.cached_property
    def targets(self) -> Mapping[Pin, list[Pin]]:
        """Of each output that is linked."""
        found = defaultdict(list)
        for source, target in self.links:
            found[source].append(target)
        return dict(found)

    @functools.cached_property
    def sources(self) -> Mapping[Pin, list[Pin]]:
        """Of each input that is linked."""
        found = defaultdict(list)
        for source, target in self.links:
            found[target].append(source)
        return dict(found)

    @property
    def inputs(self) -> list[str]:
        return [name for part, name in self.targets if part == OUTSIDE]

    @property
    def outputs(self) -> list[str]:
        return [name for part, name in self.sources if part == OUTSIDE]

    @functools.cached_property
    def entrances(self) -> list[str]:
        """The parts that birds reach."""
        return [name for name, gadget in self.gadgets.items() if is_entrance(gadget)]

    @functools.cached_property
    def graph(self) -> "nx.DiGraph[str]":
        """Which part feeds which. Raises `InputError` if a ball could come back to a part."""
        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from([*self.gadgets, *self.pigs])
        graph.add_edges_from((a, b) for (a, _), (b, _) in self.links if OUTSIDE not in (a, b))
        if not nx.is_directed_acyclic_graph(graph):
            circle = [edge[0] for edge in nx.find_cycle(graph)]
            raise InputError(
                f"the links form a circle, but balls only fall: {' -> '.join([*circle, circle[0]])}"
            )
        return graph


def written(pin: Pin) -> str:
    """As the user writes it."""
    return pin[1] if pin[0] == OUTSIDE else ".".join(pin)


def body_id(part: str, body: str) -> str:
    """In the netlist's level, gadget or contract. A part that is a pig has the pig's own id."""
    return f"{part}-{body}"
