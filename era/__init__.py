"""Qualitative reasoning about levels: interval and rectangle algebras, networks, support and difficulty."""

from typing import TYPE_CHECKING

from birdsim.exports import export_lazily

if TYPE_CHECKING:
    from era.algebra.algebras import Algebra, algebra
    from era.difficulty.measure import Difficulty, difficulty
    from era.networks.closure import closure
    from era.networks.text import parse_network, read_network
    from era.relations import Pair, Relations, relations
    from era.support.graph import Support, support

__all__ = [
    "Algebra",
    "Difficulty",
    "Pair",
    "Relations",
    "Support",
    "algebra",
    "closure",
    "difficulty",
    "parse_network",
    "read_network",
    "relations",
    "support",
]

export_lazily(__name__)
