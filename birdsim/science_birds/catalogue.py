"""The game's colliders and constants. A level file only names them, and forks of the game change them.

The figures in `catalogue.json` are those of `lucasnfe/science-birds` at 2b253dd. Every collider there has
the offset zero, so a shape's origin is the object's position. The files in `games` hold what differs when a
level is played by the rules of a game.
"""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from immutabledict import immutabledict
from msgspec import Meta
from msgspec.structs import force_setattr

from birdsim.errors import InputError
from birdsim.files.document import Format, to_plain
from birdsim.files.text import StrPath
from birdsim.games import GameName, game_named
from birdsim.level import GROUND_MATERIAL, Bird, Material, Speed
from birdsim.physics.solid import form_of
from birdsim.powers import Powers
from birdsim.record import Coordinate, Length, Record
from birdsim.shapes import Shape

TNT, PLATFORM = "TNT", "Platform"  # each is a tag, a type and a material

_STOCK = Path(__file__).with_name("catalogue.json")
_DENSITY_DIGITS = 9  # so that the last bit of an area changes no level

Positive = Annotated[float, Meta(ge=1e-3, le=1e3)]
Friction = Annotated[float, Meta(ge=0, le=1e3)]


class Launch(Record, frozen=True):
    """Where a bird waits, from the slingshot's position, and its speed at a full pull."""

    dx: Coordinate
    dy: Coordinate
    max_speed: Speed


class PigOrTnt(Record, frozen=True):
    """A pig or a crate of TNT. Unlike a block's, its mass does not follow from its area."""

    shape: Shape
    mass: Positive
    gravity_scale: Positive
    friction: Friction
    health: Annotated[float, Meta(ge=0, le=1e30)] | None
    restitution: Annotated[float, Meta(ge=0, le=1)] = 0.0


class Platform(Record, frozen=True):
    """A platform at scale 1."""

    width: Length
    height: Length
    friction: Friction


class Catalogue(Record, frozen=True):
    """One version of the game. The keys of its mappings are the names that level files use."""

    gravity: Positive
    block_gravity_scale: Positive
    ground: Coordinate
    ground_friction: Friction
    screen_width: Length  # the unit of a level's `width`
    launch: Launch
    birds: Mapping[str, Bird]
    materials: Mapping[str, Material]
    blocks: Mapping[str, Shape]
    pigs: Mapping[str, PigOrTnt]
    tnt: PigOrTnt
    platform: Platform
    powers: Powers | None = None
    game: GameName | None = None  # whose rules its levels have

    def __post_init__(self) -> None:
        super().__post_init__()
        for field in "birds", "materials", "blocks", "pigs":
            force_setattr(self, field, immutabledict(getattr(self, field)))
        names = [*self.materials, *self.pigs, *(taken := (TNT, PLATFORM, GROUND_MATERIAL))]
        if len(set(names)) < len(names):
            raise InputError(f"materials and pigs need names that differ, and are none of {', '.join(taken)}")
        level_materials(self)  # raises if a mass and a shape give no usable density

    @property
    def level_gravity(self) -> float:
        """A level has one gravity, and takes that of the blocks."""
        return self.gravity * self.block_gravity_scale

    def edge(self, screens: int) -> float:
        """The game destroys what lies wholly beyond this, to either side of x = 0."""
        return screens * self.screen_width / 2


CATALOGUE = Format("slingproof-catalogue", 1, Catalogue)


@functools.lru_cache(maxsize=8)
def level_materials(catalogue: Catalogue) -> Mapping[str, Material]:
    """The materials that give every body its weight in the game, under `level_gravity`."""
    materials = dict(catalogue.materials)
    for name, piece in {**catalogue.pigs, TNT: catalogue.tnt}.items():
        mass = piece.mass * piece.gravity_scale / catalogue.block_gravity_scale
        density = round(mass / form_of(piece.shape).area, _DENSITY_DIGITS)
        try:
            materials[name] = Material(density, piece.friction, piece.restitution, piece.health)
        except InputError as error:
            raise InputError(f"the mass of {name} does not suit its shape: {error}") from None
    materials[PLATFORM] = Material(friction=catalogue.platform.friction)
    materials[GROUND_MATERIAL] = Material(friction=catalogue.ground_friction)
    return immutabledict(materials)


def read_catalogue(path: StrPath | None = None, game: str | None = None) -> Catalogue:
    """The game's catalogue, changed by whatever this file mentions. Raises `InputError`."""
    game = None if game is None else game_named(game)
    if path is None:
        return _built_in(game)
    return CATALOGUE.convert(_merged(_keys(game), CATALOGUE.load(path)), path)


@functools.cache
def _built_in(game: GameName | None) -> Catalogue:
    return CATALOGUE.convert(_keys(game), _STOCK)


def _keys(game: GameName | None) -> dict[str, Any]:
    """Each fork is the stock game with changes."""
    keys = CATALOGUE.load(_STOCK)
    for name in dict.fromkeys(("stock", game)) if game else ():
        keys = _merged(keys, CATALOGUE.load(_STOCK.parent / "games" / f"{name}.json"))
    return keys | {"game": game}


def for_game(catalogue: Catalogue, game: GameName | None) -> Catalogue:
    """That game's catalogue, with the changes that a user has made to this one."""
    if catalogue.game == game:
        return catalogue
    if catalogue == (usual := _built_in(catalogue.game)):
        return _built_in(game)
    return CATALOGUE.convert(
        _merged(_keys(game), _changes(to_plain(usual), to_plain(catalogue))), "the catalogue"
    )


def _changes(old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict) and "type" not in new:
        return {key: _changes(old.get(key), value) for key, value in new.items() if value != old.get(key)}
    return new


def _merged(old: Any, new: Any) -> Any:
    """A shape that states its `type` is a new one, and inherits nothing."""
    if isinstance(old, dict) and isinstance(new, dict) and "type" not in new:
        return old | {key: _merged(old.get(key), value) for key, value in new.items()}
    return new
