"""Writes results into a folder that the user named, under names that they did not choose.

No file of theirs is deleted or replaced. A result is drafted in full before anything in the folder changes,
and the old one goes before the new one comes, so not even a crash leaves a mixture of the two.
"""

import contextlib
import hashlib
import os
import shutil
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path

from birdsim.errors import InputWarning, OutOfTime
from birdsim.files.atomic import encoded, write_file, write_new
from birdsim.files.locking import locked
from birdsim.files.ownership import (
    Receipt,
    add_receipt,
    digest_at,
    digest_of,
    moves_reported,
    read_receipts,
    set_aside,
    write_receipts,
)
from birdsim.physics.engines.interrupts import interrupts_held

UNFINISHED = "unfinished"

Content = str | bytes | Iterator[bytes]  # the last for a file that may be too large for memory

_UNSYNCED = 2**24  # bytes; no wait for the disk is then long enough to hold up Ctrl-C
_DRAFT = ".slingproof-draft-{}.part"
_NOT_OURS = "Slingproof has no record of writing this file as it is now"
_STILL_EVIDENCE = "this file is part of a finished result, and the new one is unfinished"


def write_results(
    folder: Path,
    files: Mapping[str, Content],
    names: Collection[str],
    *,
    subject: str | None = None,
    finished: bool = True,
    inputs: Collection[Path] = (),
    seen_finished: bool = False,
) -> Path:
    """Write one run's files, by name, in place of an earlier run's. Returns the folder in which they lie.

    `names` is every name that a file of this kind of result can have. What stands under one of them is
    removed if Slingproof wrote it, and otherwise set aside with an `InputWarning`. A file that has the new
    content already stays as it is. So do the `inputs`, which the run read: their names are not written.

    A result that is not `finished` leaves an intact finished one for the same `subject` alone, and goes into
    the subfolder `unfinished`. If it has no subject, it leaves any finished one alone. `seen_finished` says
    that the folder holds such a result, which may have no receipt, as after a copy. Raises `InputError`.

    If a file's pieces end in an error, such as `OutOfTime`, that is raised and the folder stays as it was.
    """
    if strays := sorted(files.keys() - set(names)):
        raise ValueError(f"{strays[0]} is not among the names that this kind of result can have")
    if not files and not os.path.lexists(folder):
        return folder
    subfolder = folder / UNFINISHED
    with moves_reported() as moves, _locked(folder):
        here = _Survey(folder, names, inputs)
        protected = [] if finished else here.finished_results(subject)
        if not (any(map(here.is_intact, protected)) if protected else seen_finished):
            remnants = {name for receipt in protected for name in receipt.written}
            _replace(here, files, subject, finished, remnants, moves)
            _clear(subfolder, names, inputs)
            return folder
        if not files:
            _clear(subfolder, names, inputs)
        else:
            if os.path.lexists(subfolder) and not _is_folder(subfolder):
                moves.append((subfolder, set_aside(subfolder), _NOT_OURS))
            with _locked(subfolder):
                _replace(_Survey(subfolder, names, inputs), files, subject, finished, (), moves)
    message = f"{folder}: this run did not finish, so the finished result there is kept"
    warnings.warn(
        message + f"; this run's files are in {subfolder}" * bool(files), InputWarning, stacklevel=2
    )
    return subfolder


def write_batch_result(path: Path, content: str | bytes, command: str) -> None:
    """Write the one file that `command` makes of one input in a batch. Raises `InputError`.

    As in `write_results`, what stands there is set aside unless this command wrote it. The manifest is only
    appended to, since rewriting it for each of many inputs would take quadratic time.
    """
    data, folder = encoded(content), path.parent
    with moves_reported() as moves, locked(folder):
        old, new = digest_at(path), digest_of(data)
        if old == new:
            return
        if os.path.lexists(path):
            receipts = read_receipts(folder, containing=old) if old else []
            writers = {receipt.subject for receipt in receipts if receipt.written.get(path.name) == old}
            if command not in writers:
                reason = "another command wrote this file" if writers else _NOT_OURS
                moves.append((path, set_aside(path), reason))
        add_receipt(folder, Receipt({path.name: new}, subject=command))
        write_file(path, data)


