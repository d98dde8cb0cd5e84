"""Places the gates or gadgets of a netlist on a grid of tracks and rows, and routes the wires between them.

Gates are taken in an order in which birds can fall. For each, the wires that it needs are moved onto its
tracks and all others off them, one track at a time: by a bend where the next track is empty, and by a
crossover where it is not. Every cell goes as high as its tracks allow, so moves overlap. A gate costs at most
a few moves for each live wire, so the level is polynomial in the netlist.

Wires that carry balls may not all cross. `planning` says which of them must stay on which side of a gadget.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from birdsim.errors import NEVER, Deadline, InputError
from birdsim.graphs import nx
from formal.circuits.netlist import Netlist, Port, nodes_of, tunnels, validate
from gadgets.library.gates import gate
from gadgets.netlist.planning import Plan, Step
from gadgets.netlist.tiles import CAP_ABOVE, CAP_UNDER, Kit, Tile, pipe_kit, tile, tunnel_kit

MAX_CELLS = 40_000  # that move a wire

_SPACINGS = (1, 2, 3)  # tracks from one entrance to the next
_THRIFTS = (0.1, 0.4)  # the rows of height that one cell more is worth
_SMALL = 150  # nodes; a larger netlist is routed one way only


class Placed(NamedTuple):
    cell: Tile
    track: int  # of its left edge
    row: int  # of its top, counted downwards
    node: str | None = None


class _Wire(NamedTuple):
    source: Port
    top: int  # the row in which its present straight run began


@dataclass
class _Front:
    """The lower edge of what has been built: the wire in each track, and each track's first empty row."""

    kit: Kit
    wires: dict[int, _Wire] = field(default_factory=dict)
    empty: dict[int, int] = field(default_factory=dict)
    placed: list[Placed] = field(default_factory=list)
    runs: list[tuple[int, int, int]] = field(default_factory=list)  # track, top and bottom

    def fork(self) -> "_Front":
        return _Front(self.kit, dict(self.wires), dict(self.empty))

    def take_over(self, fork: "_Front") -> None:
        self.wires, self.empty = fork.wires, fork.empty
        self.placed += fork.placed
        self.runs += fork.runs

    def cells(self) -> list[Placed]:
        """All that is built, with shafts along the straight runs."""
        shafts = []
        for track, row, bottom in self.runs:
            for shaft in self.kit.shafts:
                while row + shaft.rows <= bottom:
                    shafts.append(Placed(shaft, track, row))
                    row += shaft.rows
        return self.placed + shafts

    def put(self, cell: Tile, track: int, leaving: Mapping[str, Port], node: str | None = None) -> int:
        """Join a cell to the wires above it, cap its idle ports, and say in which row it starts."""
        span = range(track, track + cell.tracks)
        idle = [track + at for at in cell.inputs.values() if track + at not in self.wires]
        row = max(self.empty.get(each, 0) + (each in idle) for each in span)
        self.placed += [Placed(cell, track, row, node), *(Placed(CAP_ABOVE, at, row - 1) for at in idle)]
        bottom = row + cell.rows
        for each in span:
            if wire := self.wires.pop(each, None):
                self.runs.append((each, wire.top, row))
            self.empty[each] = bottom
        for name, at in cell.outputs.items():
            if name in leaving:
                self.wires[track + at] = _Wire(leaving[name], bottom)
            else:
                self.placed.append(Placed(CAP_UNDER, track + at, bottom))
                self.empty[track + at] += 1
        return row

    def gather(
        self, targets: Mapping[Port, int], span: range, parting: float, left_of: Mapping[Port, bool]
    ) -> None:
        """Bring these wires to their tracks, and push the others out of the span.

        They go to the side that `left_of` says, or else away from `parting`. Two wires cross only if they
        end in the other order.
        """
        ranks = {
            source: targets.get(source, span.start - 1 if left_of.get(source, track < parting) else span.stop)
            for track, (source, _) in self.wires.items()
        }
        tracks = {
            source: track
            for track, (source, _) in self.wires.items()
            if source in targets or left_of.get(source, track < parting) != (track < parting)
        }
        while True:
            astray = [
                (track, ranks[source])
                for source, track in tracks.items()
                if (track != ranks[source] if source in targets else _is_opposite(track, ranks[source], span))
            ]
            astray += (
                (track, ranks[wire.source])
                for track in span
                if (wire := self.wires.get(track)) and wire.source not in targets
            )
            if not astray:
                return
            track, target = min(astray, key=lambda each: self.empty[each[0]])
            side = 1 if target > track else -1
            while (beside := self.wires.get(track + side)) and (
                side * (ranks[beside.source] - ranks[self.wires[track].source]) >= 0
            ):
                track += side  # it must go the same way, and first
            left, source = min(track, track + side), self.wires[track].source
            if beside:
                crossing = {"L2": self.wires[left].source, "R2": self.wires[left + 1].source}
                self.put(self.kit.crossover, left, crossing)
            else:
                self.put(self.kit.bends[track + side - left], left, {"out": source})
            for each in left, left + 1:
                if (wire := self.wires.get(each)) and wire.source in tracks:
                    tracks[wire.source] = each


def _is_opposite(track: int, rank: int, span: range) -> bool:
    return track >= span.stop if rank < span.start else track < span.start


