"""A netlist, a strategy and bounds as a certificate lists them, and back."""

import math
from collections.abc import Iterable, Mapping

from formal.checkers.strategy import Bounds, Cube
from formal.circuits.netlist import Netlist, add, connect, new_netlist, tunnels
from reductions.certificate import Refutation
from reductions.evidence import Gate, Tunnel

Strategy = Mapping[int, str]  # the entrance for each state of a `Circuit`


def listed_netlist(netlist: Netlist) -> tuple[tuple[Gate, ...], tuple[Tunnel, ...]]:
    nodes = tuple(Gate(name, data["kind"], data.get("open")) for name, data in netlist.nodes(data=True))
    return nodes, tuple((*source, *target) for source, target in tunnels(netlist).items())


def netlist_from(nodes: Iterable[Gate], links: Iterable[Tunnel]) -> Netlist:
    """Raises `InputError`."""
    netlist = new_netlist()
    for node in nodes:
        add(netlist, node.name, node.kind, **({} if node.open is None else {"open": node.open}))
    for source, output, target, input in links:
        connect(netlist, (source, output), (target, input))
    return netlist


def listed_strategy(strategy: Strategy) -> tuple[tuple[str, str], ...]:
    return tuple((f"{state:x}", entrance) for state, entrance in strategy.items())


def strategy_from(listed: Iterable[tuple[str, str]]) -> Strategy:
    return {int(state, 16): entrance for state, entrance in listed}


def listed_bounds(bounds: Bounds) -> Refutation:
    return Refutation(
        tuple((*_hex(cube), None if n == math.inf else int(n)) for cube, n in bounds.birds.items()),
        tuple((*_hex(cube), *_hex(wider)) for cube, wider in bounds.wider.items()),
        f"{bounds.fuses:x}",
    )


def bounds_from(listed: Refutation) -> Bounds:
    return Bounds(
        {_cube(free, value): math.inf if n is None else n for free, value, n in listed.birds},
        {_cube(a, b): _cube(c, d) for a, b, c, d in listed.wider},
        int(listed.fuses, 16),
    )


def _hex(cube: Cube) -> tuple[str, str]:
    return f"{cube[0]:x}", f"{cube[1]:x}"


def _cube(free: str, value: str) -> Cube:
    return int(free, 16), int(value, 16)
