"""A constraint network: the networkx graph that users hold, and the numbered form that is worked on.

The graph is directed, and may be a multigraph. Its attribute `algebra` names the algebra, and an edge's
attribute `relations` holds the relations that its tail may have to its head.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from birdsim.errors import InputError
from era.algebra.algebras import Algebra, algebra, conversed

MAX_NODES = 200
MAX_CONSTRAINTS = 50_000

Graph: TypeAlias = "nx.DiGraph[Any]"
Matrix = list[list[int]]  # the set of relations of each node to each


class Constraint(NamedTuple):
    a: int
    b: int
    bits: int
    line: int | None = None  # in the file that it came from


@dataclass(frozen=True)
class Network:
    algebra: Algebra
    nodes: tuple[Hashable, ...]
    constraints: tuple[Constraint, ...]
    name: str | None = None  # in the file that it came from

    def matrix(self) -> Matrix:
        """What the constraints say of each pair, taken together and in both directions."""
        matrix = [[self.algebra.everything] * len(self.nodes) for _ in self.nodes]
        for node, row in enumerate(matrix):
            row[node] = self.algebra.identity
        for a, b, bits, _ in self.constraints:
            matrix[a][b] &= bits
            matrix[b][a] &= conversed(self.algebra, bits)
        return matrix

    def part(self, constraints: Iterable[Constraint]) -> "Network":
        """The network of some of the constraints, without the nodes that they do not name."""
        kept = list(constraints)
        named = sorted({node for each in kept for node in (each.a, each.b)})
        place = {node: index for index, node in enumerate(named)}
        renumbered = (Constraint(place[a], place[b], bits, line) for a, b, bits, line in kept)
        return replace(self, nodes=tuple(self.nodes[node] for node in named), constraints=tuple(renumbered))

    def graph(self) -> "nx.MultiDiGraph[Any]":
        graph: nx.MultiDiGraph[Any] = nx.MultiDiGraph(algebra=self.algebra.name)
        if self.name:
            graph.name = self.name
        graph.add_nodes_from(self.nodes)
        sets = {bits: self.algebra.members(bits) for bits in {each.bits for each in self.constraints}}
        for a, b, bits, line in self.constraints:
            graph.add_edge(self.nodes[a], self.nodes[b], relations=sets[bits], line=line)
        return graph


def check_size(nodes: int, constraints: int) -> None:
    if nodes > MAX_NODES:
        raise InputError(f"the network has more than {MAX_NODES} nodes, which is the limit")
    if constraints > MAX_CONSTRAINTS:
        raise InputError(f"the network has more than {MAX_CONSTRAINTS:,} constraints, which is the limit")


def network_of(graph: Graph) -> Network:
    """Check a user's graph, and number its nodes. Raises `InputError`."""
    if not isinstance(graph, nx.DiGraph) or "algebra" not in graph.graph:
        raise InputError('a network is a directed graph that names its algebra: nx.DiGraph(algebra="era")')
    check_size(len(graph), graph.number_of_edges())
    chosen = algebra(graph.graph["algebra"])
    place = {node: index for index, node in enumerate(graph)}
    constraints = []
    known: dict[int, int] = {}  # by the set's id: edges often share one, and it may have 729 members
    for a, b, data in graph.edges(data=True):
        try:
            if "relations" not in data:
                raise InputError("it has no attribute `relations`")
            if id(data["relations"]) not in known:
                known[id(data["relations"])] = chosen.bits(data["relations"])
        except InputError as error:
            raise InputError(f"the edge from {a!r} to {b!r}: {error}") from None
        constraints.append(Constraint(place[a], place[b], known[id(data["relations"])], data.get("line")))
    return Network(chosen, tuple(graph), tuple(sorted(constraints, key=lambda each: each.line or 0)))
