"""A file that keeps the turns of a long game as they are played, so that a later run goes on from there.

The first line names the format. Each other line is a key, a checksum and a turn. The key is a digest of the
level, the engine, the game's shots and the turn's number, so one file can serve many games. A torn or damaged
line fails its checksum, and the game is played again from there.
"""

import contextlib
import hashlib
import importlib.metadata
from collections.abc import Iterator, Sequence
from pathlib import Path

import msgspec

from birdsim.errors import InputError
from birdsim.files.atomic import write_file
from birdsim.files.checksummed import checksummed_line, intact_entry
from birdsim.files.fingerprint import fingerprint
from birdsim.level import Shot
from birdsim.physics.scene import Scene
from birdsim.physics.solid import Pose
from birdsim.record import Record

_HEAD = b'{"format": "slingproof-checkpoint", "version": 1}\n'


class Change(Record, frozen=True):
    """What a turn did to the state before it."""

    active_keys: frozenset[int]
    poses: dict[int, Pose]  # of the active bodies that remain
    damage: dict[int, float]
    strays: frozenset[int]
    seconds: float
    killed: frozenset[str]
    at_rest: bool


class Checkpoint:
    """Its methods raise `InputError` if the file cannot be kept, or is some other file."""

    def __init__(self, path: Path, scene: Scene, shots: Sequence[Shot]) -> None:
        game = fingerprint(scene.level), scene.engine, shots, importlib.metadata.version("slingproof")
        self._path, self._game = path, hashlib.sha256(msgspec.json.encode(game)).hexdigest()[:32].encode()
        self._count = 0

    def recalled(self) -> list[Change]:
        """The game's first turns, as far as the file has them."""
        turns = list[Change]()
        with self._blamed():
            if not self._path.exists():
                write_file(self._path, _HEAD)
            with self._path.open("rb") as file:
                if file.readline(len(_HEAD) + 1).rstrip() != _HEAD.rstrip():
                    raise InputError(f"{self._path}: this is not a checkpoint of a replay; name another file")
                entries = (intact_entry(line) for line in file if line.startswith(self._game))
                lines = dict(filter(None, entries))
        while content := lines.get(self._key(), b""):
            turns.append(msgspec.json.decode(content, type=Change))
            self._count += 1
        return turns

    def keep(self, change: Change) -> None:
        """The game's next turn. Its line starts afresh, in case the last one was torn."""
        with self._blamed(), self._path.open("ab") as file:
            file.write(b"\n" + checksummed_line(self._key(), msgspec.json.encode(change)))
        self._count += 1

    def _key(self) -> bytes:
        return b"%s-%d" % (self._game, self._count)

    @contextlib.contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except TimeoutError:
            raise
        except OSError as error:
            raise InputError(f"{self._path}: cannot keep the checkpoint: {error.strerror}") from None
