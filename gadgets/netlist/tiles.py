"""A gadget as the router sees it: the tracks and rows of the grid that it fills, and its ports' tracks."""

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from gadgets.library import is_entrance
from gadgets.library.gates import tunnels
from gadgets.library.gates.cell import PITCH, ROW
from gadgets.model.gadget import Gadget, Port
from gadgets.parts import Bodies, outer_bounds


@dataclass(frozen=True)
class Tile:
    name: str
    tracks: int
    rows: int
    bodies: Bodies
    inputs: Mapping[str, int]  # the track of each, counted from the left
    outputs: Mapping[str, int]


@functools.cache
def tile(gadget: Gadget) -> Tile:
    """Of one of the library's gates or tunnels. An entrance has no input on the grid."""
    left, bottom, right, _ = outer_bounds(gadget.bodies)

    def tracks(ports: Iterable[Port]) -> dict[str, int]:
        return {port.name: int((port.centre.x - left) // PITCH) for port in ports}

    size = round((right - left) / PITCH), round(-bottom / ROW)
    inputs = {} if is_entrance(gadget) else tracks(gadget.inputs)
    return Tile(gadget.name, *size, gadget.bodies, inputs, tracks(gadget.outputs))


@functools.cache
def shaft(rows: int) -> Tile:
    return tile(tunnels.shaft(rows))


CAP_ABOVE, CAP_UNDER = (Tile("cap", 1, 1, tunnels.cap(under), {}, {}) for under in (False, True))
CROSSOVER = tile(tunnels.crossover())
BENDS, MERGES = ([tile(build(to)) for to in (0, 1)] for build in (tunnels.bend, tunnels.merge))
