"""DRAT proofs as users of the library hold them: as lines, as text, or in a file. It loads no solver."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from birdsim.errors import NEVER, Deadline, InputError
from birdsim.files.atomic import write_file
from birdsim.files.text import StrPath
from formal.checkers.drat import check_refutation
from formal.conversion import FormulaLike, as_formula
from formal.drat.proof import PIECE, Proof, ProofFile, proof_from, text_of


def check_drat(
    formula: FormulaLike, proof: Proof | Iterable[str] | os.PathLike[str], *, timeout: float | None = None
) -> None:
    """Check a DRAT proof that a formula is unsatisfiable, with code that no solver shares.

    Args:
        formula: Anything that `as_formula` takes.
        proof: Textual DRAT: its lines, one string, the `Path` of a file, or the `proof` of a `Decision`.
        timeout: Seconds after which to give up.

    Raises:
        InvalidProof: If the proof does not show it; the message names the line.
        InputError: If a file cannot be read, or is not text.
        TimeoutError: If the time runs out.

    References:
        Wetzler, Heule and Hunt, "DRAT-trim" (SAT 2014).

    Examples:
        >>> import formal
        >>> formal.check_drat([[1, 2], [1, -2], [-1, 2], [-1, -2]], ["1 0", "0"])
        >>> formal.check_drat([[1, 2]], ["0"])
        Traceback (most recent call last):
        formal.checkers.errors.InvalidProof: ...
    """
    deadline = Deadline.after(timeout)
    check_refutation(as_formula(formula), _as_proof(proof, deadline), deadline)


def write_drat(proof: Proof, path: StrPath) -> None:
    """Write a proof as textual DRAT, atomically.

    Args:
        proof: The `proof` of a `Decision`.
        path: The file to write.

    Raises:
        InputError: If the file cannot be written.

    Examples:
        >>> import formal, pathlib
        >>> formal.write_drat(formal.solve_sat("x & ~x").proof, "proof.drat")
        >>> formal.check_drat("x & ~x", pathlib.Path("proof.drat"))
    """
    write_file(path, b"".join(text_of(_as_proof(proof, NEVER), NEVER)))


def _as_proof(proof: object, deadline: Deadline) -> Proof:
    if isinstance(proof, ProofFile):
        return proof
    if isinstance(proof, os.PathLike):
        return proof_from(deadline.over(_pieces(Path(proof))))
    lines = proof.splitlines() if isinstance(proof, str) else proof
    listed = tuple(lines) if isinstance(lines, Iterable) else (lines,)
    if all(isinstance(line, str) for line in listed):
        return listed
    raise TypeError(f"a proof must be a string, a list of strings or a Path; not {proof!r:.40}")


def _pieces(path: Path) -> Iterator[bytes]:
    """A proof can be larger than memory, and than the limit on other files."""
    try:
        with path.open("rb") as file:
            for piece in iter(lambda: file.read(PIECE), b""):
                if b"\0" in piece or not piece.isascii():
                    raise InputError(f"{path}: this is not plain ASCII; have the solver write textual DRAT")
                yield piece
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    yield b"\n"
