"""A level's feasibility as a CNF, from its account, or without one from what its birds were seen to do."""

from collections.abc import Iterator
from dataclasses import dataclass

from birdsim.verdicts import Basis
from formal import sat
from formal.cnf import Assignment, Formula
from formal.dimacs_writer import dimacs_text
from reductions.evidence import Account, Observation
from reductions.sat.audit import first_mismatch
from reductions.sat.choices import (
    clause_pigs,
    entrances_of,
    exclusions,
    has_variables,
    in_best_order,
    killers,
    pig_clauses,
)


@dataclass(frozen=True)
class Extraction:
    """A CNF whose models are ways to win. Its first clauses are those of `pigs`, in that order."""

    formula: Formula
    pigs: tuple[str, ...]
    doubts: tuple[str, ...]  # reasons why the level may not behave as the CNF says
    _legend: tuple[str, ...]
    basis: Basis = "sampled"

    def __repr__(self) -> str:
        return f"<Extraction: {self.formula.variables} variables, {len(self.formula.clauses)} clauses>"

    def dimacs(self) -> str:
        """The DIMACS text, with comments that say what each variable and clause stands for."""
        pigs = (f"clause {number}: pig {pig}" for number, pig in enumerate(self.pigs, 1))
        doubts = (f"warning: {doubt}" for doubt in self.doubts)
        return dimacs_text(self.formula, ["Read from a level.", *doubts, *self._legend, *pigs])


def feasibility(observation: Observation, account: Account) -> Extraction:
    """One variable for each pair of rival entrances; if they do not pair up, one for each entrance."""
    xs = [f"x = {entrance.x:.2f}" for entrance in observation.entrances]
    if has_variables(observation):
        formula = pig_clauses(observation)
        legend = [
            f"variable {i // 2 + 1}: true at {xs[i]}, false at {xs[i + 1]}" for i in range(0, len(xs), 2)
        ]
    else:
        rivals = exclusions(observation)
        birds = sat.at_most(range(1, len(xs) + 1), observation.survey.birds, top=len(xs))
        clauses = (
            *(tuple(index + 1 for index in indices) for indices in killers(observation)),
            *((-a - 1, -b - 1) for a in range(len(xs)) for b in sorted(rivals[a]) if a < b),
            *birds.clauses,
        )
        formula = Formula(birds.variables, clauses)
        legend = [f"variable {number}: a bird goes in at {x}" for number, x in enumerate(xs, 1)]
        legend.append("Further variables count the birds.")
    doubts = tuple(_doubts(observation, account))
    return Extraction(
        formula, clause_pigs(observation), doubts, tuple(legend), "sampled" if doubts else account.basis
    )


def _doubts(observation: Observation, account: Account) -> Iterator[str]:
    if not account.fits:
        yield (
            "This CNF cannot be vouched for: it says only what single birds were seen to kill, and the level "
            f"has no complete account. {account.reason}"
        )
    elif mismatch := first_mismatch(observation, observation.pairs):
        yield f"This CNF cannot be vouched for. {mismatch.detail}"
    elif account.rebounds and not has_variables(observation):
        yield "This CNF cannot be vouched for: it counts the birds, and one bird may set off two entrances."


def game_of(observation: Observation, model: Assignment) -> tuple[int, ...]:
    """The entrances that a model of `feasibility` fires into."""
    if has_variables(observation):
        return in_best_order(observation, entrances_of(model))
    return tuple(literal - 1 for literal in model[: len(observation.entrances)] if literal > 0)
