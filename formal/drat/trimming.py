"""Turns a DRAT proof into an LRAT proof of just the lemmas that its conclusion needs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from birdsim.errors import Deadline
from formal import jit
from formal.checkers.errors import InvalidProof
from formal.checkers.lrat import Numbering
from formal.cnf import Clause, Formula
from formal.drat import propagation as kernels
from formal.drat.proof import Proof, ProofFile, line_count, text_of
from formal.drat.propagation import CORE_LITERALS, FREE, HINTS, STEP, Output, Trail, Watches
from formal.drat.reading import Database, invalid_line, read
from formal.drat.spool import Spool, StorageError
from formal.jit import Array

_BATCH = 2**18  # integers


@dataclass(frozen=True, repr=False)
class Trimmed:
    """An `Lrat`. Its batches were found, and are stored, from the last to the first."""

    numbering: Numbering
    literals: int
    clauses: int
    spool: Spool

    @property
    def variables(self) -> int:
        return self.numbering.variables

    def batches(self) -> Iterator[Array]:
        return (np.frombuffer(self.spool[index], np.int32) for index in reversed(range(len(self.spool))))


def trim(premise: Formula, goals: Mapping[int, Clause] | None, proof: Proof, deadline: Deadline) -> Trimmed:
    """The hints for a refutation; or for `goals`, which are clauses of a conclusion by their index.

    Raises `InvalidProof`, `StorageError` or `OutOfTime`.
    """
    size = sum(map(len, text_of(proof, deadline)))  # a file that was altered is refused before it is parsed
    known = proof.trimmed if isinstance(proof, ProofFile) else {}
    if (claim := (premise.clauses, goals if goals is None else tuple(goals.values()))) not in known:
        jit.expect(size + sum(map(len, premise.clauses)))
        try:
            known[claim] = _trim(premise, goals, proof, size, deadline)
        except MemoryError:
            raise StorageError(f"there is not enough memory to check a proof of {size:,} bytes") from None
    trimmed: Trimmed = known[claim]
    return trimmed


def _trim(
    premise: Formula, goals: Mapping[int, Clause] | None, proof: Proof, size: int, deadline: Deadline
) -> Trimmed:
    given, wanted = len(premise.clauses), goals or {}
    database, numbering, peak = read(premise.clauses, list(wanted.values()), proof, size, deadline)
    watches, trail = _watches(database, peak), _trail(database, len(peak))
    watches.core[len(watches.core) - len(wanted) :] = 1
    counters, spool = trail.counters, Spool()
    output = _with_room(None, trail)
    ending = f"the proof ends at line {line_count(proof)}"

    status = kernels.PAUSED
    while status == kernels.PAUSED:
        status = jit.run(kernels.forwards, deadline, database, watches, trail, output, check_bounds=False)
    if goals is None and status != kernels.CONFLICT:
        raise InvalidProof(f"{ending} without reaching the empty clause")

    status = kernels.PAUSED
    while status == kernels.PAUSED:
        state = database, watches, trail, output
        status = jit.run(kernels.backwards, deadline, *state, given, goals is None, check_bounds=False)
        if counters[FREE] < len(output.steps):
            spool.append(output.steps[counters[FREE] :].tobytes())
        output = _with_room(output, trail)
    if status == kernels.FAILED:
        if (after := len(database.steps) - int(counters[STEP])) < len(wanted):
            number = list(wanted)[-1 - after] + 1
            raise InvalidProof(f"{ending} without implying clause {number} of the conclusion")
        cause = f"does not follow from the clauses before it by {'RUP or RAT' if goals is None else 'RUP'}"
        raise invalid_line(proof, int(counters[STEP]) - given, cause, deadline)

    if len(unused := np.flatnonzero(watches.core[1 : given + 1] == 0) + 1):
        spool.append(np.concatenate([[-given], unused, [0]]).astype(np.int32).tobytes())
    return Trimmed(numbering, int(counters[CORE_LITERALS]), len(database.offset) - 1, spool)


def _watches(database: Database, peak: Array) -> Watches:
    """Each list has room for all the clauses that ever hold its literal at one time."""
    bounds = np.concatenate([[0], np.cumsum(2 * np.repeat(peak, 2), dtype=np.int64)])
    begin = bounds[:-1]
    core, attached = np.zeros((2, len(database.offset)), np.int8)
    return Watches(np.empty(bounds[-1], np.int32), begin, begin.copy(), core, attached)


def _trail(database: Database, codes: int) -> Trail:
    reason, place = np.zeros((2, codes), np.int32)
    height, displaced = np.zeros((2, len(database.offset)), np.int32)
    literals, true = np.zeros(codes, np.int32), np.zeros(codes, np.int8)
    return Trail(literals, true, reason, place, height, displaced, np.zeros(8, np.int64))


def _with_room(output: Output | None, trail: Trail) -> Output:
    """With no steps in it, and room for one more check. The hints of an unfinished RAT lemma stay.

    A check adds at most one hint for each variable. A step has its hints twice at most, and its literals.
    """
    codes = len(trail.true)
    if output is None:
        none = np.zeros(0, np.int32)
        output = Output(none, none, np.zeros(codes, np.int64), np.zeros(codes + 2, np.int32))
    if (needed := int(trail.counters[HINTS]) + codes) > len(output.hints):
        steps = np.empty(8 * needed + _BATCH, np.int32)
        output = output._replace(steps=steps, hints=np.resize(output.hints, 2 * needed))
    trail.counters[FREE] = len(output.steps)
    return output
