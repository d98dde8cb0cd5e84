"""The main job: probe a level, compare what it does with a formula, solve it, and replay the solution."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.executor import Executor
from birdsim.level import Level, Shot
from birdsim.verdicts import Basis, Counterexample, Finding
from formal import sat
from formal.cnf import Assignment, Formula
from reductions.verification import mechanism
from reductions.verification.audit import Verdict, audit, survivors
from reductions.verification.certificate import Certificate, certify
from reductions.verification.choices import assignment_of, entrances_of, pig_clauses
from reductions.verification.evidence import Cnf, Composition, Equivalence, Evidence, Observation
from reductions.verification.experiments.lab import Composed, Composer, Lab, random_games
from reductions.verification.experiments.rounds import play_in_rounds
from reductions.verification.feasibility import Extraction, feasibility
from reductions.verification.hostile.record import HostilePlay
from reductions.verification.hostile.search import hostile_play
from reductions.verification.pairing import clause_difference

MAX_SAMPLES = 100_000
COMPOSED_FROM = 10  # variables; below that, verifying the gadgets would cost more than all the rest
PROBED_UP_TO = 50  # variables; the cost of probing grows with their square
_GRACE = 1.0  # s after a time-out in which to audit what was found, so that the right step is named as open


@dataclass(frozen=True)
class Plan:
    samples: int | None
    thorough: bool
    seed: int
    engine: str


@dataclass(frozen=True)
class Tools:
    runner: Executor
    executor: Executor
    composer: Composer


@dataclass(frozen=True)
class BestAttempt:
    """The assignment that comes closest to winning an unwinnable level, as it was replayed."""

    assignment: Assignment
    shots: tuple[Shot, ...]
    surviving_pigs: tuple[str, ...]
    optimal: bool  # False if the search for a better one was cut short


@dataclass(frozen=True)
class Verification:
    """Whether a level is a formula. `satisfiable` and what follows from it are None unless it is verified."""

    verdict: Verdict
    basis: Basis
    satisfiable: bool | None
    assignment: Assignment | None
    shots: tuple[Shot, ...] | None  # those that win
    best: BestAttempt | None
    counterexample: Counterexample | None
    findings: tuple[Finding, ...]
    formula: Formula
    level: Level
    extracted: Extraction | None
    certificate: Certificate

    @property
    def hostile(self) -> HostilePlay | None:
        """The search for cheats, with its coverage; None if it was not reached or not finished."""
        play = self.certificate.evidence.hostile
        return play if play and play.coverage else None

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the verdict takes for granted."""
        if self.verdict != "verified":
            return ()
        return mechanism.COMPOSED_ASSUMPTIONS if self.composition.fits else mechanism.ASSUMPTIONS

    @property
    def composition(self) -> Composition:
        """Why the level works in every order of shots; or, if it does not `fit`, why that was not shown."""
        if tried := self.certificate.evidence.composition:
            return tried
        if self.verdict == "verified":
            reason = f"Composition is left out below {COMPOSED_FROM} variables; --thorough runs it."
            return Composition(False, reason)
        return Composition(False, "Composition was not reached.")

    def __repr__(self) -> str:
        answer = {True: ", satisfiable", False: ", unsatisfiable", None: ""}[self.satisfiable]
        return f"<Verification: {self.verdict}{answer}>"


def verify_level(
    level: Level, formula: Formula, plan: Plan, tools: Tools, deadline: Deadline
) -> Verification:
    if plan.samples is not None and not 1 <= plan.samples <= MAX_SAMPLES:
        raise InputError(f"the number of samples must lie between 1 and {MAX_SAMPLES:,}, not {plan.samples}")
    stages = [Evidence(Cnf.of(formula))]
    try:
        stages.extend(
            _gather(Lab(level, tools.runner, deadline, plan.engine), formula, plan, tools, deadline)
        )
    except OutOfTime:
        deadline = Deadline.after(_GRACE)
    return _conclude(level, formula, stages[-1], plan.engine, deadline)


