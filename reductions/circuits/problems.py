"""The four reductions of Stephenson, Renz and Ge, "The computational complexity of Angry Birds", to netlists.

>>> from birdsim.errors import NEVER
>>> problem = parse_problem("abps", "exists x forall y: x | y")
>>> construction = build("abps", problem)
>>> construction.birds, construction.plan(NEVER).birds
(4, 4)
"""

import os

from birdsim.errors import InputError
from birdsim.files.text import StrPath, display_name
from formal.cnf import Formula
from formal.conversion import FormulaLike, as_formula, check_is_no_file
from formal.dimacs import read_qdimacs
from formal.games.g2 import G2, parse_g2, read_g2
from formal.games.prefix import parse_quantified
from formal.games.qbf import QuantifiedFormula
from reductions.circuits import abed, abes, abpd, abps
from reductions.circuits.wiring import Construction

Problem = QuantifiedFormula | G2

VARIANTS = ("abpd", "abed", "abps", "abes")
MAX_VARIABLES = 250  # the QBF solver takes up to three of Python's 1000 stack frames for each
MAX_CLAUSES = 2000
MAX_LITERALS = 10_000

_FROM_FORMULAS = {"abpd": abpd.build, "abed": abed.build, "abps": abps.build}


def read_problem(variant: str, path: StrPath) -> Problem:
    """Read a variant's problem from a file: G2 for `abes`, and QDIMACS or DIMACS for the others.

    Args:
        variant: `abpd`, `abed`, `abps` or `abes`.
        path: The file, plain or compressed, or `-` for standard input.

    Returns:
        A quantified formula, or for `abes` a game.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> slingproof.read_problem("abed", "examples/variants/tqbf.qdimacs")
        <QuantifiedFormula: 4 variables, 2 universal, 3 clauses>
    """
    problem = read_g2(path) if _known(variant) == "abes" else read_qdimacs(path, _admit)
    try:
        return _suitable(variant, problem)
    except InputError as error:
        raise InputError(f"{display_name(path)}: {error}") from None


def parse_problem(variant: str, text: str) -> Problem:
    """Read a variant's problem as `-e` does.

    Args:
        variant: `abpd`, `abed`, `abps` or `abes`.
        text: A formula with its quantifiers, or for `abes` a G2 game.

    Returns:
        A quantified formula, or for `abes` a game.

    Raises:
        InputError: If the text is no such problem, or is too large.

    Examples:
        >>> import slingproof
        >>> print(slingproof.parse_problem("abed", "forall x exists y: x xor y"))
        ∀x ∃y: (¬x ∨ ¬y) ∧ (x ∨ y)
    """
    is_game = _known(variant) == "abes"
    return _suitable(variant, parse_g2(text, "game") if is_game else parse_quantified(text, _admit))


def as_problem(variant: str, source: Problem | FormulaLike) -> Problem:
    """As `as_formula`, but text and files are the variant's own. Raises `InputError` or `TypeError`."""
    if isinstance(source, str):
        check_is_no_file(source)
        return parse_problem(variant, source)
    if isinstance(source, os.PathLike):
        return read_problem(variant, source)
    problem = source if isinstance(source, Problem) else as_formula(source, admit=_admit)
    return _suitable(_known(variant), problem)


def build(variant: str, problem: Problem | Formula, *, as_published: bool = False) -> Construction:
    """The netlist and its birds; `as_published` leaves out the repairs. Raises `InputError`."""
    problem = _suitable(_known(variant), problem)
    return abes.build(problem) if isinstance(problem, G2) else _FROM_FORMULAS[variant](problem, as_published)


def _known(variant: str) -> str:
    if variant not in VARIANTS:
        raise InputError(f"there is no variant {variant!r}; choose one of {', '.join(VARIANTS)}")
    return variant


def _admit(variables: int, clauses: int, literals: int = 0) -> None:
    for count, limit, what in (
        (variables, MAX_VARIABLES, "variables"),
        (clauses, MAX_CLAUSES, "clauses"),
        (literals, MAX_LITERALS, "literals"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {what} are too many; a netlist is built for at most {limit:,}")


def _suitable(variant: str, problem: Problem | Formula) -> Problem:
    if isinstance(problem, G2) != (variant == "abes"):
        raise InputError(f"{variant} starts from {'a G2 game' if variant == 'abes' else 'a formula'}")
    if isinstance(problem, G2):
        terms = problem.player_wins + problem.opponent_wins
        _admit(len(problem.names), len(terms), sum(map(len, terms)))
        return problem
    matrix = problem if isinstance(problem, Formula) else problem.matrix
    _admit(matrix.variables, len(matrix.clauses), sum(map(len, matrix.clauses)))
    formula = QuantifiedFormula.closing(matrix, {}) if isinstance(problem, Formula) else problem
    if variant == "abpd" and formula.universal:
        quantifier = formula.quantifier_text(min(formula.universal))
        raise InputError(f"abpd has no gadget for {quantifier}; choose the variant abed or abps")
    return formula
