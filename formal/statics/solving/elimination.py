"""Sparse Gaussian elimination over the rationals, to repair what a solver has rounded."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from birdsim.errors import Deadline
from formal.statics.assembly import Exact, magnitude

Equation = tuple[dict[int, Exact], Exact]  # the coefficients, by variable, and what they must add up to

_MOST_BITS = 4000  # of a denominator; longer numbers would not fit a certificate


def eliminate(
    equations: Sequence[Equation], room: Sequence[int], deadline: Deadline
) -> dict[int, Exact] | None:
    """A solution, or None. Each equation in turn is solved for the variable with most `room` to change.

    Variables that are not needed stay 0. The order should go from the leaves of a tree to its root.
    """
    rows = [{variable: value for variable, value in row.items() if value} for row, _ in equations]
    targets = [target for _, target in equations]
    found_in = defaultdict(set)
    for number, row in enumerate(rows):
        for variable in row:
            found_in[variable].add(number)
    pivots = []
    for number, row in enumerate(rows):
        deadline.check()
        if not row:
            if targets[number]:
                return None
            continue
        pivot = max(row, key=lambda variable: magnitude(row[variable]) * room[variable])
        if row[pivot].denominator.bit_length() > _MOST_BITS:
            return None
        pivots.append((number, pivot))
        for later in found_in.pop(pivot):
            other = rows[later]
            if later > number and pivot in other:
                factor = _quotient(other[pivot], row[pivot])
                targets[later] -= factor * targets[number]
                for variable, value in row.items():
                    if total := other.get(variable, 0) - factor * value:
                        other[variable] = total
                        found_in[variable].add(later)
                    else:
                        del other[variable]
    solution: dict[int, Exact] = {}
    for number, pivot in reversed(pivots):
        known = sum(value * solution.get(variable, 0) for variable, value in rows[number].items())
        solution[pivot] = _quotient(targets[number] - known, rows[number][pivot])
        if solution[pivot].denominator.bit_length() > _MOST_BITS:
            return None
    return solution


def _quotient(a: Exact, b: Exact) -> Exact:
    whole, rest = divmod(a, b)
    return Fraction(a, b) if rest else whole
