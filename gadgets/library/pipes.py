r"""The cells that carry balls between the gadgets of a netlist. All have standard ports.

Pipes, bends, merges and crossovers have the shapes of the circuits' tunnels. The others:

      variable       fan-out       pig, for two wires     bin
     \  /  \  /     | |   _         | |   | |             | |
      ==(o)==       | |  |o|        | |   | |             | |
       / /\ \      ===========     (=========)            | |
      | |  | |      | |  | |        | |   | |             |o|
                                                          ---

A fan-out's ball breaks the slab on which a second ball lies. A pig lies across one shaft for each wire, so
the balls that kill it never meet.
"""

import functools
from collections.abc import Callable, Collection, Iterator, Mapping

import shapely
from msgspec.structs import replace

from birdsim.level import Body
from birdsim.shapes import Box, Polygon, Shape, bounds
from gadgets.library.gates.cell import (
    INLET,
    LANDING,
    PITCH,
    ROW,
    Space,
    both_sides,
    carved,
    chute,
    hollowed,
    tube,
)
from gadgets.library.gates.tunnels import confluence, crossing
from gadgets.library.honeycomb import entrance
from gadgets.library.honeycomb.variable import HALF_WIDTH, RIM, VARIABLE, WELL
from gadgets.library.standard import GLAZED, MATERIALS, brake, standard_gadget, standard_port, track_x
from gadgets.model.gadget import Gadget, Transition
from gadgets.parts import BALL_DIAMETER, BALL_RADIUS, GLASS, PLAY, TUBE, ball, glass, landmark, shifted

PIPE_ROWS = (9, 3, 1)  # few, because each length is verified by itself
BIN_ROWS = (2, 4, 8, 16, 32)
MAX_WIRES = 200  # that end at one pig

_READY = "ready"
_SLAB_TOP, _SLAB_REST = -1.0, 0.3  # m: its height, and how far it reaches into the wall at each end
_BIN_FLOOR = 0.4  # its thickness
_BIN_HEADROOM = 2.5  # m that stay free over the highest ball
_VARIABLE_SIZE = 4, 3


@functools.cache
def pipe(rows: int = 1) -> Gadget:
    description = "A ball falls down its track, and is braked at the end."
    return _wire("pipe", description, (1, rows), brake(0.0, 0.0, -ROW * rows), {"in": 0}, 0)


@functools.cache
def bend(to: int) -> Gadget:
    """To track 0 or 1, from the other."""
    space = chute(-track_x(to, 2), 0.0, -LANDING, track_x(to, 2), -ROW, TUBE)
    return _wire("pipe-bend", "A ball goes over to the next track.", (2, 1), space, {"in": 1 - to}, to)


@functools.cache
def merge(to: int = 0) -> Gadget:
    description, inputs = "Balls from two tracks leave by one.", {"left": 0, "right": 1}
    return _wire("pipe-merge", description, (2, 1), confluence(to, TUBE), inputs, to)


@functools.cache
def crossover() -> Gadget:
    bodies = carved(2, 1, crossing(TUBE), material=GLAZED)
    contract = Transition(_READY, "L1", ("L2",)), Transition(_READY, "R1", ("R2",))
    ports = {"L1": 0, "R1": 1}, {"L2": 1, "R2": 0}
    return standard_gadget("pipe-crossover", "Two balls' ways cross.", (2, 1), bodies, *ports, contract)


@functools.cache
def fan_out() -> Gadget:
    (left, right), (slot, slab) = (track_x(track, 2) for track in (0, 1)), _slab(2)
    chamber = brake(right, _SLAB_TOP + BALL_DIAMETER + GLASS, -2 * ROW)
    rock = carved(2, 2, brake(left, 0.0, -2 * ROW), chamber, slot, material=GLAZED)
    bodies = *rock, glass("glass", *slab), ball(right, _SLAB_TOP + BALL_RADIUS)
    contract = (
        Transition("loaded", "in", ("left", "right"), "spent"),
        Transition("spent", "in", allowed=False),
    )
    description, outputs = "Its one ball sets a second one off.", {"left": 0, "right": 1}
    return standard_gadget("pipe-fan-out", description, (2, 2), bodies, {"in": 0}, outputs, contract)


