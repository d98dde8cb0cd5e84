"""Writes strict DIMACS, which any solver reads."""

from collections.abc import Iterable

from birdsim.files.atomic import write_file
from birdsim.files.text import StrPath
from formal.conversion import FormulaLike, as_formula


def dimacs_text(formula: FormulaLike, comments: Iterable[str] = ()) -> str:
    """Spell a formula in strict DIMACS.

    Args:
        formula: Anything that `as_formula` takes.
        comments: Text for the lines above the header.

    Returns:
        The text, with a line for each clause.

    Raises:
        InputError: If `formula` cannot be read.

    Examples:
        >>> import formal
        >>> print(formal.dimacs_text("(x -> y) & x", ["modus ponens"]), end="")
        c modus ponens
        p cnf 2 2
        -1 2 0
        1 0
    """
    cnf, texts = as_formula(formula), [comments] if isinstance(comments, str) else comments
    lines = [f"c {line}".rstrip() for comment in texts for line in comment.splitlines() or [""]]
    lines.append(f"p cnf {cnf.variables} {len(cnf.clauses)}")
    lines.extend(" ".join(map(str, (*clause, 0))) for clause in cnf.clauses)
    return "\n".join(lines) + "\n"


def write_dimacs(formula: FormulaLike, path: StrPath) -> None:
    """Write a formula as strict DIMACS, atomically. If its variables have names, comments list them.

    Args:
        formula: Anything that `as_formula` takes.
        path: The file to write.

    Raises:
        InputError: If `formula` cannot be read, or the file cannot be written.

    Examples:
        >>> import formal
        >>> formal.write_dimacs("(x -> y) & x", "formula.cnf")
        >>> formal.read_dimacs("formula.cnf").clauses
        ((-1, 2), (1,))
    """
    cnf = as_formula(formula)
    write_file(path, dimacs_text(cnf, (f"{number} {name}" for number, name in enumerate(cnf.names, 1))))
