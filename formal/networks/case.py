"""One case of a dive: the relations that each pair still has, and the intervals that they suggest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from birdsim.errors import Deadline
from era.algebra.algebras import boxes
from era.algebra.definitions import Order
from era.algebra.intervals import IntervalAlgebra, Masks
from era.networks.network import Network
from era.networks.propagation import projections, propagate
from formal.networks.orders import obeying
from formal.networks.simplex import Vertex


@dataclass(frozen=True)
class Ties:
    """The pairs whose relations in y depend on their relation in x."""

    a: NDArray[np.int64]
    b: NDArray[np.int64]
    rows: Masks  # by pair and relation in x


def first_case(network: Network) -> tuple[Masks, Ties]:
    """The masks by axis, first node and second node; and what those leave out."""
    algebra, matrix = network.algebra, network.matrix()
    pairs = sorted({(min(a, b), max(a, b)) for a, b, _, _ in network.constraints})
    tied = [(a, b) for a, b in pairs if len(boxes(algebra, matrix[a][b])) > 1]
    rows = np.array([algebra.rows(matrix[a][b]) for a, b in tied], np.int32)
    a, b = np.array(tied, np.int64).reshape(-1, 2).T
    return projections(algebra, matrix), Ties(a, b, rows.reshape(-1, len(algebra.axis.names)))


def narrow(
    algebra: IntervalAlgebra, masks: Masks, ties: Ties, closed: Masks | int, deadline: Deadline
) -> bool:
    """Close each axis in place, and pass what it loses to the other; False if a pair has no relation left.

    `closed` is what the masks were when they were last closed.
    """
    shifts = np.arange(len(algebra.names), dtype=np.int32)
    fresh = masks != closed
    while fresh.any():
        if not all(propagate(algebra, *axis, deadline) for axis in zip(masks, fresh, strict=True)):
            return False
        if len(ties.rows):
            before = masks.copy()
            xs, ys = masks[:, ties.a, ties.b, None]
            rows = ties.rows & ys & -(xs >> shifts & 1)
            left = np.array(
                [((rows != 0) << shifts).sum(axis=1), np.bitwise_or.reduce(rows, axis=1)], np.int32
            )
            masks[:, ties.a, ties.b], masks[:, ties.b, ties.a] = left, algebra.converse(left)
            fresh = masks != before
    return True


def relaxation(
    algebra: IntervalAlgebra, masks: Masks, start: Vertex[Order], deadline: Deadline
) -> Vertex[Order] | None:
    """Intervals on one axis that obey each order on which all the relations left to a pair agree."""
    gaps = np.full((len(masks), 3, len(masks), 3), -1, np.int8)
    for (low, high, strict), implying in algebra.implying.items():  # a strict order follows its weak form
        if low < 3 <= high:
            gaps[:, low, :, high - 3][masks & ~implying == 0] = strict
    square = gaps.reshape(3 * len(masks), -1)
    lows, highs = np.nonzero(square >= 0)
    # From left to right, and near neighbours first: most other orders then hold already.
    ranks = (square >= 0).sum(axis=0)
    in_turn = np.lexsort((-ranks[lows], ranks[highs]))
    orders = np.column_stack([lows, highs, square[lows, highs]])[in_turn]
    vertex, failures = obeying(start, orders, deadline, most_failures=1)
    return None if failures else vertex
