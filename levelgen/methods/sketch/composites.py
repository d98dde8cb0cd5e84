"""Composite blocks: rows of the game's rectangular blocks that together stand for one drawn rectangle.

Lengths are whole centimetres, so that heights which should be equal are. A cost is an area in cm²: that by
which the composite misses the rectangle, and a price for each block. The paper repeats one row; here rows of
different heights may be stacked, which gives nearly every height that a neighbour can ask for.
"""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

from birdsim.shapes import Box
from levelgen.building import GAME

Span = tuple[int, int]

_BLOCK_PRICE = 450
_PROP_PRICE = 8000  # for a block of the bottom row that would tip: the paper's requirement R5
_BEARING = 6  # cm by which a block must lie on another to count as held
_OVERSIZE = 48  # cm by which the bottom row may be wider than asked, unless no block is so narrow
_OVERHANG = 12  # and another row


class Block(NamedTuple):
    """By its lower left corner."""

    name: str
    upright: bool
    width: int
    height: int
    left: int = 0
    bottom: int = 0

    @property
    def right(self) -> int:
        return self.left + self.width

    @property
    def top(self) -> int:
        return self.bottom + self.height


Row = tuple[Block, ...]


class Composite(NamedTuple):
    cost: float
    rows: tuple[Row, ...]  # from the bottom

    @property
    def width(self) -> int:
        return max(map(_width, self.rows))

    def blocks(self, left: int, bottom: int) -> Iterator[Block]:
        for row in self.rows:
            x = left + (self.width - _width(row)) // 2
            for block in row:
                yield block._replace(left=x, bottom=bottom)
                x += block.width
            bottom += row[0].height


def _shapes() -> Iterator[Block]:
    for name, shape in GAME.blocks.items():
        if isinstance(shape, Box):
            width, height = round(100 * shape.width), round(100 * shape.height)
            yield Block(name, False, width, height)
            if width != height:
                yield Block(name, True, height, width)


SHAPES = tuple(_shapes())
_HEIGHTS = sorted({shape.height for shape in SHAPES})
THINNEST = _HEIGHTS[0]


@functools.lru_cache(maxsize=50_000)
def composite(width: int, height: int, supports: tuple[Span, ...]) -> Composite | None:
    """The cheapest one of exactly this height, if there is one. `supports` are measured from its left."""
    options = []
    for first in _HEIGHTS:
        cost, row = _row(width, first, supports)
        base = min(width, _width(row))  # lest the rows above hang over it
        if first <= height and (rest := _stack(base, height - first)):
            above = (each if index % 2 else each[::-1] for index, each in enumerate(rest.rows))  # as bricks
            options.append(Composite(cost + rest.cost + (width - base) * (height - first), (row, *above)))
    return min(options, default=None)


@functools.lru_cache(maxsize=50_000)
def _stack(width: int, height: int) -> Composite | None:
    if not height:
        return Composite(0, ())
    options = []
    for last in _HEIGHTS:
        if last <= height and (rest := _stack(width, height - last)):
            cost, row = _row(width, last, ((0, width),), _OVERHANG)
            rows = sorted((*rest.rows, row), key=lambda each: -each[0].height)  # planks tie the uprights
            options.append(Composite(cost + rest.cost, tuple(rows)))
    return min(options, default=None)


@functools.lru_cache(maxsize=10_000)
def _row(width: int, height: int, supports: tuple[Span, ...], oversize: int = _OVERSIZE) -> tuple[float, Row]:
    shapes = [shape for shape in SHAPES if shape.height == height]
    longest = max(width + oversize, min(shape.width for shape in shapes))
    best: dict[int, tuple[float, Row]] = {0: (0, ())}  # by where the row ends
    for start in range(longest):
        for shape in shapes if start in best else ():
            if (end := start + shape.width) <= longest:
                cost = best[start][0] + _BLOCK_PRICE + _PROP_PRICE * _tips(start, end, supports)
                if cost < best.get(end, (math.inf,))[0]:
                    best[end] = cost, (*best[start][1], shape)
    # A short row also loses what it should carry and rest on, so the miss counts more the greater it is.
    return min(
        (cost + abs(end - width) * height + (5 if end < width else 2) * (end - width) ** 2, row)
        for end, (cost, row) in best.items()
        if end
    )


def _tips(start: int, end: int, supports: tuple[Span, ...]) -> bool:
    held = [(a, b) for a, b in supports if min(b, end) - max(a, start) >= _BEARING]
    return not held or not held[0][0] + _BEARING / 2 <= (start + end) / 2 <= held[-1][1] - _BEARING / 2


def _width(row: Row) -> int:
    return sum(block.width for block in row)
