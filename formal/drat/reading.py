"""Reads a formula and the text of its proof into arrays, and finds the clause that each deletion means.

The text goes by in pieces, so memory holds only the lemmas, at four bytes a literal. `_scan` and `_load` are
kernels of `formal.jit`.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from birdsim.errors import Deadline
from formal import jit
from formal.checkers.errors import InvalidProof
from formal.checkers.lrat import Numbering
from formal.cnf import Clause
from formal.drat.proof import Proof, line_count, text_of
from formal.drat.spool import StorageError
from formal.jit import Array

MAX_VARIABLE = 2**31 - 1  # the format's own limit
_MAX_ENTRIES = 2**31 - 1  # of an array, which 32 bits must index
_QUOTED_CHARACTERS = 40

# A token is the code of a literal, or else it ends a line of one of these kinds.
_LEMMA, _DELETION, _BLANK = 0, -1, -2
# Where in a line the scanner is, and what else it keeps from one piece to the next.
_START, _INDENT, _COMMENT, _AFTER_D, _GAP, _SIGN, _DIGITS, _CLOSED = range(8)
_PHASE, _KIND, _NUMBER, _NEGATIVE, _LINE = range(5)
_NEWLINE, _SPACE, _TAB, _RETURN, _MINUS, _ZERO, _NINE, _C, _D = b"\n \t\r-09cd"
# The loader's counters. `_TOP` is the offset of the clause that is being read.
_CLAUSES, _STEPS, _TOP, _SIZE, _HASH = range(5)
_HEADER = 2


class Database(NamedTuple):
    """Clauses are numbered from 1: the formula's, the lemmas, and then the goals."""

    literals: Array  # for each clause its number, its size, and its literals without repeats
    offset: Array  # of each clause's literals
    pivot: Array  # each clause's first literal, as it was written
    steps: Array  # for each clause or line: the clause that it adds, minus the one that it deletes, or 0


class _Index(NamedTuple):
    bucket: Array  # the latest clause with each hash
    chain: Array  # the clause before it
    counters: Array
    marked: Array  # for each literal, the last step that had it
    occurrences: Array  # in the clauses that are not deleted
    peak: Array  # of the occurrences


