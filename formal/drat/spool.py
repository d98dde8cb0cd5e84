"""Pieces of data that may be too many for memory."""

import tempfile
import threading
import weakref
from collections.abc import Iterable, Iterator
from typing import Any

from birdsim.errors import InputError, OutOfTime

_IN_MEMORY = 2**22  # bytes


class StorageError(InputError):
    """A proof cannot be read or stored, which says nothing of whether it is right."""


class Spool:
    """A list of byte strings in a temporary file, which has no name and so cannot be left behind."""

    def __init__(self, pieces: Iterable[bytes] = ()) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY, buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._ends = [0]
        for piece in pieces:
            self.append(piece)

    def append(self, piece: bytes) -> None:
        try:
            with self._lock:
                self._file.seek(self._ends[-1])
                rest = memoryview(piece)
                while rest:
                    rest = rest[self._file.write(rest) :]
                self._ends.append(self._ends[-1] + len(piece))
        except OutOfTime:  # an `OSError` too, which an alarm may raise anywhere
            raise
        except OSError as error:
            raise StorageError(
                f"cannot keep a proof in the temporary folder: {error.strerror}; name another with TMPDIR"
            ) from None

    def __len__(self) -> int:
        return len(self._ends) - 1

    def __getitem__(self, index: int) -> bytes:
        with self._lock:
            self._file.seek(self._ends[index])
            return self._file.read(self._ends[index + 1] - self._ends[index])

    def __iter__(self) -> Iterator[bytes]:
        return map(self.__getitem__, range(len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Spool, (list(self),)
