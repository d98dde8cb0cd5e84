"""The evidence about a formula's level: its entrances are variables, and its pigs are the clauses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from birdsim.errors import Deadline, InputError
from birdsim.verdicts import Counterexample, Finding, failed, weakest
from birdsim.wording import counted, some
from formal.checkers.drat import InvalidProof, check_implication, check_refutation
from formal.drat.proof import Proof, line_count
from reductions.evidence import Account, Evidence, Observation, Run
from reductions.sat.choices import assignment_of, pig_clauses
from reductions.sat.differences import differing_cheat, differing_run
from reductions.sat.pairing import unmatched

_UNFINISHED = "The time ran out before this step was done."


class CnfLogic:
    """A `Logic`."""

    def __init__(self, evidence: Evidence, deadline: Deadline) -> None:
        if evidence.input is None:
            raise InputError("it has no formula")
        self._evidence, self._formula, self._deadline = evidence, evidence.input.formula, deadline
        self.unwinnable = evidence.refutation is not None
        self.satisfiable, self.same_clauses = not self.unwinnable, True

    def difference(self) -> Counterexample | None:
        evidence, formula = self._evidence, self._formula
        if (observation := evidence.observation) is None:
            return None
        for run in evidence.runs:
            if example := differing_run(formula, observation, run, self._deadline):
                return example
        play = evidence.hostile
        return differing_cheat(formula, observation, play, self._deadline) if play else None

    def findings_without_account(self) -> Iterator[Finding]:
        return iter(())

    def findings(self) -> Iterator[Finding]:
        evidence, observation = self._evidence, self._evidence.observation
        if observation is None or evidence.account is None:
            yield Finding("choices", "simulated", None, _UNFINISHED)
            return
        # No game that was played is needed to show that none can be won.
        yield replace(self._choices(observation, evidence.account), cross_check=self.unwinnable)
        if contradiction := first_mismatch(observation, evidence.runs):
            yield contradiction
        game = evidence.game if evidence.witness is None and evidence.difference is not None else None
        if game and (example := differing_run(self._formula, observation, game, self._deadline)):
            message = f"{example.message} That is by the account. {_how_much(evidence)}"
            yield failed("equivalence", evidence.account.basis, replace(example, message=message))
        if observation.order_matters and (example := self._lost_in_every_order(observation)):
            yield failed("equivalence", evidence.account.basis, example)
        yield self._equivalent(observation)
        if evidence.refutation is not None:
            yield self._unsatisfiable(observation, evidence.refutation)
        yield replace(self._replayed(observation, evidence.account), cross_check=self.unwinnable)
        if observation.pairs or evidence.samples:
            yield _independent(observation, evidence.samples or ())

    def _choices(self, observation: Observation, account: Account) -> Finding:
        entrances, birds, variables = (
            len(observation.entrances),
            observation.survey.birds,
            self._formula.variables,
        )
        if account.encodes == "game":
            message = "The level is a circuit of gates, as the variants other than np have."
            return failed("choices", account.basis, Counterexample("entrances", message))
        if entrances != 2 * variables:
            message = (
                f"The level has {counted(entrances, 'entrance')}, "
                f"but a formula with {counted(variables, 'variable')} needs {2 * variables:,}."
            )
            return failed("choices", account.basis, Counterexample("entrances", message))
        if birds < variables:
            message = f"The level has {counted(birds, 'bird')} for {counted(variables, 'variable')}"
            if account.rebounds:
                return Finding("choices", "sampled", None, f"{message}, but one bird may set two.")
            example = Counterexample("birds", f"{message}, so no assignment can be played in full.")
            return failed("choices", account.basis, example)
        detail = (
            f"The level has {counted(entrances, 'entrance')}, two for each variable, and a shot into each."
        )
        return Finding("choices", "simulated", True, detail)

    def _lost_in_every_order(self, observation: Observation) -> Counterexample | None:
        values, game = self._evidence.difference, self._evidence.game
        if values is None or list(map(abs, values)) != list(range(1, self._formula.variables + 1)):
            return None
        if self._formula.falsified(values) or not pig_clauses(observation).falsified(values):
            return None
        named = some([self._formula.name(literal) for literal in values], most=20) or "no shots"
        message = f"With {named} the formula is true, but by the account no order of those shots wins."
        return Counterexample(
            "differs", message, values, shots=observation.shots(game.entrances if game else ())
        )

    def _equivalent(self, observation: Observation) -> Finding:
        formula, extracted, proofs = self._formula, pig_clauses(observation), self._evidence.equivalence
        if proofs is None:
            return Finding("equivalence", "proved", None, _UNFINISHED)
        try:
            check_implication(formula, extracted, proofs.input_implies_extracted, self._deadline)
            check_implication(extracted, formula, proofs.extracted_implies_input, self._deadline)
        except InvalidProof as error:
            return Finding("equivalence", "proved", None, f"Bad proof: {error}.")
        clauses, pigs = unmatched(formula, extracted), unmatched(extracted, formula)
        self.same_clauses = not (clauses or pigs)
        detail = "The CNF read from the pigs is equivalent to the input, with one pig for each clause."
        if not self.same_clauses:
            detail = "The CNF read from the pigs is equivalent to the input, but it has other clauses."
        if observation.wiring:
            other = "" if self.same_clauses else ", but it has other clauses"
            detail = f"The CNF that the gadgets' contracts give is equivalent to the input{other}."
            return Finding("equivalence", "proved", True, detail)
        if clauses:
            detail += f" No pig stands for clause {some([str(index + 1) for index in clauses])}."
        if pigs:
            detail += f" No clause stands for {some([observation.survey.pigs[index] for index in pigs])}."
        return Finding("equivalence", "proved", True, detail)

    def _unsatisfiable(self, observation: Observation, proof: Proof) -> Finding:
        try:
            check_refutation(pig_clauses(observation), proof, self._deadline)
        except InvalidProof as error:
            return Finding("unsatisfiability", "proved", None, f"Bad proof: {error}.")
        lines = counted(line_count(proof), "line")
        detail = f"That CNF is unsatisfiable: a separate checker accepts its DRAT proof ({lines})."
        return Finding("unsatisfiability", "proved", True, detail)

    def _replayed(self, observation: Observation, account: Account) -> Finding:
        evidence, game, pigs = self._evidence, self._evidence.game, observation.survey.pigs
        if game is None:
            return Finding("replay", "simulated", None, _UNFINISHED)
        if list(map(abs, assignment_of(game.entrances))) != list(range(1, self._formula.variables + 1)):
            return Finding("replay", "simulated", None, "The game does not set each variable once.")
        left, shots = observation.survivors(game), counted(len(game.entrances), "shot")
        if not (self.unwinnable or observation.is_won(game)):
            return Finding(
                "replay", "simulated", None, f"The shots that should win leave {some(left)} alive."
            )
        what, outcome = "A satisfying assignment", f"kills every pig ({len(pigs):,})"
        if self.unwinnable:
            what = "A best assignment" if evidence.optimal or len(left) == 1 else "The best assignment found"
            outcome = f"leaves {len(left):,} of {counted(len(pigs), 'pig')}: {some(left)}"
        if evidence.witness:
            return Finding("replay", "simulated", True, f"{what}, played as one game of {shots}, {outcome}.")
        detail = f"{what}, as one game of {shots}, by the gadgets' contracts {outcome}. {_how_much(evidence)}"
        return Finding("replay", weakest([account.basis, "simulated"]), True, detail)


def _how_much(evidence: Evidence) -> str:
    played = len(evidence.excerpt.entrances) if evidence.excerpt else 0
    some_played = f"{played:,} of its shots went as predicted" if played else "none of its shots was played"
    return f"That game is too long to replay whole: {some_played}, and --thorough plays them all."


def first_mismatch(observation: Observation, runs: Sequence[Run]) -> Finding | None:
    """The first bird that did not kill just what the account says, if there is one."""
    for run in runs:
        expected = observation.expected_kills(run.entrances)
        for number, (killed, predicted) in enumerate(zip(run.kills, expected, strict=False), 1):
            if odd := sorted(predicted.symmetric_difference(killed)):
                x = observation.entrances[run.entrances[number - 1]].x
                what = f"{'spares' if odd[0] in predicted else 'kills'} {odd[0]}"
                detail = f"Shot {number} of a game, at x {x:.2f}, {what}, which contradicts the account."
                return Finding("independence", "simulated", None, detail)
        if not run.at_rest:
            detail = f"The level never comes to rest after shot {len(run.kills)} of a game."
            return Finding("independence", "simulated", None, detail)
    return None


def _independent(observation: Observation, samples: Sequence[Run]) -> Finding:
    pairs = [f"{counted(len(observation.pairs), 'pair')} of shots"] * bool(observation.pairs)
    games = [counted(len(samples), "random assignment")] * bool(samples)
    detail = f"In {' and '.join(pairs + games)}, every bird killed just the pigs that were predicted."
    return Finding("independence", "sampled", True, detail, cross_check=True)
