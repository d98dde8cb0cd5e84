"""Decides formulas for users of the library. No solver's answer leaves this file unchecked."""

import os

from birdsim.errors import Deadline, InputError
from formal.checkers.drat import check_refutation
from formal.conversion import FormulaLike, as_formula, check_is_no_file
from formal.dimacs import read_qdimacs
from formal.games.prefix import parse_quantified
from formal.games.qbf import QuantifiedFormula
from formal.games.qbf_solver import QbfSolver
from formal.sat import Decision, decide

MAX_VARIABLES = 10_000_000  # the solver reserves memory for each, whether or not it occurs


def solve_sat(formula: FormulaLike, *, timeout: float | None = None) -> Decision:
    """Find a model of a formula, or a DRAT proof that it has none. Either is checked before it is returned.

    Args:
        formula: Anything that `as_formula` takes.
        timeout: Seconds after which to give up.

    Returns:
        A decision with a `model`, as DIMACS literals of the formula's own variables, or else a `proof`.

    Raises:
        InputError: If `formula` cannot be read, or has more than ten million variables.
        TimeoutError: If the time runs out.

    Examples:
        >>> import formal
        >>> formal.solve_sat("(x xor y) & y").model
        (-1, 2)
    """
    deadline, cnf = Deadline.after(timeout), as_formula(formula)
    _check_size(cnf.variables)
    decision = decide(cnf, deadline)
    if decision.proof is not None:
        check_refutation(cnf, decision.proof, deadline)
    return decision if decision.model is None else Decision(model=cnf.restricted(decision.model))


def solve_qbf(formula: QuantifiedFormula | FormulaLike, *, timeout: float | None = None) -> bool:
    """Decide a small quantified formula, by trying both values of each variable from the outermost inwards.

    Args:
        formula: A quantified formula, text as for `parse_quantified`, the `Path` of a QDIMACS file, or
            anything else that `as_formula` takes, whose variables are then existential.
        timeout: Seconds after which to give up.

    Returns:
        Whether it is true.

    Raises:
        InputError: If `formula` cannot be read, or needs a search that is hundreds of variables deep.
        TimeoutError: If the time runs out.

    Examples:
        >>> import formal
        >>> formal.solve_qbf("forall x exists y: x xor y"), formal.solve_qbf("exists y forall x: x xor y")
        (True, False)
    """
    deadline = Deadline.after(timeout)
    if isinstance(formula, str):
        check_is_no_file(formula)
        formula = parse_quantified(formula)
    elif isinstance(formula, os.PathLike):
        formula = read_qdimacs(formula, lambda variables, *_: _check_size(variables))
    elif not isinstance(formula, QuantifiedFormula):
        _check_size((matrix := as_formula(formula)).variables)
        formula = QuantifiedFormula.closing(matrix, {})
    try:
        return QbfSolver(formula, deadline).holds()
    except RecursionError:
        raise InputError(f"{len(formula.order):,} variables are too many for this solver") from None


def _check_size(variables: int) -> None:
    if variables > MAX_VARIABLES:
        raise InputError(f"the formula has {variables:,} variables; the limit is {MAX_VARIABLES:,}")
