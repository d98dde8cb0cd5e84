"""Formulas as a lecturer writes them, brought into CNF.

Distribution comes first, since it adds no variables: the level then has one bird for each name that was
written. Only a formula that would grow too large in that way gets Tseitin's encoding.
"""

import itertools
import unicodedata
import warnings
from collections.abc import Sequence

from birdsim.errors import InputError, InputWarning
from formal.cnf import Admit, Formula
from formal.distribution import TooLong, distribute
from formal.notation import error_at, lookalikes, quote
from formal.syntax import Node, parse_tree
from formal.tseitin import tseitin_encoding

_MOST_WARNINGS = 5


def parse_expression(text: str, *, tseitin: bool | None = None, admit: Admit | None = None) -> Formula:
    """Read a propositional formula, and bring it into CNF.

    Variables are numbered in the natural order of their names. What is already in CNF is kept as written.

    Args:
        text: Names, brackets and the operators `~ & xor | -> <->`, or their blackboard or LaTeX spellings.
        tseitin: Whether to use Tseitin's encoding; by default, only if multiplying out gives too much.
        admit: Raises `InputError` for numbers of variables, clauses and literals that are too much.

    Returns:
        An equivalent CNF; or Tseitin's encoding, whose `auxiliary` variables follow those of the text.

    Raises:
        InputError: With the column, if the text is no formula, or is too large with `tseitin=False`.

    References:
        Tseitin, "On the complexity of derivation in propositional calculus" (1968).

    Examples:
        >>> import formal
        >>> print(formal.parse_expression("(x xor y) & (y -> z)"))
        (¬x ∨ ¬y) ∧ (x ∨ y) ∧ (¬y ∨ z)
        >>> print(formal.parse_expression("x & y | z", tseitin=True))
        (¬t1 ∨ ¬x ∨ ¬y) ∧ (t1 ∨ x) ∧ (t1 ∨ y) ∧ (¬t1 ∨ z)
    """
    try:
        return cnf_of(*parse_tree(text), tseitin=tseitin, admit=admit)
    except TooLong as error:
        raise error_at(text, error.offset, f"{error}; allow Tseitin's encoding") from None


def parse_dnf(text: str) -> tuple[tuple[str, ...], list[tuple[int, ...]]]:
    """The names, and the terms of an equivalent DNF. Raises `InputError`."""
    tree, names = parse_tree(text)
    try:
        negation = cnf_of(Node("not", (tree,)), names, tseitin=False)
    except TooLong as error:
        raise error_at(text, error.offset, f"{error}; write a shorter formula") from None
    return names, [tuple(-literal for literal in clause) for clause in negation.clauses]


def cnf_of(
    tree: Node, names: Sequence[str], *, tseitin: bool | None = None, admit: Admit | None = None
) -> Formula:
    """As `parse_expression`, for a tree over some of `names`. Raises `TooLong` only with `tseitin=False`."""
    for one, other in itertools.islice(lookalikes(names), _MOST_WARNINGS):
        warnings.warn(_two_variables(one, other), InputWarning, stacklevel=3)
    if tseitin:
        return tseitin_encoding(tree, names)
    try:
        clauses = distribute(tree, {name: number for number, name in enumerate(names, 1)})
    except TooLong:
        if tseitin is None:
            return tseitin_encoding(tree, names)
        raise
    formula = Formula(len(names), tuple(clauses), tuple(names))
    if tseitin is None and admit and not _fits(formula, admit):
        return min(formula, tseitin_encoding(tree, names), key=lambda cnf: sum(map(len, cnf.clauses)))
    return formula


def _fits(formula: Formula, admit: Admit) -> bool:
    try:
        admit(formula.variables, len(formula.clauses), sum(len(set(clause)) for clause in formula.clauses))
    except InputError:
        return False
    return True


def _two_variables(one: str, other: str) -> str:
    odd = min((letter for letter in set(one) ^ set(other) if not letter.isascii()), default=None)
    cause = f" (one has {unicodedata.name(odd, ascii(odd))})" if odd else ""
    return (
        f"formula: {quote(one)} and {quote(other)} look alike{cause}, but are read as two variables; "
        "spell them in the same way if they are one"
    )
