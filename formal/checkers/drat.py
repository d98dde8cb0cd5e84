"""A checker for DRAT proofs, so that "unsatisfiable" and "equivalent" do not rest on a solver's word.

It shares no code or data structure with a solver. It checks forwards, every lemma, by unit propagation over
two watched literals. See Wetzler, Heule and Hunt, "DRAT-trim" (SAT 2014), for the format and both rules.

As in DRAT-trim, the deletion of a unit clause is ignored. Such a clause stays in the database, where later
RAT checks meet it, so every fixed literal always follows from clauses that are still there.
"""

import re
from collections import defaultdict
from collections.abc import Iterable

from birdsim.errors import NEVER, Deadline
from formal.checkers.errors import InvalidProof as InvalidProof
from formal.cnf import Clause, Formula

Proof = tuple[str, ...]  # lines of textual DRAT: "1 -2 0" adds a lemma, "d 1 -2 0" deletes a clause

_MAX_VARIABLE = 2**31 - 1  # the format's own limit
_QUOTED_CHARACTERS = 40
_STEP = re.compile(r"\s*+(d\s++)?((?:-?[1-9][0-9]{0,9}\s++)*+)0\s*", re.ASCII)


def check_refutation(formula: Formula, proof: Proof, deadline: Deadline = NEVER) -> None:
    """Raise `InvalidProof` unless `proof` shows that `formula` is unsatisfiable.

    >>> check_refutation(Formula(2, ((1, 2), (1, -2), (-1, 2), (-1, -2))), ("1 0", "0"))
    """
    if not _replay(formula, proof, deadline, allow_rat=True).refuted:
        raise InvalidProof(f"the proof ends at line {len(proof)} without reaching the empty clause")


def check_implication(
    premise: Formula, conclusion: Formula, proof: Proof, deadline: Deadline = NEVER
) -> None:
    """Raise `InvalidProof` unless `proof` shows that every model of `premise` satisfies `conclusion`.

    Only RUP lemmas count: a RAT lemma keeps a formula satisfiable, but may cut off some of its models.
    """
    database = _replay(premise, proof, deadline, allow_rat=False)
    for number, clause in enumerate(conclusion.clauses, 1):
        deadline.check()
        if not database.is_rup(clause):
            raise InvalidProof(
                f"the proof ends at line {len(proof)} without implying clause {number} of the conclusion"
            )


def _replay(formula: Formula, proof: Proof, deadline: Deadline, *, allow_rat: bool) -> "_Database":
    database = _Database()
    for clause in formula.clauses:
        database.add(clause)
    for number, line in enumerate(proof, 1):
        deadline.check()
        if not line.strip() or line.startswith("c"):
            continue
        deletion, clause = _parse_step(number, line)
        if deletion:
            database.delete(clause)
        elif database.is_rup(clause) or (allow_rat and database.is_rat(clause, deadline)):
            database.add(clause)
        else:
            rules = "RUP or RAT" if allow_rat else "RUP"
            raise _invalid(number, line, f"does not follow from the clauses before it by {rules}")
    return database


def _parse_step(number: int, line: str) -> tuple[bool, Clause]:
    step = _STEP.fullmatch(line)
    clause = tuple(map(int, step[2].split())) if step else ()
    if not step or any(abs(literal) > _MAX_VARIABLE for literal in clause):
        raise _invalid(number, line, f"is not DRAT: expected literals within {_MAX_VARIABLE}, then one 0")
    return bool(step[1]), clause


def _invalid(number: int, line: str, cause: str) -> InvalidProof:
    more = "..." if len(line) > _QUOTED_CHARACTERS else ""
    return InvalidProof(f"proof line {number}: {line[:_QUOTED_CHARACTERS]!a}{more} {cause}")


class _Database:
    """Clauses, and the literals that they fix. Keyed by literal, so a large number costs no memory."""

    def __init__(self) -> None:
        self.refuted = False
        self.true: set[int] = set()
        self.copies: dict[frozenset[int], list[list[int]]] = {}
        # A clause watches its first two literals. Deletion empties it, and propagation then drops it.
        self.watchers: defaultdict[int, list[list[int]]] = defaultdict(list)

    def add(self, clause: Clause) -> None:
        if self.refuted:
            return
        literals = sorted(set(clause), key=self.is_false)
        self.copies.setdefault(frozenset(clause), []).append(literals)
        if not literals or self.is_false(literals[0]):
            self.refuted = True
        elif len(literals) > 1 and not self.is_false(literals[1]):
            self.watchers[literals[0]].append(literals)
            self.watchers[literals[1]].append(literals)
        elif literals[0] not in self.true:
            self.true.add(literals[0])
            self.refuted = self.finds_conflict([literals[0]])

    def delete(self, clause: Clause) -> None:
        key = frozenset(clause)
        is_unit = sum(not self.is_false(literal) for literal in key) <= 1
        if key in self.copies and not is_unit:
            self.copies[key].pop().clear()
            if not self.copies[key]:
                del self.copies[key]

    def is_false(self, literal: int) -> bool:
        return -literal in self.true

    def is_rup(self, clause: Iterable[int]) -> bool:
        """Whether assuming the clause false leads to a conflict by unit propagation."""
        if self.refuted:
            return True
        trail: list[int] = []
        try:
            for literal in clause:
                if literal in self.true:
                    return True
                if not self.is_false(literal):
                    self.true.add(-literal)
                    trail.append(-literal)
            return self.finds_conflict(trail)
        finally:
            self.true.difference_update(trail)

    def is_rat(self, clause: Clause, deadline: Deadline) -> bool:
        """Whether the clause, joined with each resolution partner on its first literal, is RUP."""
        if not clause:
            return False
        for partner in self.copies:
            if -clause[0] in partner:
                deadline.check()
                if not self.is_rup((*clause, *(partner - {-clause[0]}))):
                    return False
        return True

    def finds_conflict(self, trail: list[int]) -> bool:
        """Propagate the newly true literals of `trail`, and append to it those that follow."""
        true, watchers = self.true, self.watchers
        for assigned in trail:
            false = -assigned
            pending = iter(watchers[false])
            watchers[false] = staying = []
            for clause in pending:
                if not clause:
                    continue
                if clause[0] == false:
                    clause[0], clause[1] = clause[1], false
                other = clause[0]
                if other in true:
                    staying.append(clause)
                    continue
                for position in range(2, len(clause)):
                    if -clause[position] not in true:
                        clause[1], clause[position] = clause[position], false
                        watchers[clause[1]].append(clause)
                        break
                else:
                    staying.append(clause)
                    if -other in true:
                        staying.extend(pending)
                        return True
                    true.add(other)
                    trail.append(other)
        return False
