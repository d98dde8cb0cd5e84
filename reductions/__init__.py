"""Reductions from problems to levels: ours, the interface for your own, and a tester for those."""

from typing import TYPE_CHECKING

from birdsim.exports import export_lazily

if TYPE_CHECKING:
    from reductions.certificate import Certificate
    from reductions.interface import Reduction
    from reductions.netlist_reduction import NetlistReduction
    from reductions.result import Verification
    from reductions.sat.level import FormulaLevel, reduce
    from reductions.testing import FailingInstance, find_failure, small_families

__all__ = [
    "Certificate",
    "FailingInstance",
    "FormulaLevel",
    "NetlistReduction",
    "Reduction",
    "Verification",
    "find_failure",
    "reduce",
    "small_families",
]

export_lazily(__name__)
