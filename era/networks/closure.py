"""`closure`: removes every relation that some third node rules out."""

import functools
import itertools

import networkx as nx

from era.algebra.algebras import boxes
from era.networks.network import Graph, network_of
from era.networks.propagation import projections, propagate
from era.networks.triangles import close


def closure(graph: Graph) -> "Graph | None":
    """Compute the algebraic closure of a network.

    A closed network may still be inconsistent; `consistent` decides that.

    Args:
        graph: A `DiGraph` with the attribute `algebra`, whose edges have `relations`.

    Returns:
        A network with an edge each way between every two nodes. None if a pair has no relation left, which
        proves the network inconsistent.

    Raises:
        InputError: If the graph is no network, or is too large.

    Examples:
        >>> import era
        >>> network = era.parse_network("algebra: allen\\na b|m b\\nb b|m c")
        >>> era.closure(network).edges["a", "c"]["relations"]
        frozenset({'b'})
    """
    network = network_of(graph)
    algebra, matrix = network.algebra, network.matrix()
    masks = projections(algebra, matrix)
    if not all(propagate(algebra.axis, axis, axis != algebra.axis.everything) for axis in masks):
        return None
    of_box = functools.cache(algebra.of_box)
    for row, axes in zip(matrix, masks.swapaxes(0, 1).tolist(), strict=True):
        row[:] = (bits & of_box(box) for bits, box in zip(row, zip(*axes, strict=True), strict=True))
    # The axes close apart unless a constraint ties one to the other.
    pairs = range(len(matrix))
    if any(len(boxes(algebra, each.bits)) > 1 for each in network.constraints) and not close(
        algebra, matrix, itertools.combinations(pairs, 2)
    ):
        return None
    members = functools.cache(algebra.members)
    closed: Graph = nx.DiGraph(algebra=algebra.name)
    closed.add_nodes_from(network.nodes)
    closed.add_edges_from(
        (network.nodes[a], network.nodes[b], {"relations": members(matrix[a][b])})
        for a, b in itertools.permutations(pairs, 2)
    )
    return closed
