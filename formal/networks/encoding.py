"""A network as clauses whose variables compare two points: "the end of a is at or below the start of b".

This is the ORD clause form of Nebel and Bürckert (JACM 1995), with centres added for EIA and a second axis
for rectangles. A variable's negation is the strict order the other way round.
"""

import functools
import itertools
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
from networkx.algorithms.approximation import treewidth_min_degree

from birdsim.errors import Deadline
from era.algebra.algebras import Algebra
from era.algebra.definitions import CENTRE, END, START, Order
from era.networks.network import Network
from formal.checkers.network import Comparison
from formal.cnf import Clause
from formal.networks.orders import Integers

CENTRE_WEIGHTS = 1, 1, 2

Literal = tuple[int, Order]  # with its axis, between the points of intervals 0 and 1


class Variables:
    """Numbers the comparisons from 1, as they are first asked for."""

    def __init__(self, network: Network) -> None:
        points = 3 * len(network.nodes)
        self._numbers = np.zeros((network.algebra.dimensions, points, points), np.int64)
        self.meanings = np.zeros((1, 3), np.int64)  # axis, low and high, by variable

    def literals(
        self, axis: Integers | int, low: Integers, high: Integers, strict: Integers | int
    ) -> Integers:
        where = np.broadcast_arrays(axis, np.where(strict, high, low), np.where(strict, low, high))
        places = np.ravel_multi_index(where, self._numbers.shape)
        if len(new := np.unique(places[self._numbers.flat[places] == 0])):
            self._numbers.flat[new] = np.arange(len(new)) + len(self.meanings)
            self.meanings = np.vstack(
                [self.meanings, np.transpose(np.unravel_index(new, self._numbers.shape))]
            )
        return np.asarray(self._numbers.flat[places] * (1 - 2 * strict))

    def reserve(self, count: int) -> range:
        """Variables that compare nothing."""
        self.meanings = np.vstack([self.meanings, np.zeros((count, 3), np.int64)])
        return range(len(self.meanings) - count, len(self.meanings))

    def orders(self, literals: Integers) -> Integers:
        """A row for each: its axis, its low point, its high point, and 1 if it is strict."""
        (axis, low, high), strict = self.meanings[abs(literals)].T, literals < 0
        return np.column_stack([axis, np.where(strict, high, low), np.where(strict, low, high), strict])

    def comparison(self, variable: int) -> Comparison:
        return Comparison(*self.meanings[variable].tolist())


def encode(network: Network, variables: Variables, deadline: Deadline) -> tuple[list[Clause], list[int]]:
    """The constraints' clauses, and the index of the constraint that each comes from."""
    algebra, tables = network.algebra, []
    sizes: list[int] = []
    owners: list[int] = []
    for index, (a, b, bits, _) in enumerate(deadline.over(network.constraints)):
        table, lengths = _table(
            algebra, bits if a != b else algebra.everything * bool(bits & algebra.identity)
        )
        tables.append(table)
        sizes += lengths
        owners += [index] * len(lengths)
    axis, low, high, strict = np.concatenate([np.zeros((0, 4), np.int64), *tables]).T
    pairs = np.array([each[:2] for each in network.constraints], np.int64).reshape(-1, 2)
    a, b = np.repeat(pairs, [len(table) for table in tables], axis=0).T
    low, high = (3 * np.where(point < 3, a, b) + point % 3 for point in (low, high))
    flat = iter(variables.literals(axis, low, high, strict).tolist())
    return [tuple(itertools.islice(flat, size)) for size in sizes], owners


def clause_form(algebra: Algebra, bits: int) -> list[list[Literal]]:
    """Clauses that two shapes satisfy just when they have one of these relations.

    For a forbidden relation, the literals that it makes false are a clause. Those that no allowed relation
    needs are dropped, and what is left usually rules out other relations too.
    """
    clauses, forbidden = [], algebra.everything & ~bits
    while forbidden:
        relation = forbidden & -forbidden
        false = [each for each in _literals(algebra) if each[2] & relation]
        later = [0, *itertools.accumulate((holds for _, holds, _ in reversed(false)), int.__or__)]
        clause, allowed, excluded = [], 0, algebra.everything
        for (literal, holds, fails), rest in zip(false, reversed(later[:-1]), strict=True):
            if bits & ~(allowed | rest):
                clause.append(literal)
                allowed, excluded = allowed | holds, excluded & fails
        clauses.append(clause[::-1])
        forbidden &= ~excluded
    return clauses


