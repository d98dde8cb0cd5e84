"""A quick try for shapes: close, place by linear programming, and split a constraint that is still broken.

Closure looks ahead and the simplex starts warm, so this realises large, loose networks far sooner than the
SAT search does. It gives up after a few failed cases, and proves nothing.
"""

from typing import NamedTuple

import numpy as np

from birdsim.errors import Deadline
from era.algebra.definitions import Order
from era.algebra.intervals import Masks
from era.networks.network import Network
from formal.networks.case import first_case, narrow, relaxation
from formal.networks.orders import Integers, inequality, spans
from formal.networks.placement import Placed, Placing
from formal.networks.simplex import Vertex

_Vertices = list[Vertex[Order]]  # one for each axis


class _Split(NamedTuple):
    """On this axis, node a has one of the relations in `mask` to b; or it has none."""

    axis: int
    a: int
    b: int
    mask: int


class Dive:
    """Pairs whose cases have failed are split sooner, so a second run takes another way."""

    def __init__(self, network: Network, deadline: Deadline) -> None:
        self.algebra, self.deadline = network.algebra.axis, deadline
        self.stated, self.ties = first_case(network)
        constrained = (self.stated != self.algebra.everything).any(axis=0)
        constrained[self.ties.a, self.ties.b] = True
        self.a, self.b = np.nonzero(np.triu(constrained, 1))
        self.failures = np.ones(self.stated.shape)
        self.exhausted = False  # every case has failed, so no run can succeed

    def run(self, patience: int) -> Placing | None:
        """Intervals for each axis, unless `patience` cases fail first."""
        masks, before = self.stated.copy(), np.full_like(self.stated, self.algebra.everything)
        placing: _Vertices = [Vertex.origin(2 * masks.shape[1])] * len(masks)
        untried: list[tuple[_Split, _Vertices, int]] = []  # with the length of the trail at that split
        trail: list[tuple[Integers, Masks]] = []
        split = None
        while patience and not self.exhausted:
            found = self._visit(masks, before, placing)
            changed = np.flatnonzero(masks != before)
            trail.append((changed, before.flat[changed]))
            if found:
                if (split := self._choose(masks, placing := found)) is None:
                    return [Placed(spans(vertex), vertex.denominator) for vertex in placing]
                untried.append(
                    (split._replace(mask=self.algebra.everything & ~split.mask), placing, len(trail))
                )
            elif split and untried:
                patience -= 1
                self.failures[split.axis, split.a, split.b] += 1
                split, placing, changes = untried.pop()
                while len(trail) > changes:
                    np.put(masks, *trail.pop())
            else:
                self.exhausted = True
                break
            before = masks.copy()
            masks[split.axis, split.a, split.b] &= split.mask
            masks[split.axis, split.b, split.a] &= self.algebra.converse(split.mask)
        return None

    def _visit(self, masks: Masks, before: Masks, start: _Vertices) -> _Vertices | None:
        if not narrow(self.algebra, masks, self.ties, before, self.deadline):
            return None
        placing = start.copy()
        for axis in np.flatnonzero((masks != before).any(axis=(1, 2))).tolist():
            if (found := relaxation(self.algebra, masks[axis], start[axis], self.deadline)) is None:
                return None
            placing[axis] = found
        return placing

    def _choose(self, masks: Masks, placing: _Vertices) -> _Split | None:
        """A split whose first case rules out the present relation of a pair that breaks its constraint."""
        ends = [spans(vertex) for vertex in placing]
        held = np.array([self.algebra.classify(each[self.a], each[self.b]) for each in ends], np.int32)
        axes, pairs = np.nonzero(masks[:, self.a, self.b] >> held & 1 == 0)
        if len(pairs):
            where = axes, self.a[pairs], self.b[pairs]
            best = np.argmin(np.bitwise_count(masks[where]) / self.failures[where])
            axis, a, b = (int(each[best]) for each in where)
            parts = (
                int(masks[axis, a, b]) & implying
                for order, implying in self.algebra.implying.items()
                if placing[axis].shortfall(inequality(order.between(a, b))._replace(bound=0))
                >= 1 - order.strict
            )
            return _Split(axis, a, b, max(parts, key=int.bit_count))
        ties = self.ties
        if not len(ties.rows):
            return None
        xs, ys = (self.algebra.classify(each[ties.a], each[ties.b]) for each in ends)
        allowed = ties.rows[np.arange(len(xs)), xs]
        if not len(pairs := np.flatnonzero(allowed >> ys & 1 == 0)):
            return None
        tied = ties.a[pairs], ties.b[pairs]
        sizes = np.bitwise_count(masks[:, *tied]).prod(axis=0) / self.failures[:, *tied].sum(axis=0)
        best = pairs[np.argmin(sizes)]
        return _Split(1, int(ties.a[best]), int(ties.b[best]), int(allowed[best]))
