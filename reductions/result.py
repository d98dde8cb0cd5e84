"""The one result of verifying a level, whatever the reduction."""

from collections.abc import Mapping
from dataclasses import dataclass

from immutabledict import immutabledict
from msgspec.structs import replace

from birdsim.level import Level, Shot
from birdsim.verdicts import Basis, Counterexample, Finding, Verdict
from formal.circuits.netlist import Netlist, nodes_of
from formal.cnf import Assignment, Formula
from formal.games.qbf import QuantifiedFormula
from formal.tseitin import encoding_note
from reductions.audit import Audit
from reductions.certificate import Certificate, Game
from reductions.circuits.audit import answer_in_words
from reductions.circuits.problems import Problem
from reductions.circuits.records import strategy_from
from reductions.evidence import Account
from reductions.hostile.record import HostilePlay
from reductions.interface import Reduction
from reductions.sat.choices import assignment_of
from reductions.sat.feasibility import Extraction, feasibility

MAX_EVIDENCE = 200_000  # states or bounds in a certificate


@dataclass(frozen=True)
class BestAttempt:
    """The assignment that comes closest to winning an unwinnable level."""

    assignment: Assignment
    shots: tuple[Shot, ...]
    surviving_pigs: tuple[str, ...]
    optimal: bool  # False if the search for a better one was cut short


