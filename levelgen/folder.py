"""The folder of a run. Its manifest says whose it is and what is done, so a run can be taken up again.

Only the levels end in .xml or .json, since the commands that take a folder read all such files as levels.
"""

import hashlib
import os
import re
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar

import msgspec

from birdsim.errors import InputError, InputWarning
from birdsim.files.atomic import write_file, write_files
from birdsim.files.document import to_plain
from birdsim.files.levels import shots_text
from birdsim.files.locking import locked
from birdsim.files.ownership import digest_at
from birdsim.files.results_folder import write_results
from birdsim.files.text import read_text
from birdsim.games import GameName
from birdsim.record import Record
from formal.planning.ensemble import TRIALS
from formal.statics.certificate import STABILITY_CERTIFICATE
from levelgen.making import Made

T = TypeVar("T")

MANIFEST = "manifest.jsonl"
_SUFFIXES = ".xml", ".certificate", ".shots"
_OUR_NAMES = re.compile(r"level-[0-9]{3,}\.(xml|certificate|shots)|sheet(-[0-9]+)?\.png", re.IGNORECASE)
_ELSEWHERE = "write to another folder"


class Run(Record, frozen=True, kw_only=True):
    """The manifest's first line: all that decides the levels."""

    format: Literal["slingproof-manifest"] = "slingproof-manifest"
    version: Literal[1] = 1
    slingproof: str
    method: str
    seed: int
    parameters: dict[str, Any]
    input: str | None  # a digest of what was read
    game: GameName | None = None
    spare_birds: int = 0


class Entry(Record, frozen=True):
    """A further line. `facts` are the method's own."""

    number: int
    level: str
    certificate: str
    shots: str
    blocks: int
    pigs: int
    birds: int
    birds_used: int
    attempts: int
    facts: dict[str, Any]
    sha256: tuple[str, str, str]  # of the three files
    robustness: float | None = None  # the share of `trials` with aiming errors that the shots won
    trials: int = 0
    engines: tuple[str, ...] = ()  # on which the level stands and the exact shots win

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.number < 1 or (self.level, self.certificate, self.shots) != _names(self.number):
            raise InputError(f"these are not the files of a level number {self.number}")


def digest(data: object) -> str:
    """Of bytes, or of plain data."""
    return hashlib.sha256(data if isinstance(data, bytes) else _line(data)).hexdigest()


