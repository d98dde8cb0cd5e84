"""The complete search: close, place by linear programming, and split a constraint that is still broken.

A pair with one relation left is placed in that relation, so the splitting ends. Pairs whose cases fail are
split sooner, and the search starts afresh with twice the patience, so that it does not stay under a poor
first choice. Nothing here is trusted: `decision.py` checks both kinds of answer.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from birdsim.errors import Deadline
from era.algebra.definitions import Order
from era.algebra.intervals import Masks
from era.networks.network import Network
from formal.checkers.network import Emptied, Refutation, Split, Step, Sum
from formal.networks.case import first_case, narrow, place
from formal.networks.orders import inequality, spans
from formal.networks.simplex import Infeasible, Vertex

FIRST_PATIENCE = 30  # failed cases

Placing = list[Vertex[Order]]  # one for each axis


@dataclass(frozen=True)
class _Choice:
    """A split whose second case is still to come, and how to get back to it."""

    split: Split
    placing: Placing
    changes: int  # the length of the trail


class Search:
    def __init__(self, network: Network, deadline: Deadline) -> None:
        self.algebra, self.deadline = network.algebra.axis, deadline
        self.stated, self.ties = first_case(network)
        constrained = (self.stated != self.algebra.everything).any(axis=0)
        constrained[self.ties.a, self.ties.b] = True
        self.a, self.b = np.nonzero(np.triu(constrained, 1))
        self.failures = np.ones(self.stated.shape)

    def run(self, most_patience: float = np.inf) -> Placing | Refutation | None:
        """Intervals for each axis, or a refutation; None if `most_patience` is not enough for either."""
        patience = FIRST_PATIENCE
        while (found := self._attempt(patience)) is None and patience < most_patience:
            patience *= 2
        return found

    def _attempt(self, patience: int) -> Placing | Refutation | None:
        masks, before = self.stated.copy(), np.full_like(self.stated, self.algebra.everything)
        placing: Placing = [Vertex.origin(2 * masks.shape[1])] * len(masks)
        steps: list[Step] = []
        choices: list[_Choice] = []
        trail: list[tuple[NDArray[np.int64], Masks]] = []
        split = None
        while patience:
            found = self._visit(masks, before, placing)
            changed = np.flatnonzero(masks != before)
            trail.append((changed, before.flat[changed]))
            if isinstance(found, list):
                placing = found
                if (split := self._choose(masks, placing)) is None:
                    return placing
                steps.append(split)
                choices.append(_Choice(split, placing, len(trail)))
                kept = split.mask
            else:
                steps.append(found)
                if not split or not choices:
                    return tuple(steps)
                patience -= 1
                self.failures[split.axis, split.a, split.b] += 1
                choice = choices.pop()
                while len(trail) > choice.changes:
                    np.put(masks, *trail.pop())
                split, placing, kept = (
                    choice.split,
                    choice.placing,
                    self.algebra.everything & ~choice.split.mask,
                )
            before = masks.copy()
            masks[split.axis, split.a, split.b] &= kept
            masks[split.axis, split.b, split.a] &= self.algebra.converse(kept)
        return None

    def _visit(self, masks: Masks, before: Masks, start: Placing) -> Placing | Emptied | Sum:
        if not narrow(self.algebra, masks, self.ties, before, self.deadline):
            return Emptied()
        placing = start.copy()
        for axis in np.flatnonzero((masks != before).any(axis=(1, 2))).tolist():
            found = place(self.algebra, masks[axis], start[axis], self.deadline)
            if isinstance(found, Infeasible):
                return Sum(axis, found.weighted)
            placing[axis] = found
        return placing

    def _choose(self, masks: Masks, placing: Placing) -> Split | None:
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
            return Split(axis, a, b, max(parts, key=int.bit_count))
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
        return Split(1, int(ties.a[best]), int(ties.b[best]), int(allowed[best]))
