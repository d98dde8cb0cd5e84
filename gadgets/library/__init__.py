"""The gadgets of the reductions with their contracts, built from the same geometry as real levels."""

import functools
from collections.abc import Callable

from birdsim.errors import InputError
from gadgets.library import gate_contracts as gates
from gadgets.library.honeycomb import cells
from gadgets.library.honeycomb import entrance as variable
from gadgets.model.gadget import Gadget

_BUILDERS: dict[str, Callable[[], Gadget]] = {
    "variable": variable.variable,
    "wire": cells.wire,
    "crossover": cells.crossover,
    "fan-out": cells.fan_out,
    "walled-fan-out": cells.walled_fan_out,
    "clause": cells.clause,
    "end": cells.end,
    "selector": functools.partial(gates.gate, "selector"),
    "aut": functools.partial(gates.gate, "aut"),
    "crossover-gate": functools.partial(gates.gate, "crossover"),
    "random": functools.partial(gates.gate, "random"),
    "entrance": gates.entrance,
    "shaft": gates.shaft,
    "bend": gates.bend,
    "merge": gates.merge,
    "pit": gates.pit,
}
NAMES = tuple(_BUILDERS)


def catalogue_gadget(name: str) -> Gadget:
    """One of the reductions' gadgets, by its name. Raises `InputError`."""
    if name not in _BUILDERS:
        raise InputError(f"there is no gadget {name!r:.60}; the catalogue has: {', '.join(NAMES)}")
    return _BUILDERS[name]()
