"""The game's colliders and constants. A level file only names them, and forks of the game change them.

The figures in `catalogue.json` are those of `lucasnfe/science-birds` at 2b253dd. Every collider there has
the offset zero, so a shape's origin is the object's position.
"""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from immutabledict import immutabledict
from msgspec import Meta
from msgspec.structs import force_setattr

from birdsim.errors import InputError
from birdsim.files.document import Format
from birdsim.files.text import StrPath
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


CATALOGUE = Format("slingproof-catalogue", 1, Catalogue)


@functools.lru_cache(maxsize=8)
def level_materials(catalogue: Catalogue) -> Mapping[str, Material]:
    """The materials that give every body its weight in the game, under `level_gravity`."""
    materials = dict(catalogue.materials)
    for name, piece in {**catalogue.pigs, TNT: catalogue.tnt}.items():
        mass = piece.mass * piece.gravity_scale / catalogue.block_gravity_scale
        density = round(mass / form_of(piece.shape).area, _DENSITY_DIGITS)
        try:
            materials[name] = Material(density=density, friction=piece.friction, health=piece.health)
        except InputError as error:
            raise InputError(f"the mass of {name} does not suit its shape: {error}") from None
    materials[PLATFORM] = Material(friction=catalogue.platform.friction)
    materials[GROUND_MATERIAL] = Material(friction=catalogue.ground_friction)
    return immutabledict(materials)


def read_catalogue(path: StrPath | None = None) -> Catalogue:
    """The stock game, changed by whatever this file mentions. Raises `InputError`."""
    if path is None:
        return _stock()
    return CATALOGUE.convert(_merged(CATALOGUE.load(_STOCK), CATALOGUE.load(path)), path)


@functools.cache
def _stock() -> Catalogue:
    return CATALOGUE.read(_STOCK)


def _merged(old: Any, new: Any) -> Any:
    """A shape that states its `type` is a new one, and inherits nothing."""
    if isinstance(old, dict) and isinstance(new, dict) and "type" not in new:
        return old | {key: _merged(old.get(key), value) for key, value in new.items()}
    return new
