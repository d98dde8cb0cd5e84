"""A formula in conjunctive normal form, exactly as its author wrote it.

Nothing is simplified here: a level has one pig for each written clause, so repeated clauses, opposite
literals and empty clauses must all survive. The checkers build on this file, so it imports no solver.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from birdsim.errors import InputError

Clause = tuple[int, ...]  # DIMACS literals: 3 is the third variable, -3 its negation
Assignment = tuple[int, ...]  # one literal for each variable, in order


class Admit(Protocol):
    """Raises `InputError` if a formula of this size is too large. A header does not give the literals."""

    def __call__(self, variables: int, clauses: int, literals: int = 0, /) -> None: ...


@dataclass(frozen=True, repr=False)
class Formula:
    """A conjunction of clauses over the variables 1 to `variables`, not all of which need occur.

    >>> print(Formula(2, ((1, -2), (2,)), names=("x", "y")))
    (x ∨ ¬y) ∧ (y)
    """

    variables: int
    clauses: tuple[Clause, ...]
    names: tuple[str, ...] = ()  # one for each variable, or none at all for x1, x2, ...
    auxiliary: int = 0  # how many of the variables, the last ones, Tseitin's encoding added

    def __post_init__(self) -> None:
        object.__setattr__(self, "clauses", tuple(map(tuple, self.clauses)))
        object.__setattr__(self, "names", tuple(self.names))
        if not _is_integer(self.variables) or self.variables < 0:
            raise InputError(f"the number of variables must be 0, 1, 2, ..., not {self.variables!r}")
        if self.names and len(self.names) != self.variables:
            raise InputError(
                f"{len(self.names)} names for {self.variables} variables; name each variable, or none"
            )
        if not _is_integer(self.auxiliary) or not 0 <= self.auxiliary <= self.variables:
            raise InputError(f"{self.auxiliary!r} of {self.variables} variables cannot be auxiliary")
        for number, clause in enumerate(self.clauses, 1):
            for literal in clause:
                if not _is_integer(literal) or not 0 < abs(literal) <= self.variables:
                    raise InputError(
                        f"clause {number}: {literal!r} is not a literal over {self.variables} variables; "
                        "write v or -v, counting variables from 1, with no closing 0"
                    )

    def __repr__(self) -> str:
        added = f" ({self.auxiliary} from Tseitin's encoding)" if self.auxiliary else ""
        return f"<Formula: {self.variables} variables{added}, {len(self.clauses)} clauses>"

    def __str__(self) -> str:
        return " ∧ ".join(map(self.clause_text, self.clauses)) or "\N{DOWN TACK}"

    def name(self, literal: int) -> str:
        """How people write this literal."""
        variable = self.names[abs(literal) - 1] if self.names else f"x{abs(literal)}"
        return variable if literal > 0 else f"¬{variable}"

    def clause_text(self, clause: Clause) -> str:
        """How people write this clause."""
        return f"({' ∨ '.join(map(self.name, clause))})" if clause else "⊥"

    def falsified(self, assignment: Iterable[int]) -> tuple[int, ...]:
        """The positions, from 0, of the clauses that have no literal in `assignment`."""
        true = set(assignment)
        return tuple(index for index, clause in enumerate(self.clauses) if true.isdisjoint(clause))

    def restricted(self, assignment: Iterable[int]) -> Assignment:
        """The assignment without the auxiliary variables."""
        return tuple(literal for literal in assignment if abs(literal) <= self.variables - self.auxiliary)

    def extended(self, assignment: Iterable[int]) -> Assignment:
        """If it sets just the author's variables, the assignment with the auxiliary values that follow."""
        given, own = tuple(assignment), self.variables - self.auxiliary
        if not self.auxiliary or sorted(map(abs, given)) != list(range(1, own + 1)):
            return given
        true = dict.fromkeys(given)
        for clause in self.clauses:  # a definition precedes every use, and one of its clauses is unit
            left = [literal for literal in clause if -literal not in true]
            if len(left) == 1:
                true.setdefault(left[0])
        return tuple(true)


def _is_integer(value: object) -> bool:
    return type(value) is int  # a bool or a float would compare well and then be written as True or 1.0