def chordal_triangles(network: Network, most: int) -> Integers | None:
    """The triangles of a chordal graph that holds the network's; None if there are more than `most`.

    Transitivity on these rules out every cycle, since a longer cycle has a chord.
    """
    graph = nx.Graph(each[:2] for each in network.constraints if each.a != each.b)
    triangles: set[tuple[int, ...]] = set()
    for clique in treewidth_min_degree(graph)[1]:
        triangles.update(itertools.combinations(sorted(clique), 3))
        if len(triangles) > most:
            return None
    return np.array(sorted(triangles), np.int64).reshape(-1, 3)


def transitivity(variables: Variables, axis: int, triangles: Integers, places: Sequence[int]) -> list[Clause]:
    """Clauses that put the points of each three intervals in one order. `places` says which points."""
    corners = np.array(list(itertools.product(places, repeat=3)), np.int64)
    points: Integers = (3 * triangles[:, None] + corners).reshape(-1, 3)
    p, q, r = points[:, list(itertools.permutations(range(3)))].reshape(-1, 3).T
    at_most = functools.partial(variables.literals, axis, strict=0)
    return _rows(-at_most(p, q), -at_most(q, r), at_most(p, r))


def pair_axioms(variables: Variables, axis: int, pairs: Integers, places: Sequence[int]) -> list[Clause]:
    """Clauses that put the points of each two intervals in one order, in which each starts before it ends."""
    at_most = functools.partial(variables.literals, axis, strict=0)
    (a, b), clauses = 3 * pairs.T, []
    for p, q in itertools.product(places, places):
        clauses += _rows(at_most(a + p, b + q), at_most(b + q, a + p))
    for (earlier, later), q, (own, other) in itertools.product(
        itertools.pairwise(places), places, [(a, b), (b, a)]
    ):
        clauses += _rows(-at_most(own + later, other + q), -at_most(other + q, own + earlier))
    return clauses


def centre_axioms(variables: Variables, axis: int, pairs: Integers) -> list[Clause]:
    """If neither end of an interval is above the other's, and its centre is not below, all three coincide.

    The weights of each clause are `CENTRE_WEIGHTS`.
    """
    a, b = np.vstack([pairs, pairs[:, ::-1]]).T * 3
    orders: list[tuple[Any, Any]] = [(a + START, b + START), (a + END, b + END), (b + CENTRE, a + CENTRE)]
    clauses = []
    for strict in range(3):
        clauses += _rows(
            *(-variables.literals(axis, *order, int(at == strict)) for at, order in enumerate(orders))
        )
    return clauses


def _rows(*columns: Integers) -> list[Clause]:
    return list(zip(*(column.tolist() for column in columns), strict=True))


@functools.lru_cache(maxsize=2**13)
def _table(algebra: Algebra, bits: int) -> tuple[Integers, list[int]]:
    """The clause form as a row for each literal, and the length of each clause."""
    clauses = clause_form(algebra, bits)
    rows = [(axis, *order) for clause in clauses for axis, order in clause]
    return np.array(rows, np.int64).reshape(-1, 4), [len(clause) for clause in clauses]


@functools.cache
def _literals(algebra: Algebra) -> list[tuple[Literal, int, int]]:
    """Each literal, with the relations that make it true and those that make it false.

    They come in the order in which a clause does without them: those with a centre, then the weakest.
    """
    intervals, found = algebra.axis, []
    compared = {(low, high) for orders in intervals.definitions.values() for low, high, _ in orders}
    crossing = {pair for each in compared for pair in (each, each[::-1]) if min(each) < 3 <= max(each)}
    for axis, (low, high), strict in itertools.product(
        range(algebra.dimensions), sorted(crossing), (False, True)
    ):
        sets = []
        for order in Order(low, high, strict), Order(high, low, not strict):
            box = [intervals.everything] * algebra.dimensions
            box[axis] = intervals.implying.get(order, 0)
            sets.append(algebra.of_box(tuple(box)))
        found.append(((axis, Order(low, high, strict)), sets[0], sets[1]))
    return sorted(
        found, key=lambda each: (CENTRE not in (each[0][1].low % 3, each[0][1].high % 3), each[2].bit_count())
    )
