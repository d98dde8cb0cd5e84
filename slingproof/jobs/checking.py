"""Certificates: their files, and the check that needs no solver and loads none.

Each part is imported when it is needed, so that a check of the logic alone loads no physics either.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from birdsim.errors import NEVER, Deadline, InputError, OutOfTime
from birdsim.files.atomic import write_file
from birdsim.files.document import Format
from birdsim.files.fingerprint import fingerprint
from birdsim.files.text import StrPath, display_name
from birdsim.level import Level
from formal.checkers.errors import InvalidProof
from reductions.certificate import CERTIFICATE, Certificate
from reductions.check import Check, check_logic

if TYPE_CHECKING:
    from collections.abc import Iterable

    from era.networks.network import Graph
    from formal.conversion import FormulaLike
    from formal.networks.certificate import NetworkCertificate
    from formal.statics.certificate import StabilityCertificate
    from gadgets.model.gadget import Gadget
    from gadgets.proof.certificate import GadgetCertificate
    from reductions.circuits.problems import Problem
    from slingproof.batch import Progress

AnyCertificate: TypeAlias = "Certificate | StabilityCertificate | GadgetCertificate | NetworkCertificate"

_KINDS = ("reduction", "circuit", "stability", "gadget", "network")


def read_certificate(path: StrPath) -> AnyCertificate:
    """Read a certificate from `verify`, `stability`, `gadget prove` or `consistent`.

    Args:
        path: The file, plain or compressed, or `-` for standard input.

    Returns:
        The certificate. A proof that lies in a file beside it is read only when it is checked.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> import slingproof
        >>> level = slingproof.game_level([slingproof.game_body("RectFat")])
        >>> slingproof.write_certificate(slingproof.stability(level).certificate, "stands.json")
        >>> slingproof.check(slingproof.read_certificate("stands.json"), level).verdict
        'valid'
    """
    keys = CERTIFICATE.load(path)
    if (kind := keys.get("kind")) not in _KINDS:
        raise InputError(
            f"{display_name(path)}, at kind: it must be one of {', '.join(_KINDS)}, not {kind!r:.40}"
        )
    certificate: AnyCertificate = _format(kind).convert(keys, path)
    if isinstance(certificate, Certificate) or certificate.kind == "network":
        return certificate.with_proof_files(lambda _, proof: proof.beside(Path(path)))
    return certificate


def write_certificate(certificate: AnyCertificate, path: StrPath) -> None:
    """Write a certificate, atomically. A large proof goes beside it first, in a file named after its hash.

    Args:
        certificate: From `verify`, `stability`, `prove_gadget` or `consistent`.
        path: The file to write.

    Raises:
        InputError: If the file cannot be written.

    Examples:
        >>> import slingproof
        >>> level = slingproof.game_level([slingproof.game_body("RectFat")])
        >>> slingproof.write_certificate(slingproof.stability(level).certificate, "stands.json")
        >>> slingproof.read_certificate("stands.json").kind
        'stability'
    """
    if (isinstance(certificate, Certificate) or certificate.kind == "network") and certificate.proof_files:
        certificate = _with_proofs_beside(certificate, Path(path))
    write_file(path, _format(certificate.kind).text(certificate))


def check(
    certificate: AnyCertificate,
    level: Level | None = None,
    formula: "FormulaLike | Problem | Graph | None" = None,
    *,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: "Progress | None" = None,
    gadgets: "Iterable[Gadget]" = (),
) -> Check:
    """Check a certificate's evidence, without a solver.

    Args:
        certificate: From `verify`, `stability`, `prove_gadget`, `consistent` or `read_certificate`.
        level: The level that it must be about. Without one, only the logic of a reduction's certificate is
            checked, and `logic_only` says so.
        formula: The formula or problem that it must be about, in any form that `verify` or `verify_variant`
            takes; or the network, as `consistent` takes it.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.
        gadgets: Gadgets of your own to recognise in the level, besides those that the certificate carries.

    Returns:
        The `verdict` and its `reason`: `valid`, `invalid`, or `unknown` if the time runs out.

    Raises:
        InputError: If a proof file is missing, or the certificate is of a kind that has no such subject.
        TypeError: If `formula` is of no type that holds one.

    Examples:
        >>> import slingproof
        >>> result = slingproof.verify("x & y")
        >>> slingproof.check(result.certificate, formula="x & y").verdict
        'valid'
    """
    deadline = Deadline.after(timeout)
    try:
        result = _check(certificate, level, formula, deadline, jobs, scheduler, progress, tuple(gadgets))
        deadline.check()  # a step that was cut short may have looked like a flaw
    except OutOfTime:
        return Check("unknown", "simulated", "The time ran out before the certificate was checked.")
    return result


def _check(
    certificate: AnyCertificate,
    level: Level | None,
    formula: "FormulaLike | Problem | Graph | None",
    deadline: Deadline,
    jobs: int,
    scheduler: str | None,
    progress: "Progress | None",
    gadgets: "tuple[Gadget, ...]",
) -> Check:
    if certificate.kind == "gadget":
        return _check_gadget(certificate, level, formula, deadline)
    if certificate.kind == "network":
        return _check_network(certificate, level, formula, deadline)
    if not isinstance(certificate, Certificate):
        return _check_stability(certificate, level, formula)
    if formula is not None:
        if (stated := _about(certificate, formula)) is None:
            what = "formula" if certificate.kind == "reduction" else "problem"
            return Check("invalid", "proved", f"The certificate is for another {what}.")
        certificate = stated
    if level is not None and fingerprint(level) != certificate.level_sha256:
        return Check("invalid", "proved", "The certificate is for another level.")
    if (logic := check_logic(certificate, deadline)).verdict != "valid" or level is None:
        return logic

    from reductions.recheck import check_level
    from slingproof.batch import executor

    with executor(jobs, progress, scheduler) as run:
        return check_level(certificate, level, run, deadline, gadgets)


def _with_proofs_beside(certificate: "Certificate | NetworkCertificate", path: Path) -> AnyCertificate:
    """Write the proofs. No name can be that of another proof, so a certificate that was there stays whole."""
    from birdsim.files.results_folder import write_results

    if path.exists() and not path.is_file():
        raise InputError(f"{path}: this certificate has a proof beside it, so it must be a plain file")
    named = certificate.with_proof_files(lambda _, proof: proof.named(f"proof-{proof.sha256[:16]}.drat"))
    files = {proof.file: proof.pieces(NEVER) for proof in named.proof_files.values()}
    try:
        write_results(path.resolve().parent, files, files.keys())
    except InvalidProof as flaw:
        raise InputError(f"{path}: cannot write it: {flaw}") from None
    return named


def _format(kind: object) -> Format[Any]:
    if kind == "gadget":
        from gadgets.proof.certificate import GADGET_CERTIFICATE

        return GADGET_CERTIFICATE
    if kind == "network":
        from formal.networks.certificate import NETWORK_CERTIFICATE

        return NETWORK_CERTIFICATE
    if kind != "stability":
        return CERTIFICATE
    from formal.statics.certificate import STABILITY_CERTIFICATE

    return STABILITY_CERTIFICATE


def _about(certificate: Certificate, problem: "FormulaLike | Problem") -> Certificate | None:
    """The certificate, with what the problem demands of it; None if it states another."""
    if certificate.kind == "circuit":
        from reductions.circuits.problems import as_problem
        from reductions.circuits.statement import about

        return about(certificate, as_problem(certificate.variant, problem))
    from formal.conversion import as_formula
    from formal.games.g2 import G2
    from formal.games.qbf import QuantifiedFormula
    from reductions.sat.layout import admit

    if isinstance(problem, QuantifiedFormula | G2):
        raise InputError("this certificate is about a CNF formula, with no quantifiers")
    formula = as_formula(problem, admit=admit)
    stated = certificate.evidence.input
    same = stated and (stated.variables, stated.clauses) == (formula.variables, formula.clauses)
    return certificate if same else None


def _check_gadget(
    certificate: "GadgetCertificate", level: Level | None, formula: object, deadline: Deadline
) -> Check:
    from gadgets.proof.certificate import checked, statement

    if level is not None or formula is not None:
        raise InputError("a gadget's certificate holds its gadget, and is about no level and no formula")
    try:
        return Check("valid", "proved", statement(certificate, checked(certificate, deadline)))
    except InvalidProof as flaw:
        return Check("invalid", "proved", str(flaw))


def _check_network(
    certificate: "NetworkCertificate", level: Level | None, about: Any, deadline: Deadline
) -> Check:
    import networkx as nx

    from era.networks.network import network_of
    from formal.networks.certificate import checked

    if level is not None or not isinstance(about, nx.DiGraph | None):
        raise InputError("this certificate is about a network of relations, and not a level or a formula")
    try:
        return Check(
            "valid", "proved", checked(certificate, None if about is None else network_of(about), deadline)
        )
    except InvalidProof as flaw:
        return Check("invalid", "proved", f"The certificate fails: {flaw}.")


def _check_stability(certificate: "StabilityCertificate", level: Level | None, formula: object) -> Check:
    from birdsim.science_birds.conversion import as_recorded
    from formal.statics.certificate import Invalid, checked

    if formula is not None:
        raise InputError("a stability certificate is about a level, not about a formula")
    if level is not None:
        level = as_recorded(level, certificate.level.game)
    try:
        return Check("valid", "proved", checked(certificate, level)[1])
    except Invalid as flaw:
        return Check("invalid", "proved", str(flaw))
