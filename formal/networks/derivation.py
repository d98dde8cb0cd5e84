"""Derives the composition tables from the definitions, and proves that the relations are a partition.

Each question is a small linear program over the rationals, and each answer is checked: a yes by putting the
point into the inequalities, a no by adding them up. `make generated` writes the tables, and a test derives
them again.
"""

import itertools
import json
from collections.abc import Iterator

from era.algebra.definitions import ALLEN_DEFINITIONS, EIA_DEFINITIONS, PROPER, Definitions, Order
from formal.checkers.drat import InvalidProof
from formal.checkers.network import is_absurd
from formal.networks.orders import inequality
from formal.networks.simplex import Vertex


def composition_table(definitions: Definitions) -> dict[str, dict[str, str]]:
    """For r and s, each t such that some three intervals have a r b, b s c and a t c."""
    table: dict[str, dict[str, str]] = {r: {} for r in definitions}
    for r, s in itertools.product(definitions, repeat=2):
        given = [*PROPER, *definitions[r], *(order.between(1, 2) for order in PROPER + definitions[s])]
        start = _solve(given, Vertex.origin(6))
        table[r][s] = " ".join(
            t
            for t, definition in definitions.items()
            if start and _solve([*given, *(order.between(0, 2) for order in definition)], start)
        )
    return table


def check_partition(definitions: Definitions) -> int:
    """Raise `InvalidProof` unless any two intervals have exactly one of the relations.

    A definition only asks whether a point of one interval is below, at or above a point of the other. So one
    example of each possible set of nine answers stands for all pairs. Returns how many sets there are.
    """
    count = 0
    for example in _examples([*PROPER], list(itertools.product(range(3), range(3, 6)))):
        names = [name for name, definition in definitions.items() if _satisfies(example, [*definition])]
        if len(names) != 1:
            s, e, big_s, big_e, _ = example.numerators
            raise InvalidProof(f"({s}, {e}) has {len(names)} relations to ({big_s}, {big_e}): {names}")
        count += 1
    return count


def source() -> str:
    """The text of `era/algebra/composition.json`."""
    tables = {}
    for name, definitions in ("allen", ALLEN_DEFINITIONS), ("eia", EIA_DEFINITIONS):
        check_partition(definitions)
        tables[name] = composition_table(definitions)
    return json.dumps(tables, indent=1) + "\n"


def _examples(known: list[Order], open_pairs: list[tuple[int, int]]) -> Iterator[Vertex[Order]]:
    example = _solve(known, Vertex.origin(4))
    if example and not open_pairs:
        yield example
    elif example:
        (p, q), *rest = open_pairs
        for answer in [Order(p, q, True)], [Order(p, q, False), Order(q, p, False)], [Order(q, p, True)]:
            yield from _examples(known + answer, rest)


def _solve(orders: list[Order], start: Vertex[Order]) -> Vertex[Order] | None:
    found = start.satisfying([inequality(order) for order in orders])
    if isinstance(found, Vertex):
        if _satisfies(found, orders):
            return found
    elif is_absurd(found.weighted) and all(order in orders for _, order in found.weighted):
        return None
    raise RuntimeError("the simplex gave an answer that fails its check")


def _satisfies(vertex: Vertex[Order], orders: list[Order]) -> bool:
    ends = vertex.numerators
    points = [p for s, e in zip(ends[:-1:2], ends[1::2], strict=True) for p in (2 * s, s + e, 2 * e)]
    return all(points[high] - points[low] >= strict for low, high, strict in orders)
