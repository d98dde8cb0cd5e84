"""Which files of a folder Slingproof wrote, and how the others are moved out of its way.

A hidden manifest has one line for each result, with the SHA-256 of its files. A file is ours only if a line
lists its name and its bytes, so a missing or damaged line can cost a warning, but never a file. The lines are
JSON in ASCII, since a file's name need not be valid Unicode.
"""

import contextlib
import hashlib
import itertools
import json
import os
import warnings
from collections.abc import Container, Iterable, Iterator
from pathlib import Path

import msgspec

from birdsim.errors import InputWarning
from birdsim.files.atomic import write_file

MANIFEST = ".slingproof-results"


class Receipt(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """One line of the manifest. Both mappings go from a file's name to its digest."""

    written: dict[str, str]
    found: dict[str, str] = {}  # part of the result, but there already, and so still the user's
    subject: str | None = None
    finished: bool = True

    @property
    def files(self) -> dict[str, str]:
        return self.written | self.found

    def without(self, names: Container[str]) -> "Receipt":
        written, found = (
            {name: digest for name, digest in files.items() if name not in names}
            for files in (self.written, self.found)
        )
        return Receipt(written, found, self.subject, self.finished)


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def digest_at(path: Path) -> str | None:
    """None for all but a plain file that can be read. Slingproof makes no links, so a link is never ours."""
    try:
        if not _is_plain(path):
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def read_receipts(folder: Path, containing: str = "") -> list[Receipt]:
    """The manifest's sound lines. `containing` spares the decoding of those that lack this text."""
    try:
        lines = (folder / MANIFEST).read_bytes().splitlines() if _is_plain(folder / MANIFEST) else []
    except OSError:
        return []
    receipts, wanted = [], containing.encode()
    for line in lines:
        if wanted in line:
            with contextlib.suppress(ValueError, msgspec.ValidationError, RecursionError):
                receipts.append(msgspec.convert(json.loads(line), Receipt))
    return receipts


def write_receipts(folder: Path, receipts: Iterable[Receipt]) -> None:
    """Replace the manifest. A folder that holds no result has none."""
    if lines := sorted(_line(receipt) for receipt in receipts if receipt.files):
        write_file(_manifest(folder), b"".join(lines))
    else:
        _manifest(folder).unlink(missing_ok=True)


def add_receipt(folder: Path, receipt: Receipt) -> None:
    """Append to the manifest, at a cost that does not grow with it."""
    with _manifest(folder).open("a+b") as file:
        if size := file.seek(0, os.SEEK_END):
            file.seek(size - 1)
            if file.read(1) != b"\n":  # a torn line must not take this one with it
                file.write(b"\n")
        file.write(_line(receipt))


def set_aside(path: Path, reserved: Container[str] = ()) -> Path:
    """Rename a file to a free name beside it, and return that. A link is moved, and its target left alone."""
    names = (f"{path.stem}.kept-{number}{path.suffix}" for number in itertools.count(1))
    free = next(name for name in names if name not in reserved and not os.path.lexists(path.with_name(name)))
    return path.rename(path.with_name(free))


@contextlib.contextmanager
def moves_reported() -> Iterator[list[tuple[Path, Path, str]]]:
    """Collect each move's old name, new name and reason, and warn of them on leaving.

    A warning may be raised as an error, which must not stop a result halfway.
    """
    moves: list[tuple[Path, Path, str]] = []
    try:
        yield moves
    finally:
        for old, new, reason in moves:
            warnings.warn(f"{old}: {reason}, so it is kept as {new}", InputWarning, stacklevel=4)


def _is_plain(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def _manifest(folder: Path) -> Path:
    """Its path, made safe to write to."""
    path = folder / MANIFEST
    if os.path.lexists(path) and not _is_plain(path):
        set_aside(path)
    return path


def _line(receipt: Receipt) -> bytes:
    return json.dumps(msgspec.structs.asdict(receipt), sort_keys=True).encode() + b"\n"
