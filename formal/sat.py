"""The one door to python-sat. Every answer comes with evidence that can be checked without it.

Search goes in slices of a fixed number of conflicts. Ctrl-C and the deadline act between slices, so the
clock can stop a search but never steer it.

The engine is CaDiCaL 1.9.5. Its lemmas are all RUP, so they serve for implication as well as refutation,
and it ends a slice on time. (Glucose waits for its next restart, which can be seconds away, and the Maple
solvers set a process-wide alarm.)
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

import pysolvers
from pysat.card import CardEnc, EncType
from pysat.formula import CNF
from pysat.solvers import Cadical195

from birdsim.errors import NEVER, Deadline
from formal.checkers.drat import open_clauses
from formal.cnf import Assignment, Clause, Formula
from formal.conversion import FormulaLike, as_formula
from formal.drat.proof import Proof, line_count, proof_from
from formal.drat.writing import drat_text
from formal.walksat import walksat

MAXSAT_CONFLICTS = 10_000  # for one call of a search that need not be complete
_MAXSAT_COUNTER_CELLS = 200_000  # clauses times bound; a larger counter takes seconds just to build
_MAXSAT_PROPAGATIONS = 5_000_000  # about a second; in a large counter, each conflict takes thousands
_BEFORE_WALKING, _WALKED_FROM = 10_000, 400  # conflicts, and variables: then local search gets one try
_SLICE_CONFLICTS = 1000  # about a tenth of a second
_MAXSAT_SLICE_CONFLICTS = 100
_SHORT_SEARCH = 2000  # conflicts; the deletions in its proof would cost more to read than they save
_CLAUSES_AT_ONCE = 10_000  # between two looks at the clock
_EMPTY_CLAUSE = b"0\n"

_Result = TypeVar("_Result")


@dataclass(frozen=True, repr=False)
class Decision:
    """A model, or else a refutation for `formal.checkers.drat.check_refutation`."""

    model: Assignment | None = None
    proof: Proof | None = None

    def __repr__(self) -> str:
        if self.proof is None:
            return "<Decision: satisfiable>"
        return f"<Decision: unsatisfiable, {line_count(self.proof)} proof lines>"


@dataclass(frozen=True, repr=False)
class Implication:
    """A proof for `check_implication`, which may have no lines, or else a countermodel."""

    proof: Proof | None = None
    countermodel: Assignment | None = None
    clause: int | None = None  # the position, from 0, of a conclusion clause that the countermodel falsifies

    def __repr__(self) -> str:
        if self.proof is None:
            return f"<Implication: fails at clause index {self.clause}>"
        return f"<Implication: holds, {line_count(self.proof)} proof lines>"


@dataclass(frozen=True)
class Best:
    """The assignment with the fewest falsified clauses that was found."""

    assignment: Assignment = field(repr=False)
    optimal: bool  # the solver's word that none is better; no proof of that is kept


class Incremental:
    """A solver that takes more clauses between its searches. Its caller checks the answers."""

    def __init__(self, solver: Cadical195, deadline: Deadline) -> None:
        self._solver, self._deadline = solver, deadline

    @property
    def propagations(self) -> int:
        """A measure of the work so far that is the same on every machine."""
        return int(self._solver.accum_stats()["propagations"])

    def add(self, clauses: Sequence[Clause]) -> None:
        for start in self._deadline.over(range(0, len(clauses), _CLAUSES_AT_ONCE)):
            self._solver.append_formula(clauses[start : start + _CLAUSES_AT_ONCE])

    def search(self, assumptions: Sequence[int] = ()) -> bool | None:
        """Whether there is a model; None if one slice of the search does not find out."""
        return _slice(self._solver, self._deadline, assumptions, _SLICE_CONFLICTS)

    def model(self) -> list[int]:
        """One literal for each variable, up to the highest that has been used."""
        return list(self._solver.get_model() or ())

    def core(self) -> list[int]:
        """The assumptions that the last search needed to fail."""
        return list(self._solver.get_core() or ())

    def refutation(self) -> Proof:
        """Of all the clauses together, after a search without assumptions has failed."""
        return _refutation(self._solver, self._deadline, deletions=_conflicts(self._solver) > _SHORT_SEARCH)


@contextmanager
def incremental(deadline: Deadline, *, with_proof: bool = False) -> Iterator[Incremental]:
    """A solver with no clauses yet. Its methods raise `OutOfTime`."""
    with Cadical195(with_proof=with_proof) as solver:
        # These two delete clauses that a later clause can bring back, and a DRAT proof cannot say that.
        solver.configure({"elim": 0, "decompose": 0})
        solver.configure({"stabilizeonly": 1})  # few restarts suit many short clauses over few variables
        yield Incremental(solver, deadline)


def decide(formula: Formula, deadline: Deadline = NEVER) -> Decision:
    """Find a model of the formula or refute it. Raises `OutOfTime`."""
    with _loaded(formula, deadline, with_proof=True) as solver:
        found = _search(solver, deadline, conflicts=_BEFORE_WALKING)
        if found is None and formula.variables >= _WALKED_FROM:
            walked = walksat(formula, deadline, long=True)
            if not formula.falsified(walked):
                return Decision(model=walked)
        if _search(solver, deadline) if found is None else found:
            return Decision(model=_model(solver, formula, formula.variables))
        return Decision(proof=_refutation(solver, deadline))


def find_model(formula: Formula, deadline: Deadline = NEVER) -> Assignment | None:
    """A model, if a short search finds one. None proves nothing. Raises `OutOfTime`."""
    with _loaded(formula, deadline) as solver:
        found = _search(solver, deadline, conflicts=MAXSAT_CONFLICTS)
        return _model(solver, formula, formula.variables) if found else None


def most_satisfied(hard: Formula, soft: Sequence[Clause], deadline: Deadline = NEVER) -> Assignment:
    """A model of `hard`, which must have one, with as many of `soft` true as a short search can make."""
    relaxation_variables = range(hard.variables + 1, hard.variables + len(soft) + 1)
    wishes, top = Formula(hard.variables, tuple(soft)), hard.variables + len(soft)
    with _loaded(hard, deadline) as solver:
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

    Only the clauses that the premise lacks are asked for, each apart, however hard both formulas are.
    """
    if not (goals := open_clauses(premise, conclusion)):
        return Implication(proof=())
    with _loaded(premise, deadline, with_proof=True) as solver:
        for index, clause in goals.items():
            denial = [-literal for literal in dict.fromkeys(clause)]
            if _search(solver, deadline, denial):
                model = _model(solver, premise, max(premise.variables, conclusion.variables))
                if index not in conclusion.falsified(model):
                    raise RuntimeError("the SAT solver returned a model that breaks its assumptions")
                return Implication(countermodel=model, clause=index)
        # The conclusion is checked at the end, when it may need a lemma that the solver has since dropped.
        return Implication(proof=proof_from(_steps(solver, deadline, deletions=False)))


