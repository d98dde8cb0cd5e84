"""The level and shots files."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from birdsim.collector import gc_disabled
from birdsim.errors import InputError, InputWarning
from birdsim.files.atomic import write_file
from birdsim.files.document import Format, Line, to_plain
from birdsim.files.fingerprint import fingerprint as fingerprint
from birdsim.files.formats import is_xml
from birdsim.files.text import StrPath, display_name, read_text
from birdsim.games import GAMES, GameName, game_named
from birdsim.level import BUILT_IN_MATERIALS, Body, Level, Material, Shot, found_in, game_of
from birdsim.record import Record
from birdsim.science_birds.catalogue import Catalogue, level_materials, read_catalogue
from birdsim.science_birds.conversion import in_game
from birdsim.science_birds.reader import read_xml
from birdsim.science_birds.writer import write_xml
from birdsim.shapes import Shape
from birdsim.wording import counted


class Shots(Record, frozen=True):
    """Shots, in the order in which they are fired, and the game whose rules they were found under."""

    shots: tuple[Shot, ...]
    game: GameName | None = None


class _Shared(Record, frozen=True):
    shapes: tuple[Shape, ...]


LEVEL = Format("slingproof-level", 2, Level)
_SHARED = Format(LEVEL.name, LEVEL.version, _Shared)
_FIRST_VERSION = 1  # it has no shared shapes, and is written for every level that its readers can take:
_ITS_BODIES, _ITS_SHAPES = 150_000, 2_000_000
SHOTS = Format("slingproof-shots", 1, Shots)


def read_level(path: StrPath, *, catalogue: StrPath | None = None, game: str | None = None) -> Level:
    """Read level JSON or Science Birds XML, told apart by content.

    Args:
        path: The file, plain or compressed, or `-` for standard input.
        catalogue: A file with the sizes and constants of a fork of the game.
        game: `stock`, `phy-q` or `chatgpt4pcg`, for that game's shapes and rules. By default it is the game
            that the file names; a file that names none has the simulator's own rules.

    Returns:
        The level.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> slingproof.read_level("examples/hut.xml")
        <Level: 8 bodies, 1 pigs, 3 birds>
    """
    return parse_level(read_text(path), display_name(path), catalogue=catalogue, game=game)


def parse_level(text: str, name: str, *, catalogue: StrPath | None = None, game: str | None = None) -> Level:
    """As `read_level`, for the text of a file called `name`."""
    if is_xml(text):
        return read_xml(text, name, read_catalogue(catalogue, game))
    keys = LEVEL.parse(text, name)
    if keys.get("game") in GAMES:
        _complete_from_game(keys)
    complete_materials(keys, BUILT_IN_MATERIALS)
    if "shapes" in keys:
        _fill_in_shapes(keys, name)
    level = LEVEL.convert(keys, name)
    return level if game is None else in_game(level, game)


def _complete_from_game(keys: dict[str, Any]) -> None:
    """What the file leaves out of the gravity, the slingshot's power and the materials is the game's."""
    game = read_catalogue(game=keys["game"])
    keys.setdefault("gravity", game.level_gravity)
    if isinstance(sling := keys.setdefault("slingshot", {}), dict):
        sling.setdefault("max_speed", game.launch.max_speed)
    if isinstance(materials := keys.setdefault("materials", {}), dict):
        for name in level_materials(game):
            materials.setdefault(name, {})
    complete_materials(keys, level_materials(game))


def _fill_in_shapes(keys: dict[str, Any], name: str) -> None:
    """A body's shape may be a number, which counts from 0 in the list `shapes`."""
    shapes, bodies = _SHARED.convert({"shapes": keys.pop("shapes")}, name).shapes, keys.get("bodies")
    for index, body in enumerate(bodies if isinstance(bodies, list) else ()):
        if isinstance(body, dict) and type(number := body.get("shape")) in (int, float):
            if number not in range(len(shapes)):
                listed = f"`shapes` lists {counted(len(shapes), 'shape')}, numbered from 0"
                raise InputError(
                    f"{name}, at bodies[{index}].shape: there is no shape {number:.12g}; {listed}"
                )
            body["shape"] = shapes[int(body["shape"])]


def complete_materials(keys: dict[str, Any], defaults: Mapping[str, Material]) -> None:
    """A redefined material keeps whatever the file does not mention."""
    if isinstance(materials := keys.get("materials"), dict):
        for name in materials.keys() & defaults.keys():
            if isinstance(materials[name], dict):
                materials[name] = to_plain(defaults[name]) | materials[name]