class _Way(NamedTuple):
    """A cell to build, with the wire that feeds each input and the one that each output starts."""

    cell: Tile
    feeds: Mapping[str, Port]
    leaving: Mapping[str, Port]
    node: str | None
    left_of: Mapping[Port, bool] = {}  # the wires whose side of the cell is given


def route(netlist: Netlist, deadline: Deadline = NEVER) -> list[Placed]:
    """The lowest of a few layouts. Raises `InputError` for a netlist that is invalid or too large."""
    validate(netlist)
    settings = itertools.product(_SPACINGS, _THRIFTS) if len(netlist) <= _SMALL else [(2, _THRIFTS[1])]
    front = min((_build(netlist, *setting, deadline) for setting in settings), key=_cost)
    return front.cells()


def route_plan(plan: Plan) -> tuple[list[Placed], dict[Port, int]]:
    """The cells, and the track of each wire that goes on below them. Raises `InputError` if too large.

    The first row holds the variables from track 0 on; or the plan's inlets enter it on those tracks.
    """
    front = _Front(pipe_kit(), {track: _Wire(source, 0) for track, source in enumerate(plan.inlets)})
    front.empty = dict.fromkeys(front.wires, 0)
    for step in plan.variables:
        front.put(tile(step.gadget), len(front.empty), step.leaving, step.node)
    for step in plan.steps:
        _add(front, list(_ways(front, step)), _THRIFTS[1])
        if len(front.placed) > MAX_CELLS:
            raise InputError(f"the netlist needs over {MAX_CELLS:,} cells, the limit")
    bottom = max(front.empty.values(), default=0)
    front.runs += ((track, wire.top, bottom) for track, wire in front.wires.items())
    return front.cells(), {wire.source: track for track, wire in front.wires.items()}


def _ways(front: _Front, step: Step) -> Iterator[_Way]:
    cell, feeds, leaving = tile(step.gadget), step.feeds, step.leaving
    if step.in_any_order:
        order = [source for _, (source, _) in sorted(front.wires.items()) if source in feeds.values()]
        feeds = dict(zip(cell.inputs, order, strict=True))
        leaving = leaving or dict(zip(cell.outputs, order, strict=True))
    for each in front.kit.merges if cell in front.kit.merges else [cell]:
        yield _Way(each, feeds, leaving, step.node, step.left_of)


def _cost(front: _Front) -> float:
    return max(front.empty.values(), default=0) + _THRIFTS[0] * len(front.placed)


def _build(netlist: Netlist, spacing: int, thrift: float, deadline: Deadline) -> _Front:
    leads, feeders = tunnels(netlist), defaultdict[Port, list[Port]](list)
    for source, target in leads.items():
        feeders[target].append(source)
    index, entrances = {node: number for number, node in enumerate(netlist)}, nodes_of(netlist, "entrance")
    gates = list(nx.lexicographical_topological_sort(netlist.subgraph(index.keys() - entrances), index.get))
    cells = {node: tile(gate(data["kind"], data.get("open"))) for node, data in netlist.nodes(data=True)}
    inputs = {
        port: at for at, port in enumerate((node, name) for node in gates for name in cells[node].inputs)
    }

    def leaving(node: str) -> dict[str, Port]:
        return {name: (node, name) for name in cells[node].outputs if (node, name) in leads}

    front = _Front(tunnel_kit())
    entrances.sort(key=lambda node: inputs[leads[node, "out"]] if leaving(node) else len(inputs))
    for number, node in enumerate(entrances):
        front.put(cells[node], number * spacing, leaving(node), node)
    for node in gates:
        deadline.check()
        feeds = {
            name: _merged(front, feeders[node, name], thrift)
            for name in cells[node].inputs
            if feeders[node, name]
        }
        _add(front, [_Way(cells[node], feeds, leaving(node), node)], thrift)
        if len(front.placed) > MAX_CELLS:
            raise InputError(f"the netlist's {len(gates):,} gates need over {MAX_CELLS:,} cells, the limit")
    return front


def _merged(front: _Front, sources: Iterable[Port], thrift: float) -> Port:
    tracks = {wire.source: track for track, wire in front.wires.items()}
    first, *others = sorted(sources, key=tracks.__getitem__)
    for other in others:
        feeds = {"left": first, "right": other}
        ways = [_Way(merge, feeds, {"out": first}, None) for merge in front.kit.merges]
        _add(front, ways, thrift)
    return first


def _add(front: _Front, ways: Sequence[_Way], thrift: float) -> None:
    """Try each way beside each of its wires, and keep what ends highest with the fewest cells."""
    tracks = {wire.source: track for track, wire in front.wires.items()}
    tries = []
    for cell, feeds, leaving, node, left_of in ways:
        aligned = [tracks[source] - cell.inputs[name] for name, source in feeds.items()] or [0]
        aligned.append(sum(aligned) // len(aligned))
        for track in sorted({each + nudge for each in aligned for nudge in (-1, 0, 1)}):
            span = range(track, track + cell.tracks)
            targets = {source: track + cell.inputs[name] for name, source in feeds.items()}
            strangers = [
                each for each in span if each in front.wires and front.wires[each].source not in targets
            ]
            for parting in (*strangers, span.stop):
                fork = front.fork()
                fork.gather(targets, span, parting, left_of)
                tries.append((fork.put(cell, track, leaving, node) + thrift * len(fork.placed), fork))
    front.take_over(min(tries, key=lambda each: each[0])[1])
