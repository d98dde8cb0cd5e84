"""A checker for LRAT proofs, so that "unsatisfiable" and "equivalent" do not rest on a solver's word.

Each lemma comes with *hints*: the clauses that become unit, in order, when the lemma is assumed false. So
there is no search here, and whatever found the hints need not be trusted. See Cruz-Filipe, Heule, Hunt,
Kaufmann and Schneider-Kamp, "Efficient certified RAT verification" (CADE 2017).

Steps are arrays of integers, laid out as the lines of the format. The formula's clauses are numbered from 1.

    number literal ... 0 hint ... 0                 a lemma by reverse unit propagation (RUP)
    number literal ... 0 -partner hint ... ... 0    a lemma that is RAT on its first literal
    -number clause ... 0                            a deletion

The functions from `_check_steps` on are kernels of `formal.jit`, and run with their indices checked.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from birdsim.errors import Deadline
from formal import jit
from formal.checkers.errors import InvalidProof
from formal.cnf import Clause
from formal.jit import Array

_LAST, _STAMP, _WORK = range(3)  # the latest clause; the current assignment; the array accesses of this call
_REFUTED, _REJECTED = -1, -2


class Lrat(Protocol):
    """A proof. Its sizes only say how much memory to take, and it is rejected if it exceeds them."""

    @property
    def variables(self) -> int: ...

    @property
    def literals(self) -> int: ...

    @property
    def clauses(self) -> int:
        """The number of the last goal, if there are goals. That of the empty clause is one more."""

    def batches(self) -> Iterable[Array]:
        """Whole steps, as 32-bit integers."""


class Numbering:
    """Codes for literals: 2v for the variable v and 2v + 1 for its negation.

    Variables above `dense` are renamed as they come, so that a large number costs no memory.
    """

    def __init__(self, clauses: Sequence[Clause]) -> None:
        variables = {abs(literal) for clause in clauses for literal in clause}
        self.dense = min(max(variables, default=0), 2 * len(variables))
        self.renamed: dict[int, int] = {}

    @property
    def variables(self) -> int:
        return self.dense + len(self.renamed)

    def code(self, literal: int) -> int:
        if (variable := abs(literal)) > self.dense:
            variable = self.renamed.setdefault(variable, self.variables + 1)
        return 2 * variable + (literal < 0)


class _Store(NamedTuple):
    literals: Array
    begin: Array  # of each clause in `literals`
    end: Array
    live: Array
    false: Array  # a literal is false if it has the current stamp
    counters: Array


def check_lrat(
    premise: Sequence[Clause], goals: Sequence[Clause] | None, proof: Lrat, deadline: Deadline
) -> None:
    """Raise `InvalidProof` unless the premise implies the goals, or, with None, is unsatisfiable.

    The goals are the proof's last lemmas, unless it derives the empty clause. With goals only RUP counts:
    a RAT lemma keeps a formula satisfiable, but may cut off some of its models.
    """
    numbering = Numbering(given := [*premise, *(goals or ())])
    coded = [[numbering.code(literal) for literal in clause] for clause in given]
    store = _store(coded[: len(premise)], max(numbering.variables, proof.variables), proof)
    try:
        for steps in proof.batches():
            at = 0
            while 0 <= at < len(steps):
                at = jit.run(_check_steps, deadline, store, steps, at, goals is None)
            if at == _REFUTED:
                return
            if at == _REJECTED:
                raise InvalidProof(f"the hints do not bear out the step after clause {store.counters[_LAST]}")
    except IndexError:
        raise InvalidProof("the hints break off, or name a clause or a literal that does not exist") from None
    if goals is None:
        raise InvalidProof("the hints do not reach the empty clause")
    for number, goal in enumerate(coded[len(premise) :], proof.clauses - len(goals) + 1):
        is_live = number > 0 and store.live[number]
        if not (is_live and set(store.literals[store.begin[number] : store.end[number]]) <= set(goal)):
            raise InvalidProof("the hints do not reach every clause of the conclusion")


def _store(premise: list[list[int]], variables: int, proof: Lrat) -> _Store:
    flat, count = [literal for clause in premise for literal in clause], len(premise)
    literals = np.zeros(len(flat) + proof.literals, np.int32)
    begin, end = np.zeros((2, max(count, proof.clauses) + 2), np.int64)
    live = np.zeros(len(end), np.int8)
    literals[: len(flat)] = flat
    end[1 : count + 1] = np.cumsum([len(clause) for clause in premise])
    begin[1 : count + 1] = end[:count]
    live[1 : count + 1] = 1
    false = np.zeros(2 * variables + 2, np.int64)
    return _Store(literals, begin, end, live, false, np.array([count, 0, 0], np.int64))


def _check_steps(store: _Store, steps: Array, at: int, allow_rat: bool, budget: int) -> int:
    """Returns where the next step starts, or `_REFUTED`, or `_REJECTED`."""
    literals, begin, end, live, _, counters = store
    counters[_WORK] = 0
    while at < len(steps) and counters[_WORK] < budget:
        lemma, start = steps[at], at
        at += 1
        if lemma < 0:
            while steps[at] > 0:
                live[steps[at]] = 0
                at += 1
        else:
            if lemma <= counters[_LAST]:
                return _REJECTED
            begin[lemma] = end[lemma] = end[counters[_LAST]]
            while steps[at] != 0:
                if not 2 <= steps[at] < len(store.false):
                    return _REJECTED
                literals[end[lemma]] = steps[at]
                end[lemma] += 1
                at += 1
            at += 1
            is_empty = begin[lemma] == end[lemma]
            if not _is_rup(store, lemma, 0, steps, at) and (
                is_empty or not allow_rat or not _is_rat(store, lemma, steps, at)
            ):
                return _REJECTED
            if is_empty:
                return _REFUTED
            live[lemma], counters[_LAST] = 1, lemma
        while steps[at] != 0:
            at += 1
        at += 1
        counters[_WORK] += at - start
    return at


def _is_rup(store: _Store, lemma: int, partner: int, steps: Array, at: int) -> bool:
    """Whether the hints from `at` refute the negation of the lemma, or of its resolvent with a partner."""
    literals, begin, end, live, false, counters = store
    counters[_STAMP] += 1
    stamp = counters[_STAMP]
    for is_partner in range(2 if partner else 1):
        clause = partner if is_partner else lemma
        for place in range(begin[clause], end[clause]):
            literal = literals[place]
            if not (is_partner and literal == literals[begin[lemma]] ^ 1):
                if false[literal ^ 1] == stamp:
                    return True
                false[literal] = stamp
    while steps[at] > 0 and live[steps[at]]:
        hint, unit = steps[at], 0
        counters[_WORK] += end[hint] - begin[hint]
        for place in range(begin[hint], end[hint]):
            literal = literals[place]
            if false[literal] != stamp and literal != unit:
                if unit:
                    return False
                unit = literal
        if not unit:
            return True
        false[unit ^ 1] = stamp
        at += 1
    return False


def _is_rat(store: _Store, lemma: int, steps: Array, at: int) -> bool:
    """Whether every resolvent on the lemma's first literal has its hints, in the order of the partners."""
    literals, begin, end, live, _, counters = store
    counters[_WORK] += lemma + end[lemma]
    for partner in range(1, lemma):
        is_partner = False
        for place in range(begin[partner], end[partner] if live[partner] else 0):
            is_partner |= literals[place] == literals[begin[lemma]] ^ 1
        if is_partner:
            if steps[at] != -partner or not _is_rup(store, lemma, partner, steps, at + 1):
                return False
            at += 1
            while steps[at] > 0:
                at += 1
    return True
