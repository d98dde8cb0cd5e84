"""Writes proofs as text, a piece at a time: DRAT from a solver's binary trace, and LRAT from the hints."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from birdsim.errors import Deadline
from formal import jit
from formal.cnf import Formula
from formal.drat.proof import PIECE, Proof
from formal.drat.reading import MAX_VARIABLE
from formal.drat.trimming import trim
from formal.jit import Array

_NEWLINE, _SPACE, _MINUS, _ZERO, _D = b"\n -0d"
_TEXT_PER_BYTE = 4  # of a binary proof, at most: one byte may become "-63 "
_TEXT_PER_NUMBER = 14  # at most: a sign, ten digits, a space, and "d "


def drat_text(trace: BinaryIO, deadline: Deadline, *, deletions: bool) -> Iterator[bytes]:
    """The steps of a file in binary DRAT, without the empty clause. Raises `OutOfTime`."""
    jit.expect(_TEXT_PER_BYTE * trace.seek(0, 2))
    trace.seek(0)
    rest = b""
    while piece := trace.read(PIECE):
        whole, zero, rest = (rest + piece).rpartition(b"\0")  # only a step's end is a zero byte
        steps = np.frombuffer(whole + zero, np.uint8)
        text = np.empty(_TEXT_PER_BYTE * len(steps), np.uint8)
        yield text[: jit.run(_write_drat, deadline, steps, deletions, text)].tobytes()


def lrat_text(formula: Formula, refutation: Proof, deadline: Deadline) -> Iterator[bytes]:
    """The trimmed refutation in LRAT, which numbers the formula's clauses from 1. Raises as `trim` does."""
    trimmed = trim(formula, None, refutation, deadline)
    renamed = (min(variable, MAX_VARIABLE) for variable in trimmed.numbering.renamed)  # no lemma has a larger
    names = np.array([*range(trimmed.numbering.dense + 1), *renamed], np.int64)
    for steps in trimmed.batches():
        text = np.empty(_TEXT_PER_NUMBER * len(steps), np.uint8)
        yield text[: jit.run(_write_lrat, deadline, steps, names, text)].tobytes()


def _write_drat(steps: Array, deletions: bool, text: Array, _budget: int) -> int:
    """A step is "a" or "d", then the codes of its literals in groups of seven bits, then 0."""
    at = size = 0
    while at < len(steps):
        start, is_deletion = size, steps[at] == _D
        is_wanted = steps[at + 1] != 0 and (deletions or not is_deletion)
        if is_deletion:
            text[size], text[size + 1], size = _D, _SPACE, size + 2
        at, code, shift = at + 1, 0, 0
        while steps[at]:
            code, shift = code | (steps[at] & 127) << shift, shift + 7
            if steps[at] < 128:
                size = _write_number(text, size, -(code >> 1) if code & 1 else code >> 1)
                code = shift = 0
            at += 1
        text[size], text[size + 1] = _ZERO, _NEWLINE
        at, size = at + 1, size + 2 if is_wanted else start
    return size


def _write_lrat(steps: Array, names: Array, text: Array, _budget: int) -> int:
    at = size = 0
    while at < len(steps):
        is_deletion = steps[at] < 0
        size = _write_number(text, size, abs(steps[at]))
        at += 1
        if is_deletion:
            text[size], text[size + 1], size = _D, _SPACE, size + 2
        else:
            while steps[at]:
                variable = names[steps[at] >> 1]
                size = _write_number(text, size, -variable if steps[at] & 1 else variable)
                at += 1
            text[size], text[size + 1] = _ZERO, _SPACE
            at, size = at + 1, size + 2
        while steps[at]:
            size = _write_number(text, size, steps[at])
            at += 1
        text[size], text[size + 1] = _ZERO, _NEWLINE
        at, size = at + 1, size + 2
    return size


def _write_number(text: Array, size: int, number: int) -> int:
    """Append the number and a space, and return the new size."""
    if number < 0:
        text[size], size, number = _MINUS, size + 1, -number
    end, power = size + 1, 10
    while power <= number:
        end, power = end + 1, 10 * power
    for at in range(end - 1, size - 1, -1):
        text[at], number = _ZERO + number % 10, number // 10
    text[end] = _SPACE
    return end + 1
