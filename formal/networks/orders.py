"""Orders between points as linear inequalities. Interval v has the variables 2v and 2v + 1, its two ends.

Orders do not change when everything is scaled or shifted. So "above" may be read as "at least one unit
above", and no coordinate need be negative, without losing a solution over the reals.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from birdsim.errors import Deadline
from era.algebra.definitions import Order
from formal.networks.simplex import Inequality, Infeasible, Vertex, whole_numbers

_PIVOTS_PER_SCAN = 32  # looking at every order costs about as much as these

Integers = NDArray[np.int64]


@functools.lru_cache(maxsize=2**16)
def inequality(order: Order) -> Inequality[Order]:
    """Twice the high point, less twice the low one, is at least 1, or 0."""
    terms = []
    for sign, point in (1, order.high), (-1, order.low):
        interval, place = divmod(point, 3)
        terms += [(sign * (2 - place), 2 * interval), (sign * place, 2 * interval + 1)]
    return Inequality(tuple(term for term in terms if term[0]), int(order.strict), order)


def spans(vertex: Vertex[Order]) -> Integers:
    """The start and end of each interval, times the denominator; Python's integers if they are huge."""
    kind = whole_numbers(max(vertex.numerators[-1], vertex.denominator))
    return np.array(vertex.numerators[:-1], kind).reshape(-1, 2)


def doubled(ends: Integers) -> Integers:
    """Twice each point, from the start and end of each interval."""
    return np.ravel(ends @ np.array([[2, 1, 0], [0, 1, 2]]))


def obeying(
    vertex: Vertex[Order], orders: Integers, deadline: Deadline, most_failures: float = np.inf
) -> tuple[Vertex[Order], list[Infeasible[Order]]]:
    """Pivot until the orders hold. They are rows of a low point, a high point, and 1 if the order is strict.

    An order that cannot be taken in is set aside, with the reason, so that one pass finds many reasons.
    """
    failures: list[Infeasible[Order]] = []
    (lows, highs, strict), is_open = orders.T, np.ones(len(orders), bool)
    while True:
        points = doubled(spans(vertex))
        short = strict.astype(points.dtype) * vertex.denominator + points[lows] > points[highs]
        if not len(broken := np.flatnonzero(short & is_open)):
            return vertex, failures
        for index in deadline.over(broken[:_PIVOTS_PER_SCAN].tolist()):
            wanted = inequality(Order(lows.item(index), highs.item(index), bool(strict[index])))
            if vertex.shortfall(wanted) <= 0:
                continue
            if isinstance(moved := vertex.pivot(wanted), Vertex):
                vertex = moved
                continue
            failures.append(moved)
            is_open[index] = False
            if len(failures) >= most_failures:
                return vertex, failures
