"""A network of gates as the netlist that the game solver takes, and the state that a level shows it in."""

from dataclasses import dataclass

from birdsim.level import Shot
from birdsim.physics.outcome import State
from formal.circuits.logic import Circuit
from formal.circuits.netlist import STATEFUL, Netlist, add, connect, new_netlist
from gadgets.library.gates import kind_of, threshold
from gadgets.library.gates.cell import STATES
from gadgets.library.gates.tunnels import dead_end
from gadgets.netlist.comparison import match
from gadgets.netlist.network import Network, Node, RecognitionError


@dataclass(frozen=True, repr=False)
class GateNetlist:
    netlist: Netlist
    nodes: dict[str, Node]  # by their names in the netlist
    shots: dict[str, Shot]  # into each entrance, from left to right

    def named_as(self, intended: Netlist) -> "GateNetlist | None":
        """The same, with the intended netlist and its names; None if that is another circuit."""
        if (names := match(self.netlist, intended)) is None:
            return None
        nodes = {names[name]: node for name, node in self.nodes.items()}
        return GateNetlist(intended, nodes, {names[name]: shot for name, shot in self.shots.items()})

    def state_seen(self, circuit: Circuit, state: State) -> int:
        """The gates whose sliders lie to the right, and the pigs that live."""
        return circuit.state_of(name for name in circuit.bits if self.is_set(name, state))

    def is_set(self, name: str, state: State) -> bool:
        node, kind = self.nodes[name], self.netlist.nodes[name]["kind"]
        (key,) = node.keys.values()
        pose = state.poses.get(key)
        return pose is not None and (kind == "pig" or pose.x > node.origin[0] + threshold(kind))


def gate_netlist(network: Network) -> GateNetlist:
    """Nodes are named by kind and place, from the top down. Raises `RecognitionError` for other gadgets."""
    netlist, names = new_netlist(), dict[int, str]()
    places = {
        index: (round(node.origin[0], 3), round(node.origin[1], 3))
        for index, node in enumerate(network.nodes)
    }
    for index in sorted(places, key=lambda index: (-places[index][1], places[index][0])):
        gadget, (x, y) = network.nodes[index].gadget, places[index]
        if kind := kind_of(gadget):
            start = {"open": gadget.states[0] == STATES[True]} if kind in STATEFUL else {}
            names[index] = add(netlist, f"{kind} at ({x + 0.0:.10g}, {y + 0.0:.10g})", kind, **start)
        elif gadget.name != dead_end().name:
            raise RecognitionError(f"a {gadget.name} stands among gates", (x, y))
    for index, name in names.items():
        for port in network.nodes[index].gadget.outputs:
            target, input = network.links[index, port.name]
            if target in names:
                connect(netlist, (name, port.name), (names[target], input))
    shots = {names[opening.terminal[0]]: opening.shot for opening in network.openings}
    return GateNetlist(netlist, {name: network.nodes[index] for index, name in names.items()}, shots)