def _gather(lab: Lab, formula: Formula, plan: Plan, tools: Tools, deadline: Deadline) -> Iterator[Evidence]:
    """Yields the evidence as it grows, so that a time-out keeps what was found."""
    observation, composed = _learn(lab, formula, plan, tools.composer)
    yield (evidence := Evidence(Cnf.of(formula), observation, composition=composed and composed.composition))
    if not (
        mechanism.stands(observation.survey).holds and mechanism.offers_choices(observation, formula).holds
    ):
        return

    extracted = pig_clauses(observation)
    comparison = _compare(formula, extracted, deadline)
    if not isinstance(comparison, Equivalence):
        (witness,) = lab.play(observation, [entrances_of(comparison)])
        yield replace(evidence, difference=comparison, witness=witness)
        return
    yield (evidence := replace(evidence, equivalence=comparison))

    decision = sat.decide(extracted, deadline)
    if (assignment := decision.model) is None:
        best = sat.best_assignment(extracted, deadline)
        assignment = best.assignment
        yield (evidence := replace(evidence, refutation=decision.proof, optimal=best.optimal))

    count = plan.samples
    if count is None and composed and composed.composition.fits:  # which already covers every order
        count = 1 if observation.probed else 0
    games = random_games(observation, count, plan.seed)
    games.insert(0, entrances_of(assignment))
    if composed and not observation.probed:
        witness, *sampled = (
            play_in_rounds(lab, observation, games[0], composed.haunts, tools.executor, deadline),
            *lab.play(observation, games[1:]),
        )
    else:
        witness, *sampled = lab.play(observation, games)
    evidence = replace(
        evidence, witness=witness, samples=tuple(sampled), hostile=HostilePlay(plan.seed, plan.thorough)
    )
    yield evidence
    if not mechanism.surprise(observation, [*observation.pairs, witness, *sampled], "independence"):
        yield replace(evidence, hostile=hostile_play(lab, observation, plan.thorough, plan.seed, deadline))


def _learn(lab: Lab, formula: Formula, plan: Plan, composer: Composer) -> tuple[Observation, Composed | None]:
    """What each entrance does: from probes, and from composition, which may stand in for them."""
    if not ((plan.thorough or formula.variables >= COMPOSED_FROM) and mechanism.stands(lab.survey).holds):
        return lab.observe(), None
    composed = lab.compose(composer, plan.seed)
    if not plan.thorough and formula.variables > PROBED_UP_TO:
        inferred = lab.infer(composed.composition)
        if inferred and mechanism.sheltered(inferred).holds:
            return inferred, composed
    return lab.observe(), composed


def _compare(formula: Formula, extracted: Formula, deadline: Deadline) -> Equivalence | Assignment:
    proofs = []
    for premise, conclusion in (formula, extracted), (extracted, formula):
        implication = sat.implies(premise, conclusion, deadline)
        if implication.countermodel is not None:
            return implication.countermodel
        proofs.append(implication.proof or ())
    difference = clause_difference(formula, extracted)
    return Equivalence(*proofs) if difference is None else difference


def _conclude(
    level: Level, formula: Formula, evidence: Evidence, engine: str, deadline: Deadline
) -> Verification:
    result = audit(evidence, deadline)
    certificate = certify(level, evidence, result, engine)
    observation, witness, best = evidence.observation, evidence.witness, None
    if certificate.satisfiable is False and observation and witness:
        left = survivors(observation, witness)
        shots, optimal = observation.shots(witness.entrances), evidence.optimal or len(left) == 1
        best = BestAttempt(assignment_of(witness.entrances), shots, left, optimal)
    return Verification(
        verdict=result.verdict,
        basis=result.basis,
        satisfiable=certificate.satisfiable,
        assignment=certificate.assignment,
        shots=certificate.shots,
        best=best,
        counterexample=result.findings[-1].counterexample,
        findings=result.findings,
        formula=formula,
        level=level,
        extracted=feasibility(observation) if observation else None,
        certificate=certificate,
    )
