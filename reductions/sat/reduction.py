"""CNF-SAT as a `Reduction`: the variant np."""

from dataclasses import dataclass

from msgspec.structs import replace

from birdsim.errors import Deadline
from birdsim.level import Level
from formal import sat
from formal.cnf import Assignment, Formula
from gadgets.model.gadget import Gadget
from reductions.account import Examination
from reductions.certificate import Certificate
from reductions.evidence import Cnf, Equivalence, Evidence
from reductions.options import Options
from reductions.probing.games import play_game
from reductions.sat.choices import assignment_of, entrances_of, in_best_order, pig_clauses, random_games
from reductions.sat.differences import differing_run
from reductions.sat.level import reduce
from reductions.sat.suspects import suspect_runs


@dataclass(frozen=True)
class SatReduction:
    problem: Formula
    crossover: Gadget | None = None
    netlist = None

    @property
    def gadgets(self) -> tuple[Gadget, ...]:
        return (self.crossover,) if self.crossover else ()

    @property
    def entrances(self) -> int:
        return 2 * self.problem.variables

    @property
    def birds(self) -> int:
        return self.problem.variables

    def level(self, options: Options, deadline: Deadline) -> Level:
        return reduce(self.problem, max_speed=options.max_speed, crossover=self.crossover).level

    def statement(self) -> Certificate:
        return Certificate(kind="reduction", level_sha256=None, evidence=Evidence(Cnf.of(self.problem)))

    def compare(self, certificate: Certificate, examination: Examination) -> Certificate:
        """Each of the two CNFs implies the other, or else they differ on an assignment."""
        observation = certificate.evidence.observation
        if observation is None or len(observation.entrances) != self.entrances or examination.gates:
            return certificate
        if observation.survey.birds < self.birds:
            return certificate
        extracted, proofs = pig_clauses(observation), []
        for premise, conclusion in (self.problem, extracted), (extracted, self.problem):
            implication = sat.implies(premise, conclusion, examination.prober.deadline)
            if implication.countermodel is not None:
                return certificate.having(difference=implication.countermodel)
            proofs.append(implication.proof or ())
        return (
            certificate.having(equivalence=Equivalence(*proofs)) if examination.account.fits else certificate
        )

    def solve(self, certificate: Certificate, options: Options, deadline: Deadline) -> Certificate:
        """A model of the level's own CNF; or a refutation, and the assignment that comes closest."""
        observation = certificate.evidence.observation
        if observation is None or certificate.evidence.equivalence is None:
            return certificate
        decision = sat.decide(extracted := pig_clauses(observation), deadline)
        if decision.model is not None:
            return replace(certificate, assignment=decision.model)
        best = sat.best_assignment(extracted, deadline, refuted=True)
        proved = certificate.having(
            refutation=decision.proof, optimal=best.optimal and not observation.wiring
        )
        return replace(proved, assignment=best.assignment)

    def replay(self, certificate: Certificate, examination: Examination) -> Certificate:
        evidence, prober, options = certificate.evidence, examination.prober, examination.options
        if (observation := evidence.observation) is None:
            return certificate
        if not examination.account.fits:
            runs = []
            for run in suspect_runs(examination, observation, self.problem, evidence.difference):
                runs.append(run)
                if differing_run(self.problem, observation, run, prober.deadline):
                    return certificate.having(witness=run, samples=tuple(runs[:-1]))
            return certificate.having(samples=tuple(runs))
        assignment = certificate.assignment if evidence.difference is None else evidence.difference
        if assignment is None:
            return certificate
        count = 0 if evidence.difference else options.random_games(sum(examination.travel) // 2)
        played = play_game(examination, in_best_order(observation, entrances_of(assignment)))
        samples = prober.play(observation, random_games(observation, count, options.seed))
        return certificate.having(**played._asdict(), samples=samples)

    def assignment(self, certificate: Certificate) -> Assignment | None:
        game = certificate.evidence.game
        return assignment_of(game.entrances) if game else None
