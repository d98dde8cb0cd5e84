"""The certificate: a verdict's claims, the evidence for them, and the fingerprint of their level."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from msgspec import Meta
from msgspec.structs import replace

from birdsim.files.document import Format
from birdsim.level import MAX_BIRDS, Shot
from birdsim.record import Record
from birdsim.verdicts import Verdict
from formal.cnf import Assignment
from formal.drat.proof import ProofFile
from reductions.evidence import Equivalence, Evidence, Gate, Tunnel

Bits = Annotated[str, Meta(pattern="^[0-9a-f]+$")]  # in hexadecimal, since a JSON number may lose digits


class Game(Record, frozen=True):
    """The entrances of a circuit that had a bird, in a level whose noise had this seed."""

    seed: int
    entrances: tuple[str, ...]
    won: bool


class Refutation(Record, frozen=True):
    """A set of states is its free bits and the others' values. A bound of null is "no number of birds"."""

    birds: tuple[tuple[Bits, Bits, int | None], ...]
    wider: tuple[tuple[Bits, Bits, Bits, Bits], ...]
    fuses: Bits


class Certificate(Record, frozen=True, kw_only=True):
    """What `verify` claims about a level and a problem, with all that it saw.

    The keys from `birds` on are a circuit's. `level_sha256` is null if no level could be built.
    """

    kind: Literal["reduction", "circuit"]
    variant: str = "np"
    level_sha256: str | None
    engine: str = "pymunk"
    verdict: Verdict = "unknown"
    satisfiable: bool | None = None
    assignment: Assignment | None = None
    shots: tuple[Shot, ...] | None = None  # that win, if any were found
    evidence: Evidence = Evidence()
    birds: Annotated[int, Meta(ge=0, le=MAX_BIRDS)] | None = None  # null for more than a level can have
    nodes: tuple[Gate, ...] = ()  # of the problem's netlist
    tunnels: tuple[Tunnel, ...] = ()
    strategy: tuple[tuple[Bits, str], ...] | None = None  # the entrance for each state
    refutation: Refutation | None = None  # lower bounds on the birds that a sure win takes
    games: tuple[Game, ...] = ()

    def __repr__(self) -> str:
        return (
            f"<Certificate: {self.variant}, {self.verdict}, for level {(self.level_sha256 or 'none')[:12]}>"
        )

    def having(self, **evidence: Any) -> "Certificate":
        return replace(self, evidence=replace(self.evidence, **evidence))

    @property
    def proof_files(self) -> dict[str, ProofFile]:
        """The proofs that are too large to stand in the certificate, by their keys."""
        return {key: proof for key, proof in self.evidence.proofs.items() if isinstance(proof, ProofFile)}

    def with_proof_files(self, change: Callable[[str, ProofFile], ProofFile]) -> "Certificate":
        """With each of `proof_files` replaced by what `change` makes of its key and itself."""
        proofs = self.evidence.proofs | {key: change(key, each) for key, each in self.proof_files.items()}
        refutation = proofs.pop("refutation", None)
        return self.having(refutation=refutation, equivalence=Equivalence(**proofs) if proofs else None)


CERTIFICATE = Format("slingproof-certificate", 1, Certificate)
