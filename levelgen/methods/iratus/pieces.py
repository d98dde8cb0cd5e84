"""What the generator places, as upright boxes that it can reason about without any geometry library."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from birdsim.level import Body
from birdsim.shapes import Bounds
from levelgen.building import piece, size

GAP = 0.01  # m; bodies side by side keep this far apart
_ROUNDING = 1e-4


class Type(NamedTuple):
    """One of the game's objects, turned one way."""

    name: str
    angle: float
    width: float
    height: float

    def at(self, x: float, bottom: float) -> "PlacedBox":
        x, bottom, half = round(x, 6), round(bottom, 6), self.width / 2
        return PlacedBox(self, x, x - half, bottom, x + half, bottom + self.height)


class PlacedBox(NamedTuple):
    type: Type
    x: float
    left: float
    bottom: float
    right: float
    top: float

    @property
    def centre(self) -> tuple[float, float]:
        return self.x, (self.bottom + self.top) / 2

    @property
    def box(self) -> Bounds:
        return self.left, self.bottom, self.right, self.top

    def overlaps(self, box: Bounds) -> bool:
        """Standing on it is no overlap; touching its side is."""
        gap = GAP - _ROUNDING
        return (
            self.left - gap < box[2]
            and box[0] < self.right + gap
            and self.bottom + _ROUNDING < box[3]
            and box[1] < self.top - _ROUNDING
        )

    def body(self, material: str = "wood") -> Body:
        return piece(self.type.name, self.x, self.bottom, self.type.angle, material)


def type_of(name: str, angle: float = 0.0) -> Type:
    return Type(name, angle, *size(name, angle))


def around(pieces: Iterable[PlacedBox]) -> Bounds:
    _, _, lefts, bottoms, rights, tops = zip(*pieces, strict=True)
    return min(lefts), min(bottoms), max(rights), max(tops)


# By the papers' numbers, where r is "rotated". They take SquareTiny to be as high as a plank is thick, and in
# the game it is so only when it is turned.
REGULAR: Mapping[str, Type] = {
    "1": type_of("SquareHole"),
    "2": type_of("RectFat"),
    "2r": type_of("RectFat", 90),
    "3": type_of("SquareSmall"),
    "4": type_of("SquareTiny", 90),
    **{
        f"{number}{mark}": type_of(name, angle)
        for number, name in enumerate(("RectTiny", "RectSmall", "RectMedium", "RectBig"), 5)
        for mark, angle in (("", 0), ("r", 90))
    },
}
IRREGULAR = (
    type_of("TriangleHole"),
    type_of("Triangle"),
    type_of("Triangle", 90),
    type_of("Circle"),
    type_of("CircleSmall"),
)
PIG, CRATE = type_of("BasicSmall"), type_of("TNT")
