"""What the verification of a variant found, filled in step by step, so that a time-out keeps it."""

from dataclasses import dataclass, field

from birdsim.files.levels import fingerprint
from birdsim.level import MAX_BIRDS, Level, Shot
from birdsim.verdicts import Basis, Counterexample, Finding
from formal.circuits.netlist import Netlist, nodes_of
from formal.cnf import Assignment
from formal.games.qbf import QuantifiedFormula
from gadgets.netlist.extraction import Extraction
from reductions.circuits import Problem
from reductions.oldcircuits.certificate import CircuitCertificate, Refutation, listed, written
from reductions.oldcircuits.playing import Game, Strategy
from reductions.verification.audit import Verdict

_WEAKEST_FIRST: tuple[Basis, ...] = ("sampled", "simulated", "proved")


@dataclass(repr=False)
class CircuitVerification:
    """`level` is None, and `physics` false, for an instance that was checked at the gate level only."""

    variant: str
    problem: Problem
    netlist: Netlist
    birds: int
    engine: str
    level: Level | None = None
    findings: list[Finding] = field(default_factory=list)
    omissions: list[str] = field(default_factory=list)  # what was too large to do
    won: bool | None = None  # on every outcome, at the gate level
    birds_needed: int | None = None  # the fewest that make sure of it, if the search ended
    strategy: Strategy | None = None
    refutation: Refutation | None = None
    extraction: Extraction | None = None  # with the netlist's names
    games: tuple[Game, ...] = ()

    def __repr__(self) -> str:
        return f"<CircuitVerification: {self.variant} {self.verdict}, satisfiable: {self.satisfiable}>"

    @property
    def verdict(self) -> Verdict:
        outcomes = {finding.holds for finding in self.findings}
        return "refuted" if False in outcomes else "unknown" if None in outcomes else "verified"

    @property
    def basis(self) -> Basis:
        deciding = [each for each in self.findings if each.holds is False] or self.findings
        return min((each.basis for each in deciding), key=_WEAKEST_FIRST.index)

    @property
    def satisfiable(self) -> bool | None:
        """Whether the formula is true, or the game won."""
        return self.won if self.verdict == "verified" else None

    @property
    def assignment(self) -> Assignment | None:
        """The values that the strategy chooses for a formula without universal variables."""
        problem = self.problem
        if (
            not (self.satisfiable and self.strategy and isinstance(problem, QuantifiedFormula))
            or problem.universal
        ):
            return None
        shot = set(self.strategy.values())
        return tuple(each if f"E{each}.after-true" in shot else -each for each in sorted(problem.order))

    @property
    def headline(self) -> str:
        if self.satisfiable is None:
            return (
                "the level is not this problem" if self.verdict == "refuted" else "the checks did not decide"
            )
        chance = bool(nodes_of(self.netlist, "random"))
        game = (
            ("is won on every outcome" if chance else "is won")
            if self.won
            else ("has no sure win" if chance else "cannot be won")
        )
        where = "" if self.physics else ", at the gate level only"
        return f"{answer_in_words(self.variant, self.satisfiable)}, and the level {game}{where}"

    @property
    def physics(self) -> bool:
        return bool(self.games)

    @property
    def counterexample(self) -> Counterexample | None:
        return next((each.counterexample for each in self.findings if each.counterexample), None)

    @property
    def shots(self) -> tuple[Shot, ...] | None:
        """The game that the level's own seed gives, whether or not it is won."""
        if not (self.games and self.extraction):
            return None
        return tuple(self.extraction.shots[entrance] for entrance in self.games[0].entrances)

    @property
    def certificate(self) -> CircuitCertificate:
        nodes, tunnels = listed(self.netlist)
        return CircuitCertificate(
            kind="circuit",
            variant=self.variant,
            level_sha256=None if self.level is None else fingerprint(self.level),
            engine=self.engine,
            verdict=self.verdict,
            satisfiable=self.satisfiable,
            birds=self.birds if self.birds <= MAX_BIRDS else None,
            nodes=nodes,
            tunnels=tunnels,
            strategy=None if self.strategy is None else written(self.strategy),
            refutation=self.refutation,
            games=self.games,
        )


def answer_in_words(variant: str, yes: bool) -> str:
    if variant == "abes":
        return "the player wins the game" if yes else "the player cannot force a win"
    return (
        f"the formula is {('unsatisfiable', 'satisfiable')[yes] if variant == 'abpd' else str(yes).lower()}"
    )
