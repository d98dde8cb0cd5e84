"""A cell: a rectangle of rock, some tracks wide and some rows high, with tunnels carved out of it.

Birds come in at the top and leave at the bottom, always falling along a track, and always within the same
envelope. So any output fits any input. The origin is the middle of the top edge.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import shapely
from immutabledict import immutabledict

from birdsim.level import Body, Material
from birdsim.shapes import Point
from gadgets import parts
from gadgets.model.gadget import Port
from gadgets.parts import SLOPE, Bodies

PITCH = 2.0  # m between two tracks
ROW = 3.0  # m
TUBE = 0.54  # the width of an outlet; a bird's is 0.46
INLET = 0.7  # wider, so that a bird that scrapes along an outlet meets no edge
HEADROOM = 0.75  # from a sloping floor straight up to its ceiling
LANDING = 0.58  # from where a bird comes in down to the floor under it
TOP_SPEED = 300.0  # m/s at an entrance
NOISE = 0.05  # of the stochastic variants: the share of a hit's speed by which it may throw a body off


MATERIALS: Mapping[str, Material] = immutabledict(
    polished=parts.MATERIALS["polished"],
    glazed=Material(density=2.5, friction=0.0, health=None),  # a bird's spin does not steer it here
    rough=Material(density=2.5, friction=0.4, health=None),  # under a slider, so that it stays at its stop
    slider=Material(density=0.18, friction=0.03, health=None),
    pig=parts.MATERIALS["pig"],
)

Space = shapely.Polygon | shapely.MultiPolygon


@dataclass(frozen=True)
class Cell:
    name: str
    tracks: int
    rows: int
    bodies: Bodies
    inputs: Mapping[str, int]  # the track of each, counted from the left
    outputs: Mapping[str, int]
    travel: float = 0.0  # m by which its slider, the last body, lies further left when the gate is closed

    def x(self, track: int) -> float:
        return PITCH * (track - (self.tracks - 1) / 2)

    def input(self, name: str) -> Port:
        return port(name, self.x(self.inputs[name]), 0.0)

    def output(self, name: str) -> Port:
        return port(name, self.x(self.outputs[name]), -ROW * self.rows)


def port(name: str, x: float, y: float) -> Port:
    return Port(
        name=name,
        carrier="bird",
        x=(x - 0.08, x + 0.08),
        y=y,
        speed=(2, 8),
        angle=(-97, -83),
        spin=(-900, 900),
    )


def tube(x: float, top: float, bottom: float, width: float = TUBE) -> Space:
    return shapely.box(x - width / 2, bottom, x + width / 2, top)


def slope(start: Point, end_x: float) -> Space:
    """The tunnel over a floor that runs down from this point."""
    (x, y), end_y = start, floor_at(start, end_x)
    return shapely.Polygon([(x, y), (end_x, end_y), (end_x, end_y + HEADROOM), (x, y + HEADROOM)])


def floor_at(start: Point, x: float) -> float:
    return start[1] - SLOPE * abs(x - start[0])


def chute(x: float, top: float, floor: float, to_x: float, bottom: float, width: float = TUBE) -> Space:
    """A bird that falls at x lands on a floor, slides to the far wall of a tube, and falls again.

    Floor and wall each take all of its speed against them, which leaves a fifth of what it came with.
    """
    side = math.copysign(1, to_x - x)
    start, wall = (x - side * INLET / 2, floor + SLOPE * INLET / 2), to_x + side * width / 2
    inlet = [start, (start[0], top), (x + side * INLET / 2, top), (x + side * INLET / 2, floor)]
    return joined(
        shapely.Polygon(inlet),
        slope(start, wall),
        tube(to_x, floor_at(start, wall) + HEADROOM, bottom, width),
    )


def joined(*spaces: Space) -> Space:
    union = shapely.union_all(spaces, grid_size=1e-6)
    assert isinstance(union, Space)
    return union


def both_sides(space: Space) -> Space:
    return joined(space, shapely.transform(space, lambda points: points * (-1, 1)))


def carved(tracks: int, rows: int, *spaces: Space) -> Bodies:
    """What is left of the cell's rectangle."""
    block = shapely.box(-PITCH * tracks / 2, -ROW * rows, PITCH * tracks / 2, 0.0)
    rock = shapely.normalize(shapely.simplify(block.difference(joined(*spaces), grid_size=1e-6), 1e-4))
    return tuple(
        parts.terrain(f"rock{index + 1}", shapely.get_coordinates(piece).tolist()[:-1], "polished")
        for index, piece in enumerate(shapely.get_parts(rock))
    )


def slider(points: Iterable[Point], x: float = 0.0) -> Body:
    """An unbreakable block. Where it lies is the state of its gate."""
    return Body(id="slider", material="slider", x=x, shape=parts.terrain("", points).shape)


def bed(left: float, bottom: float, right: float, top: float) -> Body:
    """What a slider lies on. No bird touches it."""
    return parts.terrain("bed", [(left, bottom), (right, bottom), (right, top), (left, top)], "rough")
