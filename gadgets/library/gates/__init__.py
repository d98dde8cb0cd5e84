"""The gates of the PSPACE and EXPTIME proofs and the tunnels between them, as cells of one grid."""

from collections.abc import Callable

from gadgets.library.gates import aut, chance, selector, tunnels
from gadgets.library.gates.cell import Cell

# By the kind of a netlist's node.
GATES: dict[str, Callable[[], Cell]] = {
    "entrance": tunnels.entrance,
    "selector": selector.selector,
    "aut": aut.aut,
    "random": chance.chance,
    "crossover": tunnels.crossover,
    "pig": tunnels.pit,
}
