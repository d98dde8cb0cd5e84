"""From evidence to verdict, with no solver and no physics: `verify` and `check` both end here.

One rule holds for every variant. Shots that differ from the problem refute a level. Otherwise a level without
a complete account is `unknown`. With one, it is `verified` if its logic is the problem's and no game that
was played contradicts the account.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

from birdsim.errors import Deadline, OutOfTime
from birdsim.level import Shot
from birdsim.verdicts import Basis, Counterexample, Finding, Verdict, failed, weakest
from birdsim.wording import counted
from reductions.certificate import Certificate
from reductions.hostile.finding import withstands
from reductions.sat.audit import CnfLogic, first_mismatch

UNCHECKED = Finding("proofs", "proved", None, "The time ran out before the proofs were checked.")


class Logic(Protocol):
    """The evidence about what a level encodes, a CNF or a game. Its methods may raise `OutOfTime`."""

    @property
    def satisfiable(self) -> bool | None:
        """What the findings show, once they have all held."""

    @property
    def same_clauses(self) -> bool: ...

    @property
    def unwinnable(self) -> bool:
        """Whether, by the findings, not even luck wins the level."""

    def difference(self) -> Counterexample | None:
        """A game that was played, and that went otherwise than the problem allows."""

    def findings(self) -> Iterator[Finding]:
        """For a level with a complete account."""

    def findings_without_account(self) -> Iterator[Finding]: ...


@dataclass(frozen=True)
class Audit:
    verdict: Verdict
    basis: Basis  # the weakest of those that the verdict rests on
    findings: tuple[Finding, ...]
    satisfiable: bool | None  # None unless the level is verified
    same_clauses: bool  # False if the level is only equivalent to its formula
    shots: tuple[Shot, ...] | None  # that win, whatever the verdict


def audit(certificate: Certificate, deadline: Deadline) -> Audit:
    """Raises `InputError` for a formula or netlist that is malformed."""
    logic, findings = logic_of(certificate, deadline), list[Finding]()
    try:
        for finding in _findings(certificate, logic):
            findings.append(finding)
            if finding.holds is False or (finding.holds is None and finding.step != "account"):
                break
    except OutOfTime:
        findings.append(UNCHECKED)
    verdict: Verdict
    if findings[-1].holds is False:
        verdict, basis = "refuted", findings[-1].basis
    elif all(finding.holds for finding in findings):
        verdict, basis = "verified", weakest(each.basis for each in findings if not each.cross_check)
    else:
        verdict, basis = "unknown", next(each.basis for each in findings if each.holds is None)
    verified = verdict == "verified"
    answer = logic.satisfiable if verified else None, not verified or logic.same_clauses
    return Audit(verdict, basis, tuple(findings), *answer, winning_shots(certificate))


def logic_of(certificate: Certificate, deadline: Deadline) -> Logic:
    if certificate.kind == "circuit":
        from reductions.circuits.audit import GameLogic  # it loads networkx, which a formula does without

        return GameLogic(certificate, deadline)
    return CnfLogic(certificate.evidence, deadline)


def shown_by_shots(certificate: Certificate, deadline: Deadline) -> Counterexample | None:
    return logic_of(certificate, deadline).difference()


def winning_shots(certificate: Certificate) -> tuple[Shot, ...] | None:
    """Of any game in the evidence that wins the level as it is."""
    evidence, observation = certificate.evidence, certificate.evidence.observation
    if observation is None:
        return None
    by_name = {entrance.name: entrance.shot for entrance in observation.entrances}
    for game in certificate.games[:1]:  # the later ones had other seeds
        if game.won and by_name.keys() >= set(game.entrances):
            return tuple(by_name[name] for name in game.entrances)
    accounted = evidence.account and evidence.account.fits and not first_mismatch(observation, evidence.runs)
    for run in (*evidence.runs, *filter(None, [evidence.game] if accounted else [])):
        if observation.is_won(run) and len(run.entrances) <= observation.survey.birds:
            return observation.shots(run.entrances)
    return evidence.hostile.win if evidence.hostile else None


def _findings(certificate: Certificate, logic: Logic) -> Iterator[Finding]:
    evidence = certificate.evidence
    if (account := evidence.account) is None:
        yield Finding("account", "sampled", None, "The time ran out before the level was accounted for.")
        return
    yield Finding("account", account.basis, account.fits or None, account.reason)
    if example := logic.difference():
        yield failed("hostile" if example.kind == "cheat" else "replay", "simulated", example)
    if not account.fits:
        yield from logic.findings_without_account()
        if (play := evidence.hostile) and play.coverage:
            tried = (
                f"{counted(len(evidence.runs), 'game')} and {counted(play.coverage.shots, 'hostile shot')}"
            )
            detail = f"Nothing in {tried} differs from the problem, but shots that were not tried may."
            yield Finding("hostile", "sampled", None, detail)
        return
    yield Finding(
        "shelter", "proved", True, "Whatever the shot, a bird reaches nothing except through an entrance."
    )
    yield from logic.findings()
    if evidence.hostile is not None:
        entrances = len(evidence.observation.entrances) if evidence.observation else 0
        yield replace(withstands(evidence.hostile, entrances, logic.unwinnable), cross_check=True)
