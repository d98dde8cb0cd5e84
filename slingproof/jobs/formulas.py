"""Formulas from files and from text."""

from birdsim.files.text import StrPath
from formal.cnf import Formula
from formal.dimacs import read_dimacs
from formal.expression import parse_expression
from reductions.sat.layout import admit


def read_formula(path: StrPath) -> Formula:
    """Read a DIMACS file. A header that disagrees with the body gives an `InputWarning`.

    Args:
        path: The file, plain or compressed, or `-` for standard input.

    Returns:
        The formula, with its clauses as they are written.

    Raises:
        InputError: If the file cannot be used; at its header, if the formula's level would be too large.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> slingproof.read_formula("examples/paper.cnf")
        <Formula: 3 variables, 4 clauses>
    """
    return read_dimacs(path, admit)


def parse_formula(text: str, *, tseitin: bool | None = None) -> Formula:
    """Read a formula as `-e` does. Variables are numbered in the natural order of their names.

    Args:
        text: Names, brackets and the operators `~ & xor | -> <->`, or their blackboard or LaTeX spellings.
        tseitin: Whether to use Tseitin's encoding; by default, only if the level would be too large without.

    Returns:
        An equivalent CNF; or Tseitin's encoding, whose `auxiliary` variables follow those of the text.

    Raises:
        InputError: With the column, if the text is no formula.

    Examples:
        >>> import slingproof
        >>> print(slingproof.parse_formula("(x xor y) & (y -> z)"))
        (¬x ∨ ¬y) ∧ (x ∨ y) ∧ (¬y ∨ z)
        >>> slingproof.parse_formula(" xor ".join(f"x{n}" for n in range(16)))
        <Formula: 30 variables (14 from Tseitin's encoding), 58 clauses>
    """
    return parse_expression(text, tseitin=tseitin, admit=admit)