def best_assignment(formula: Formula, deadline: Deadline = NEVER, *, refuted: bool = False) -> Best:
    """MaxSAT: ask for fewer falsified clauses until there is no such assignment, or no budget left.

    `refuted` says that the formula is known to have no model, which then is not shown again. The first
    question is for just one falsified clause: that is the usual answer, and its counter is the smallest.
    """
    clauses = [clause for clause in formula.clauses if clause]
    soft = Formula(formula.variables, tuple(clauses))
    least = int(refuted and len(clauses) == len(formula.clauses))
    relaxation_variables = range(formula.variables + 1, formula.variables + len(clauses) + 1)
    relaxed = tuple(
        (*clause, variable) for clause, variable in zip(clauses, relaxation_variables, strict=True)
    )
    best, share, is_first = walksat(soft, deadline, enough=least), 1.0, True
    while (cost := len(soft.falsified(best))) > least:
        bound = min(cost - 1, 1) if is_first else cost - 1
        if share <= 0 or len(clauses) * bound > _MAXSAT_COUNTER_CELLS:
            return Best(best, optimal=False)
        counter = at_most(relaxation_variables, bound, relaxation_variables[-1])
        better = Formula(counter.variables, counter.clauses + relaxed)
        allowed, found = share if bound == cost - 1 else share / 2, None
        with _loaded(better, deadline) as solver:
            while found is None and _share_spent(solver) < allowed:
                found = _slice(solver, deadline, (), _MAXSAT_SLICE_CONFLICTS)
            if found:
                best = _model(solver, better, better.variables)[: formula.variables]
            elif found is not None:
                least = bound + 1
            # Building a counter is not free either.
            share -= max(_share_spent(solver), 0.1, len(clauses) * bound / _MAXSAT_COUNTER_CELLS)
        is_first = False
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


