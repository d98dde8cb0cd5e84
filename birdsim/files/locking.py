"""One process at a time writes into a folder. The system frees the lock of a process that dies."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from birdsim.errors import InputError

_LOCK = ".slingproof-lock"


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create the folder if need be, and wait for its lock. An `OSError` in the block becomes `InputError`."""
    from filelock import FileLock  # slow to load, and most runs write no folder

    file = folder / _LOCK
    try:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError):
            raise InputError(
                f"{folder}: cannot write there: a file stands where a folder should be"
            ) from None
        with FileLock(file):
            try:
                yield
            finally:
                # Safe only while the lock is held: a waiter then sees that its file is gone, and starts
                # again. Where the system has no locks, the file names its holder and filelock removes it.
                with contextlib.suppress(OSError):
                    if not file.stat().st_size:
                        file.unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot write there: {error.strerror or error}") from None