@dataclass(frozen=True, repr=False)
class Verification:
    """Whether a level is a problem. `satisfiable` and `assignment` are None unless it is verified."""

    verdict: Verdict
    basis: Basis
    findings: tuple[Finding, ...]
    same_clauses: bool  # False if the level is verified, but is only equivalent to its formula
    problem: Formula | Problem
    netlist: Netlist | None  # of a circuit
    birds: int
    level: Level | None  # None if a circuit is too large to be built
    certificate: Certificate

    def __repr__(self) -> str:
        answer = {True: ", satisfiable", False: ", unsatisfiable", None: ""}[self.satisfiable]
        return f"<Verification: {'' if self.formula else f'{self.variant} '}{self.verdict}{answer}>"

    @property
    def variant(self) -> str:
        return self.certificate.variant

    @property
    def engine(self) -> str:
        return self.certificate.engine

    @property
    def formula(self) -> Formula | None:
        """Of the variant np."""
        return self.problem if isinstance(self.problem, Formula) else None

    @property
    def satisfiable(self) -> bool | None:
        """Whether the formula is satisfiable or true, or the game won."""
        return self.certificate.satisfiable

    @property
    def assignment(self) -> Assignment | None:
        """A model, in the author's own variables."""
        found, cnf = self.certificate.assignment, self.cnf
        return cnf.restricted(found) if found and cnf else found

    @property
    def cnf(self) -> Formula | None:
        """The formula, or a quantified formula's matrix."""
        return self.problem.matrix if isinstance(self.problem, QuantifiedFormula) else self.formula

    @property
    def encoding_note(self) -> str | None:
        """Says that the formula got Tseitin's encoding, if it did."""
        return encoding_note(self.cnf)

    @property
    def shots(self) -> tuple[Shot, ...] | None:
        """Shots that win, if any were found, whatever the verdict. Otherwise a circuit's `attempt`."""
        return self.attempt if self.certificate.shots is None else self.certificate.shots

    @property
    def attempt(self) -> tuple[Shot, ...] | None:
        """The game of a circuit that the level's own seed gives, whether or not it is won."""
        if not (self.games and (observation := self.certificate.evidence.observation)):
            return None
        shots = {entrance.name: entrance.shot for entrance in observation.entrances}
        return tuple(shots[name] for name in self.games[0].entrances)

    @property
    def best(self) -> BestAttempt | None:
        evidence = self.certificate.evidence
        if self.satisfiable is not False or not (evidence.observation and (run := evidence.game)):
            return None
        game, left = run.entrances, evidence.observation.survivors(run)
        optimal = evidence.optimal or len(left) == 1
        values = self.cnf.restricted(assignment_of(game)) if self.cnf else assignment_of(game)
        return BestAttempt(values, evidence.observation.shots(game), left, optimal)

    @property
    def counterexample(self) -> Counterexample | None:
        return self.findings[-1].counterexample

    @property
    def composition(self) -> Account:
        """The level's account: whether it `fits` together from verified gadgets, or the `place` where not."""
        return self.certificate.evidence.account or Account(False, self.findings[0].detail)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the verdict takes for granted."""
        by_shots = self.verdict == "refuted" and self.basis == "simulated"
        return () if self.verdict == "unknown" or by_shots else self.composition.assumptions

    @property
    def proved(self) -> str | None:
        """What was proved of a formula's level that cannot be won, in two sentences."""
        if (self.verdict, self.basis) != ("verified", "proved"):
            return None
        return (
            "Whatever shots are fired, and in whatever order, at least one pig of this level survives. "
            "This is proved for a model of the physics, with rigid discs, friction and no bounce: the "
            "gadgets let the birds do no more than choose values for the variables, and no values kill every "
            "pig."
        )

    @property
    def hostile(self) -> HostilePlay | None:
        """The search for cheats, with its coverage; None if it was not reached or not finished."""
        play = self.certificate.evidence.hostile
        return play if play and play.coverage else None

    @property
    def extracted(self) -> Extraction | None:
        """The CNF of a formula's level."""
        observation, account = self.certificate.evidence.observation, self.composition
        if self.formula is None or observation is None or account.encodes == "game":
            return None
        return feasibility(observation, account)

    @property
    def omissions(self) -> tuple[str, ...]:
        """What was too large to do."""
        return self.certificate.evidence.omissions

    @property
    def games(self) -> tuple[Game, ...]:
        return self.certificate.games

    @property
    def physics(self) -> bool:
        """Whether a whole game was replayed."""
        return bool(self.games or self.certificate.evidence.witness)

    @property
    def shots_replayed(self) -> int:
        """Of the game that shows the verdict. In a very large level, they are fewer than all its shots."""
        run = (
            self.certificate.evidence.witness
            or self.certificate.evidence.excerpt
            or next(iter(self.games), None)
        )
        return len(run.entrances) if run else 0

    @property
    def strategy(self) -> Mapping[int, str] | None:
        listed = self.certificate.strategy
        return immutabledict(strategy_from(listed)) if listed is not None and self.won else None

    @property
    def birds_needed(self) -> int | None:
        """The fewest that make sure of a circuit's win, if its search ended and it has so many."""
        search = self.certificate.evidence.search
        return search.fewest_birds if search and self.won else None

    @property
    def won(self) -> bool | None:
        """Whether the level's logic is won on every outcome. For a circuit, that needs no account."""
        search = self.certificate.evidence.search
        if search is None or search.gave_up:
            return self.satisfiable
        return search.fewest_birds is not None and search.fewest_birds <= self.birds

    @property
    def headline(self) -> str:
        """The verdict in words."""
        if self.verdict == "refuted":
            if self.cnf and self.cnf.auxiliary:  # it could still be another encoding of it
                return "the level is not this encoding of the formula"
            return f"the level is not this {'formula' if self.formula else 'problem'}"
        if self.satisfiable is None:
            account = self.certificate.evidence.account
            cause = "the checks did not decide"
            if account and not account.fits:
                cause = (
                    "no level could be built"
                    if self.level is None
                    else "the level is not shown to be made of working gadgets"
                )
            return cause if self.certificate.shots is None else f"shots were found that win, but {cause}"
        chance = self.netlist is not None and bool(nodes_of(self.netlist, "random"))
        outcome = ("cannot be won", "is won", "has no sure win", "is won on every outcome")[
            2 * chance + self.satisfiable
        ]
        answer = ("unsatisfiable", "satisfiable")[self.satisfiable]
        words = (
            f"the formula is {answer}" if self.formula else answer_in_words(self.variant, self.satisfiable)
        )
        words += f", and the level {outcome}"
        if self.satisfiable and self.shots_replayed and not self.physics:
            share = f"{self.shots_replayed:,} of its {len(self.shots or ()):,} shots"
            words += f" according to its gadgets, with {share} replayed"
        elif self.satisfiable and not self.physics:
            words += ", though that game is too long to replay"
        return (
            words if self.same_clauses else f"{words}; but only equivalence holds, since it has other clauses"
        )


def concluded(
    reduction: Reduction, level: Level | None, certificate: Certificate, audit: Audit
) -> Verification:
    certificate = replace(
        certificate,
        verdict=audit.verdict,
        satisfiable=audit.satisfiable,
        assignment=reduction.assignment(certificate) if audit.satisfiable else None,
        shots=audit.shots,
    )
    if audit.verdict == "unknown" and certificate.proof_files:  # writing them would outlast a time-out
        certificate = certificate.having(equivalence=None, refutation=None)
    bounds = certificate.refutation
    if (
        len(certificate.strategy or ()) + (len(bounds.birds) + len(bounds.wider) if bounds else 0)
        > MAX_EVIDENCE
    ):
        omissions = (
            *certificate.evidence.omissions,
            "The game's evidence was checked, but is too long to write.",
        )
        certificate = replace(certificate.having(omissions=omissions), strategy=None, refutation=None)
    birds = reduction.birds if level is None else len(level.birds)
    found = audit.verdict, audit.basis, audit.findings, audit.same_clauses
    return Verification(*found, reduction.problem, reduction.netlist, birds, level, certificate)
