"""Shrinks an inconsistent network until every constraint in it is needed.

Each constraint is dropped in turn. If the rest are still inconsistent, the solver's core says which of them
to keep. If they can be realised, the dropped one is needed, and moving one shape often shows that others are
too. That is recursive model rotation (Belov and Marques-Silva, FMCAD 2011), with a shape for a variable.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import networkx as nx
import numpy as np

from birdsim.errors import Deadline, OutOfTime
from era.networks.network import Network
from formal.networks.dive import Dive
from formal.networks.orders import Integers
from formal.networks.placement import Placing
from formal.networks.realisation import by_turns
from formal.networks.search import searching
from formal.networks.simplex import whole_numbers

_ROOM = 3**8  # the shapes are enlarged by this, so that a gap can be cut in three again and again
_MOST_TRIALS = 200_000  # of a position against a neighbour, for one move


def shrunk(network: Network, deadline: Deadline, effort: float) -> tuple[Network, bool]:
    """Fewer constraints that the solver finds inconsistent, and whether each was shown to be needed."""
    if _is_one_cycle(network):
        return network, True
    rotation = _Rotation(network, deadline)
    # The loosest constraint is the likeliest to be idle, and is tried first.
    untried = sorted(
        range(len(network.constraints)), key=lambda index: network.constraints[index].bits.bit_count()
    )
    with contextlib.suppress(OutOfTime), searching(network, deadline) as search:
        while untried:
            *rest, dropped = untried
            found = search.step(rest) if search.work <= effort else None
            if found is None:  # most are settled in one round, and a dive takes time to set up
                dive = Dive(rotation.network(without=dropped), deadline)
                found = by_turns(search, rest, dive, effort)
            if found is None:
                break
            if needed := isinstance(found, list):
                settled = set(rotation.needed(found, dropped))
            else:
                settled = set(untried) - found
                rotation.kept[list(settled)] = False
            search.settle([index for index in untried if index in settled], kept=needed)
            untried = [index for index in untried if index not in settled]
    return network.part(rotation.network().constraints), not untried


def _is_one_cycle(network: Network) -> bool:
    """Then any constraint leaves a path behind, along which each shape can be placed after the one before."""
    graph: nx.MultiGraph[int] = nx.MultiGraph([each[:2] for each in network.constraints])
    is_ring = nx.is_connected(graph) and all(degree == 2 for _, degree in graph.degree)
    return is_ring and all(each.bits for each in network.constraints)


class _Rotation:
    def __init__(self, network: Network, deadline: Deadline) -> None:
        self.whole, self.algebra, self.deadline = network, network.algebra, deadline
        self.a, self.b = np.array([each[:2] for each in network.constraints], np.int64).reshape(-1, 2).T
        relations = range(len(self.algebra.relations))
        self.allowed = np.array(
            [[each.bits >> at & 1 for at in relations] for each in network.constraints], bool
        )
        self.kept = np.ones(len(self.a), bool)
        self.known: set[int] = set()  # to be needed

    def network(self, without: int | None = None) -> Network:
        kept = (self.whole.constraints[index] for index in np.flatnonzero(self.kept) if index != without)
        return replace(self.whole, constraints=tuple(kept))

    def needed(self, placing: Placing, dropped: int) -> Iterator[int]:
        """Each of these is the only kept constraint that some shapes break, by exact classification."""
        kind = whole_numbers(2**10 * _ROOM * max(int(axis.ends.max()) for axis in placing))
        shapes: Integers = np.stack([axis.ends.astype(kind) * _ROOM for axis in placing], axis=1)
        kept = np.flatnonzero(self.kept)
        broken = kept[~self._hold(kept, shapes[self.a[kept]], shapes[self.b[kept]])]
        if broken.tolist() != [dropped] or (shapes[..., 0] >= shapes[..., 1]).any():
            raise RuntimeError("the search gave shapes that do not show a constraint to be needed")
        pending = [(dropped, shapes)]
        self.known.add(dropped)
        while pending:
            self.deadline.check()
            constraint, shapes = pending.pop()
            yield constraint
            for node in sorted({self.a[constraint], self.b[constraint]}):
                for other, shape in self._moves(shapes, node):
                    if other not in self.known:
                        self.known.add(other)
                        pending.append((other, moved := shapes.copy()))
                        moved[node] = shape

    def _moves(self, shapes: Integers, node: int) -> Iterator[tuple[int, Integers]]:
        """Shapes for the node, changed on one axis, that break just one of its constraints; and which."""
        own = np.flatnonzero(self.kept & ((self.a == node) | (self.b == node)))
        a, b = self.a[own], self.b[own]
        for axis in range(self.algebra.dimensions):
            marks = np.unique(shapes[np.where(a == node, b, a), axis])
            marks = np.concatenate([[marks[0] - 3 * _ROOM], marks, [marks[-1] + 3 * _ROOM]])
            thirds = np.diff(marks) // 3
            points = np.unique([marks[:-1], marks[:-1] + thirds, marks[1:] - thirds])[1:]
            if len(points) ** 2 * len(own) > 2 * _MOST_TRIALS:
                continue
            starts, ends = np.triu_indices(len(points), 1)
            trials = np.repeat(shapes[None, node], len(starts), axis=0)
            trials[:, axis] = np.column_stack([points[starts], points[ends]])
            firsts, seconds = (
                np.where((side == node)[:, None, None], trials[:, None], shapes[side]) for side in (a, b)
            )
            broken = ~self._hold(own, firsts, seconds)
            single = np.flatnonzero(broken.sum(axis=1) == 1)
            others, first = np.unique(own[broken[single].argmax(axis=1)], return_index=True)
            yield from zip(others.tolist(), trials[single[first]], strict=True)

    def _hold(self, constraints: Integers, firsts: Integers, seconds: Integers) -> Integers:
        """The shapes end in the indices of constraint, axis, and start or end."""
        by_axis = np.moveaxis(self.algebra.axis.classify(firsts, seconds), -1, 0)
        relation = np.ravel_multi_index(tuple(by_axis), (len(self.algebra.axis.names),) * len(by_axis))
        return np.asarray(self.allowed[constraints, relation])
