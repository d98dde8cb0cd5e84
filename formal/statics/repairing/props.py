"""Props: where a collapse calls for one, and which of the game's blocks make one of a given height."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.level import DEFAULT_MATERIAL, Body, Level
from birdsim.science_birds.catalogue import Catalogue
from birdsim.shapes import Box
from formal.statics.assembly import SPEED, TURN, Motion
from formal.statics.repairing.edits import ADDED, ADDED_HEIGHT

_MOST_BLOCKS = 5  # in one prop
_SLENDER = 1.1  # a prop's blocks are at most so many times as wide as the game's narrowest
_SINKING = 0.05  # of the fastest corner's speed


class Upright(NamedTuple):
    """One of the game's boxes, lying or on its end."""

    name: str
    shape: Box
    angle: float
    width: float
    height: float


class Column(NamedTuple):
    """A prop: blocks on top of each other, from the bottom."""

    height: float
    blocks: tuple[Upright, ...]

    @property
    def width(self) -> float:
        return max(block.width for block in self.blocks)

    @property
    def cost(self) -> float:
        return ADDED * len(self.blocks) + ADDED_HEIGHT * self.height

    def built(self, x: float, bottom: float, under: Body) -> Iterator[Body]:
        """Of the material of the block that it holds. The ids are only the blocks' names, for now."""
        material = under.material if under.kind == "block" else DEFAULT_MATERIAL
        for name, shape, angle, _, height in self.blocks:
            y, bottom = bottom + height / 2, bottom + height
            yield Body(id=name, material=material, x=round(x, 9), y=round(y, 9), angle=angle, shape=shape)


@functools.lru_cache(maxsize=8)
def uprights(catalogue: Catalogue) -> tuple[Upright, ...]:
    boxes = [(name, shape) for name, shape in catalogue.blocks.items() if isinstance(shape, Box)]
    lying = [Upright(name, box, 0.0, box.width, box.height) for name, box in boxes]
    on_end = [
        Upright(name, box, 90.0, box.height, box.width) for name, box in boxes if box.width != box.height
    ]
    return (*lying, *on_end)


@functools.lru_cache(maxsize=8)
def columns(catalogue: Catalogue) -> tuple[Column, ...]:
    """For each height that slender blocks can make, the fewest that make it; the lowest first."""
    narrowest = min((block.width for block in uprights(catalogue)), default=0.0)
    slender = [block for block in uprights(catalogue) if block.width <= _SLENDER * narrowest]
    slender.sort(key=lambda block: -block.height)
    found: dict[float, Column] = {}
    for count in range(1, _MOST_BLOCKS + 1):
        for blocks in itertools.combinations_with_replacement(slender, count):
            height = round(sum(block.height for block in blocks), 9)
            found.setdefault(height, Column(height, blocks))
    return tuple(sorted(found.values(), key=lambda column: column.height))


def filling(among: Iterable[Column], height: float, slack: float) -> Column | None:
    """The cheapest that is no taller than this, and no more than `slack` lower."""
    fitting = (column for column in among if -1e-9 <= height - column.height <= slack + 1e-9)
    return min(fitting, key=lambda column: (len(column.blocks), -column.height), default=None)


def with_props(level: Level, bodies: Sequence[Body], props: Iterable[Body]) -> Level:
    """The level with these bodies, and after them the props, each with an id that it has never had."""
    taken, numbers = {body.id for body in level.bodies}, itertools.count(1)

    def named(prop: Body) -> Body:
        return replace(prop, id=next(id_ for n in numbers if (id_ := f"prop-{n}-{prop.id}") not in taken))

    return replace(level, bodies=(*bodies, *map(named, props)))


def sinking_corners(motion: Motion, reaches: Mapping[int, Sequence[float]]) -> list[tuple[int, float, float]]:
    """Where a prop would meet a collapse: each body's key, the corner's reach, and how fast that sinks.

    `reaches` has, for each moving body, how far its corners are to the right of its centre, in metres.
    """
    corners = [
        (key, reach, -float(motion[key][1] / SPEED + motion[key][2] / TURN * reach))
        for key in motion
        for reach in reaches[key]
    ]
    fastest = max((speed for _, _, speed in corners), default=0.0)
    return [corner for corner in corners if corner[2] > _SINKING * fastest]