class Folder:
    """Raises `InputError` rather than mix two runs, or replace a file that this run did not write."""

    def __init__(self, path: Path, run: Run, defaults: Collection[str] = ()) -> None:
        """`defaults` are the parameters that the user did not set."""
        self._defaults = defaults
        self.path, self._run = path, msgspec.json.decode(_line(run), type=Run)
        try:
            version, self.entries = self._listed()
            known = {name for number in self.entries for name in _names(number)}
            for file in sorted(path.iterdir()) if path.exists() else ():
                ours = file.name in known or (self.entries and file.suffix == ".png")
                if _OUR_NAMES.fullmatch(file.name) and not ours:
                    raise InputError(f"{file}: this run did not write it; move it, or {_ELSEWHERE}")
            self.done = {number for number, entry in self.entries.items() if self._is_whole(entry)}
        except OSError as error:
            raise InputError(f"{error.filename or path}: cannot use it: {error.strerror}") from None
        if version != run.slingproof:
            kept = f"its levels were made by Slingproof {version:.40}, and are kept"
            warnings.warn(f"{path}: {kept}; this version may make others", InputWarning, stacklevel=2)

    def add(self, number: int, made: Made) -> None:
        certified, names = made.certified, _names(number)
        level = certified.level
        texts = certified.xml, STABILITY_CERTIFICATE.text(certified.certificate), shots_text(certified.shots)
        first, second, third = (digest(text.encode()) for text in texts)
        blocks = sum(body.kind == "block" for body in level.bodies)
        counts = blocks, len(level.pigs), len(level.birds), len(certified.shots)
        tried = 1.0, TRIALS, certified.plan.engines
        entry = Entry(
            number, *names, *counts, made.attempts, dict(made.facts), (first, second, third), *tried
        )
        with locked(self.path):
            self.entries |= self._listed()[1]  # another run may have begun here since
            self._check_free(entry)
            self.entries[number] = msgspec.json.decode(_line(entry), type=Entry)
            lines = map(_line, (self._run, *(self.entries[each] for each in sorted(self.entries))))
            # The manifest goes first: a file that it lists and that is missing is simply made again.
            files = {self.path / name: text for name, text in zip(names, texts, strict=True)}
            write_files({self.path / MANIFEST: b"".join(lines), **files})
        self.done.add(number)

    def add_pictures(self, pictures: Mapping[str, bytes]) -> None:
        """Someone else's file under one of these names is set aside, with a warning."""
        if pictures:
            write_results(self.path, pictures, pictures.keys())

    def recalled(self, batch: int, kind: type[T]) -> T | None:
        """What `store` was given, unless that is missing or damaged."""
        try:
            return msgspec.msgpack.decode(self._checkpoint(batch).read_bytes(), type=kind)
        except (OSError, msgspec.DecodeError):
            return None

    def store(self, batch: int, results: object) -> None:
        write_file(self._checkpoint(batch), msgspec.msgpack.encode(results, order="deterministic"))

    def _checkpoint(self, batch: int) -> Path:
        return self.path / f".search-{digest(self._run)[:16]}" / f"{batch}.msgpack"

    def _listed(self) -> tuple[str, dict[int, Entry]]:
        """The version that wrote the manifest, and its entries."""
        file = self.path / MANIFEST
        if not file.exists():
            return self._run.slingproof, {}
        lines = [(place, line) for place, line in enumerate(read_text(file).split("\n"), 1) if line.strip()]
        head, *rest = lines or [(1, "")]
        theirs = _decoded(file, *head, Run)
        ours = _settings(self._run)
        # A parameter that is newer than they are is no conflict.
        if theirs.game is None:  # nor is a default that has changed since runs named no game
            kept = {name: value for name, value in theirs.parameters.items() if name not in self._defaults}
            theirs = msgspec.structs.replace(theirs, parameters=kept)
        for name, value in _settings(theirs).items():
            if ours.get(name) != value:
                other = "another input" if name == "input" else f"{name} {value!s:.40}, not {ours.get(name)}"
                raise InputError(f"{self.path}: it holds the levels of a run with {other}; {_ELSEWHERE}")
        entries = (_decoded(file, *each, Entry) for each in rest)
        return theirs.slingproof, {entry.number: entry for entry in entries}

    def _check_free(self, entry: Entry) -> None:
        """A run is long, and a file may have appeared under one of the entry's names since it began."""
        earlier = self.entries.get(entry.number)
        for place, name in enumerate(_names(entry.number)):
            file = self.path / name
            if os.path.lexists(file) and not (earlier and digest_at(file) == earlier.sha256[place]):
                raise InputError(f"{file}: this run did not write it; move it, or {_ELSEWHERE}")

    def _is_whole(self, entry: Entry) -> bool:
        files = [self.path / name for name in _names(entry.number)]
        for file, written in zip(files, entry.sha256, strict=True):
            if file.exists() and not (file.is_file() and digest(file.read_bytes()) == written):
                raise InputError(f"{file}: it has changed since it was generated; move it, or {_ELSEWHERE}")
        return all(file.exists() for file in files)


def _decoded(file: Path, place: int, line: str, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(line, type=kind)
    except (msgspec.DecodeError, RecursionError, UnicodeError, InputError) as error:
        cause = f"this is not as `generate` writes it ({error!s:.100})"
        raise InputError(f"{file}, line {place}: {cause}; {_ELSEWHERE}") from None


def _names(number: int) -> tuple[str, str, str]:
    level, certificate, shots = (f"level-{number:03}{suffix}" for suffix in _SUFFIXES)
    return level, certificate, shots


def _settings(run: Run) -> dict[str, object]:
    keys = {"method": run.method, "seed": run.seed, "input": run.input, "spare birds": run.spare_birds}
    keys |= {"the game": run.game} if run.game else {}
    return keys | {f"the parameter {name}": value for name, value in run.parameters.items()}


def _line(data: object) -> bytes:
    return msgspec.json.encode(data, order="deterministic", enc_hook=to_plain) + b"\n"