def write_level(
    level: Level, path: StrPath, *, catalogue: StrPath | None = None, game: str | None = None
) -> None:
    """Write a level, atomically. For XML, an `InputWarning` says what the game will do differently.

    Args:
        level: The level.
        path: The file to write: Science Birds XML if its name ends in `.xml`, and JSON otherwise.
        catalogue: A file with the sizes and constants of a fork of the game.
        game: The game to write it for, if not its own.

    Raises:
        InputError: If the file cannot be written, or XML cannot hold the level.

    Examples:
        >>> import slingproof
        >>> level = slingproof.game_level([slingproof.game_body("BasicSmall")])
        >>> slingproof.write_level(level, "level.xml")
        >>> slingproof.read_level("level.xml").bodies == level.bodies
        True
    """
    text, cautions = text_for(level if game is None else in_game(level, game), path, catalogue)
    write_file(path, text)
    for caution in cautions:
        warnings.warn(f"{path}: {caution}", InputWarning, stacklevel=2)


def text_for(level: Level, path: StrPath, catalogue: StrPath | Catalogue | None) -> tuple[str, list[str]]:
    """What `write_level` writes under this name, and what it warns of."""
    if Path(path).suffix.lower() != ".xml":
        return level_text(level), []
    game = catalogue if isinstance(catalogue, Catalogue) else read_catalogue(catalogue)
    try:
        return write_xml(level, game)
    except InputError as error:
        raise InputError(f"{path}: Science Birds XML cannot hold this level: {error}") from None


@gc_disabled()
def level_text(level: Level) -> str:
    keys = to_plain(replace(level, bodies=()))
    for key in "game", "edge", "spent_birds", "noise", "powers":
        if keys[key] is None:
            del keys[key]
    if len(level.bodies) <= _ITS_BODIES and level.shape_count <= _ITS_SHAPES:
        bodies = to_plain(level.bodies)
        keys["bodies"] = [{key: item for key, item in body.items() if item is not None} for body in bodies]
        return LEVEL.text({"version": _FIRST_VERSION, **keys})
    numbers: dict[Shape, int] = {}
    keys["bodies"] = [_brief(body, numbers.setdefault(body.shape, len(numbers))) for body in level.bodies]
    return LEVEL.text({"shapes": to_plain(list(numbers)), **keys})


def level_schema() -> dict[str, Any]:
    schema = LEVEL.schema()
    shape = schema["$defs"]["Body"]["properties"]["shape"]
    schema["properties"]["shapes"] = {"type": "array", "items": shape}
    schema["$defs"]["Body"]["properties"]["shape"] = {"anyOf": [shape, {"type": "integer", "minimum": 0}]}
    return schema


def _brief(body: Body, shape: int) -> Line:
    keys = {"id": body.id, "kind": body.kind, "material": body.material, "x": body.x, "y": body.y}
    more = {"angle": body.angle, "repeat": body.repeat}
    given = {key: item for key, item in more.items() if item}
    return Line(msgspec.json.encode({**keys, "shape": shape, **given}, enc_hook=float).decode())


def read_shots(path: StrPath) -> tuple[Shot, ...]:
    """Read a shots file.

    Args:
        path: The file, plain or compressed, or `-` for standard input.

    Returns:
        The shots, in order. If the file names a game, `replay` plays them in it.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> import slingproof
        >>> _ = slingproof.write_examples()
        >>> slingproof.read_shots("examples/tower-shots.json")
        (Shot(angle=30.0, speed=11.0, tap=None),)
    """
    stored = SHOTS.read(path)
    return found_in(stored.game, stored.shots)


def write_shots(shots: Iterable[Shot], path: StrPath, *, game: str | None = None) -> None:
    """Write a shots file, atomically.

    Args:
        shots: The shots, in order.
        path: The file to write.
        game: The game to record. The shots of `solve` and `read_shots` know their own.

    Raises:
        InputError: If the file cannot be written.

    Examples:
        >>> import slingproof
        >>> slingproof.write_shots([slingproof.Shot(angle=35.0, speed=12.5)], "shots.json")
        >>> slingproof.read_shots("shots.json")
        (Shot(angle=35.0, speed=12.5, tap=None),)
    """
    write_file(path, shots_text(shots if game is None else found_in(game_named(game), shots)))


def shots_text(shots: Iterable[Shot]) -> str:
    game = game_of(shots)
    return SHOTS.text({**({"game": game} if game else {}), "shots": to_plain(tuple(shots))})
