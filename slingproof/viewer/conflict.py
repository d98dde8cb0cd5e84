"""Whether any values satisfy a page's clauses, and if none do, a minimal set of them that conflict.

The work is bounded by counts and not by the clock, so the same formula always gives the same page.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from birdsim.errors import Deadline
from formal import sat
from formal.checkers.drat import check_refutation
from formal.cnf import Formula
from formal.drat.proof import Proof, line_count

_MAX_CLAUSES = 5000
_SLICES = 30  # of the solver's search, each of a thousand conflicts
_EASY = 400_000  # clauses times the lines of their refutation; harder ones are not searched for a conflict
_MAX_QUESTIONS = 800  # to the solver, in that search


class _GaveUp(Exception):
    pass


@dataclass(frozen=True)
class _Allowance(Deadline):
    """The solver looks at its deadline once for each clause that it loads, and once for each slice."""

    looks: int = 0
    taken: Iterator[int] = field(default_factory=itertools.count)
    outer: Deadline = field(default_factory=Deadline)

    def check(self) -> None:
        self.outer.check()
        if next(self.taken) > self.looks:
            raise _GaveUp


def decision(formula: Formula, deadline: Deadline) -> sat.Decision | None:
    """A model or a checked refutation; None if a short search finds neither. Raises `OutOfTime`."""
    if len(formula.clauses) > _MAX_CLAUSES:
        return None
    try:
        found = sat.decide(formula, _Allowance(looks=len(formula.clauses) + _SLICES, outer=deadline))
    except _GaveUp:
        return None
    if found.proof is not None:
        check_refutation(formula, found.proof, deadline)
    return found


def minimal_conflict(formula: Formula, proof: Proof, deadline: Deadline) -> tuple[int, ...]:
    """Clauses that no values satisfy, though some do without any one of them. Empty if that is too hard.

    Runs of clauses are dropped, ever shorter ones, while the rest have no model. A clause is kept only when
    the rest have been given a model, and what is left is refuted with a checked proof.
    """
    if len(formula.clauses) * line_count(proof) > _EASY:
        return ()

    def part(indices: Sequence[int]) -> Formula:
        return Formula(formula.variables, tuple(formula.clauses[index] for index in indices))

    kept, questions = list(range(len(formula.clauses))), 0
    run = len(kept)
    while run > 1:
        run, start = -(-run // 4), 0
        while start < len(kept):
            if (questions := questions + 1) > _MAX_QUESTIONS:
                return ()
            if sat.find_model(part(rest := kept[:start] + kept[start + run :]), deadline) is None:
                kept = rest
            else:
                start += run
    found = decision(part(kept), deadline)
    return tuple(kept) if found and found.model is None else ()
