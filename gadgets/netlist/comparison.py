"""Whether two netlists are the same circuit, whatever their nodes are called and however tunnels cross."""

from collections import Counter

from birdsim.graphs import nx
from formal.circuits.netlist import TABLES, Netlist, Port, nodes_of, tunnels

_ROUNDS = 8  # of colour refinement, which leaves the matcher next to nothing to search


def match(first: Netlist, second: Netlist) -> dict[str, str] | None:
    """For each node of the first, crossovers apart, its like in the second. None if they differ."""
    graphs = _coloured(first), _coloured(second)
    if _counts(graphs[0], "colour") != _counts(graphs[1], "colour"):
        return None
    pairs = nx.vf2pp_isomorphism(*graphs, node_label="colour") if graphs[0] else {}
    return None if pairs is None else {a: b for a, b in pairs.items() if isinstance(a, str)}


def difference(found: Netlist, intended: Netlist) -> str:
    """In words, for netlists that do not match."""
    ours, theirs = (_counts(_graph(each), "sort") for each in (found, intended))
    for sort in sorted(ours | theirs, key=lambda sort: (sort.startswith("tunnel"), sort)):
        if ours[sort] != theirs[sort]:
            return f"it has {ours[sort]} of the kind '{sort}', where there should be {theirs[sort]}"
    return "it has the right gates and tunnels, joined in another way"


def _counts(graph: "nx.DiGraph[str | Port]", key: str) -> Counter[str]:
    return Counter(graph.nodes[node][key] for node in graph)


def _graph(netlist: Netlist) -> "nx.DiGraph[str | Port]":
    """Tunnels become nodes, so that all that matters is a node's sort."""
    leads, crossovers = tunnels(netlist), set(nodes_of(netlist, "crossover"))
    through = {row.input: str(row.output) for row in TABLES["crossover"]}
    graph: nx.DiGraph[str | Port] = nx.DiGraph()
    for node, data in netlist.nodes(data=True):
        if node not in crossovers:
            graph.add_node(node, sort=f"open {data['kind']}" if data.get("open") else data["kind"])
    for source in leads:
        target: Port | None = leads[source]
        while target and target[0] in crossovers:
            target = leads.get((target[0], through[target[1]]))
        if target and source[0] not in crossovers:
            graph.add_node(source, sort=f"tunnel from {source[1]} to {target[1]}")
            graph.add_edges_from([(source[0], source), (source, target[0])])
    return graph


def _coloured(netlist: Netlist) -> "nx.DiGraph[str | Port]":
    graph = _graph(netlist)
    hashes = nx.weisfeiler_lehman_subgraph_hashes(graph.to_undirected(), node_attr="sort", iterations=_ROUNDS)
    for node, data in graph.nodes(data=True):
        data["colour"] = f"{data['sort']} {hashes[node][-1]}"
    return graph
