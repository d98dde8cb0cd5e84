"""Checks what the game solver claims, gate by gate and with none of its code.

A strategy shows that some number of birds is enough, and `Bounds` show that fewer are not.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from birdsim.errors import NEVER, Deadline
from formal.circuits.logic import Circuit, Policy
from formal.circuits.netlist import Port

Cube = tuple[int, int]  # a set of states: the bits that may be anything, and the other bits' values


class InvalidEvidence(ValueError):
    """A strategy that does not always win, or bounds that do not follow."""


@dataclass(frozen=True, repr=False)
class Bounds:
    """Why the player cannot be sure to win with fewer birds."""

    birds: Mapping[Cube, float]  # that every state in the cube needs at least; inf if no number is enough
    wider: Mapping[Cube, Cube]  # for a cube that has no bound of its own, one that holds it
    fuses: int  # the bits of gates that, once closed, stay so and keep every bird from every pig

    def __repr__(self) -> str:
        return f"<Bounds on {len(self.birds)} sets of states>"


def check_strategy(circuit: Circuit, policy: Policy, deadline: Deadline = NEVER) -> int:
    """Plays against every outcome, and gives the most birds used. Raises `InvalidEvidence`, `OutOfTime`."""
    birds: dict[int, int] = {}
    line: dict[int, set[int]] = {}  # the states on the way here, each with those that may follow it
    pending = [circuit.start]
    while pending:
        deadline.check()
        state = pending.pop()
        if state in line:
            birds[state] = 1 + max(birds[after] for after in line.pop(state))
        elif circuit.won(state):
            birds[state] = 0
        elif state not in birds:
            entrance = policy(state)
            if entrance is None or entrance not in circuit.entrances:
                raise InvalidEvidence(f"the strategy has no shot after {len(line)} birds, and a pig lives")
            line[state] = {flight.state for flight in circuit.flights(state, entrance)}
            if any(after in line for after in line[state]):
                raise InvalidEvidence(f"the strategy can go round for ever, from bird {len(line)}")
            pending += [state, *line[state]]
    return birds[circuit.start]


def check_bounds(circuit: Circuit, bounds: Bounds, deadline: Deadline = NEVER) -> float:
    """The birds that a sure win is shown to need, perhaps inf. Raises `InvalidEvidence`, `OutOfTime`.

    No cube with a positive bound may hold a won state, and from each of its states every shot must have an
    outcome whose bound is at most one less. The bounds then hold by induction on the birds left.
    """
    for gate in circuit.nodes_in(bounds.fuses):
        _check_fuse(circuit, gate)
    fuses = circuit.state_of(circuit.nodes_in(bounds.fuses))

    def bound(cube: Cube) -> float:
        if fuses & ~(cube[0] | cube[1]) and cube[1] & circuit.pigs:
            return math.inf
        wider = bounds.wider.get(cube, cube)
        return bounds.birds.get(wider, 0) if _within(cube, wider) else 0

    for cube, birds in bounds.birds.items():
        deadline.check()
        if cube[0] & cube[1] or (birds > 0 and circuit.won(cube[1])):
            raise InvalidEvidence("a set of states with a bound is malformed, or holds a state that is won")
        for entrance, port in circuit.entrances.items() if birds > 1 else ():
            for outcomes in _cases(circuit, cube, port):
                if not any(_within(after, cube) or bound(after) >= birds - 1 for after in outcomes):
                    raise InvalidEvidence(f"a bird in {entrance!r} may do better than the bound of {birds}")
    return bound((0, circuit.start))


def _within(cube: Cube, wider: Cube) -> bool:
    return not (cube[0] | cube[1] ^ wider[1]) & ~wider[0]


def _cases(circuit: Circuit, cube: Cube, entry: Port | None) -> Iterator[list[Cube]]:
    """The bird's outcomes, for each way of filling in the free bits that steer it."""
    cases = [cube]
    while cases:
        case = cases.pop()
        birds, outcomes = [(*case, entry)], []
        while birds:
            free, state, port = birds.pop()
            if port is None:
                outcomes.append((free, state))
                continue
            bit, if_closed, if_open = circuit.junctions[port]
            if free & bit and port[1] == "T1":
                cases += [(case[0] & ~bit, case[1]), (case[0] & ~bit, case[1] | bit)]
                break
            for _, flip, onwards in if_open if state & bit else if_closed:
                birds.append((free & ~bit, state ^ flip, onwards))  # any other input overwrites the bit
        else:
            yield outcomes


def _check_fuse(circuit: Circuit, gate: str) -> None:
    seen, pending = set(), list(circuit.entrances.values())
    while pending:
        port = pending.pop()
        if port and port not in seen:
            seen.add(port)
            bit, if_closed, if_open = circuit.junctions[port]
            if bit & circuit.pigs or port == (gate, "L1"):
                raise InvalidEvidence(
                    f"{gate!r} is no fuse: while it is closed, a bird may reach {port[0]!r}"
                )
            pending += [way.onwards for way in (if_closed if port[0] == gate else if_closed + if_open)]