def to_pysat(formula: FormulaLike) -> CNF:
    """Convert a formula to python-sat.

    Args:
        formula: Anything that `as_formula` takes.

    Returns:
        A `pysat.formula.CNF` with the same clauses and the same number of variables.

    Raises:
        InputError: If `formula` cannot be read.

    Examples:
        >>> import formal
        >>> formal.to_pysat("(x -> y) & x").clauses
        [[-1, 2], [1]]
    """
    ours, theirs = as_formula(formula), CNF()
    theirs.clauses, theirs.nv = list(map(list, ours.clauses)), ours.variables
    return theirs


@contextmanager
def _loaded(formula: Formula, deadline: Deadline, *, with_proof: bool = False) -> Iterator[Cadical195]:
    with Cadical195(with_proof=with_proof) as solver:
        for clause in formula.clauses:
            deadline.check()
            solver.add_clause(clause)
        yield solver


def _search(
    solver: Cadical195, deadline: Deadline, assumptions: Sequence[int] = (), conflicts: float = math.inf
) -> bool | None:
    """Whether there is a model; None if the solver has met `conflicts` conflicts without finding out."""
    while _conflicts(solver) < conflicts:
        if (found := _slice(solver, deadline, assumptions, _SLICE_CONFLICTS)) is not None:
            return found
    return None


def _slice(solver: Cadical195, deadline: Deadline, assumptions: Sequence[int], conflicts: int) -> bool | None:
    deadline.check()
    solver.conf_budget(conflicts)
    found = _off_main_thread(lambda: solver.solve_limited(list(assumptions)))
    return None if found is None else bool(found)


def _off_main_thread(call: Callable[[], _Result]) -> _Result:
    """On the main thread, python-sat takes over SIGINT, jumps out of C++ and raises an error of its own."""
    with ThreadPoolExecutor(max_workers=1) as thread:
        return thread.submit(call).result()


def _conflicts(solver: Cadical195) -> int:
    return int(solver.accum_stats()["conflicts"])


def _share_spent(solver: Cadical195) -> float:
    """Of the budget for MaxSAT."""
    propagations = int(solver.accum_stats()["propagations"])
    return max(_conflicts(solver) / MAXSAT_CONFLICTS, propagations / _MAXSAT_PROPAGATIONS)


def _model(solver: Cadical195, formula: Formula, variables: int) -> Assignment:
    """The solver's model, checked against `formula`. Variables that the solver never saw are false."""
    true = set(solver.get_model() or ())
    model = tuple(variable if variable in true else -variable for variable in range(1, variables + 1))
    if formula.falsified(model):
        raise RuntimeError("the SAT solver returned a model that does not satisfy the formula")
    return model


def _refutation(solver: Cadical195, deadline: Deadline, *, deletions: bool = True) -> Proof:
    return proof_from(itertools.chain(_steps(solver, deadline, deletions=deletions), [_EMPTY_CLAUSE]))


def _steps(solver: Cadical195, deadline: Deadline, *, deletions: bool) -> Iterator[bytes]:
    """The proof so far, without the empty clause, which the solver does not always log.

    It is read from the solver's own file, since `get_proof` would hold all its lines at once.
    """
    pysolvers.flushpr(solver.prfp)
    return drat_text(solver.prfile, deadline, deletions=deletions)
