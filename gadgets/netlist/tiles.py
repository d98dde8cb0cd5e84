"""A gadget as the router sees it: the tracks and rows of the grid that it fills, and its ports' tracks."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gadgets.library import is_entrance, pipes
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
    """Of a gate, a tunnel, or a gadget with standard ports. An entrance has no input on the grid."""
    left, bottom, right, _ = outer_bounds(gadget.bodies)

    def tracks(ports: Iterable[Port]) -> dict[str, int]:
        return {port.name: int((port.centre.x - left) // PITCH) for port in ports}

    size = round((right - left) / PITCH), round(-bottom / ROW)
    inputs = {} if is_entrance(gadget) else tracks(gadget.inputs)
    return Tile(gadget.name, *size, gadget.bodies, inputs, tracks(gadget.outputs))


class Kit(NamedTuple):
    """The cells that move a wire, for birds or for balls."""

    crossover: Tile
    bends: Sequence[Tile]  # to the left track and to the right one
    merges: Sequence[Tile]  # likewise
    shafts: Sequence[Tile]  # the longest first, down to one row


CAP_ABOVE, CAP_UNDER = (Tile("cap", 1, 1, tunnels.cap(under), {}, {}) for under in (False, True))


@functools.cache
def tunnel_kit() -> Kit:
    bends, merges = ([tile(build(to)) for to in (0, 1)] for build in (tunnels.bend, tunnels.merge))
    shafts = [tile(tunnels.shaft(rows)) for rows in range(tunnels.LONGEST_SHAFT, 0, -1)]
    return Kit(tile(tunnels.crossover()), bends, merges, shafts)


@functools.cache
def pipe_kit() -> Kit:
    bends, merges = ([tile(build(to)) for to in (0, 1)] for build in (pipes.bend, pipes.merge))
    return Kit(tile(pipes.crossover()), bends, merges, [tile(pipes.pipe(rows)) for rows in pipes.PIPE_ROWS])
