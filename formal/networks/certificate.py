"""The network certificate: constraints, and shapes that satisfy them or a proof that none can."""

from collections.abc import Callable
from typing import Literal

from msgspec.structs import replace

from birdsim.errors import Deadline, InputError
from birdsim.files.document import Format
from birdsim.record import Record
from era.algebra.algebras import ALGEBRAS
from era.networks.network import Constraint, Network, check_size
from formal.checkers.errors import InvalidProof
from formal.checkers.network import Comparison, Premise
from formal.drat.proof import Proof, ProofFile
from formal.networks.refutation import ClausalRefutation, Refuted
from formal.networks.shapes import Realisation, check_realisation


class Stated(Record, frozen=True):
    """The node with index `a` has one of these relations to that with index `b`."""

    a: int
    relations: str
    b: int
    line: int | None = None


class Justified(Record, frozen=True, omit_defaults=True):
    """A clause that follows from the constraint with this index, or whose negation adds up to 0 < 0."""

    clause: tuple[int, ...]
    constraint: int | None = None
    weights: tuple[int, ...] = ()


class NetworkCertificate(Record, frozen=True):
    """A network with its `shapes`; or a conflict with `clauses`, and a DRAT `proof` against them."""

    kind: Literal["network"]
    verdict: Literal["consistent", "inconsistent"]
    algebra: Literal["allen", "eia", "ra", "era"]
    nodes: tuple[str, ...]
    constraints: tuple[Stated, ...]
    shapes: tuple[tuple[int, ...], ...] = ()
    variables: tuple[tuple[int, int, int], ...] = ()
    clauses: tuple[Justified, ...] = ()
    proof: Proof = ()

    def __repr__(self) -> str:
        return f"<NetworkCertificate: {self.verdict}, {len(self.constraints)} constraints>"

    @property
    def proof_files(self) -> dict[str, ProofFile]:
        """The proof, if it is too large to stand in the certificate."""
        return {"proof": self.proof} if isinstance(self.proof, ProofFile) else {}

    def with_proof_files(self, change: Callable[[str, ProofFile], ProofFile]) -> "NetworkCertificate":
        return replace(self, **{key: change(key, proof) for key, proof in self.proof_files.items()})


NETWORK_CERTIFICATE = Format("slingproof-certificate", 1, NetworkCertificate)


def certificate_of(network: Network, found: Realisation | Refuted) -> NetworkCertificate:
    if isinstance(found, Refuted):
        network = found.network
    stated = tuple(Stated(a, network.algebra.text(bits), b, line) for a, b, bits, line in network.constraints)
    name: Literal["allen", "eia", "ra", "era"] = network.algebra.name  # type: ignore[assignment]
    bare = NetworkCertificate("network", "consistent", name, tuple(map(str, network.nodes)), stated)
    if not isinstance(found, Refuted):
        return replace(bare, shapes=tuple(tuple(map(int, found[node])) for node in network.nodes))
    refutation = found.refutation
    return replace(
        bare,
        verdict="inconsistent",
        variables=tuple(map(tuple, refutation.variables)),
        clauses=tuple(Justified(*premise) for premise in refutation.premises),
        proof=refutation.proof,
    )


def checked(certificate: NetworkCertificate, about: Network | None, deadline: Deadline) -> str:
    """What it proves, of its own constraints or of the network `about`. Raises `InvalidProof`."""
    network = _network(certificate)
    counts = f"{len(network.constraints):,} constraints of {certificate.algebra}"
    if certificate.verdict == "consistent":
        if list(map(len, certificate.shapes)) != [2 * network.algebra.dimensions] * len(network.nodes):
            raise InvalidProof("it does not give each node one shape")
        check_realisation(network, dict(zip(network.nodes, certificate.shapes, strict=True)))
        if about and not _implies(network, about):
            raise InvalidProof("it is for another network")
        return f"Its shapes satisfy {'the network and ' * bool(about)}its {counts}."
    if about and not _implies(about, network):
        raise InvalidProof("it is for another network")
    variables = tuple(Comparison(*variable) for variable in certificate.variables)
    premises = tuple(Premise(each.clause, each.constraint, each.weights) for each in certificate.clauses)
    Refuted(network, ClausalRefutation(variables, premises, certificate.proof)).check(deadline)
    return f"Its {counts} cannot all hold{', and the network has them' * bool(about)}."


def _network(certificate: NetworkCertificate) -> Network:
    algebra, nodes, constraints = ALGEBRAS[certificate.algebra], range(len(certificate.nodes)), []
    check_size(len(nodes), len(certificate.constraints))
    if len(set(certificate.nodes)) < len(nodes):
        raise InvalidProof("two of its nodes have one name")
    for number, each in enumerate(certificate.constraints, 1):
        if each.a not in nodes or each.b not in nodes:
            raise InvalidProof(f"constraint {number} names a node that it lacks")
        try:
            constraints.append(Constraint(each.a, each.b, algebra.bits(each.relations), each.line))
        except InputError as error:
            raise InvalidProof(f"constraint {number}: {error}") from None
    return Network(algebra, certificate.nodes, tuple(constraints))


def _implies(strong: Network, weak: Network) -> bool:
    """Whether one network says all that another does, of the nodes with the same names."""
    place = {str(node): index for index, node in enumerate(strong.nodes)}
    if strong.algebra is not weak.algebra or len(set(map(str, weak.nodes)) & place.keys()) < len(weak.nodes):
        return False
    matrix, at = strong.matrix(), [place[str(node)] for node in weak.nodes]
    return not any(matrix[at[a]][at[b]] & ~bits for a, b, bits, _ in weak.constraints)
