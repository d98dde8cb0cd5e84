"""Decides a quantified formula by trying both values of its outermost variable, remembering what it has seen.

Once many variables are left and none is universal the SAT solver takes over, and its answer is checked.
"""

from collections.abc import Iterable

from birdsim.errors import NEVER, Deadline
from formal.checkers.drat import check_refutation
from formal.cnf import Formula
from formal.games.qbf import QuantifiedFormula
from formal.sat import decide

_SAT_FROM = 16  # variables; with fewer, starting the solver costs more than it saves

_Clauses = frozenset[frozenset[int]]


class QbfSolver:
    """
    >>> from formal.games.prefix import parse_quantified
    >>> solver = QbfSolver(parse_quantified("forall x exists y: x <-> y"))
    >>> solver.holds(), solver.holds([1, -2]), solver.choose([-1], 2)
    (True, False, -2)
    """

    def __init__(self, formula: QuantifiedFormula, deadline: Deadline = NEVER) -> None:
        self._universal = formula.universal
        self._place = {variable: place for place, variable in enumerate(formula.order)}
        self._deadline = deadline
        clauses = map(frozenset, formula.matrix.clauses)
        self._clauses = frozenset(each for each in clauses if not any(-literal in each for literal in each))
        self._known: dict[_Clauses, bool] = {}

    def holds(self, literals: Iterable[int] = ()) -> bool:
        """Whether the formula is true once its outermost variables are `literals`. Raises `OutOfTime`."""
        return self._true(_given(self._clauses, set(literals)))

    def choose(self, literals: Iterable[int], variable: int) -> int:
        """The literal of the next variable that keeps the formula true, if one does. Raises `OutOfTime`."""
        return variable if self.holds([*literals, variable]) else -variable

    def _true(self, clauses: _Clauses) -> bool:
        self._deadline.check()
        if not clauses:
            return True
        if any(all(abs(literal) in self._universal for literal in clause) for clause in clauses):
            return False  # the opponent falsifies this clause alone, since none is a tautology
        if clauses not in self._known:
            self._known[clauses] = self._split(clauses)
        return self._known[clauses]

    def _split(self, clauses: _Clauses) -> bool:
        if units := {literal for clause in clauses if len(clause) == 1 for literal in clause}:
            return not any(-literal in units for literal in units) and self._true(_given(clauses, units))
        variables = {abs(literal) for clause in clauses for literal in clause}
        if len(variables) >= _SAT_FROM and variables.isdisjoint(self._universal):
            formula = Formula(max(variables), tuple(sorted(tuple(sorted(clause)) for clause in clauses)))
            proof = decide(formula, self._deadline).proof
            if proof is not None:
                check_refutation(formula, proof, self._deadline)
            return proof is None
        variable = min(variables, key=self._place.__getitem__)
        universal = variable in self._universal
        if self._true(_given(clauses, {variable})) != universal:
            return not universal
        return self._true(_given(clauses, {-variable}))


def _given(clauses: _Clauses, true: set[int]) -> _Clauses:
    false = {-literal for literal in true}
    return frozenset(clause - false for clause in clauses if true.isdisjoint(clause))
