"""`--resume FILE`: the results of a batch so far, so that running it again does only the rest.

The first line names the command and its options. Each other line is a key, a checksum and a result. A key is
a digest of the batch, Slingproof's version, and an input's name and content, so a changed input has no line;
a torn or damaged line fails its checksum. Either way the work is done again. No result is ever removed.
"""

import contextlib
import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import typer

import slingproof
from birdsim.errors import InputError
from birdsim.files.checksummed import checksummed_line, intact_entry

Files = Sequence[str | Path | None]

_FORMAT = "slingproof-journal"
_LONGEST_HEAD = 2**24  # bytes
_NO_BEARING = {"--jobs", "--scheduler", "--resume", "--json", "--csv"}  # on a result


class Journal:
    """With no path, it keeps nothing. `shared` are the files that every input's result rests on.

    If the work `goes_on` from a checkpoint, an `unknown` is not kept, since the next run gets further.
    """

    def __init__(
        self, path: str | None, context: typer.Context, shared: Files = (), goes_on: bool = False
    ) -> None:
        self.goes_on = goes_on
        self._path, self._context, self._shared = path, context, shared
        self._file: BinaryIO | None = None
        self._common: list[str] | None = None
        self._places: dict[bytes, int] = {}

    @property
    def command(self) -> str:
        return self._context.command_path.removeprefix(self._context.find_root().command_path).strip()

    @contextlib.contextmanager
    def opened(self) -> Iterator[None]:
        """Raises `InputError` for a file that is not this batch's journal, and leaves it as it is."""
        if self._path is None:
            yield
            return
        from birdsim.files.atomic import write_file

        path, head = Path(self._path), self._head()
        with contextlib.ExitStack() as stack:
            with self._blamed():
                if self._path == "-" or (path.exists() and not path.is_file()):
                    raise InputError(f"{self._path}: --resume needs the name of a file")
                if not path.exists() or not path.stat().st_size:
                    write_file(path, json.dumps(head) + "\n")
                self._file = path.open("a+b")
                stack.callback(self._close)
                self._index(self._file, head)
            if (shared := _digests(self._shared)) is not None:
                self._common = [slingproof.__version__, json.dumps(head), *shared]
            yield

    def key(self, name: str, reads: Files, writes: Files) -> bytes | None:
        """None if nothing is kept, or if an input is a pipe, whose content cannot be known in advance."""
        if self._common is None or (own := _digests(reads)) is None:
            return None
        facts = json.dumps([name, own, self._common, list(map(str, writes))])
        return hashlib.sha256(facts.encode()).hexdigest()[:32].encode()

    def recall(self, key: bytes | None, writes: Files) -> Any:
        """What was recorded, if the files that came with it are still as they were; or None."""
        if not self._file or key is None or key not in self._places:
            return None
        with self._blamed():
            self._file.seek(self._places[key])
            written, content = json.loads(self._file.readline().split(b" ", 2)[2])
        return content if written is not None and written == _digests(writes) else None

    def record(self, key: bytes, writes: Files, content: object) -> None:
        if self._file:
            text = json.dumps([_digests(writes), content], separators=(",", ":"))
            with self._blamed():
                self._file.write(checksummed_line(key, text.encode()) + b"\n")
                self._file.flush()

    def _head(self) -> dict[str, Any]:
        context = self._context
        options = {
            flag: context.params[each.name or ""]
            for each in context.command.params
            if (flag := max(each.opts, key=len)).startswith("--")
            and flag not in _NO_BEARING
            and not (self.goes_on and flag == "--timeout")
        }
        batch = {"the command": self.command, **options}
        return {"format": _FORMAT, "batch": json.loads(json.dumps(batch))}

    def _index(self, file: BinaryIO, head: dict[str, Any]) -> None:
        file.seek(0)
        line = file.readline(_LONGEST_HEAD)
        try:
            found = json.loads(line)
            then = dict(found["batch"]) if found["format"] == _FORMAT else None
        except (ValueError, TypeError, KeyError, RecursionError):
            then = None
        if then is None:
            raise InputError(
                f"{self._path}, line 1: this is not a journal, or it is damaged or was saved in another "
                "encoding; give --resume the name of a new file"
            )
        if then != head["batch"] and not file.read(1):  # no result yet, perhaps for a slip in an option
            file.truncate(0)
            file.write(json.dumps(head).encode() + b"\n")
            return
        for name, now in head["batch"].items():
            if (before := then.get(name, now)) != now:  # an older version may not have had the option
                raise InputError(
                    f"{self._path}: this journal was begun with {name} {_shown(before)}, not {_shown(now)}; "
                    "go back to that, or give --resume the name of a new file"
                )
        place = file.seek(len(line))
        for line in file:
            if entry := intact_entry(line):
                self._places[entry[0]] = place
            place += len(line)
        if not line.endswith(b"\n"):
            file.write(b"\n")

    def _close(self) -> None:
        with contextlib.suppress(OSError):  # a write has failed already, and has been reported
            if self._file:
                self._file.close()

    @contextlib.contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"{self._path}: cannot keep the journal: {error.strerror}") from None


def _shown(value: object) -> str:
    return "unset" if value is None else f"{json.dumps(value):.80}"


def _digests(files: Files) -> list[str] | None:
    """A file that is not there has the empty digest. None if one cannot be read, or only once."""
    digests = []
    for name in filter(None, files):
        if name == "-" or (os.path.lexists(name) and not os.path.isfile(name)):  # noqa: PTH113
            return None
        try:
            with Path(name).open("rb") as file:
                digests.append(hashlib.file_digest(file, "sha256").hexdigest()[:32])
        except FileNotFoundError:
            digests.append("")
        except OSError:
            return None
    return digests
