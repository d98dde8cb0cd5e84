"""Checks a certificate's logic, with no solver and no physics. `reductions.recheck` does the rest."""

from dataclasses import dataclass
from typing import Literal

from msgspec.structs import replace

from birdsim.errors import NEVER, Deadline, InputError, OutOfTime
from birdsim.verdicts import Basis
from formal.drat.spool import StorageError
from formal.machine_logic import logic_of
from formal.machines import Forbidden
from reductions.audit import UNCHECKED, Audit, audit
from reductions.certificate import Certificate
from reductions.evidence import Account
from reductions.sat.choices import assignment_of


@dataclass(frozen=True)
class Check:
    """Whether a certificate's evidence bears out its claims. Without its level, only the logic is checked."""

    verdict: Literal["valid", "invalid", "unknown"]  # the last only if the time ran out
    basis: Basis
    reason: str
    logic_only: bool = False


def check_logic(certificate: Certificate, deadline: Deadline = NEVER) -> Check:
    """What it says of its level is taken on trust, so a claim about the level is never `proved` here.

    Raises `OutOfTime`, or `StorageError` if a proof's file cannot be read.
    """
    if certificate.verdict == "unknown":
        return Check("invalid", "proved", "The certificate records no verdict, so it certifies nothing.")
    if certificate.evidence.as_published and certificate.verdict == "refuted":
        reason = "That a published construction fails rests on a solver's answer to the problem itself."
        return Check("unknown", "sampled", f"{reason} The certificate has no proof of that answer.")
    certificate = certificate.having(search=None)  # a solver's word, which no check can bear out
    if certificate.evidence.account is None:  # the check of the level takes one, whatever is recorded
        certificate = certificate.having(account=Account(True, "No account is recorded."))
    else:  # it is taken on trust, which proves nothing
        certificate = certificate.having(account=replace(certificate.evidence.account, proved=False))
    try:
        if flaw := _malformation(certificate):
            raise InputError(flaw)
        result = audit_in_time(certificate, deadline)
    except StorageError:
        raise
    except Forbidden:
        return Check("invalid", "proved", "The evidence is malformed: a game breaks a gadget's contract.")
    except InputError as error:
        return Check("invalid", "proved", f"The evidence is malformed: {error}.")
    if flaw := disagreement(certificate, result) or _wrong_answer(certificate, result):
        return Check("invalid", "proved", flaw)
    trust = "What it says of the level is taken on trust; give the level to have that checked."
    reason = f"Only the logic was checked. {claim(result)} {trust}"
    return Check("valid", result.basis, reason, logic_only=True)


def audit_in_time(certificate: Certificate, deadline: Deadline) -> Audit:
    """Raises `OutOfTime`, since an audit that was cut short must not count against the certificate."""
    if (result := audit(certificate, deadline)).findings[-1] == UNCHECKED:
        raise OutOfTime
    return result


def disagreement(certificate: Certificate, result: Audit) -> str | None:
    if result.verdict != certificate.verdict:
        step = next((finding for finding in reversed(result.findings) if not finding.holds), None)
        if result.findings[0].holds is None and result.verdict == "unknown":
            step = result.findings[0]
        cause = f" At the step `{step.step}`: {step.detail}" if step else ""
        return f"The evidence gives the verdict {result.verdict}, not {certificate.verdict}.{cause}"
    if result.satisfiable != certificate.satisfiable:
        return "The answer that is claimed is not that of the evidence."
    return None


def claim(result: Audit) -> str:
    answer = {True: " and satisfiable", False: " and unsatisfiable", None: ""}[result.satisfiable]
    only = (
        ""
        if result.same_clauses
        else " Only equivalence holds: the level has other clauses than the formula."
    )
    game = "".join(f" {finding.detail}" for finding in result.findings if finding.step == "game")
    return f"The evidence bears out the verdict: {result.verdict}{answer}.{only}{game}"


def _wrong_answer(certificate: Certificate, result: Audit) -> str | None:
    witness = certificate.evidence.game
    if certificate.kind == "reduction":
        if certificate.assignment != (
            assignment_of(witness.entrances) if witness and result.satisfiable else None
        ):
            return "The assignment that is claimed is not that of the evidence."
    elif certificate.assignment is not None:
        from reductions.circuits.audit import values_chosen

        variables = range(1, len(certificate.assignment) + 1)
        if not result.satisfiable or certificate.assignment != values_chosen(certificate, variables):
            return "The assignment that is claimed is not that of the strategy."
    if certificate.shots not in (None, result.shots):
        return "The shots that are claimed to win are not those of the evidence."
    return None


def _malformation(certificate: Certificate) -> str | None:
    """What the audit takes for granted, because the prober cannot produce anything else."""
    evidence = certificate.evidence
    if (observation := evidence.observation) is None:
        needed = evidence.runs or evidence.predicted or certificate.kind == "reduction"
        return "it does not record the level's entrances" if needed else None
    pigs, entrances = set(observation.survey.pigs), observation.entrances
    if len(pigs) != len(observation.survey.pigs) or any(not pigs >= set(each.kills) for each in entrances):
        return "a pig is listed twice, or is killed without being listed"
    places = [(each.x, each.y) for each in entrances]
    if places != sorted(set(places)):
        return "the entrances do not run from left to right"
    if evidence.excerpt and (evidence.witness or evidence.predicted is None):
        return "it has an excerpt of a game that it does not predict"
    if observation.wiring:
        if len(observation.wiring.inputs) != len(entrances) or len(entrances) % 2:
            return "the gadgets' inputs are not the level's entrances"
        logic_of(observation.wiring, observation.survey.pigs)
    if any(index >= len(entrances) for index in evidence.predicted or ()):
        return "a bird is to be fired into an entrance that does not exist"
    for run in evidence.runs:
        fired, planned = len(run.kills), len(run.entrances)
        if any(index >= len(entrances) for index in run.entrances):
            return "a bird is fired into an entrance that does not exist"
        if fired > planned or (fired < planned and run.at_rest):
            return "a run does not list the kills of each of its birds"
    return None
