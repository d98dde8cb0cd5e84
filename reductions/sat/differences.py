"""Whether a game that was played differs from a formula. Nothing is assumed about how the level works.

A game that is lost differs if it gave each variable one value, and those satisfy the formula. A game that is
won differs if no choice of one value for each variable, among the entrances that it set off, satisfies it.
"""

from collections.abc import Collection, Iterable

from birdsim.errors import Deadline
from birdsim.verdicts import Counterexample
from birdsim.wording import some
from formal.cases import can_satisfy
from formal.cnf import Assignment, Formula
from reductions.evidence import Observation, Run
from reductions.hostile.finding import told
from reductions.hostile.record import HostilePlay
from reductions.sat.choices import assignment_of, clause_pigs, literal_at, pig_clauses
from reductions.sat.pairing import mismatch


def differing_run(
    formula: Formula, observation: Observation, run: Run, deadline: Deadline
) -> Counterexample | None:
    if not (run.at_rest and observation.survey.at_rest) or len(run.entrances) > observation.survey.birds:
        return None
    left, shots = observation.survivors(run), observation.shots(run.entrances)
    if len(observation.entrances) != 2 * formula.variables:  # so no entrance is known to stand for a literal
        if left or _can_satisfy(formula, _all_literals(formula), deadline):
            return None
        return Counterexample("differs", "These shots win, and the formula is unsatisfiable.", shots=shots)
    literals = assignment_of(run.entrances)
    if list(map(abs, literals)) == list(range(1, formula.variables + 1)):
        if left and observation.order_matters:  # another order may win
            return None
        return _blamed(formula, observation, run) if bool(left) != bool(formula.falsified(literals)) else None
    if left or _can_satisfy(formula, set(literals), deadline):
        return None
    values = some([formula.name(literal_at(index)) for index in run.entrances], most=20) or "no shot"
    if any(-literal in literals for literal in literals):
        message = (
            f"A variable can be set twice: {values} win, and no one value for each satisfies the formula."
        )
        return Counterexample("set-twice", message, shots=shots)
    number = next(n for n in formula.falsified(literals) if not _always_true(formula.clauses[n]))
    clause = formula.clauses[number]
    message = (
        f"With {values}, every pig dies, but clause {number + 1} {formula.clause_text(clause)} can be false."
    )
    return Counterexample("differs", message, literals, clause, number + 1, shots=shots)


def differing_cheat(
    formula: Formula, observation: Observation, play: HostilePlay, deadline: Deadline
) -> Counterexample | None:
    """A stray shot may give a variable either value."""
    everywhere = tuple(range(len(observation.entrances)))
    for shots, entrances in (
        *((win.shots, win.entrances) for win in play.wins),
        *([(play.win, everywhere)] if play.win else []),
    ):
        literals = {sign * literal_at(index) for index in entrances for sign in (1, -1)}
        if len(everywhere) != 2 * formula.variables:
            literals = _all_literals(formula)
        if not _can_satisfy(formula, literals, deadline):
            cheat = next((each for each in play.cheats if each.shots == shots), None)
            message = "A cheat wins, and no values of the variables that it used satisfy the formula."
            if cheat is None:
                return Counterexample("cheat", message, shots=shots)
            return Counterexample(
                "cheat", told(cheat), pig=cheat.pigs[0] if cheat.pigs else None, shots=shots
            )
    return None


def _blamed(formula: Formula, observation: Observation, run: Run) -> Counterexample:
    """For a whole assignment: the clause and the pig that disagree, as far as the pigs' clauses tell."""
    assignment: Assignment = assignment_of(run.entrances)
    extracted, pigs, left = pig_clauses(observation), clause_pigs(observation), observation.survivors(run)
    false_clauses = formula.falsified(assignment)
    index, pig = false_clauses[0] if false_clauses else None, left[0] if left else None
    in_physics = f"{pig} survives" if pig else "every pig dies"
    if observation.wiring is None and tuple(pigs[each] for each in extracted.falsified(assignment)) == left:
        index, place = mismatch(formula, extracted, assignment)
        if place is not None:
            killers = some([formula.name(literal) for literal in extracted.clauses[place]]) or "no shot"
            pig = pigs[place]
            in_physics = f"{pig} (killed by {killers}) {'survives' if left else 'dies'}"
    clause = None if index is None else formula.clauses[index]
    in_logic = "the formula is true"
    if index is not None and clause is not None:
        in_logic = f"clause {index + 1} {formula.clause_text(clause)} is {'true' if left else 'false'}"
    values = some([formula.name(literal) for literal in assignment], most=20) or "no shots"
    message, number = f"With {values}: {in_physics}, but {in_logic}.", None if index is None else index + 1
    return Counterexample(
        "differs", message, assignment, clause, number, pig, observation.shots(run.entrances)
    )


def _can_satisfy(formula: Formula, literals: Collection[int], deadline: Deadline) -> bool:
    """Whether some of these literals, no two of them opposite, make every clause true. It tries all cases."""
    clauses = (clause for clause in formula.clauses if not _always_true(clause))
    return can_satisfy(
        (frozenset(each for each in clause if each in literals) for clause in clauses), deadline
    )


def _always_true(clause: Iterable[int]) -> bool:
    literals = set(clause)
    return any(-literal in literals for literal in literals)


def _all_literals(formula: Formula) -> set[int]:
    return {literal for clause in formula.clauses for literal in clause}
