"""Why a network is inconsistent: clauses and a DRAT proof. Their check loads no solver."""

from dataclasses import dataclass

from birdsim.errors import NEVER, Deadline
from era.networks.network import Network
from formal.checkers.drat import check_refutation
from formal.checkers.network import Comparison, Premise, check_premises
from formal.cnf import Formula
from formal.drat.proof import Proof


@dataclass(frozen=True, repr=False)
class ClausalRefutation:
    variables: tuple[Comparison, ...]
    premises: tuple[Premise, ...]
    proof: Proof

    def __repr__(self) -> str:
        return f"<ClausalRefutation: {len(self.premises)} clauses>"


@dataclass(frozen=True)
class Refuted:
    """Some of a network's constraints, and why they cannot all hold."""

    network: Network
    refutation: ClausalRefutation

    def check(self, deadline: Deadline = NEVER) -> None:
        """Raise `InvalidProof` unless the refutation shows that nothing satisfies the network."""
        found = self.refutation
        check_premises(self.network, found.variables, found.premises, deadline)
        formula = Formula(len(found.variables), tuple(premise.clause for premise in found.premises))
        check_refutation(formula, found.proof, deadline)
