"""Checks DRAT proofs in two steps: `formal.drat` finds hints, and `formal.checkers.lrat` checks them.

Only the second step is trusted, and neither shares code with a solver. See Wetzler, Heule and Hunt,
"DRAT-trim" (SAT 2014), for the format and its rules. As there, a lemma that the conclusion does not need is
not checked, and a literal that is fixed stays fixed when the clause that fixed it is deleted.
"""

from typing import TYPE_CHECKING

from birdsim.errors import NEVER, Deadline
from formal.checkers.errors import InvalidProof as InvalidProof
from formal.cnf import Clause, Formula

if TYPE_CHECKING:
    from formal.drat.proof import Proof


def check_refutation(formula: Formula, proof: "Proof", deadline: Deadline = NEVER) -> None:
    """Raise `InvalidProof` unless `proof` shows that `formula` is unsatisfiable.

    >>> check_refutation(Formula(2, ((1, 2), (1, -2), (-1, 2), (-1, -2))), ("1 0", "0"))
    """
    _check(formula, None, proof, deadline)


def check_implication(
    premise: Formula, conclusion: Formula, proof: "Proof", deadline: Deadline = NEVER
) -> None:
    """Raise `InvalidProof` unless `proof` shows by RUP that `premise` implies `conclusion`."""
    if (goals := open_clauses(premise, conclusion)) or proof:
        _check(premise, goals, proof, deadline)


def open_clauses(premise: Formula, conclusion: Formula) -> dict[int, Clause]:
    """The conclusion's clauses that need a proof, by index: the premise lacks them, and they can be false."""
    known = set(map(frozenset, premise.clauses))
    return {
        index: clause
        for index, clause in enumerate(conclusion.clauses)
        if (literals := frozenset(clause)) not in known and not any(-each in literals for each in clause)
    }


def _check(premise: Formula, goals: dict[int, Clause] | None, proof: "Proof", deadline: Deadline) -> None:
    from formal.checkers.lrat import check_lrat  # both load NumPy, which most certificates do without
    from formal.drat.trimming import trim

    hints = trim(premise, goals, proof, deadline)
    check_lrat(premise.clauses, None if goals is None else list(goals.values()), hints, deadline)
