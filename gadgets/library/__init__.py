"""The gadgets of the reductions with their contracts, built from the same geometry as real levels."""

from collections.abc import Callable

from birdsim.errors import InputError
from gadgets.library.gates import aut, chance, selector, tunnels
from gadgets.library.honeycomb import cells, entrance
from gadgets.model.gadget import Gadget

_BUILDERS: dict[str, Callable[[], Gadget]] = {
    "variable": entrance.variable,
    "wire": cells.wire,
    "crossover": cells.crossover,
    "fan-out": cells.fan_out,
    "walled-fan-out": cells.walled_fan_out,
    "clause": cells.clause,
    "end": cells.end,
    "stopper": cells.stopper,
    "walled-stopper": cells.walled_stopper,
    "selector": selector.selector,
    "aut": aut.aut,
    "crossover-gate": tunnels.crossover,
    "random": chance.chance,
    "entrance": tunnels.entrance,
    "shaft": tunnels.shaft,
    "bend": tunnels.bend,
    "merge": tunnels.merge,
    "pit": tunnels.pit,
    "dead-end": tunnels.dead_end,
}
NAMES = tuple(_BUILDERS)


def catalogue_gadget(name: str) -> Gadget:
    """Look up one of the reductions' gadgets.

    Args:
        name: A name that `slingproof gadget list` prints, such as `variable` or `crossover`.

    Returns:
        The gadget, with its bodies, ports and contract.

    Raises:
        InputError: If there is none of that name.

    Examples:
        >>> import slingproof
        >>> [port.name for port in slingproof.catalogue_gadget("crossover").inputs]
        ['row', 'column']
    """
    if name not in _BUILDERS:
        raise InputError(f"there is no gadget {name!r:.60}; the catalogue has: {', '.join(NAMES)}")
    return _BUILDERS[name]()


def is_entrance(gadget: Gadget) -> bool:
    """Whether birds from the slingshot come in through the top of this gadget of the library."""
    return gadget.name in ("variable", "entrance")


def for_birds(gadget: Gadget, top_speed: float) -> Gadget:
    """An entrance, with what it can promise of birds as fast as this."""
    return tunnels.spinning(gadget, top_speed) if gadget.name == tunnels.entrance().name else gadget
