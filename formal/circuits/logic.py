"""What one bird does in a netlist, by the gates' tables alone. A bird costs one look-up for each gate.

A state is an int with a bit for each stateful gate, set if it is open, and for each pig, set if it lives.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from birdsim.errors import InputError
from formal.circuits.netlist import STATEFUL, TABLES, Netlist, Port, Row, nodes_of, tunnels, validate

Outcome = str | None  # of a Random gate: "L2", "R2", or None for a bird that stays on the tip
OUTCOMES: tuple[Outcome, ...] = tuple(row.output for row in TABLES["random"])
Policy = Callable[[int], str | None]  # from a state to the next entrance, or to None to stop

_ROWS = {**TABLES, "pig": (Row("in", True, None, False), Row("in", False, None, False))}


class Step(NamedTuple):
    node: str
    input: str
    output: str | None


class Flight(NamedTuple):
    """One bird, from its entrance to where it stops."""

    entrance: str
    state: int  # afterwards
    path: tuple[Step, ...]  # through gates, and last into a pig's place if it gets there
    outcomes: tuple[Outcome, ...]  # of the Random gates on the path
    killed: bool  # whether it killed a pig


class Branch(NamedTuple):
    """One way onwards from an input."""

    step: Step
    flip: int  # the bit that changes, or 0
    onwards: Port | None


class Junction(NamedTuple):
    """An input: the bit of its node (0 without state), and the ways onwards if that is clear and if set."""

    bit: int
    closed: tuple[Branch, ...]
    open: tuple[Branch, ...]


class Circuit:
    """A netlist, validated and compiled. It reads kinds, start states and edges, and nothing else."""

    def __init__(self, netlist: Netlist) -> None:
        validate(netlist)
        leads = tunnels(netlist)
        self.entrances = {node: leads.get((node, "out")) for node in nodes_of(netlist, "entrance")}
        self.bits = {node: 1 << index for index, node in enumerate(nodes_of(netlist, *STATEFUL, "pig"))}
        self.pigs = sum(self.bits[node] for node in nodes_of(netlist, "pig"))
        opened = [node for node in nodes_of(netlist, *STATEFUL) if netlist.nodes[node]["open"]]
        self.start = self.pigs + sum(self.bits[node] for node in opened)
        self.junctions: dict[Port, Junction] = {}
        for node, input in dict.fromkeys(leads.values()):
            bit = self.bits.get(node, 0)
            ways: tuple[list[Branch], list[Branch]] = [], []
            for row in _ROWS[netlist.nodes[node]["kind"]]:
                if row.input == input:
                    onwards = leads.get((node, row.output)) if row.output else None
                    flip = bit if row.before != row.after else 0
                    ways[bool(row.before)].append(Branch(Step(node, input, row.output), flip, onwards))
            self.junctions[node, input] = Junction(bit, tuple(ways[0]), tuple(ways[1]))

    def __repr__(self) -> str:
        return f"<Circuit: {len(self.entrances)} entrances, {len(self.bits)} bits of state>"

    def won(self, state: int) -> bool:
        return not state & self.pigs

    def state_of(self, nodes: Iterable[str]) -> int:
        """The state in which just these gates are open and these pigs alive."""
        return sum({self.bits[node] for node in nodes})

    def nodes_in(self, state: int) -> list[str]:
        """The open gates and the living pigs."""
        return [node for node, bit in self.bits.items() if state & bit]

    def shoot(self, state: int, entrance: str, outcomes: Iterable[Outcome] = ()) -> Flight:
        """One bird, which takes one of `outcomes` at each Random gate. Raises `InputError`."""
        chance = iter(outcomes)

        def pick(ways: tuple[Branch, ...]) -> list[Branch]:
            outcome = next(chance, "nothing")
            if outcome not in OUTCOMES:
                raise InputError(f"the Random gate {ways[0].step.node!r} needs an outcome from {OUTCOMES}")
            return [way for way in ways if way.step.output == outcome]

        return next(self._fly(state, entrance, pick))

    def flights(self, state: int, entrance: str) -> list[Flight]:
        """The bird on every outcome. Raises `InputError`."""
        return list(self._fly(state, entrance, list))

    def _fly(
        self, before: int, entrance: str, pick: Callable[[tuple[Branch, ...]], list[Branch]]
    ) -> Iterator[Flight]:
        if entrance not in self.entrances:
            raise InputError(f"the netlist has no entrance {entrance!r}")
        pending: list[tuple[int, Port | None, list[Step], tuple[Outcome, ...]]]
        pending = [(before, self.entrances[entrance], [], ())]
        while pending:
            state, at, path, outcomes = pending.pop()
            while at:
                bit, if_closed, if_open = self.junctions[at]
                ways = if_open if state & bit else if_closed
                if len(ways) > 1:
                    for step, _, onwards in pick(ways)[::-1]:
                        pending.append((state, onwards, [*path, step], (*outcomes, step.output)))
                    break
                step, flip, at = ways[0]
                path.append(step)
                state ^= flip
            else:
                yield Flight(entrance, state, tuple(path), outcomes, bool((before ^ state) & self.pigs))