@functools.cache
def pig(wires: int = 1) -> Gadget:
    """The ball from `in1` goes on by `out1`, and so on."""
    slot, (left, bottom, right, top) = _slab(wires)
    shafts = (brake(track_x(track, wires), 0.0, -2 * ROW) for track in range(wires))
    body = Body(id="pig", kind="pig", y=(bottom + top) / 2, shape=Box(round(right - left, 6), GLASS))
    inputs, outputs = ({f"{side}{track + 1}": track for track in range(wires)} for side in ("in", "out"))
    contract = (
        Transition(state, input, (output,), "dead", kills)
        for state, kills in (("alive", ("pig",)), ("dead", ()))
        for input, output in zip(inputs, outputs, strict=True)
    )
    bodies, description = (*carved(wires, 2, *shafts, slot, material=GLAZED), body), "Any ball kills the pig."
    return standard_gadget("pipe-pig", description, (wires, 2), bodies, inputs, outputs, contract)


@functools.cache
def ball_bin(rows: int = BIN_ROWS[0]) -> Gadget:
    """Its rock is rough, so that a ball stops spinning."""
    bodies = carved(1, rows, tube(0.0, 0.0, _BIN_FLOOR - ROW * rows, INLET), material="rock")
    description = f"Balls stay here, and there is room for {capacity(rows)}."
    return standard_gadget(
        "pipe-bin", description, (1, rows), bodies, {"in": 0}, {}, [Transition(_READY, "in")]
    )


def capacity(rows: int) -> int:
    """The balls that a bin holds."""
    return int((ROW * rows - _BIN_HEADROOM) / BALL_DIAMETER)


@functools.cache
def variable() -> Gadget:
    """The honeycomb's wells, on a block that leads their two outlets to the two middle tracks."""
    wells, bottom = entrance.variable(), -ROW * _VARIABLE_SIZE[1]
    ways = both_sides(chute(WELL, -RIM, bottom + ROW - LANDING, PITCH / 2, bottom, TUBE))
    block = hollowed(shapely.box(-HALF_WIDTH, bottom, HALF_WIDTH, -RIM), [ways], GLAZED)
    return replace(
        wells,
        materials=MATERIALS,
        spent_birds="vanish",
        bodies=(*block, *shifted(VARIABLE, 0.0, -RIM)),
        surroundings=(),
        inputs=tuple(port.translated(0.0, -RIM) for port in wells.inputs),
        outputs=(standard_port("true", -PITCH / 2, bottom), standard_port("false", PITCH / 2, bottom)),
    )


PARTS: Mapping[str, Callable[[], Gadget]] = {
    "variable": variable,
    "pipe": pipe,
    "left-bend": lambda: bend(0),
    "right-bend": lambda: bend(1),
    "merge": lambda: merge(0),
    "crossover": crossover,
    "fan-out": fan_out,
    "bin": lambda: ball_bin(BIN_ROWS[0]),
}


def pipe_gadgets(shapes: Collection[Shape]) -> list[Gadget]:
    """The cells whose landmarks are among these shapes of terrain, the commonest first."""
    cells = [crossover(), bend(0), bend(1), *map(pipe, PIPE_ROWS), fan_out(), merge(0), merge(1)]
    cells += [*map(ball_bin, BIN_ROWS), *map(pig, sorted(set(_widths(shapes)))), variable()]
    return [each for each in cells if landmark(each.bodies).shape in shapes]


def _widths(shapes: Collection[Shape]) -> Iterator[int]:
    """In tracks, of the cells of two rows of which one of these shapes may be the left or the right wall."""
    for shape in shapes:
        if isinstance(shape, Polygon):
            left, bottom, right, top = bounds(shape.points)
            tracks = 2 * max(-left, right) / PITCH
            if (bottom, top) == (-2 * ROW, 0.0) and tracks == round(tracks) and 1 <= tracks <= MAX_WIRES:
                yield round(tracks)


def _slab(tracks: int) -> tuple[Space, tuple[float, float, float, float]]:
    """The slot across all tracks, which is too low for a ball, and the bounds of the slab in it."""
    reach, bottom = track_x(tracks - 1, tracks) + INLET / 2 + _SLAB_REST, _SLAB_TOP - GLASS
    slot = shapely.box(-reach - PLAY, bottom, reach + PLAY, _SLAB_TOP + 2 * PLAY)
    return slot, (-reach, bottom, reach, _SLAB_TOP)


def _wire(
    name: str, description: str, size: tuple[int, int], space: Space, inputs: Mapping[str, int], to: int
) -> Gadget:
    bodies, contract = (
        carved(*size, space, material=GLAZED),
        (Transition(_READY, each, ("out",)) for each in inputs),
    )
    return standard_gadget(name, description, size, bodies, inputs, {"out": to}, contract)
