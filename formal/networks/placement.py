"""Intervals on one axis that obey some orders between their points, or sums of orders that are absurd.

Among starts and ends, orders can hold unless a strict one lies on a cycle. A centre is the mean of two ends,
so orders that name one also need the simplex.
"""

import graphlib
from dataclasses import dataclass

import networkx as nx
import numpy as np

from birdsim.errors import Deadline
from era.algebra.definitions import CENTRE, END, START
from formal.networks.orders import Integers, doubled, obeying, spans
from formal.networks.simplex import Vertex

_MOST_SOURCES, _MOST_CYCLES = 100, 400  # of shortest paths; and the cycles that are taken from them

Absurdity = tuple[tuple[int, int], ...]  # a weight and an index, for each order in the sum


@dataclass(frozen=True)
class Placed:
    ends: Integers  # the start and end of each interval; Python's integers if they are huge
    unit: int  # a length that looks like 1 beside them

    def obeys(self, orders: Integers) -> Integers:
        low, high, strict = orders.T
        points = doubled(self.ends)
        return np.asarray(points[high] - points[low] >= strict)


Placing = list[Placed]  # one for each axis


def place(count: int, orders: Integers, deadline: Deadline) -> Placed | list[Absurdity]:
    """The orders are rows of a low point, a high point, and 1 if the order is strict."""
    starts, centred = 3 * np.arange(count), (orders[:, :2] % 3 == CENTRE).any()
    steps = [(START, CENTRE), (CENTRE, END)] if centred else [(START, END)]
    proper = [np.column_stack([starts + low, starts + high, np.ones_like(starts)]) for low, high in steps]
    edges = np.vstack([orders, *proper])
    low, high, strict = edges.T
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_edges_from(edges[:, :2].tolist())
    component = np.zeros(3 * count, np.int64)
    for number, points in enumerate(nx.strongly_connected_components(graph)):
        component[list(points)] = number
    if len(on_cycles := np.flatnonzero((component[low] == component[high]) & (strict == 1))):
        cycles = _short_cycles(3 * count, edges, on_cycles)
        return [tuple((1, edge) for edge in cycle if edge < len(orders)) for cycle in cycles]
    heights = _heights(np.column_stack([component[low], component[high], strict]), 3 * count)[component]
    if not centred:
        return Placed(heights.reshape(-1, 3)[:, [START, END]], 1)
    # From left to right, and near neighbours first: most other orders then hold already.
    in_turn = edges[np.lexsort((-heights[low], heights[high]))]
    vertex, failures = obeying(Vertex.origin(2 * count), in_turn, deadline)
    index = {tuple(order): at for at, order in enumerate(orders.tolist())}
    return [
        tuple((weight, index[order]) for weight, order in failure.weighted if order in index)
        for failure in failures
    ] or Placed(spans(vertex), vertex.denominator)


def _short_cycles(points: int, edges: Integers, on_cycles: Integers) -> list[list[int]]:
    """The shortest cycle through each of some strict edges."""
    from scipy.sparse import csgraph, csr_array  # slow to load, and a small network has transitivity at once

    low, high, _ = edges.T
    graph = csr_array((np.ones(len(edges)), (low, high)), (points, points))
    sources = np.unique(high[on_cycles])
    sources = sources[:: -(-len(sources) // _MOST_SOURCES)]
    on_cycles = on_cycles[np.isin(high[on_cycles], sources)]
    rows = np.searchsorted(sources, high[on_cycles])
    lengths, before = csgraph.dijkstra(graph, indices=sources, unweighted=True, return_predecessors=True)
    shortest = np.argsort(lengths[rows, low[on_cycles]], kind="stable")[:_MOST_CYCLES]
    edge_at = np.zeros(graph.shape, np.int32)
    edge_at[low, high] = np.arange(len(edges))
    cycles = {}
    for edge, row in zip(on_cycles[shortest].tolist(), rows[shortest].tolist(), strict=True):
        cycle, point = [edge], low.item(edge)
        while (earlier := before.item(row, point)) >= 0:
            cycle.append(edge_at.item(earlier, point))
            point = earlier
        cycles[frozenset(cycle)] = cycle
    return list(cycles.values())


def _heights(edges: Integers, count: int) -> Integers:
    """The least whole numbers from 0 that obey orders whose only cycles are loops."""
    below: dict[int, dict[int, int]] = {}
    for low, high, strict in edges[np.argsort(edges[:, 2], kind="stable")].tolist():
        if low != high:
            below.setdefault(high, {})[low] = strict
    heights = [0] * count
    for point in graphlib.TopologicalSorter(below).static_order():
        if point in below:
            heights[point] = max([heights[low] + strict for low, strict in below[point].items()])
    return np.array(heights)
