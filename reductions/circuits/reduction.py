"""The four variants as one `Reduction`: a problem becomes a netlist of gates, and that a level."""

from dataclasses import dataclass

from msgspec.structs import replace

from birdsim.errors import Deadline, InputError
from birdsim.level import MAX_BIRDS, Level
from formal.checkers.strategy import check_strategy
from formal.circuits.game import solve_game
from formal.circuits.logic import Circuit
from formal.circuits.netlist import Netlist, nodes_of
from formal.cnf import Assignment, Formula
from formal.games.qbf import QuantifiedFormula
from gadgets.model.gadget import Gadget
from gadgets.netlist.building import build_level
from reductions.account import Examination
from reductions.certificate import Certificate
from reductions.circuits.audit import values_chosen
from reductions.circuits.playing import attempt, unfolded
from reductions.circuits.problems import Problem, build
from reductions.circuits.records import listed_bounds, listed_netlist, listed_strategy, strategy_from
from reductions.circuits.replay import named, replayed
from reductions.circuits.truth import truth
from reductions.circuits.wiring import Construction
from reductions.evidence import Search
from reductions.interface import TooLarge
from reductions.options import GAMES, MAX_POSITIONS, SEARCH_SHOTS, Options
from reductions.probing.winning import wins

MAX_PLANNED = 1_000_000  # birds of an intended strategy that is played at the gate level
_ATTEMPT, _ATTEMPTS = 60, 8  # the birds and games of a strategy that cannot be sure to win


@dataclass(frozen=True)
class CircuitReduction:
    variant: str
    problem: Problem
    construction: Construction
    as_published: bool = False
    gadgets: tuple[Gadget, ...] = ()

    @classmethod
    def of(cls, variant: str, problem: Problem | Formula, as_published: bool = False) -> "CircuitReduction":
        """Raises `InputError`."""
        construction = build(variant, problem, as_published=as_published)
        closed = QuantifiedFormula.closing(problem, {}) if isinstance(problem, Formula) else problem
        return cls(variant, closed, construction, as_published)

    @property
    def netlist(self) -> Netlist:
        return self.construction.netlist

    @property
    def entrances(self) -> int:
        return len(nodes_of(self.netlist, "entrance"))

    @property
    def birds(self) -> int:
        return self.construction.birds

    def level(self, options: Options, deadline: Deadline) -> Level:
        try:
            return build_level(self.netlist, self.birds, options.max_speed, options.seed, deadline)
        except InputError as error:
            if options.max_speed is not None:
                raise
            raise TooLarge(f"No level was built, and only the netlist was checked: {error}.") from None

    def statement(self) -> Certificate:
        nodes, tunnels = listed_netlist(self.netlist)
        birds = self.birds if self.birds <= MAX_BIRDS else None
        return Certificate(
            kind="circuit", variant=self.variant, level_sha256=None, birds=birds, nodes=nodes, tunnels=tunnels
        ).having(reduction_birds=self.birds, as_published=self.as_published)

    def compare(self, certificate: Certificate, examination: Examination) -> Certificate:
        """The two netlists are isomorphic, start states and ports included."""
        return named(certificate, examination)

    def solve(self, certificate: Certificate, options: Options, deadline: Deadline) -> Certificate:
        """For the level's birds and for the reduction's, so that the evidence speaks of both."""
        if certificate.evidence.other_circuit:
            return certificate
        fewer, more = sorted((self.birds, self.birds if certificate.birds is None else certificate.birds))
        expected = truth(self.problem, deadline)
        limit = {"max_positions": options.times(MAX_POSITIONS)} if expected else {}
        value = solve_game(self.netlist, more, deadline, **limit)
        deadline.check()
        strategy = value.strategy if value.won else None
        if value.won is None and expected:  # one strategy settles that a game is won, but not that it is not
            strategy = self._intended_strategy(deadline)
        bounds = value.bounds if value.birds is None or value.birds > fewer else None
        return replace(
            certificate.having(search=Search(expected, value.positions, value.birds, value.gave_up)),
            strategy=None if strategy is None else listed_strategy(strategy),
            refutation=bounds and listed_bounds(bounds),
        )

    def replay(self, certificate: Certificate, examination: Examination) -> Certificate:
        options, prober, observation = (
            examination.options,
            examination.prober,
            certificate.evidence.observation,
        )
        if observation and not examination.account.fits:
            win = next(wins(prober, observation, options.times(SEARCH_SHOTS)), None)
            return certificate.having(witness=win)
        if not examination.gates or certificate.evidence.other_circuit:
            return certificate
        circuit, games = Circuit(self.netlist), options.samples or options.times(GAMES)
        if certificate.strategy is not None:
            strategy = strategy_from(certificate.strategy)
            if (birds := check_strategy(circuit, strategy.get, prober.deadline)) <= prober.birds:
                return replayed(certificate, examination, strategy, birds, games)
        policy = attempt(circuit, self.construction.plan(prober.deadline).policy)
        strategy = unfolded(circuit, policy, _ATTEMPT * _ATTEMPT, prober.deadline)
        return replayed(
            certificate, examination, strategy, min(prober.birds, _ATTEMPT), min(games, _ATTEMPTS)
        )

    def assignment(self, certificate: Certificate) -> Assignment | None:
        """The values that the strategy chooses for a formula without universal variables."""
        if (
            not isinstance(self.problem, QuantifiedFormula)
            or self.problem.universal
            or not certificate.strategy
        ):
            return None
        return values_chosen(certificate, sorted(self.problem.order))

    def _intended_strategy(self, deadline: Deadline) -> dict[int, str] | None:
        intended, circuit = self.construction.plan(deadline), Circuit(self.netlist)
        if intended.birds > MAX_PLANNED:
            return None
        return unfolded(circuit, intended.policy, MAX_PLANNED, deadline)
