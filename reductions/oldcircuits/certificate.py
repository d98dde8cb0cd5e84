"""The certificate of a variant: a netlist, a strategy or the bounds that rule one out, and games played."""

import math
from collections.abc import Iterable
from typing import Annotated, Literal

from msgspec import Meta

from birdsim.files.document import Format
from birdsim.level import MAX_BIRDS
from birdsim.record import Record
from formal.checkers.strategy import Bounds, Cube
from formal.circuits.netlist import Netlist, add, connect, new_netlist, tunnels
from reductions.oldcircuits.playing import Game, Strategy
from reductions.verification.audit import Verdict

Bits = Annotated[str, Meta(pattern="^[0-9a-f]+$")]  # in hexadecimal, since a JSON number may lose digits


class Node(Record, frozen=True, omit_defaults=True):
    """The selectors, AUT gates and pigs, in order, are the bits of a state from the lowest up."""

    name: str
    kind: str
    open: bool | None = None


class Refutation(Record, frozen=True):
    """A set of states is its free bits and the others' values. A bound of null is "no number of birds"."""

    birds: tuple[tuple[Bits, Bits, int | None], ...]
    wider: tuple[tuple[Bits, Bits, Bits, Bits], ...]
    fuses: Bits

    @classmethod
    def of(cls, bounds: Bounds) -> "Refutation":
        return cls(
            tuple((*_hex(cube), None if n == math.inf else int(n)) for cube, n in bounds.birds.items()),
            tuple((*_hex(cube), *_hex(wider)) for cube, wider in bounds.wider.items()),
            f"{bounds.fuses:x}",
        )

    def bounds(self) -> Bounds:
        return Bounds(
            {_cube(free, value): math.inf if n is None else n for free, value, n in self.birds},
            {_cube(a, b): _cube(c, d) for a, b, c, d in self.wider},
            int(self.fuses, 16),
        )


class CircuitCertificate(Record, frozen=True, kw_only=True):
    """`level_sha256` is null if only the netlist was checked. Evidence that is too long is left out."""

    kind: Literal["circuit"]
    variant: str
    level_sha256: str | None
    engine: str
    verdict: Verdict
    satisfiable: bool | None
    birds: Annotated[int, Meta(ge=0, le=MAX_BIRDS)] | None  # null for more than a level can have
    nodes: tuple[Node, ...]
    tunnels: tuple[tuple[str, str, str, str], ...]  # node, output, node, input
    strategy: tuple[tuple[Bits, str], ...] | None = None
    refutation: Refutation | None = None
    games: tuple[Game, ...] = ()

    def __repr__(self) -> str:
        return f"<CircuitCertificate: {self.variant}, {self.verdict}>"

    def netlist(self) -> Netlist:
        """Raises `InputError`."""
        netlist = new_netlist()
        for node in self.nodes:
            add(netlist, node.name, node.kind, **({} if node.open is None else {"open": node.open}))
        for source, output, target, input in self.tunnels:
            connect(netlist, (source, output), (target, input))
        return netlist


CIRCUIT_CERTIFICATE = Format("slingproof-certificate", 1, CircuitCertificate)


def listed(netlist: Netlist) -> tuple[tuple[Node, ...], tuple[tuple[str, str, str, str], ...]]:
    nodes = tuple(Node(name, data["kind"], data.get("open")) for name, data in netlist.nodes(data=True))
    return nodes, tuple((*source, *target) for source, target in tunnels(netlist).items())


def written(strategy: Strategy) -> tuple[tuple[str, str], ...]:
    return tuple((f"{state:x}", entrance) for state, entrance in strategy.items())


def read(strategy: Iterable[tuple[str, str]]) -> Strategy:
    return {int(state, 16): entrance for state, entrance in strategy}


def _hex(cube: Cube) -> tuple[str, str]:
    return f"{cube[0]:x}", f"{cube[1]:x}"


def _cube(free: str, value: str) -> Cube:
    return int(free, 16), int(value, 16)
