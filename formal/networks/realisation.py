"""Intervals or rectangles for a network: found part by part, and checked by classifying them again."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from birdsim.errors import Deadline
from era.algebra.algebras import boxes, projection
from era.networks.network import Network
from formal.checkers.drat import InvalidProof
from formal.checkers.network import Refutation
from formal.networks.orders import spans
from formal.networks.search import Placing, Search

Realisation = dict[Hashable, tuple[int, ...]]  # (start, end), or (left, bottom, right, top)


@dataclass(frozen=True)
class Refuted:
    """Some of a network's constraints, and why they cannot all hold."""

    network: Network
    refutation: Refutation


def realise(network: Network, deadline: Deadline, patience: float = math.inf) -> Realisation | Refuted | None:
    """Decide a network; None if the search loses patience."""
    solved: list[tuple[Network, Placing]] = []
    for part in _parts(network):
        axes: Placing = []
        for axis, problem in enumerate(_by_axis(part)):
            placing = Search(problem, deadline).run(patience)
            if not isinstance(placing, list):
                return None if placing is None else Refuted(part, placing)
            axes += placing if problem is part else [placing[axis]]
        solved.append((part, axes))
    realisation = _side_by_side(network, solved)
    check_realisation(network, realisation)
    return realisation


def check_realisation(network: Network, realisation: Realisation) -> None:
    """Raise `InvalidProof` unless every shape has a size, and every constraint holds exactly."""
    algebra = network.algebra
    ends = np.array([realisation[node] for node in network.nodes], object).reshape(-1, 2, algebra.dimensions)
    if not (ends[:, 0] < ends[:, 1]).all():
        raise InvalidProof("a shape does not end after it starts")
    firsts, seconds = (
        ends[[each.a for each in network.constraints]],
        ends[[each.b for each in network.constraints]],
    )
    relations = algebra.axis.classify(firsts.swapaxes(1, 2), seconds.swapaxes(1, 2)).tolist()
    for (a, b, bits, _), held in zip(network.constraints, relations, strict=True):
        if not bits & (actual := algebra.of_box(tuple(1 << index for index in held))):
            first, second = network.nodes[a], network.nodes[b]
            raise InvalidProof(f"{first} is {algebra.text(actual)} to {second}, not {algebra.text(bits)}")


def _parts(network: Network) -> Iterator[Network]:
    for nodes in sorted(nx.connected_components(nx.Graph(each[:2] for each in network.constraints)), key=min):
        yield network.part(each for each in network.constraints if each.a in nodes)


def _by_axis(network: Network) -> Iterator[Network]:
    """One network for each axis, unless a constraint ties the axes. What refutes one refutes the whole."""
    algebra = network.algebra
    sets = {each.bits for each in network.constraints}
    if algebra.dimensions == 1 or any(len(boxes(algebra, bits)) > 1 for bits in sets):
        yield network
        return
    free = algebra.axis.everything
    for axis in 0, 1:
        masks = {bits: projection(algebra, bits, axis) for bits in sets}
        looser = {
            bits: algebra.of_box((free, mask) if axis else (mask, free)) for bits, mask in masks.items()
        }
        yield replace(
            network, constraints=tuple(each._replace(bits=looser[each.bits]) for each in network.constraints)
        )


def _side_by_side(network: Network, solved: list[tuple[Network, Placing]]) -> Realisation:
    """The parts from left to right on one scale, and then the nodes that no constraint names."""
    count = network.algebra.dimensions
    units = [math.lcm(*(axes[axis].denominator for _, axes in solved)) for axis in range(count)]
    found: Realisation = {}
    left = 0
    for part, axes in solved:
        ends = np.array(
            [spans(v).astype(object) * (unit // v.denominator) for v, unit in zip(axes, units, strict=True)]
        )
        ends[0] += left
        left = ends[0].max() + units[0]
        found.update(zip(part.nodes, map(tuple, ends.transpose(1, 2, 0).reshape(-1, 2 * count)), strict=True))
    for node in network.nodes:
        if node not in found:
            found[node] = (left, left + units[0]) if count == 1 else (left, 0, left + units[0], units[1])
            left += 2 * units[0]
    return {node: found[node] for node in network.nodes}
