"""Solves a netlist as a game over all shot sequences: the player picks entrances, and chance is the enemy.

The search lists what can be reached, and counts birds backwards from the wins. Three things keep it small.

- A shot that may change nothing is left out. On that outcome the player has only lost a bird.
- A shot that may close a fuse is left out. No bird can open that gate again, or reach a pig without it.
- A position is a set of states. If a shot does nothing but close gates, those gates are forgotten, and the
  player may take them to be in either state. Otherwise each such idle shot would double the positions.

Forgetting can only help the player, so the count of birds is a lower bound. It is exact if a strategy on the
real states meets it. If none does, the search runs again and forgets nothing.
"""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field

from birdsim.errors import NEVER, Deadline, InputError, OutOfTime
from formal.checkers.strategy import Bounds, Cube, InvalidEvidence, check_bounds, check_strategy
from formal.circuits.logic import Circuit
from formal.circuits.moves import Moves
from formal.circuits.netlist import Netlist

MAX_POSITIONS = 1_000_000  # about a gigabyte

_WON = 0  # the number of the one position that stands for every won state


@dataclass(frozen=True, repr=False)
class GameValue:
    """Its evidence has been checked. States are those of `Circuit(netlist)`."""

    won: bool | None  # on every outcome, with the birds given; None if the search gave up
    birds: int | None = None  # the fewest that make sure of the win
    strategy: Mapping[int, str] = field(default_factory=dict)  # the entrance for each state that can arise
    bounds: Bounds | None = None  # why no fewer birds will do, or why those given will not
    positions: int = 0  # that were searched
    gave_up: str = ""  # why

    def __repr__(self) -> str:
        if self.won is None:
            return f"<GameValue: unknown, {self.gave_up}>"
        return f"<GameValue: {f'won with {self.birds} birds' if self.won else 'no sure win'}>"


class _TooLarge(Exception):
    pass


def solve_game(
    netlist: Netlist, birds: int | None = None, deadline: Deadline = NEVER, max_positions: int = MAX_POSITIONS
) -> GameValue:
    """Decide whether some birds kill every pig of a circuit on every outcome.

    Args:
        netlist: A `MultiDiGraph` of entrances, gates and pigs, whose edges are the tunnels.
        birds: How many there are; by default, any number.
        deadline: The moment at which to give up.
        max_positions: The most positions to search.

    Returns:
        Whether the game is `won`, with the fewest `birds` and a `strategy`, or with `bounds` that rule a win
        out. `won` is None if the search gave up.

    Raises:
        InputError: If the netlist is not valid.

    Examples:
        >>> import formal
        >>> import networkx as nx
        >>> netlist = nx.MultiDiGraph()
        >>> netlist.add_nodes_from([("go", {"kind": "entrance"}), ("pig", {"kind": "pig"})])
        >>> _ = netlist.add_edge("go", "pig", source="out", target="in")
        >>> formal.solve_game(netlist)
        <GameValue: won with 1 birds>
    """
    if birds is not None and birds < 0:
        raise InputError(f"the number of birds must be 0, 1, 2, ..., not {birds}")
    circuit = Circuit(netlist)
    moves = Moves(circuit)
    limit = math.inf if birds is None else birds
    try:
        for forgettable in moves.doors, 0:
            search = _Search(circuit, moves, forgettable, deadline, max_positions)
            bounds = search.bounds(limit)
            least = bounds.birds.get(search.widest((0, circuit.start)), 0)
            won = least <= limit and least != math.inf
            strategy = search.strategy(bounds) if won else {}
            if strategy is not None:
                break
        shown = check_bounds(circuit, bounds, deadline)
        if (
            strategy is None
            or shown < least
            or (won and check_strategy(circuit, strategy.get, deadline) != least)
        ):
            raise InvalidEvidence(f"the search counted {least} birds, and its evidence does not show that")
    except OutOfTime:
        return GameValue(None, positions=len(search.numbers), gave_up="the time ran out")
    except _TooLarge:
        return GameValue(None, positions=max_positions, gave_up=f"there are over {max_positions:,} positions")
    return GameValue(won, int(least) if won else None, strategy, bounds, len(search.numbers))


