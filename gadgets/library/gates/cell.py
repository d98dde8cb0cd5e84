"""A cell: a gadget that is a rectangle of rock, some tracks wide and some rows high, with tunnels in it.

Birds come in at the top and leave at the bottom, always falling along a track. All outputs promise the same
envelope, which lies inside that of every input. The origin is the middle of the top edge. Each port lies a
little way up the outlet that leads to the edge, where a bird is not yet touched by what follows.
"""

import math
from collections.abc import Iterable, Iterator, Mapping

import shapely
from immutabledict import immutabledict
from msgspec.structs import replace

from birdsim.level import Body, Material
from birdsim.shapes import Box, Point
from formal.circuits.netlist import TABLES
from gadgets import parts
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.parts import SLOPE, Bodies

PITCH = 2.0  # m between two tracks
ROW = 3.0  # m
TUBE = 0.54  # the width of an outlet; a bird's is 0.46
INLET = 0.7  # wider, so that a bird that scrapes along an outlet meets no edge
HEADROOM = 0.75  # from a sloping floor straight up to its ceiling
LANDING = 0.58  # from where a bird comes in down to the floor under it
TOP_SPEED = 300.0  # m/s at an entrance
NOISE = 0.05  # of the stochastic variants: the share of a hit's speed by which it may throw a body off
STATES = {True: "select-left", False: "select-right", None: "ready"}  # open, closed, and without a slider

_PORT_HEIGHT = 0.28  # m above the edge: more than a bird's radius, and than the room kept around its path
_SIDEWAYS = 0.08  # m off the track: an outlet leaves a bird 0.04, and a bird sinks into its wall a little
# Degrees a second. The polished rock does little to a spin, so a bird that came in with much still has some.
_SPIN_TOLERATED, _SPIN_PROMISED = 9000, 4200
_OUTLET_WALL, _OUTLET_LENGTH = 0.3, 0.7

MATERIALS: Mapping[str, Material] = immutabledict(
    polished=parts.MATERIALS["polished"],
    glazed=Material(density=2.5, friction=0.0, health=None),  # a bird's spin does not steer it here
    rough=Material(density=2.5, friction=0.4, health=None),  # under a slider, so that it stays at its stop
    slider=Material(density=0.18, friction=0.03, health=None),
    pig=parts.MATERIALS["pig"],
)

Space = shapely.Polygon | shapely.MultiPolygon


def cell(
    name: str,
    description: str,
    tracks: int,
    rows: int,
    bodies: Bodies,
    inputs: Mapping[str, int],
    outputs: Mapping[str, int],
    contract: Iterable[Transition],
    mouth: Port | None = None,
) -> Gadget:
    """Ports are given by their tracks, from the left. An entrance has a `mouth` in place of inputs.

    It has the noise of the stochastic variants, which the other two do without.
    """

    def x(track: int) -> float:
        return PITCH * (track - (tracks - 1) / 2)

    return Gadget(
        name=name,
        description=description,
        materials=MATERIALS,
        noise=NOISE,
        spent_birds="vanish",
        bodies=bodies,
        surroundings=tuple(wall for each, track in inputs.items() for wall in outlet(each, x(track))),
        inputs=(mouth,)
        if mouth
        else tuple(_port(each, x(at), 0.0, _SPIN_TOLERATED) for each, at in inputs.items()),
        outputs=tuple(_port(each, x(at), -ROW * rows, _SPIN_PROMISED) for each, at in outputs.items()),
        contract=tuple(contract),
    )


def table(kind: str) -> Iterator[Transition]:
    """The paper's table for a kind of gate, as a contract."""
    outputs: dict[tuple[str, str, str], list[str]] = {}
    for row in TABLES[kind]:
        fired = outputs.setdefault((STATES[row.before], row.input, STATES[row.after]), [])
        fired += [row.output] if row.output else []
    for (state, name, after), names in outputs.items():
        if len(names) > 1:
            yield Transition(state, name, next=after, one_of=tuple(names))
        else:
            yield Transition(state, name, tuple(names), after)


def closed(gate: Gadget, travel: float) -> Gadget:
    """The open gate as it is at its other stop. Its slider is its last body."""
    *rock, last = gate.bodies
    contract = sorted(gate.contract, key=lambda row: row.state != STATES[False])
    return replace(gate, bodies=(*rock, replace(last, x=last.x - travel)), contract=tuple(contract))


def _port(name: str, x: float, edge: float, spin: float) -> Port:
    return Port(
        name=name,
        carrier="bird",
        x=(x - _SIDEWAYS, x + _SIDEWAYS),
        y=edge + _PORT_HEIGHT,
        speed=(2, 8),
        angle=(-97, -83),
        spin=(-spin, spin),
    )


def outlet(name: str, x: float, width: float = TUBE, material: str = "polished") -> Iterator[Body]:
    """The end of the tube above an input."""
    shape = Box(_OUTLET_WALL, _OUTLET_LENGTH)
    for side, sign in ("left", -1), ("right", 1):
        at = x + sign * (width + _OUTLET_WALL) / 2
        yield Body(
            id=f"{name}-{side}", kind="terrain", material=material, x=at, y=shape.height / 2, shape=shape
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


def carved(tracks: int, rows: int, *spaces: Space, material: str = "polished") -> Bodies:
    """What is left of the cell's rectangle."""
    return hollowed(shapely.box(-PITCH * tracks / 2, -ROW * rows, PITCH * tracks / 2, 0.0), spaces, material)


def hollowed(block: Space, spaces: Iterable[Space], material: str, name: str = "rock") -> Bodies:
    """What is left of a block. Each space must be open to the outside, for a body has no holes."""
    rock = shapely.normalize(shapely.simplify(block.difference(joined(*spaces), grid_size=1e-6), 1e-4))
    return tuple(
        parts.terrain(f"{name}{index + 1}", shapely.get_coordinates(piece).tolist()[:-1], material)
        for index, piece in enumerate(shapely.get_parts(rock))
    )


def slider(points: Iterable[Point], x: float = 0.0) -> Body:
    """An unbreakable block. Where it lies is the state of its gate."""
    return Body(id="slider", material="slider", x=x, shape=parts.terrain("", points).shape)


def bed(left: float, bottom: float, right: float, top: float) -> Body:
    """What a slider lies on. No bird touches it."""
    return parts.terrain("bed", [(left, bottom), (right, bottom), (right, top), (left, top)], "rough")
