"""A DRAT proof as text: its lines if it is small, and otherwise a file, which is read a piece at a time."""

import functools
import hashlib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta

from birdsim.errors import Deadline, InputError, OutOfTime
from birdsim.record import Record
from formal.checkers.errors import InvalidProof
from formal.drat.spool import Spool, StorageError

MAX_INLINE = 2**20  # bytes of a proof that is kept as lines
PIECE = 2**18  # bytes

_PLAIN_NAME = "^[A-Za-z0-9_][A-Za-z0-9_.-]{0,199}$"
_Size = Annotated[int, Meta(ge=0)]


class ProofFile(Record, frozen=True, dict=True):
    """A proof in a file beside the certificate."""

    file: Annotated[str, Meta(pattern=_PLAIN_NAME)]
    sha256: Annotated[str, Meta(pattern="^[0-9a-f]{64}$")]
    size: _Size
    lines: _Size

    def __post_init__(self) -> None:
        if not re.fullmatch(_PLAIN_NAME, self.file):
            raise InputError(f"a proof's file has a plain name, with no folder, not {self.file!r:.40}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _held, (self.file, self.sha256, self.size, self.lines, self._source)

    @property
    def _source(self) -> Spool | Path | None:
        """Where the text is now. That is no field, since a certificate does not record it."""
        return vars(self).get("source")

    @functools.cached_property
    def trimmed(self) -> dict[Any, Any]:
        """The hints that were found for it, by claim, so that they are sought only once."""
        return {}

    def beside(self, certificate: Path) -> "ProofFile":
        """The proof, to be read from the folder of this file."""
        return _held(self.file, self.sha256, self.size, self.lines, certificate.resolve().parent / self.file)

    def named(self, file: str) -> "ProofFile":
        """The proof, to be written under this name."""
        return _held(file, self.sha256, self.size, self.lines, self._source)

    def pieces(self, deadline: Deadline) -> Iterator[bytes]:
        """Raises `StorageError` if the file cannot be read, and `InvalidProof` if it is another."""
        if (source := self._source) is None:
            raise StorageError(f"the folder of {self.file} is unknown; open the certificate from its file")
        digest, size, lines = hashlib.sha256(), 0, 0
        for piece in _read(source) if isinstance(source, Path) else source:
            deadline.check()
            digest.update(piece)
            size, lines = size + len(piece), lines + piece.count(b"\n")
            if size > self.size or lines > self.lines:
                break
            yield piece
        if (digest.hexdigest(), size, lines) != (self.sha256, self.size, self.lines):
            raise InvalidProof(
                f"{self.file} is not the file that the certificate names: its size or its SHA-256 differs"
            )


Proof = tuple[str, ...] | ProofFile  # of textual DRAT: "1 -2 0" adds a lemma, "d 1 -2 0" deletes a clause


def proof_from(text: Iterable[bytes]) -> Proof:
    """The proof with this text, whose last line has its line end."""
    spool, digest, size, lines = Spool(), hashlib.sha256(), 0, 0
    for piece in text:
        spool.append(piece)
        digest.update(piece)
        size, lines = size + len(piece), lines + piece.count(b"\n")
    if size <= MAX_INLINE:
        return tuple(b"".join(spool).decode().splitlines())
    return _held("proof.drat", digest.hexdigest(), size, lines, spool)


def text_of(proof: Proof, deadline: Deadline) -> Iterator[bytes]:
    """The proof's text, in pieces that may end anywhere."""
    if isinstance(proof, ProofFile):
        yield from proof.pieces(deadline)
        return
    text = "".join([line.replace("\n", " ") + "\n" for line in proof]).encode(errors="replace")
    for start in range(0, len(text), PIECE):
        deadline.check()
        yield text[start : start + PIECE]


def line_count(proof: Proof) -> int:
    return proof.lines if isinstance(proof, ProofFile) else len(proof)


def _held(file: str, sha256: str, size: int, lines: int, source: Spool | Path | None) -> ProofFile:
    proof = ProofFile(file, sha256, size, lines)
    vars(proof)["source"] = source
    return proof


def _read(path: Path) -> Iterator[bytes]:
    try:
        if not path.exists():
            raise StorageError(f"its proof, {path}, is missing; keep that file beside the certificate")
        if not path.is_file() or path.resolve().parent != path.parent:
            raise StorageError(f"its proof, {path}, must be a plain file in the certificate's own folder")
        with path.open("rb") as file:
            yield from iter(lambda: file.read(PIECE), b"")
    except OutOfTime:  # an `OSError` too, which an alarm may raise anywhere
        raise
    except OSError as error:
        raise StorageError(f"cannot read its proof, {path}: {error.strerror}") from None
