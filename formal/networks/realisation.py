"""Intervals or rectangles for a network: found part by part, and checked by classifying them again."""

import itertools
import math
from collections.abc import Iterator, Sequence

import networkx as nx
import numpy as np

from birdsim.errors import Deadline
from era.networks.network import Network
from formal.networks.dive import Dive
from formal.networks.placement import Placing
from formal.networks.search import Core, Search, searching
from formal.networks.shapes import Realisation, check_realisation

FIRST_PATIENCE = 16  # failed cases of a dive, and rounds of the search before the next dive


def realise(network: Network, deadline: Deadline, effort: float = math.inf) -> Realisation | Network | None:
    """Shapes, or some constraints that the solver finds inconsistent; None if `effort` is too little."""
    solved: list[tuple[Network, Placing]] = []
    for part in _parts(network):
        found: Placing | Core | None
        if (found := (dive := Dive(part, deadline)).run(FIRST_PATIENCE)) is None:
            with searching(part, deadline) as search:
                found = by_turns(search, range(len(part.constraints)), dive, effort)
        if not isinstance(found, list):
            return None if found is None else part.part(part.constraints[index] for index in sorted(found))
        solved.append((part, found))
    realisation = _side_by_side(network, solved)
    check_realisation(network, realisation)
    return realisation


def by_turns(search: Search, selected: Sequence[int], dive: Dive, effort: float) -> Placing | Core | None:
    """Search until its work exceeds `effort`, with a longer dive each time the rounds have doubled."""
    patience = 2 * FIRST_PATIENCE
    for rounds in itertools.count(1):
        if search.work > effort:
            break
        if (found := search.step(selected)) is not None:
            return found
        if rounds == patience:
            if not search.is_transitive and (found := dive.run(patience)):
                return found
            patience *= 2
    return None


def _parts(network: Network) -> Iterator[Network]:
    for nodes in sorted(nx.connected_components(nx.Graph(each[:2] for each in network.constraints)), key=min):
        yield network.part(each for each in network.constraints if each.a in nodes)


def _side_by_side(network: Network, solved: list[tuple[Network, Placing]]) -> Realisation:
    """The parts from left to right on one scale, and then the nodes that no constraint names."""
    count = network.algebra.dimensions
    units = [math.lcm(*(axes[axis].unit for _, axes in solved)) for axis in range(count)]
    found: Realisation = {}
    left = 0
    for part, axes in solved:
        ends = np.array(
            [axis.ends.astype(object) * (unit // axis.unit) for axis, unit in zip(axes, units, strict=True)]
        )
        ends[0] += left
        left = ends[0].max() + units[0]
        found.update(zip(part.nodes, map(tuple, ends.transpose(1, 2, 0).reshape(-1, 2 * count)), strict=True))
    for node in network.nodes:
        if node not in found:
            found[node] = (left, left + units[0]) if count == 1 else (left, 0, left + units[0], units[1])
            left += 2 * units[0]
    return {node: found[node] for node in network.nodes}
