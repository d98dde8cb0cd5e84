"""Formulas and games, their solvers, the checker of their proofs, and the decision of networks."""

from typing import TYPE_CHECKING

from birdsim.exports import export_lazily

if TYPE_CHECKING:
    from formal.checkers.errors import InvalidProof
    from formal.circuits.game import GameValue, solve_game
    from formal.cnf import Formula
    from formal.conversion import as_formula, to_cnfgen, to_numpy, to_sympy
    from formal.deciding import solve_qbf, solve_sat
    from formal.dimacs import parse_dimacs, read_dimacs, read_qdimacs
    from formal.dimacs_writer import dimacs_text, write_dimacs
    from formal.drat.files import check_drat, write_drat
    from formal.drat.proof import ProofFile
    from formal.expression import parse_expression
    from formal.games.prefix import parse_quantified
    from formal.games.qbf import QuantifiedFormula
    from formal.networks.decision import Consistency, consistent
    from formal.sat import Decision, to_pysat
    from formal.statics.thresholds import Slab, threshold

__all__ = [
    "Consistency",
    "Decision",
    "Formula",
    "GameValue",
    "InvalidProof",
    "ProofFile",
    "QuantifiedFormula",
    "Slab",
    "as_formula",
    "check_drat",
    "consistent",
    "dimacs_text",
    "parse_dimacs",
    "parse_expression",
    "parse_quantified",
    "read_dimacs",
    "read_qdimacs",
    "solve_game",
    "solve_qbf",
    "solve_sat",
    "threshold",
    "to_cnfgen",
    "to_numpy",
    "to_pysat",
    "to_sympy",
    "write_dimacs",
    "write_drat",
]

export_lazily(__name__)
