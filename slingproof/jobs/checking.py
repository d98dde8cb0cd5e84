"""Certificates: their files, and the check that needs no solver and loads none."""

from typing import Any

from birdsim.errors import InputError
from birdsim.files.atomic import write_file
from birdsim.files.document import Format
from birdsim.files.text import StrPath, display_name
from birdsim.level import Level
from formal.cnf import Formula
from formal.statics.certificate import STABILITY_CERTIFICATE, Invalid, StabilityCertificate, checked
from reductions.circuits.problems import Problem
from reductions.composition.compose import compose
from reductions.oldcircuits.certificate import CIRCUIT_CERTIFICATE, CircuitCertificate
from reductions.oldcircuits.check import check_circuit
from reductions.certificate import CERTIFICATE, Certificate
from reductions.check import Check, check_certificate
from slingproof.batch import Progress, executor

AnyCertificate = Certificate | CircuitCertificate | StabilityCertificate

_FORMATS: dict[str, Format[Any]] = {
    "reduction": CERTIFICATE,
    "circuit": CIRCUIT_CERTIFICATE,
    "stability": STABILITY_CERTIFICATE,
}


def read_certificate(path: StrPath) -> AnyCertificate:
    """Read a certificate from `verify` or from `stability`. Raises `InputError`."""
    keys = CERTIFICATE.load(path)
    if not isinstance(kind := keys.get("kind"), str) or kind not in _FORMATS:
        raise InputError(
            f"{display_name(path)}, at kind: it must be one of {', '.join(_FORMATS)}, not {kind!r:.40}"
        )
    certificate: AnyCertificate = _FORMATS[kind].convert(keys, path)
    return certificate


def write_certificate(certificate: AnyCertificate, path: StrPath) -> None:
    """Write a certificate, atomically."""
    write_file(path, _FORMATS[certificate.kind].text(certificate))


def check(
    certificate: AnyCertificate,
    level: Level | None = None,
    formula: Formula | Problem | None = None,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Check:
    """Check a certificate's evidence, and that it is about this level and this formula, if they are given."""
    if isinstance(certificate, CircuitCertificate):
        with executor(jobs, progress, scheduler) as run_all:
            return check_circuit(certificate, level, formula, run_all)
    if isinstance(certificate, Certificate):
        if not isinstance(formula, Formula | None):
            raise InputError("this certificate is about a CNF formula, with no quantifiers")
        with executor(jobs, progress, scheduler) as run:
            return check_certificate(certificate, level, formula, run, compose)
    if formula is not None:
        raise InputError("a stability certificate is about a level, not about a formula")
    try:
        return Check("valid", "proved", checked(certificate, level)[1])
    except Invalid as flaw:
        return Check("invalid", "proved", str(flaw))
