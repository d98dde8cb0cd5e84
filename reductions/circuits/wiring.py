"""What the four constructions share: a way to write down tunnels as the routes of birds, and their result."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from birdsim.errors import Deadline
from formal.circuits.logic import Circuit, Policy
from formal.circuits.netlist import Netlist, Port, add, connect, new_netlist

PIG: Port = ("pig", "in")

# A route names the inputs that a bird enters, and it leaves by these. It may name an output instead.
_ONWARDS = {"T1": "T2", "L1": "L2", "R1": "R2"}


@dataclass(frozen=True)
class IntendedStrategy:
    """The intended strategy. It reads the states of `Circuit(netlist)`, and gives None if it has no shot."""

    policy: Policy
    birds: int  # that it takes on the worst outcome, if the problem is a yes-instance


@dataclass(frozen=True, repr=False)
class Construction:
    netlist: Netlist
    birds: int  # that the level has
    stochastic: bool
    plan: Callable[
        [Deadline], IntendedStrategy
    ]  # it and its policy call the problem's solver, and raise `OutOfTime`

    def __repr__(self) -> str:
        return f"<Construction: {len(self.netlist)} nodes, {self.birds} birds>"


def traverse(gate: str) -> Port:
    return gate, "T1"


def opening(*gates: str) -> list[Port]:
    return [(gate, "L1") for gate in gates]


def closing(*gates: str) -> list[Port]:
    return [(gate, "R1") for gate in gates]


class Wiring:
    """A netlist in the making. Nodes join the gadget last begun, and are named as in "E1.A3"."""

    def __init__(self) -> None:
        self.netlist = new_netlist()
        self._gadget = self._group = ""
        self._routes: list[Sequence[Port]] = []
        self._setters: list[tuple[Port, int]] = []
        self._literal_gates: dict[int, list[tuple[str, int]]] = defaultdict(list)

    def begin(self, gadget: str, group: str) -> None:
        self._gadget, self._group = gadget, group

    def node(self, name: str, kind: str, label: str = "") -> str:
        return add(self.netlist, f"{self._gadget}.{name}", kind, group=self._group, label=label or name)

    def gates(self, names: str) -> list[str]:
        """Closed gates by the paper's names, in which S is a selector, A an AUT gate and R a Random gate."""
        return [
            self.node(name, {"S": "selector", "A": "aut", "R": "random"}[name[0]]) for name in names.split()
        ]

    def literal_gate(self, name: str, literal: int, label: str) -> str:
        """A selector that is open while the literal is true."""
        gate = self.node(name, "selector", label)
        self._literal_gates[abs(literal)].append((gate, literal))
        return gate

    def entrance(self, name: str, label: str, *route: Port) -> str:
        node = self.node(name, "entrance", label)
        self.route((node, "out"), *route)
        return node

    def route(self, *route: Port) -> None:
        self._routes.append(route)

    def sets(self, port: Port, literal: int) -> None:
        """A bird that passes here falls through all the variable's gates, and makes the literal true."""
        self._setters.append((port, literal))

    def start_open(self, *gates: str) -> None:
        for gate in gates:
            self.netlist.nodes[gate]["open"] = True

    def start_true(self, literal: int) -> None:
        self.start_open(*(gate for gate, own in self._literal_gates[abs(literal)] if own == literal))

    def value(self, circuit: Circuit, state: int, variable: int) -> int:
        """The literal that a variable's gates show, once it has been set; negative if it has none."""
        for gate, literal in self._literal_gates[variable]:
            return literal if state & circuit.bits[gate] else -literal
        return -variable

    def finish(self) -> Netlist:
        add(self.netlist, PIG[0], "pig", group="pig", label="pig")
        for setter, literal in self._setters:
            gates = self._literal_gates[abs(literal)]
            self.route(setter, *((gate, "L1" if own == literal else "R1") for gate, own in gates))
        for (node, port), input in dict.fromkeys(pair for route in self._routes for pair in pairwise(route)):
            connect(self.netlist, (node, _ONWARDS.get(port, port)), input)
        return self.netlist
