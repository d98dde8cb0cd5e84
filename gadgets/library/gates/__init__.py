"""The gates of the PSPACE and EXPTIME proofs and the tunnels between them, as gadgets on one grid."""

import functools

from birdsim.physics.solid import pose_of
from gadgets.library.gates import aut, chance, selector, tunnels
from gadgets.library.gates.cell import closed
from gadgets.model.gadget import Gadget

_BUILDERS = {
    "entrance": tunnels.entrance,
    "selector": selector.selector,
    "aut": aut.aut,
    "random": chance.chance,
    "crossover": tunnels.crossover,
    "pig": tunnels.pit,
}
_TRAVELS = {"selector": selector.TRAVEL, "aut": aut.TRAVEL}

NODE_KINDS = tuple(kind for kind in _BUILDERS if kind != "crossover")  # which holds no state, as a tunnel


@functools.cache
def gate(kind: str, open: bool | None = None) -> Gadget:
    """The gadget of a netlist's node of this kind. One with a slider is open unless `open` is False."""
    gadget = _BUILDERS[kind]()
    return closed(gadget, _TRAVELS[kind]) if open is False and kind in _TRAVELS else gadget


def kind_of(gadget: Gadget) -> str | None:
    """The kind of node that a gadget of the library stands for in a netlist of gates, if it is one."""
    return next((kind for kind in NODE_KINDS if gate(kind).name == gadget.name), None)


@functools.cache
def threshold(kind: str) -> float:
    """The gate is open when the centre of its slider lies to the right of this x."""
    return pose_of(gate(kind).bodies[-1]).x - _TRAVELS[kind] / 2


def circuit_gadgets() -> list[Gadget]:
    """All that a circuit is built from, the commonest first."""
    return [
        tunnels.crossover(),
        *(build(to) for build in (tunnels.bend, tunnels.merge) for to in (0, 1)),
        *map(tunnels.shaft, range(1, tunnels.LONGEST_SHAFT + 1)),
        tunnels.dead_end(),
        *(gate(kind, open) for kind in _TRAVELS for open in (False, True)),
        *map(gate, ("random", "pig", "entrance")),
    ]
