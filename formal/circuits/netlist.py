"""The four gates as tables, and a netlist of them as a networkx graph.

A node is a string with a `kind`. A selector or an AUT gate also has `open`, its start state (the paper's
select-left). `group` and `label` are for people, and nothing that decides may read them. An edge is a tunnel
from the output `source` of one node to the input `target` of another. Tunnels merge but never fork, an output
without one is a dead end, and birds only fall, so there is no cycle. The player wins by killing every pig.

>>> netlist = new_netlist()
>>> connect(netlist, (add(netlist, "e", "entrance"), "out"), (add(netlist, "door", "aut", open=True), "T1"))
>>> connect(netlist, ("door", "T2"), (add(netlist, "pig", "pig"), "in"))
>>> validate(netlist)
>>> nodes_of(netlist, "aut"), depth(netlist)
(['door'], 1)
"""

from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from birdsim.errors import InputError
from birdsim.graphs import nx

if TYPE_CHECKING:
    Netlist: TypeAlias = nx.MultiDiGraph[str]
else:
    Netlist = Any

Port = tuple[str, str]  # a node, and one of its inputs or outputs


class Row(NamedTuple):
    """One thing that can happen to a bird in a gate."""

    input: str
    before: bool | None  # whether the gate is open; None in a gate without state
    output: str | None  # None: the bird stays in the gate
    after: bool | None


# Stephenson, Renz and Ge, "The computational complexity of Angry Birds", properties 3.1 to 3.8.
# Rows that share their input and state are the outcomes of chance.
TABLES: dict[str, tuple[Row, ...]] = {
    "selector": (
        Row("T1", True, "T2", True),
        Row("T1", False, "T3", False),
        Row("L1", True, "L2", True),
        Row("L1", False, "L2", True),
        Row("R1", True, "R2", False),
        Row("R1", False, "R2", False),
    ),
    "aut": (
        Row("T1", True, "T2", False),
        Row("T1", False, "T3", False),
        Row("L1", True, "L2", True),
        Row("L1", False, "L2", True),
    ),
    "random": (Row("T1", None, "L2", None), Row("T1", None, "R2", None), Row("T1", None, None, None)),
    "crossover": (Row("L1", None, "L2", None), Row("R1", None, "R2", None)),
}
STATEFUL = ("selector", "aut")
INPUTS: dict[str, tuple[str, ...]] = {
    "entrance": (),
    **{kind: tuple(dict.fromkeys(row.input for row in rows)) for kind, rows in TABLES.items()},
    "pig": ("in",),
}
OUTPUTS: dict[str, tuple[str, ...]] = {
    "entrance": ("out",),
    **{kind: tuple(dict.fromkeys(row.output for row in rows if row.output)) for kind, rows in TABLES.items()},
    "pig": (),
}


def new_netlist() -> Netlist:
    return nx.MultiDiGraph()


def add(netlist: Netlist, node: str, kind: str, **attributes: object) -> str:
    """Adds a node, closed unless `open` is given, and returns its name."""
    if node in netlist:
        raise InputError(f"netlist: there is already a node {node!r}; give each its own name")
    netlist.add_node(node, kind=kind, **({"open": False} if kind in STATEFUL else {}) | attributes)
    return node


def connect(netlist: Netlist, output: Port, input: Port) -> None:
    netlist.add_edge(output[0], input[0], source=output[1], target=input[1])


def nodes_of(netlist: Netlist, *kinds: str) -> list[str]:
    """The nodes of these kinds, in the order in which they were added."""
    return [node for node, data in netlist.nodes(data=True) if data["kind"] in kinds]


def tunnels(netlist: Netlist) -> dict[Port, Port]:
    """The input to which each connected output leads."""
    return {(a, edge["source"]): (b, edge["target"]) for a, b, edge in netlist.edges(data=True)}


def depth(netlist: Netlist) -> int:
    """The gates in the longest chain."""
    return len(nx.dag_longest_path(nx.DiGraph(netlist.subgraph(nodes_of(netlist, *TABLES)))))


def validate(netlist: Netlist) -> None:
    """Raises `InputError` at the first rule that the graph breaks."""
    if not isinstance(netlist, nx.MultiDiGraph):
        raise InputError(f"a netlist is a networkx.MultiDiGraph, not {type(netlist).__name__}")
    for node, data in netlist.nodes(data=True):
        place, kind = f"netlist, node {node!r}", data.get("kind")
        if not isinstance(node, str):
            raise InputError(f"{place}: its name is not a string")
        if not isinstance(kind, str) or kind not in INPUTS:
            raise InputError(f"{place}: its kind is {kind!r}; give one of {', '.join(INPUTS)}")
        if kind in STATEFUL and not isinstance(data.get("open"), bool):
            raise InputError(f"{place}: 'open' is {data.get('open')!r}; give its start state, True or False")
    used = set()
    for a, b, edge in netlist.edges(data=True):
        place = f"netlist, edge from {a!r} to {b!r}"
        for node, end, word, ports in (a, "source", "output", OUTPUTS), (b, "target", "input", INPUTS):
            kind = netlist.nodes[node]["kind"]
            if edge.get(end) not in ports[kind]:
                has = f"the {word}s {', '.join(ports[kind])}" if ports[kind] else f"no {word}"
                raise InputError(f"{place}: its {end} is {edge.get(end)!r}, but this {kind} has {has}")
        if (a, edge["source"]) in used:
            raise InputError(f"{place}: a second tunnel leaves {edge['source']}, and a bird cannot split")
        used.add((a, edge["source"]))
    if not nx.is_directed_acyclic_graph(netlist):
        cycle = [edge[0] for edge in nx.find_cycle(netlist)]
        raise InputError(f"netlist: {' -> '.join([*cycle, cycle[0]])} is a cycle, and birds only fall")
