"""A closed quantified Boolean formula in prenex conjunctive normal form."""

from collections.abc import Mapping
from dataclasses import dataclass

from birdsim.errors import InputError
from formal.cnf import Formula


@dataclass(frozen=True, repr=False)
class QuantifiedFormula:
    """`matrix` under one quantifier for each of its variables.

    >>> print(QuantifiedFormula(Formula(2, ((1, -2),), names=("x", "y")), (2, 1), frozenset({2})))
    ∀y ∃x: (x ∨ ¬y)
    """

    matrix: Formula
    order: tuple[int, ...]  # every variable, outermost first
    universal: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        object.__setattr__(self, "order", tuple(self.order))
        object.__setattr__(self, "universal", frozenset(self.universal))
        count = self.matrix.variables
        if sorted(self.order) != list(range(1, count + 1)) or not self.universal <= set(self.order):
            raise InputError(
                f"the prefix must quantify each of the variables 1 to {count} once, and no other"
            )

    @classmethod
    def closing(cls, matrix: Formula, bound: Mapping[int, bool]) -> "QuantifiedFormula":
        """`bound` says which are universal, outermost first. Free variables are existential, and lead.

        Auxiliary variables come last, since their values follow from those of all the others.
        """
        free = [variable for variable in range(1, matrix.variables + 1) if variable not in bound]
        leading = matrix.restricted(free)
        order = (*leading, *bound, *free[len(leading) :])
        return cls(matrix, order, frozenset(variable for variable in bound if bound[variable]))

    def __repr__(self) -> str:
        return (
            f"<QuantifiedFormula: {len(self.order)} variables, {len(self.universal)} universal, "
            f"{len(self.matrix.clauses)} clauses>"
        )

    def __str__(self) -> str:
        prefix = " ".join(map(self.quantifier_text, self.order))
        return f"{prefix}: {self.matrix}" if prefix else str(self.matrix)

    def quantifier_text(self, variable: int) -> str:
        return ("∀" if variable in self.universal else "∃") + self.matrix.name(variable)
