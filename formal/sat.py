"""The one door to python-sat. Every answer comes with evidence that can be checked without it.

Search goes in slices of a fixed number of conflicts. Ctrl-C and the deadline act between slices, so the
clock can stop a search but never steer it.

The engine is CaDiCaL 1.9.5. Its lemmas are all RUP, so they serve for implication as well as refutation,
and it ends a slice on time. (Glucose waits for its next restart, which can be seconds away, and the Maple
solvers set a process-wide alarm.)
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from pysat.card import CardEnc, EncType
from pysat.solvers import Cadical195

from birdsim.errors import NEVER, Deadline
from formal.checkers.drat import Proof
from formal.cnf import Assignment, Clause, Formula
from formal.walksat import walksat

MAXSAT_CONFLICTS = 10_000  # for one call of a search that need not be complete
_MAXSAT_COUNTER_CELLS = 200_000  # clauses times bound; a larger counter takes seconds just to build
_SLICE_CONFLICTS = 1000  # about a tenth of a second
_EMPTY_CLAUSE = "0"

_Result = TypeVar("_Result")


@dataclass(frozen=True, repr=False)
class Decision:
    """A model, or else a refutation for `formal.checkers.drat.check_refutation`."""

    model: Assignment | None = None
    proof: Proof | None = None

    def __repr__(self) -> str:
        if self.proof is None:
            return "<Decision: satisfiable>"
        return f"<Decision: unsatisfiable, {len(self.proof)} proof lines>"


@dataclass(frozen=True, repr=False)
class Implication:
    """A proof for `check_implication`, which may have no lines, or else a countermodel."""

    proof: Proof | None = None
    countermodel: Assignment | None = None
    clause: int | None = None  # the position, from 0, of a conclusion clause that the countermodel falsifies

    def __repr__(self) -> str:
        if self.proof is None:
            return f"<Implication: fails at clause index {self.clause}>"
        return f"<Implication: holds, {len(self.proof)} proof lines>"


@dataclass(frozen=True)
class Best:
    """The assignment with the fewest falsified clauses that was found."""

    assignment: Assignment = field(repr=False)
    optimal: bool  # the solver's word that none is better; no proof of that is kept


def decide(formula: Formula, deadline: Deadline = NEVER) -> Decision:
    """Find a model of the formula or refute it. Raises `OutOfTime`."""
    with _loaded(formula, with_proof=True) as solver:
        if _search(solver, deadline):
            return Decision(model=_model(solver, formula, formula.variables))
        return Decision(proof=(*_steps(solver), _EMPTY_CLAUSE))


def find_model(formula: Formula, deadline: Deadline = NEVER) -> Assignment | None:
    """A model, if a short search finds one. None proves nothing. Raises `OutOfTime`."""
    with _loaded(formula) as solver:
        found = _search(solver, deadline, conflicts=MAXSAT_CONFLICTS)
        return _model(solver, formula, formula.variables) if found else None


def most_satisfied(hard: Formula, soft: Sequence[Clause], deadline: Deadline = NEVER) -> Assignment:
    """A model of `hard`, which must have one, with as many of `soft` true as a short search can make."""
    relaxation_variables = range(hard.variables + 1, hard.variables + len(soft) + 1)
    wishes, top = Formula(hard.variables, tuple(soft)), hard.variables + len(soft)
    with _loaded(hard) as solver:
        for clause, variable in zip(soft, relaxation_variables, strict=True):
            solver.add_clause((*clause, variable))
        _search(solver, deadline)
        while True:
            best = _model(solver, hard, hard.variables)
            counter = at_most(relaxation_variables, len(wishes.falsified(best)) - 1, top)
            if () in counter.clauses:
                return best
            top = counter.variables
            solver.append_formula(counter.clauses)
            if not _search(solver, deadline, conflicts=MAXSAT_CONFLICTS):
                return best


def implies(premise: Formula, conclusion: Formula, deadline: Deadline = NEVER) -> Implication:
    """Whether every model of `premise` satisfies `conclusion`. Raises `OutOfTime`.

    Each clause is asked for apart, so one that the premise contains costs no search, however hard both are.
    """
    with _loaded(premise, with_proof=True) as solver:
        for index, clause in enumerate(conclusion.clauses):
            denial = [-literal for literal in dict.fromkeys(clause)]
            if set(denial).isdisjoint(clause) and _search(solver, deadline, denial):
                model = _model(solver, premise, max(premise.variables, conclusion.variables))
                if index not in conclusion.falsified(model):
                    raise RuntimeError("the SAT solver returned a model that breaks its assumptions")
                return Implication(countermodel=model, clause=index)
        # The conclusion is checked at the end, when it may need a lemma that the solver has since dropped.
        return Implication(proof=tuple(step for step in _steps(solver) if not step.startswith("d")))


def best_assignment(formula: Formula, deadline: Deadline = NEVER) -> Best:
    """MaxSAT: ask for one falsified clause fewer until there is no such assignment, or no budget left."""
    clauses = [clause for clause in formula.clauses if clause]
    soft = Formula(formula.variables, tuple(clauses))
    relaxation_variables = range(formula.variables + 1, formula.variables + len(clauses) + 1)
    relaxed = tuple(
        (*clause, variable) for clause, variable in zip(clauses, relaxation_variables, strict=True)
    )
    best = walksat(soft, deadline)
    budget = MAXSAT_CONFLICTS
    while cost := len(soft.falsified(best)):
        if budget <= 0 or len(clauses) * (cost - 1) > _MAXSAT_COUNTER_CELLS:
            return Best(best, optimal=False)
        counter = at_most(relaxation_variables, cost - 1, relaxation_variables[-1])
        better = Formula(counter.variables, counter.clauses + relaxed)
        with _loaded(better) as solver:
            found = _search(solver, deadline, conflicts=budget)
            if not found:
                return Best(best, optimal=found is not None)
            best = _model(solver, better, better.variables)[: formula.variables]
            budget -= max(_conflicts(solver), _SLICE_CONFLICTS)  # building a counter is not free either
    return Best(best, optimal=True)


def at_most(literals: Sequence[int], bound: int, top: int) -> Formula:
    """Clauses that can be satisfied just when at most `bound` of `literals` are true.

    This is Sinz's sequential counter (CP 2005). Its own variables lie above `top` and above the literals.
    """
    top = max([top, *map(abs, literals)])
    if bound < 0:
        return Formula(top, ((),))
    if bound == 0:
        return Formula(top, tuple((-literal,) for literal in literals))
    if bound >= len(literals):
        return Formula(top, ())
    counter = _off_main_thread(
        lambda: CardEnc.atmost(list(literals), bound, top_id=top, encoding=EncType.seqcounter)
    )
    return Formula(max(top, counter.nv), counter.clauses)


@contextmanager
def _loaded(formula: Formula, *, with_proof: bool = False) -> Iterator[Cadical195]:
    with Cadical195(with_proof=with_proof) as solver:
        for clause in formula.clauses:
            solver.add_clause(clause)
        yield solver


def _search(
    solver: Cadical195, deadline: Deadline, assumptions: Sequence[int] = (), conflicts: float = math.inf
) -> bool | None:
    """Whether there is a model; None if the solver has met `conflicts` conflicts without finding out."""
    while _conflicts(solver) < conflicts:
        deadline.check()
        solver.conf_budget(_SLICE_CONFLICTS)
        found = _off_main_thread(lambda: solver.solve_limited(list(assumptions)))
        if found is not None:
            return bool(found)
    return None


def _off_main_thread(call: Callable[[], _Result]) -> _Result:
    """On the main thread, python-sat takes over SIGINT, jumps out of C++ and raises an error of its own."""
    with ThreadPoolExecutor(max_workers=1) as thread:
        return thread.submit(call).result()


def _conflicts(solver: Cadical195) -> int:
    return int(solver.accum_stats()["conflicts"])


def _model(solver: Cadical195, formula: Formula, variables: int) -> Assignment:
    """The solver's model, checked against `formula`. Variables that the solver never saw are false."""
    true = set(solver.get_model() or ())
    model = tuple(variable if variable in true else -variable for variable in range(1, variables + 1))
    if formula.falsified(model):
        raise RuntimeError("the SAT solver returned a model that does not satisfy the formula")
    return model


def _steps(solver: Cadical195) -> list[str]:
    """The proof so far, without the empty clause, which the solver does not always log."""
    return [step for step in map(str.strip, solver.get_proof()) if step != _EMPTY_CLAUSE]
