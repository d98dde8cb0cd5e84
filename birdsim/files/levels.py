"""The level and shots files."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from birdsim.errors import InputError, InputWarning
from birdsim.files.atomic import write_file
from birdsim.files.document import Format, to_plain
from birdsim.files.fingerprint import fingerprint as fingerprint
from birdsim.files.text import StrPath, display_name, read_text
from birdsim.level import BUILT_IN_MATERIALS, Level, Material, Shot
from birdsim.record import Record
from birdsim.science_birds.catalogue import read_catalogue
from birdsim.science_birds.reader import read_xml
from birdsim.science_birds.writer import write_xml


class Shots(Record, frozen=True):
    """Shots, in the order in which they are fired."""

    shots: tuple[Shot, ...]


LEVEL = Format("slingproof-level", 1, Level)
SHOTS = Format("slingproof-shots", 1, Shots)


def read_level(path: StrPath, *, catalogue: StrPath | None = None) -> Level:
    """Read level JSON or Science Birds XML, told apart by content. Raises `InputError`.

    `catalogue` is a file with the sizes and constants of a fork of the game.
    """
    return parse_level(read_text(path), display_name(path), catalogue=catalogue)


def parse_level(text: str, name: str, *, catalogue: StrPath | None = None) -> Level:
    """As `read_level`, for the text of a file called `name`."""
    if text.lstrip().startswith("<"):
        return read_xml(text, name, read_catalogue(catalogue))
    keys = LEVEL.parse(text, name)
    complete_materials(keys, BUILT_IN_MATERIALS)
    return LEVEL.convert(keys, name)


def complete_materials(keys: dict[str, Any], defaults: Mapping[str, Material]) -> None:
    """A redefined material keeps whatever the file does not mention."""
    if isinstance(materials := keys.get("materials"), dict):
        for name in materials.keys() & defaults.keys():
            if isinstance(materials[name], dict):
                materials[name] = to_plain(defaults[name]) | materials[name]


def write_level(level: Level, path: StrPath, *, catalogue: StrPath | None = None) -> None:
    """Write a level atomically: Science Birds XML if the name ends in `.xml`, and JSON otherwise.

    Raises `InputError` for what XML cannot hold, and warns of what the game will do differently.
    """
    if Path(path).suffix.lower() != ".xml":
        write_file(path, level_text(level))
        return
    game = read_catalogue(catalogue)
    try:
        text, cautions = write_xml(level, game)
    except InputError as error:
        raise InputError(f"{path}: Science Birds XML cannot hold this level: {error}") from None
    write_file(path, text)
    for caution in cautions:
        warnings.warn(f"{path}: {caution}", InputWarning, stacklevel=2)


def level_text(level: Level) -> str:
    keys = to_plain(level)
    keys["bodies"] = [
        {key: item for key, item in body.items() if item is not None} for body in keys["bodies"]
    ]
    for key in "spent_birds", "noise", "powers":
        if keys[key] is None:
            del keys[key]
    return LEVEL.text(keys)


def read_shots(path: StrPath) -> tuple[Shot, ...]:
    """Read a shots file. Raises `InputError`."""
    return SHOTS.read(path).shots


def write_shots(shots: Iterable[Shot], path: StrPath) -> None:
    """Write a shots file, atomically."""
    write_file(path, shots_text(shots))


def shots_text(shots: Iterable[Shot]) -> str:
    return SHOTS.text(Shots(tuple(shots)))
