"""From evidence to verdict, with no solver and no physics: `verify` and `check` both end here."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from birdsim.errors import Deadline, OutOfTime
from birdsim.verdicts import Basis, Counterexample, Finding, failed
from birdsim.wording import counted, some
from formal.checkers.drat import InvalidProof, check_implication, check_refutation
from formal.cnf import Assignment, Formula
from reductions.verification import mechanism
from reductions.verification.choices import assignment_of, pig_clauses
from reductions.verification.evidence import Equivalence, Evidence, Observation, Run
from reductions.verification.hostile.finding import withstands
from reductions.verification.pairing import clause_difference, mismatch, unmatched

Verdict = Literal["verified", "refuted", "unknown"]

_UNFINISHED = "The time ran out before this step was done."


@dataclass(frozen=True)
class Audit:
    verdict: Verdict
    basis: Basis  # the weakest of those that the verdict rests on
    findings: tuple[Finding, ...]


def audit(evidence: Evidence, deadline: Deadline) -> Audit:
    """Go through the steps, up to the first that fails or cannot decide."""
    findings: list[Finding] = []
    for finding in _steps(evidence, deadline):
        findings.append(finding)
        if not finding.holds:
            return Audit("unknown" if finding.holds is None else "refuted", finding.basis, tuple(findings))
    return Audit("verified", "sampled", tuple(findings))


def _steps(evidence: Evidence, deadline: Deadline) -> Iterator[Finding]:
    formula, observation, witness = evidence.input.formula, evidence.observation, evidence.witness
    if observation is None:
        yield Finding("choices", "simulated", None, _UNFINISHED)
        return
    yield mechanism.stands(observation.survey)
    yield mechanism.offers_choices(observation, formula)
    if evidence.composition and evidence.composition.fits:
        yield mechanism.composed(observation, evidence.composition)
    extracted = pig_clauses(observation)
    if evidence.difference is not None and witness is not None:
        yield _differs(observation, formula, evidence.difference, witness)
    yield _equivalent(formula, extracted, evidence.equivalence, deadline)
    if evidence.refutation is not None:
        yield _unsatisfiable(extracted, evidence.refutation, deadline)
    yield _replayed(observation, evidence)
    if evidence.samples:
        yield mechanism.independent(observation, evidence.samples)
    elif observation.probed:
        yield Finding("independence", "sampled", None, _UNFINISHED)
    if evidence.hostile is not None:
        yield withstands(evidence.hostile, len(observation.entrances), evidence.refutation is not None)
    yield mechanism.sheltered(observation)


def _differs(observation: Observation, formula: Formula, assignment: Assignment, witness: Run) -> Finding:
    extracted, pigs = pig_clauses(observation), observation.survey.pigs
    blame = mismatch(formula, extracted, assignment)
    if blame is None or assignment_of(witness.entrances) != assignment:
        return Finding("equivalence", "simulated", None, "The recorded assignment shows no difference.")
    if found := mechanism.surprise(observation, [witness], "equivalence"):
        return found

    false_clauses, survivors = formula.falsified(assignment), extracted.falsified(assignment)
    clause = None if blame.clause is None else formula.clauses[blame.clause]
    number = None if blame.clause is None else blame.clause + 1
    pig = None if blame.pig is None else pigs[blame.pig]
    if clause is None:
        in_logic = "no clause stands for it"
    else:
        value = "false" if blame.clause in false_clauses else "true"
        in_logic = f"clause {number} {formula.clause_text(clause)} is {value}"
    if blame.pig is None:
        in_physics = "every pig dies"
    else:
        fate = "survives" if blame.pig in survivors else "dies"
        killers = some([formula.name(literal) for literal in extracted.clauses[blame.pig]]) or "no shot"
        in_physics = f"{pig} (killed by {killers}) {fate}"
    values = some([formula.name(literal) for literal in assignment], most=20) or "no shots"
    message = f"With {values}: {in_physics}, but {in_logic}."
    shots = observation.shots(witness.entrances)
    return failed(
        "equivalence", "simulated", Counterexample("differs", message, assignment, clause, number, pig, shots)
    )


def _equivalent(
    formula: Formula, extracted: Formula, proofs: Equivalence | None, deadline: Deadline
) -> Finding:
    if proofs is None:
        return Finding("equivalence", "proved", None, _UNFINISHED)
    try:
        check_implication(formula, extracted, proofs.input_implies_extracted, deadline)
        check_implication(extracted, formula, proofs.extracted_implies_input, deadline)
    except (InvalidProof, OutOfTime) as error:
        return _unproved("equivalence", error)
    if clause_difference(formula, extracted) is not None:
        return Finding("equivalence", "proved", None, "A pig does not follow its clause.")
    if unmatched(formula, extracted) or unmatched(extracted, formula):
        how = f"though not clause for clause: there are {counted(len(extracted.clauses), 'pig')}"
    else:
        how = "with one pig for each clause"
    return Finding(
        "equivalence", "proved", True, f"The CNF read from the pigs is equivalent to the input, {how}."
    )


def _unsatisfiable(extracted: Formula, proof: tuple[str, ...], deadline: Deadline) -> Finding:
    try:
        check_refutation(extracted, proof, deadline)
    except (InvalidProof, OutOfTime) as error:
        return _unproved("unsatisfiability", error)
    lines = counted(len(proof), "line")
    detail = f"That CNF is unsatisfiable: a separate checker accepts its DRAT proof ({lines})."
    return Finding("unsatisfiability", "proved", True, detail)


def _unproved(step: str, error: InvalidProof | OutOfTime) -> Finding:
    return Finding(
        step, "proved", None, _UNFINISHED if isinstance(error, OutOfTime) else f"Bad proof: {error}."
    )


def _replayed(observation: Observation, evidence: Evidence) -> Finding:
    witness, pigs = evidence.witness, observation.survey.pigs
    if witness is None:
        return Finding("replay", "simulated", None, _UNFINISHED)
    if found := mechanism.surprise(observation, [witness], "replay"):
        return found
    left, shots = survivors(observation, witness), counted(len(witness.entrances), "shot")
    if evidence.refutation is not None:
        best = "A best assignment" if evidence.optimal or len(left) == 1 else "The best assignment found"
        detail = (
            f"{best}, played in {shots}, leaves {len(left):,} of {counted(len(pigs), 'pig')}: {some(left)}."
        )
        return Finding("replay", "simulated", True, detail)
    if left:
        return Finding("replay", "simulated", None, f"The shots that should win leave {some(left)} alive.")
    detail = f"A model of that CNF, played as one game of {shots}, kills every pig ({len(pigs):,})."
    return Finding("replay", "simulated", True, detail)


def survivors(observation: Observation, run: Run) -> tuple[str, ...]:
    dead = {pig for kills in run.kills for pig in kills}
    return tuple(pig for pig in observation.survey.pigs if pig not in dead)
