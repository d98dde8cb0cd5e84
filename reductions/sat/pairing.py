"""Matches a formula's clauses with a level's pigs by what they say, not by name or order.

Equivalence alone is blind to much: all unsatisfiable formulas are equivalent. So a verdict also says whether
the level agrees with the formula clause for clause.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from formal.cnf import Assignment, Clause, Formula


class Mismatch(NamedTuple):
    """A clause of the input and a pig, by index, of which an assignment satisfies just one."""

    clause: int | None
    pig: int | None


def unmatched(these: Formula, those: Formula) -> list[int]:
    """The clauses of one formula that are left once each of the other's has taken an equivalent one."""
    free = Counter(map(_meaning, those.clauses))
    left = []
    for index, meaning in enumerate(map(_meaning, these.clauses)):
        free[meaning] -= 1
        if free[meaning] < 0:
            left.append(index)
    return left


def mismatch(formula: Formula, extracted: Formula, assignment: Assignment) -> Mismatch:
    """The clause and the pig to blame, for an assignment that satisfies just one of the two formulas."""
    if false_clauses := formula.falsified(assignment):
        clause = formula.clauses[false_clauses[0]]
        return Mismatch(false_clauses[0], _nearest(clause, extracted, unmatched(extracted, formula)))
    survivor = extracted.falsified(assignment)[0]
    return Mismatch(_nearest(extracted.clauses[survivor], formula, unmatched(formula, extracted)), survivor)


def _nearest(clause: Clause, formula: Formula, candidates: Sequence[int]) -> int | None:
    return min(candidates, key=lambda index: len(set(clause) ^ set(formula.clauses[index])), default=None)


def _meaning(clause: Clause) -> frozenset[int] | None:
    """Equal for equivalent clauses; None for those that are always true."""
    literals = frozenset(clause)
    return None if any(-literal in literals for literal in literals) else literals
