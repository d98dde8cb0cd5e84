"""A picture in a level's own coordinates, apart from any file format."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from birdsim.level import Repeat
from birdsim.shapes import Bounds, Outline, Point

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SKY = "#f4f8fb"
INK = "#1d2630"
LETTER_WIDTH = 0.6  # of the text's size, on average
LONG_SIDE = 1600  # pixels
LEADER_WIDTH = 0.04  # of the text's size
EDGE_WIDTH, WIDEST_EDGE = 0.02, 4  # m, and pixels

_SHORT_SIDE = 200  # pixels at least
_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Patch:
    """A polygon with these corners about `at`, or, with no corners, a disc."""

    at: Point
    fill: str | None
    edge: str | None
    corners: Outline = ()
    radius: float = 0.0
    repeat: Repeat | None = None
    title: str = ""


@dataclass(frozen=True)
class Line:
    points: Outline
    colour: str
    width: float  # m; never drawn thinner than a pixel


@dataclass(frozen=True)
class Label:
    text: str
    at: Point  # the middle of the text's height
    size: float  # m
    align: Literal["middle", "end"]
    colour: str = INK
    leader: tuple[Point, Point] | None = None  # a thin line to what it names
    body: int | None = None  # the key of that body

    @property
    def bounds(self) -> Bounds:
        (x, y), width = self.at, LETTER_WIDTH * self.size * len(self.text)
        left = x - (width if self.align == "end" else width / 2)
        return left, y - self.size / 2, left + width, y + self.size / 2


@dataclass(frozen=True)
class Drawing:
    """Patches are drawn first, then lines, then labels. A chart has none of them: matplotlib draws it."""

    subject: Bounds
    patches: tuple[Patch, ...]
    lines: tuple[Line, ...]
    labels: tuple[Label, ...]
    long_side: int = LONG_SIDE  # pixels
    chart: "Callable[[Figure], None] | None" = None

    @property
    def leaders(self) -> list[Line]:
        return [
            Line(each.leader, each.colour, LEADER_WIDTH * each.size) for each in self.labels if each.leader
        ]

    @property
    def scale(self) -> float:
        """Pixels per metre."""
        left, bottom, right, top = self.subject
        return self.long_side / max(right - left, top - bottom)

    @property
    def size(self) -> tuple[int, int]:
        left, bottom, right, top = self.subject
        width, height = (max(_SHORT_SIDE, round(side * self.scale)) for side in (right - left, top - bottom))
        return width, height

    @property
    def top_left(self) -> Point:
        left, bottom, right, top = self.subject
        width, height = self.size
        return (left + right - width / self.scale) / 2, (bottom + top + height / self.scale) / 2


def printable(text: str) -> str:
    """The text, less what neither XML nor a font can hold."""
    return _NOT_TEXT.sub("\N{REPLACEMENT CHARACTER}", text)
