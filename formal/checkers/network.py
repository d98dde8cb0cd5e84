"""Evidence that a network is inconsistent, and its checker, which searches for nothing.

A refutation is a tree of cases, listed depth first. The checker closes each case with code that the search
does not use, and adds up inequalities in whole numbers. It rests on the definitions and composition tables.
"""

import itertools
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from birdsim.errors import NEVER, Deadline
from era.algebra.algebras import conversed, projection
from era.algebra.definitions import Order
from era.networks.network import Matrix, Network
from era.networks.triangles import close
from formal.checkers.errors import InvalidProof


@dataclass(frozen=True)
class Split:
    """Two cases follow: on this axis, node a has one of the relations in `mask` to b; or it has none."""

    axis: int
    a: int
    b: int
    mask: int


@dataclass(frozen=True)
class Emptied:
    """In this case, algebraic closure leaves a pair with no relation."""


@dataclass(frozen=True)
class Sum:
    """In this case these orders hold on this axis, and with these weights they add up to 0 < 0."""

    axis: int
    weighted: tuple[tuple[int, Order], ...]


Step = Split | Emptied | Sum
Refutation = tuple[Step, ...]


def check_refutation(network: Network, refutation: Refutation, deadline: Deadline = NEVER) -> None:
    """Raise `InvalidProof` unless the refutation shows that nothing satisfies the network."""
    algebra, nodes = network.algebra, range(len(network.nodes))
    # A case is a matrix and the pairs that have changed in it, or None if closure has refuted it.
    cases: list[tuple[Matrix, list[tuple[int, int]] | None]]
    cases = [(network.matrix(), list(itertools.combinations_with_replacement(nodes, 2)))]
    for number, step in enumerate(refutation, 1):
        if not cases:
            raise InvalidProof(f"step {number} comes after the last case")
        matrix, changed = cases.pop()
        is_open = changed is not None and close(algebra, matrix, changed, deadline)
        if not isinstance(step, Emptied) and step.axis not in range(algebra.dimensions):
            raise InvalidProof(f"step {number} names an axis that the algebra lacks")
        if isinstance(step, Split):
            if step.a not in nodes or step.b not in nodes:
                raise InvalidProof(f"step {number} names a node that the network lacks")
            box = [algebra.axis.everything] * algebra.dimensions
            box[step.axis] &= step.mask
            inside = algebra.of_box(tuple(box))
            for bits in algebra.everything & ~inside, inside:
                case = [row.copy() for row in matrix]
                case[step.a][step.b] &= bits
                case[step.b][step.a] &= conversed(algebra, bits)
                cases.append((case, [(step.a, step.b)] if is_open else None))
        elif is_open and isinstance(step, Emptied):
            raise InvalidProof(f"step {number}: closure leaves every pair a relation")
        elif is_open and isinstance(step, Sum):
            if not all(_holds(network, matrix, step.axis, order) for _, order in step.weighted):
                raise InvalidProof(f"step {number} uses an order that need not hold")
            if not is_absurd(step.weighted):
                raise InvalidProof(f"step {number} does not add up to 0 < 0")
    if cases:
        raise InvalidProof(f"the refutation ends with cases left open: {len(cases)}")


def is_absurd(weighted: Iterable[tuple[int, Order]]) -> bool:
    """Whether every end cancels in the weighted sum of the orders, and one of them is strict."""
    total: Counter[tuple[int, str]] = Counter()
    strict = False
    for weight, order in weighted:
        if weight <= 0:
            return False
        strict |= order.strict
        for point, signed in (order.high, weight), (order.low, -weight):
            for end in ("ss", "se", "ee")[point % 3]:
                total[point // 3, end] += signed
    return strict and not any(total.values())


def _holds(network: Network, matrix: Matrix, axis: int, order: Order) -> bool:
    (a, low), (b, high) = divmod(order.low, 3), divmod(order.high, 3)
    if not (0 <= a < len(matrix) and 0 <= b < len(matrix)):
        return False
    implying = network.algebra.axis.implying.get(Order(low, 3 + high, order.strict), 0)
    return not projection(network.algebra, matrix[a][b], axis) & ~implying
