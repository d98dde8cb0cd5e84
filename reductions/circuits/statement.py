"""Whether a circuit's certificate is about a given problem."""

from birdsim.errors import InputError
from formal.circuits.netlist import validate
from formal.cnf import Assignment, Formula
from formal.games.qbf import QuantifiedFormula
from gadgets.netlist.comparison import match
from reductions.certificate import Certificate
from reductions.circuits.problems import Problem, build
from reductions.circuits.records import netlist_from


def about(certificate: Certificate, problem: Problem | Formula) -> Certificate | None:
    """The certificate with the birds that the reduction gives, for which its evidence must hold too.

    None if its netlist is not the problem's, or its assignment is no model of it.
    Raises `InputError` for a problem of another variant.
    """
    intended = build(certificate.variant, problem, as_published=certificate.evidence.as_published)
    try:
        validate(stated := netlist_from(certificate.nodes, certificate.tunnels))
    except InputError:
        return None
    if match(intended.netlist, stated) is None or not _is_model(certificate.assignment, problem):
        return None
    return certificate.having(reduction_birds=intended.birds)


def _is_model(claimed: Assignment | None, problem: Problem | Formula) -> bool:
    """The netlists are compared without their names, which alone tie a strategy to the variables."""
    formula = problem.matrix if isinstance(problem, QuantifiedFormula) and not problem.universal else problem
    if claimed is None:
        return True
    return (
        isinstance(formula, Formula) and len(claimed) == formula.variables and not formula.falsified(claimed)
    )
