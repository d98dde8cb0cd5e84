"""Checks a certificate without a solver: its logic always, and its physics if the level is at hand."""

from dataclasses import dataclass
from typing import Literal

from birdsim.errors import NEVER, InputError
from birdsim.executor import Executor
from birdsim.files.levels import fingerprint
from birdsim.level import Level
from birdsim.verdicts import Basis
from birdsim.wording import counted
from formal.cnf import Formula
from reductions.verification.audit import audit
from reductions.verification.certificate import Certificate, answer
from reductions.verification.choices import assignment_of, suspect_pairs
from reductions.verification.evidence import Evidence, Observation, Run
from reductions.verification.experiments.lab import Composer, Lab
from reductions.verification.hostile.search import hostile_play


@dataclass(frozen=True)
class Check:
    """Whether a certificate's evidence bears out its claims."""

    verdict: Literal["valid", "invalid"]
    basis: Basis
    reason: str


def check_certificate(
    certificate: Certificate,
    level: Level | None,
    formula: Formula | None,
    runner: Executor,
    composer: Composer,
) -> Check:
    evidence = certificate.evidence
    if formula and (formula.variables, formula.clauses) != (evidence.input.variables, evidence.input.clauses):
        return Check("invalid", "proved", "The certificate is for another formula.")
    if level and fingerprint(level) != certificate.level_sha256:
        return Check("invalid", "proved", "The certificate is for another level.")
    if flaw := _logic_flaw(certificate):
        return Check("invalid", "proved", flaw)

    answers = {True: " and satisfiable", False: " and unsatisfiable", None: ""}
    claim = f"The evidence bears out the verdict: {certificate.verdict}{answers[certificate.satisfiable]}."
    if certificate.verdict == "verified" and evidence.hostile is None:
        claim += " It records no hostile play."
    if level is None:
        return Check(
            "valid", "proved", f"{claim} Without the level, its record of the physics is taken on trust."
        )
    assert evidence.observation is not None
    lab = Lab(level, runner, NEVER, certificate.engine)
    if flaw := (
        _composition_flaw(evidence, lab, composer)
        or _physics_flaw(evidence, evidence.observation, lab)
        or _hostile_flaw(evidence, lab)
    ):
        return Check("invalid", "simulated", flaw)
    hostile = evidence.hostile.coverage.shots if evidence.hostile and evidence.hostile.coverage else 0
    probes = len(evidence.observation.entrances) if evidence.observation.probed else 0
    trials = counted(probes + len(_runs(evidence)) + hostile, "trial")
    how = (
        "composed of its gadgets and observed"
        if evidence.composition and evidence.composition.fits
        else "observed"
    )
    return Check(
        "valid",
        "simulated",
        f"{claim} The level was {how} afresh under {certificate.engine}, and all {trials} went as recorded.",
    )


def _logic_flaw(certificate: Certificate) -> str | None:
    evidence = certificate.evidence
    if certificate.verdict == "unknown" or evidence.observation is None:
        return "The certificate records no verdict, so it certifies nothing."
    if flaw := _malformation(evidence, evidence.observation):
        return f"The evidence is malformed: {flaw}."
    result = audit(evidence, NEVER)
    if result.verdict != certificate.verdict:
        last = result.findings[-1]
        cause = "" if last.holds else f" At the step `{last.step}`: {last.detail}"
        return f"The evidence gives the verdict {result.verdict}, not {certificate.verdict}.{cause}"
    if answer(evidence, result) != (certificate.satisfiable, certificate.assignment, certificate.shots):
        return "The answer, assignment or shots that are claimed are not those of the evidence."
    return None


def _malformation(evidence: Evidence, observation: Observation) -> str | None:
    """What the audit takes for granted, because the lab cannot produce anything else."""
    try:
        variables = evidence.input.formula.variables
    except InputError as error:
        return str(error)
    pigs, entrances = set(observation.survey.pigs), observation.entrances
    if len(pigs) != len(observation.survey.pigs) or any(not pigs >= set(each.kills) for each in entrances):
        return "a pig is listed twice, or is killed without being listed"
    if [each.x for each in entrances] != sorted({each.x for each in entrances}):
        return "the entrances do not run from left to right"
    if not observation.probed:
        if not (evidence.composition and evidence.composition.fits) or len(entrances) % 2:
            return "the entrances were neither probed nor composed"
        if observation.pairs:
            return "pairs are recorded for a level that was not probed"
    elif [run.entrances for run in observation.pairs] != [
        p for p in suspect_pairs(entrances) if entrances[p[0]].at_rest
    ]:
        return "not every pair of entrances that needs a trial has one"
    for run in _runs(evidence):
        fired, planned = len(run.kills), len(run.entrances)
        if any(index >= len(entrances) for index in run.entrances):
            return "a bird is fired into an entrance that does not exist"
        if fired > planned or (fired < planned and (run.at_rest or run in observation.pairs)):
            return "a run does not list the kills of each of its birds"
    for run in _runs(evidence)[len(observation.pairs) :]:
        chosen = [abs(literal) for literal in assignment_of(run.entrances)]
        if len(chosen) != variables or chosen != list(range(1, variables + 1)):
            return "a game does not set each variable once"
    return None


def _composition_flaw(evidence: Evidence, lab: Lab, composer: Composer) -> str | None:
    recorded = evidence.composition
    if recorded and recorded.fits and lab.compose(composer, recorded.seed).composition != recorded:
        return "The level is not composed of gadgets as recorded."
    return None


def _physics_flaw(evidence: Evidence, observation: Observation, lab: Lab) -> str | None:
    """The level is observed afresh: to repeat only what is recorded would miss what is left out."""
    runs = _runs(evidence)
    if any(len(run.entrances) > len(lab.scene.level.birds) for run in runs):
        return "A recorded game needs more birds than the level has."
    seen = (
        lab.infer(evidence.composition) if evidence.composition and not observation.probed else lab.observe()
    )
    if seen is None:
        return "Birds do not find the entrances that composition gives."
    if seen.survey != observation.survey:
        return "The untouched level is not as recorded."
    if len(seen.entrances) != len(observation.entrances):
        found = counted(len(seen.entrances), "entrance")
        return f"The level has {found}, but the certificate records {len(observation.entrances):,}."
    for entrance, recorded in zip(seen.entrances, observation.entrances, strict=True):
        if entrance != recorded:
            return f"The entrance at x = {entrance.x:.1f} is not as recorded."
    games = [run.entrances for run in runs[len(observation.pairs) :]]
    for run, again in zip(runs, (*seen.pairs, *lab.play(observation, games)), strict=True):
        if again != run:
            return f"The game of entrances {list(run.entrances)} does not go as recorded."
    return None


def _hostile_flaw(evidence: Evidence, lab: Lab) -> str | None:
    """The search is made again, so that no cheat can have been left out."""
    play, observation = evidence.hostile, evidence.observation
    if play is None or play.coverage is None or observation is None or not observation.survey.at_rest:
        return None
    if hostile_play(lab, observation, play.thorough, play.seed, NEVER) != play:
        return "Hostile play does not go as recorded."
    return None


def _runs(evidence: Evidence) -> list[Run]:
    pairs = evidence.observation.pairs if evidence.observation else ()
    return [*pairs, *([evidence.witness] if evidence.witness else []), *(evidence.samples or ())]