class _Survey:
    """What stands in a locked folder under the names of one kind of result."""

    def __init__(self, folder: Path, names: Collection[str], inputs: Collection[Path]) -> None:
        self.folder, self.names = folder, names
        self.receipts = read_receipts(folder)
        self.digests = {name: digest_at(folder / name) for name in names if os.path.lexists(folder / name)}
        self.inputs = {name for name in self.digests if _is_among(folder / name, inputs)}
        self.ours = {
            name: digest
            for receipt in self.receipts
            for name, digest in receipt.written.items()
            if self.digests.get(name) == digest
        }

    def finished_results(self, subject: str | None) -> list[Receipt]:
        return [
            receipt
            for receipt in self.receipts
            if subject in (None, receipt.subject)
            and receipt.finished
            and any(name in self.names for name in receipt.files)
        ]

    def is_intact(self, receipt: Receipt) -> bool:
        """An input may be laid out anew: that the subject is the same shows that it means the same."""
        return all(
            name in self.inputs or self.digests.get(name) == digest for name, digest in receipt.files.items()
        )

    def other_results(self) -> list[Receipt]:
        return [receipt.without(self.names) for receipt in self.receipts]


def _replace(
    here: _Survey,
    files: Mapping[str, Content],
    subject: str | None,
    finished: bool,
    remnants: Collection[str],
    moves: list[tuple[Path, Path, str]],
) -> None:
    """`remnants` names files of ours that are set aside like the user's."""
    with _drafted(here, files) as (drafts, digests):
        equal = {name: digest for name, digest in digests.items() if here.digests.get(name) == digest}
        staying = equal.keys() | here.inputs
        coming = {name: draft for name, draft in drafts.items() if name not in staying}
        written = {name: digests[name] for name in coming}
        written |= {name: digest for name, digest in here.ours.items() if name in staying}
        found = {name: digest for name, digest in equal.items() if name not in written}
        folder, receipt = here.folder, Receipt(written, found, subject, finished)

        with interrupts_held():
            if coming:
                add_receipt(folder, receipt)  # beside the old one, so that a crash leaves all our files known
            for name in sorted(here.digests.keys() - staying):
                path = folder / name
                if name in here.ours and name not in remnants:
                    if name in coming:
                        shutil.copymode(path, coming[name])
                    path.unlink()
                else:
                    reason = _STILL_EVIDENCE if name in here.ours else _NOT_OURS
                    moves.append((path, set_aside(path, here.names), reason))
            for name, draft in coming.items():
                draft.replace(folder / name)
            write_receipts(folder, [*here.other_results(), receipt])


@contextlib.contextmanager
def _drafted(here: _Survey, files: Mapping[str, Content]) -> Iterator[tuple[dict[str, Path], dict[str, str]]]:
    """The draft and the digest of each file. One that is known to be there already needs no draft."""

    def sweep() -> None:
        for draft in here.folder.glob(_DRAFT.format("[0-9]*")):
            draft.unlink()

    drafts = {name: here.folder / _DRAFT.format(number) for number, name in enumerate(files)}
    digests = {}
    sweep()  # the folder is locked, so any draft is that of a run that died
    try:
        for name, content in files.items():
            if isinstance(content, str | bytes):
                digests[name] = digest_of(data := encoded(content))
                if here.digests.get(name) != digests[name] and name not in here.inputs:
                    write_new(drafts[name], data)
            else:
                digests[name] = _write_pieces(drafts[name], content)
        yield drafts, digests
    finally:
        sweep()


def _write_pieces(path: Path, pieces: Iterable[bytes]) -> str:
    """As `write_new`. Returns the file's digest."""
    digest, synced = hashlib.sha256(), 0
    with path.open("xb") as file:
        for piece in pieces:
            digest.update(piece)
            file.write(piece)
            if file.tell() - synced > _UNSYNCED:
                os.fsync(file.fileno())
                synced = file.tell()
        file.flush()
        os.fsync(file.fileno())
    return digest.hexdigest()


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """`OutOfTime` is an `OSError`, which `locked` would take for a fault of the folder."""
    late = None
    with locked(folder):
        try:
            yield
        except OutOfTime as error:
            late = error
    if late:
        raise late


def _clear(folder: Path, names: Collection[str], inputs: Collection[Path]) -> None:
    """Remove our own files of an unfinished result, and their folder if that empties it."""
    if not (_is_folder(folder) and read_receipts(folder)):
        return
    with locked(folder):
        here = _Survey(folder, names, inputs)
        if any(receipt.finished for receipt in here.receipts):
            return  # the user has named this very folder for a result
        for name in here.ours.keys() - here.inputs:
            (folder / name).unlink()
        gone = set(names) - here.inputs
        write_receipts(folder, (receipt.without(gone) for receipt in here.receipts))
    with contextlib.suppress(OSError):
        folder.rmdir()


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _is_among(path: Path, files: Collection[Path]) -> bool:
    for file in files:
        with contextlib.suppress(OSError):
            if path.samefile(file):
                return True
    return False