@dataclass
class _Search:
    circuit: Circuit
    moves: Moves
    forgettable: int
    deadline: Deadline
    max_positions: int
    numbers: dict[Cube, int] = field(default_factory=dict)
    wider: dict[Cube, Cube] = field(default_factory=dict)

    def widest(self, cube: Cube) -> Cube:
        return self.wider.get(cube, cube)

    def shots(self, cube: Cube) -> list[tuple[str, Cube, list[Cube]]]:
        """The entrance, the part of the cube and the outcomes of each shot that is not left out."""
        free, state = cube
        fuses, pigs = self.moves.fuses, self.circuit.pigs
        return [
            (entrance, part, outcomes)
            for entrance in self.moves.entrances(cube)
            for part, outcomes in self.moves.cases(cube, entrance)
            if all(
                (after ^ state) & ~free and not (fuses & ~(left | after) and after & pigs)
                for left, after in outcomes
            )
        ]

    def widen(self, cube: Cube) -> tuple[Cube, list[list[Cube]]]:
        """The cube without the gates that idle shots close, and its shots' outcomes unless it is known."""
        while cube not in self.numbers and cube not in self.wider:
            free, state = cube
            shots = [outcomes for _, _, outcomes in self.shots(cube)]
            idle = 0
            for outcomes in shots:
                changed = (outcomes[0][1] ^ state) & ~free
                if len(outcomes) == 1 and not changed & ~(state & self.forgettable):
                    idle |= changed
            if not idle:
                return cube, shots
            cube = free | idle, state & ~idle
        return self.widest(cube), []

    def bounds(self, limit: float) -> Bounds:
        waiting: list[list[int]] = [[]]  # for each position, the shots that may lead to it
        shooter: list[int] = []  # for each shot, its position
        unsettled: list[int] = []  # for each shot, how many of its outcomes are not yet known to be won
        frontier: deque[tuple[int, int, list[list[Cube]]]] = deque()
        birds = {_WON: 0}

        def visit(cube: Cube, spent: int) -> int:
            if self.circuit.won(cube[1]):
                return _WON
            self.deadline.check()
            wider, shots = self.widen(cube)
            if wider != cube:
                self.wider[cube] = wider
            if wider not in self.numbers:
                if len(self.numbers) >= self.max_positions:
                    raise _TooLarge
                self.numbers[wider] = len(waiting)
                frontier.append((len(waiting), spent, shots))
                waiting.append([])
            return self.numbers[wider]

        visit((0, self.circuit.start), 0)
        while frontier:
            position, spent, shots = frontier.popleft()
            if spent >= limit:
                birds[position] = 1  # at least, which is more than are left
                continue
            for outcomes in shots:
                targets = {visit(outcome, spent + 1) for outcome in outcomes}
                for target in targets:
                    waiting[target].append(len(shooter))
                shooter.append(position)
                unsettled.append(len(targets))

        settled = deque(birds)  # in the order of their birds, so a shot's last outcome is its worst
        while settled:
            self.deadline.check()
            position = settled.popleft()
            for shot in waiting[position]:
                unsettled[shot] -= 1
                if not unsettled[shot] and shooter[shot] not in birds:
                    birds[shooter[shot]] = birds[position] + 1
                    settled.append(shooter[shot])
        table = {cube: birds.get(number, math.inf) for cube, number in self.numbers.items()}
        return Bounds(table, self.wider, self.moves.fuses)

    def strategy(self, bounds: Bounds) -> dict[int, str] | None:
        """A strategy on the real states that meets the bounds, if following them gives one."""

        def birds(cube: Cube) -> float:
            return 0 if self.circuit.won(cube[1]) else bounds.birds.get(self.widest(cube), math.inf)

        strategy: dict[int, str] = {}
        promised: dict[int, float] = {}
        pending = [(self.circuit.start, (0, self.circuit.start))]
        while pending:
            self.deadline.check()
            state, cube = pending.pop()
            if 0 < birds(cube) < promised.get(state, math.inf):
                promised[state] = birds(cube)
                for entrance, (free, part), outcomes in self.shots(self.widest(cube)):
                    if state & ~free == part and max(map(birds, outcomes)) < birds(cube):
                        strategy[state] = entrance
                        pending += [(after | state & left, (left, after)) for left, after in outcomes]
                        break
                else:
                    return None
        return strategy