def read(
    premise: Sequence[Clause], goals: Sequence[Clause], proof: Proof, size: int, deadline: Deadline
) -> tuple[Database, Numbering, Array]:
    """For a proof of `size` bytes. The array has the most clauses that hold each literal at one time."""
    numbering = Numbering(given := [*premise, *goals])
    first, last = _tokens_of(premise, numbering), _tokens_of(goals, numbering)
    steps = len(given) + line_count(proof) + 1
    entries = len(first) + len(last) + size // 2 + _HEADER * (steps + 1)  # pages that stay unused are free
    if entries > _MAX_ENTRIES:
        raise StorageError(f"the proof has {size:,} bytes, which is more than can be checked here")
    offset, pivot, order, chain = (np.zeros(steps + 1, np.int32) for _ in range(4))
    database = Database(np.zeros(entries, np.int32), offset, pivot, order)
    bucket, counters = np.zeros(steps // 4 + 1, np.int32), np.array([0, 0, _HEADER, 0, 0], np.int64)
    tallies = np.zeros((3, 0), np.int32)
    for tokens in itertools.chain([first], _scanned(proof, numbering, deadline), [last]):
        if (lacking := 2 * numbering.variables + 2 - tallies.shape[1]) > 0:
            tallies = np.pad(tallies, [(0, 0), (0, max(lacking, tallies.shape[1] // 2))])
        at, index = 0, _Index(bucket, chain, counters, *tallies)
        while at < len(tokens):
            at = jit.run(_load, deadline, database, index, tokens, at)
    clauses = counters[_CLAUSES] + 1
    database = Database(database.literals, offset[:clauses], pivot[:clauses], order[: counters[_STEPS]])
    return database, numbering, index.peak[: 2 * numbering.variables + 2]


def invalid_line(proof: Proof, number: int, cause: str, deadline: Deadline) -> InvalidProof:
    """The error that quotes this line, counted from 1."""
    ahead, start = number - 1, b""
    for piece in text_of(proof, deadline):
        if (ends := piece.count(b"\n")) >= ahead:
            start += piece.split(b"\n", ahead)[-1]
            if len(start) > _QUOTED_CHARACTERS:
                break
        ahead = max(ahead - ends, 0)
    line = start.partition(b"\n")[0].decode(errors="replace")
    more = "..." if len(line) > _QUOTED_CHARACTERS else ""
    return InvalidProof(f"proof line {number}: {line[:_QUOTED_CHARACTERS]!a}{more} {cause}")


def _tokens_of(clauses: Sequence[Clause], numbering: Numbering) -> Array:
    return np.array([each for clause in clauses for each in (*map(numbering.code, clause), _LEMMA)], np.int64)


def _scanned(proof: Proof, numbering: Numbering, deadline: Deadline) -> Iterator[Array]:
    state = np.zeros(5, np.int64)
    for piece in itertools.chain(text_of(proof, deadline), [b"\n"]):  # a file may lack its last line end
        tokens = np.empty(len(piece), np.int64)
        if (count := jit.run(_scan, deadline, np.frombuffer(piece, np.uint8), state, tokens)) < 0:
            cause = f"is not DRAT: expected literals within {MAX_VARIABLE}, then one 0"
            raise invalid_line(proof, int(state[_LINE]) + 1, cause, deadline)
        tokens = tokens[:count]
        if (sparse := tokens > 2 * numbering.dense + 1).any():
            variables, places = np.unique(tokens[sparse] // 2, return_inverse=True)
            codes = np.array([numbering.code(variable) for variable in variables.tolist()])
            tokens[sparse] = codes[places] + tokens[sparse] % 2
        yield tokens


def _scan(text: Array, state: Array, tokens: Array, _budget: int) -> int:
    """Returns the number of tokens, or -1 at a line that is malformed."""
    phase, kind, number, negative, count = state[_PHASE], state[_KIND], state[_NUMBER], state[_NEGATIVE], 0
    for byte in text:
        if phase == _DIGITS and _ZERO <= byte <= _NINE:
            number = 10 * number + byte - _ZERO
            if number > MAX_VARIABLE:
                return -1
        elif byte == _NEWLINE:
            if phase > _COMMENT and phase != _CLOSED:
                return -1
            tokens[count] = kind if phase == _CLOSED else _BLANK
            phase, kind, count = _START, _LEMMA, count + 1
            state[_LINE] += 1
        elif phase == _COMMENT or (phase == _START and byte == _C):
            phase = _COMMENT
        elif (byte == _SPACE or _TAB <= byte <= _RETURN) and phase != _SIGN:
            if phase == _DIGITS:
                tokens[count] = 2 * number + negative
                count += 1
            if phase != _CLOSED:
                phase = _INDENT if phase <= _INDENT else _GAP
        elif byte == _D and phase <= _INDENT:
            phase, kind = _AFTER_D, _DELETION
        elif _ZERO < byte <= _NINE and (phase <= _INDENT or _GAP <= phase <= _SIGN):
            phase, number, negative = _DIGITS, byte - _ZERO, 1 if phase == _SIGN else 0
        elif byte in (_MINUS, _ZERO) and (phase <= _INDENT or phase == _GAP):
            phase = _SIGN if byte == _MINUS else _CLOSED
        else:
            return -1
    state[_PHASE], state[_KIND], state[_NUMBER], state[_NEGATIVE] = phase, kind, number, negative
    return count


def _load(database: Database, index: _Index, tokens: Array, at: int, budget: int) -> int:
    """Returns the place of the first token that is still to be loaded."""
    literals, offset, pivot, steps = database
    bucket, chain, counters, marked, occurrences, peak = index
    step, top, size, hashed = counters[_STEPS], counters[_TOP], counters[_SIZE], counters[_HASH]
    while at < len(tokens) and budget > 0:
        token = tokens[at]
        at, budget = at + 1, budget - 1
        if token > 0:
            if marked[token] != step + 1:
                marked[token], literals[top + size] = step + 1, token
                mixed = token * 0x2C1B3C6D & 0xFFFFFFFF
                size, hashed = size + 1, hashed + ((mixed ^ mixed >> 15) * 0x297A2D39 >> 16 & 0x7FFFFFFF)
            continue
        slot, change = hashed % len(bucket), 0
        if token == _LEMMA:
            counters[_CLAUSES] += 1
            clause, change = counters[_CLAUSES], 1
            literals[top - 2], literals[top - 1] = clause, size
            offset[clause], pivot[clause] = top, literals[top]
            chain[clause], bucket[slot] = bucket[slot], clause
        elif token == _DELETION:
            later, clause = 0, bucket[slot]
            while clause and not change:
                start, shared = offset[clause], 0
                while shared < literals[start - 1] and marked[literals[start + shared]] == step + 1:
                    shared += 1
                budget -= shared + 1
                if shared == size == literals[start - 1]:
                    change = -1
                    if later:
                        chain[later] = chain[clause]
                    else:
                        bucket[slot] = chain[clause]
                else:
                    later, clause = clause, chain[clause]
        if change:
            steps[step] = change * clause
            for literal in literals[top : top + size]:
                occurrences[literal] += change
                peak[literal] = max(peak[literal], occurrences[literal])
        if token == _LEMMA:
            top += size + _HEADER
        step, size, hashed = step + 1, 0, 0
    counters[_STEPS], counters[_TOP], counters[_SIZE], counters[_HASH] = step, top, size, hashed
    return at
