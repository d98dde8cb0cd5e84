"""The birds of a circuit, compiled for the search: they fly through sets of states, from fork to fork."""

from typing import NamedTuple

from birdsim.graphs import nx
from formal.checkers.strategy import Cube
from formal.circuits.logic import Branch, Circuit
from formal.circuits.netlist import Port


class _Run(NamedTuple):
    """A stretch on which a bird only sets gates, and the fork at its end."""

    keep: int  # the bits that it leaves alone
    opens: int
    reads: int  # the bit that steers it at the fork, or 0 for chance
    ways: tuple["_Run", ...]  # if closed and if open; or the outcomes; or none, where the bird stops


_STOP = _Run(-1, 0, 0, ())


class Moves:
    def __init__(self, circuit: Circuit) -> None:
        graph: nx.DiGraph[Port] = nx.DiGraph()
        graph.add_nodes_from(circuit.junctions)
        for port, (_, if_closed, if_open) in circuit.junctions.items():
            graph.add_edges_from((port, way.onwards) for way in if_closed + if_open if way.onwards)
        order = list(nx.topological_sort(graph))
        runs: dict[Port | None, _Run] = {None: _STOP}

        def run(bit: int, before: int, way: Branch) -> _Run:
            rest = runs[way.onwards]
            return rest._replace(keep=rest.keep & ~bit, opens=rest.opens | before ^ way.flip)

        self.doors = 0  # the gates that stop a bird when closed
        for port in reversed(order):
            bit, if_closed, if_open = circuit.junctions[port]
            if not bit:
                ways = tuple(runs[way.onwards] for way in if_closed)
                runs[port] = _Run(-1, 0, 0, ways) if len(ways) > 1 else ways[0]
            elif port[1] == "T1":
                runs[port] = _Run(-1, 0, bit, (runs[if_closed[0].onwards], run(bit, bit, if_open[0])))
                self.doors |= 0 if if_closed[0].onwards else bit
            else:
                runs[port] = run(bit, 0, if_closed[0])
        self._runs = {entrance: runs[port] for entrance, port in circuit.entrances.items()}
        self._guards = [
            (entrance, run.reads if run.keep == -1 and run.reads and run.ways[0] is _STOP else -1)
            for entrance, run in self._runs.items()
        ]
        self.fuses = sum(bit for gate, bit in circuit.bits.items() if _is_fuse(circuit, graph, gate))

    def entrances(self, cube: Cube) -> list[str]:
        """All but those whose bird stops at once at a closed gate."""
        possible = cube[0] | cube[1]
        return [entrance for entrance, guard in self._guards if guard & possible]

    def cases(self, cube: Cube, entrance: str) -> list[tuple[Cube, list[Cube]]]:
        """The parts into which the gates that steer this bird cut the cube, each with its outcomes."""
        parts, found = [cube], []
        while parts:
            part = parts.pop()
            birds, outcomes = [(*part, self._runs[entrance])], []
            while birds:
                free, state, (keep, opens, reads, ways) = birds.pop()
                free, state = free & keep, state & keep | opens
                if not ways:
                    outcomes.append((free, state))
                elif not reads:
                    birds += [(free, state, way) for way in ways]
                elif free & reads:
                    parts += [(part[0] ^ reads, part[1]), (part[0] ^ reads, part[1] | reads)]
                    break
                else:
                    birds.append((free, state, ways[1 if state & reads else 0]))
            else:
                found.append((part, outcomes))
        return found


def _is_fuse(circuit: Circuit, graph: "nx.DiGraph[Port]", gate: str) -> bool:
    """Whether nothing opens the gate, and every way to a pig leaves it by T2."""
    if (gate, "T1") not in graph or (gate, "L1") in graph:
        return False
    _, (if_closed,), (if_open,) = circuit.junctions[gate, "T1"]
    if not if_open.onwards or if_open.onwards == if_closed.onwards:
        return False
    rest = nx.restricted_view(graph, [], [((gate, "T1"), if_open.onwards)])
    reached = nx.bfs_layers(rest, list({port for port in circuit.entrances.values() if port}))
    return not any(circuit.junctions[port].bit & circuit.pigs for layer in reached for port in layer)
