"""Which balls a wire can carry, and how many. Two balls that one bird sets moving must never meet.

A level's account keeps such balls apart whatever their timing. So their wires cannot cross or merge, and they
cannot reach the same gadget. Each well of a variable and each input of a netlist counts as one bird.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from birdsim.errors import InputError
from birdsim.shapes import Circle
from gadgets.model.gadget import Gadget
from gadgets.netlist.schematic import Pin, written


class Traffic(NamedTuple):
    source: Pin  # the output that the wire comes from
    balls: Mapping[Pin, Pin]  # for each bird that can send a ball along it, the wire on which that ball began
    most: int  # balls in a whole game

    def anew(self, wire: Pin) -> "Traffic":
        """As much traffic, of balls that begin on this wire."""
        return self._replace(balls=dict.fromkeys(self.balls, wire))


def merged(wires: Iterable[Traffic], source: Pin) -> Traffic:
    found = list(wires)
    balls = {bird: ball for each in found for bird, ball in each.balls.items()}
    return Traffic(source, balls, sum(each.most for each in found))


def check_apart(wires: Iterable[Traffic], place: str) -> None:
    """Raises `InputError` if one bird can send two balls to this place."""
    first: dict[Pin, Traffic] = {}
    for wire in wires:
        for bird, ball in wire.balls.items():
            if (other := first.setdefault(bird, wire)).balls[bird] != ball:
                raise InputError(
                    f"{written(bird)} can send two balls to {place} at once, by {written(other.source)} and "
                    f"by {written(wire.source)}; they could meet, so only a pig may take both"
                )


def leaving(name: str, gadget: Gadget, arriving: Mapping[str, Traffic]) -> dict[str, Traffic]:
    """At each output of a gadget, from the traffic at its inputs."""
    has_balls = any(body.kind == "block" and isinstance(body.shape, Circle) for body in gadget.bodies)
    found = {}
    for port in gadget.outputs:
        causes = {row.input for row in gadget.contract if port.name in row.fires}
        traffic = merged((each for input, each in arriving.items() if input in causes), (name, port.name))
        traffic = traffic._replace(most=_most(gadget, port.name, arriving))
        found[port.name] = traffic.anew(traffic.source) if has_balls else traffic
    return found


def _most(gadget: Gadget, output: str, arriving: Mapping[str, Traffic]) -> int:
    """An upper bound: any of the balls that arrive may take any input that is fed."""
    rows = [row for row in gadget.contract if row.allowed and row.input in arriving]
    fired = {gadget.states[0]: 0}  # the most so far, on a way to each state
    for _ in range(sum(each.most for each in arriving.values())):
        before = dict(fired)
        for row in (row for row in rows if row.state in before):
            count = before[row.state] + row.fires.count(output)
            fired[str(row.next)] = max(count, fired.get(str(row.next), 0))
    at_once = {
        name: max((row.fires.count(output) for row in rows if row.input == name), default=0)
        for name in arriving
    }
    return min(max(fired.values()), sum(each.most * at_once[name] for name, each in arriving.items()))
