"""Evidence that a network is inconsistent, and its checker, which searches for nothing.

The evidence is a CNF formula whose variables compare two points, and a DRAT proof that refutes it. This file
checks that any shapes which satisfied the network would satisfy each clause. For that it trusts only the
definitions of the relations. `formal.checkers.drat` checks the proof.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from birdsim.errors import NEVER, Deadline
from era.algebra.definitions import Order
from era.networks.network import Constraint, Network
from formal.checkers.errors import InvalidProof


class Comparison(NamedTuple):
    """What a variable means: on this axis, the point `low` is at or below `high`. See `Order` for points."""

    axis: int
    low: int
    high: int


class Premise(NamedTuple):
    """A clause, and why it holds.

    With a `constraint`, each relation that the constraint of that index allows makes some literal true.
    Without one, the negated literals add up to an absurdity, with these `weights` or else with weights of 1.
    """

    clause: tuple[int, ...]
    constraint: int | None = None
    weights: tuple[int, ...] = ()


def check_premises(
    network: Network, variables: Sequence[Comparison], premises: Iterable[Premise], deadline: Deadline = NEVER
) -> None:
    """Raise `InvalidProof` unless all shapes that satisfy the network satisfy every clause."""
    axes: dict[int, int] = {}
    orders: dict[int, Order] = {}
    for variable, (axis, low, high) in enumerate(variables, 1):
        if axis not in range(network.algebra.dimensions) or min(low, high) < 0:
            raise InvalidProof(f"variable {variable} names an axis or a point that does not exist")
        axes[variable] = axes[-variable] = axis
        orders[variable], orders[-variable] = Order(low, high, False), Order(high, low, True)
    for number, (clause, constraint, weights) in enumerate(deadline.over(premises), 1):
        if not all(literal in orders for literal in clause):
            raise InvalidProof(f"clause {number} has a literal with no meaning")
        if constraint is not None:
            if constraint not in range(len(network.constraints)):
                raise InvalidProof(f"clause {number} names a constraint that the network lacks")
            literals = [(axes[literal], orders[literal]) for literal in clause]
            if not _follows(network, network.constraints[constraint], literals):
                raise InvalidProof(f"clause {number} does not follow from its constraint")
        elif len({axes[literal] for literal in clause}) != 1 or len(weights) not in (0, len(clause)):
            raise InvalidProof(f"clause {number} needs one axis, and a weight for each literal or for none")
        elif not is_absurd(
            zip(weights or [1] * len(clause), [orders[-each] for each in clause], strict=True)
        ):
            raise InvalidProof(f"the negation of clause {number} does not add up to 0 < 0")


def is_absurd(weighted: Iterable[tuple[int, Order]]) -> bool:
    """Whether the weighted sum of the orders says that 0 < 0, or that some lengths add up to 0 or less."""
    starts: dict[int, int] = {}
    ends: dict[int, int] = {}
    strict = False
    for weight, order in weighted:
        if weight <= 0:
            return False
        strict |= order.strict
        for point, signed in (order.high, weight), (order.low, -weight):
            interval, place = divmod(point, 3)  # twice a point is (2 - place) starts and `place` ends
            starts[interval] = starts.get(interval, 0) + signed * (2 - place)
            ends[interval] = ends.get(interval, 0) + signed * place
    return all(share == -ends[interval] >= 0 for interval, share in starts.items()) and (
        strict or any(starts.values())
    )


def _follows(network: Network, constraint: Constraint, literals: list[tuple[int, Order]]) -> bool:
    """Whether none of the constraint's relations is left when those that imply a literal are taken away."""
    algebra, (a, b, bits, _) = network.algebra, constraint
    left, first_point = [algebra.axis.everything] * algebra.dimensions, {b: 3, a: 0}
    for axis, order in literals:
        if not {order.low // 3, order.high // 3} <= {a, b}:
            return False
        low, high = (first_point[point // 3] + point % 3 for point in (order.low, order.high))
        left[axis] &= ~algebra.axis.implying.get(Order(low, high, order.strict), 0)
    return not bits & algebra.of_box(tuple(left)) & (algebra.identity if a == b else algebra.everything)
