"""Plays a strategy in physics, bird by bird, and holds every bird to what the gates' tables allow."""

import itertools
import random
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from birdsim.errors import NEVER, Deadline
from birdsim.executor import Executor
from birdsim.level import Level, Shot
from birdsim.physics.outcome import State
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.physics.turn import fire
from formal.circuits.logic import Circuit, Policy
from gadgets.netlist.gate_netlist import GateNetlist
from reductions.certificate import Game
from reductions.circuits.records import Strategy

Move = tuple[int, int]  # a state, and the one that its bird left

_ROUND = 4  # games between two looks at what chance has shown


class Mismatch(Exception):
    """A bird did what the gates' tables do not allow."""


class Played(NamedTuple):
    games: tuple[Game, ...]
    seen: int  # of the strategy's ...
    moves: int  # ... moves, apart from those in which a bird stays on a point


class _Task(NamedTuple):
    level: Level
    engine: str
    found: GateNetlist
    strategy: Strategy | Sequence[str]  # or the entrances, whatever happens
    birds: int
    seed: int
    deadline: Deadline


def unfolded(circuit: Circuit, policy: Policy, limit: int, deadline: Deadline) -> dict[int, str]:
    """The policy's choices in the states that it can reach: the nearest, up to the limit."""
    strategy, reached, known = dict[int, str](), [circuit.start], {circuit.start}
    for state in reached:  # grows as it goes
        deadline.check()
        if len(strategy) < limit and not circuit.won(state) and (entrance := policy(state)):
            strategy[state] = entrance
            following = sorted({flight.state for flight in circuit.flights(state, entrance)} - known)
            reached += following
            known.update(following)
    return strategy


def attempt(circuit: Circuit, policy: Policy) -> Policy:
    """The policy while it has a shot, and after that any shot that changes something."""

    def choose(state: int) -> str | None:
        moving = [name for name in circuit.entrances if circuit.flights(state, name)[0].state != state]
        return policy(state) or (random.Random(state).choice(moving) if moving else None)

    return choose


def follow(
    scene: Scene, state: State, found: GateNetlist, policy: Policy, birds: int, deadline: Deadline
) -> Iterator[tuple[str, Move]]:
    """Each bird's entrance and move. Raises `Mismatch` at the first that the tables do not allow."""
    circuit, shots = Circuit(found.netlist), list[Shot]()
    before = found.state_seen(circuit, state)
    while len(shots) < birds and not circuit.won(before) and (entrance := policy(before)):
        shots.append(found.shots[entrance])
        turn = fire(scene, state, shots[-1], deadline)
        after = found.state_seen(circuit, state := turn.state)
        allowed = [flight.state for flight in circuit.flights(before, entrance)]
        if not turn.at_rest or after not in allowed:
            wrong = circuit.nodes_in(min((after ^ each for each in allowed), key=int.bit_count))
            what = f"leaves {wrong[0]} in the wrong state" if wrong else "never comes to rest"
            luck = f" With the seed {scene.level.noise.seed}." if scene.level.noise else ""
            raise Mismatch(f"Bird {len(shots)} of the strategy {what}.{luck}")
        yield entrance, (before, after)
        before = after


def play_strategy(
    level: Level,
    engine: str,
    found: GateNetlist,
    strategy: Strategy,
    birds: int,
    games: int,
    executor: Executor,
    deadline: Deadline,
) -> Played:
    """With noise, up to this many games from the level's own seed on, until chance has made every move."""
    circuit, first = Circuit(found.netlist), level.noise.seed if level.noise else 0
    moves = {
        (state, flight.state)
        for state, entrance in strategy.items()
        for flight in circuit.flights(state, entrance)
        if None not in flight.outcomes
    }
    reached = [circuit.start]
    onwards: dict[int, list[int]] = {}
    for state, after in sorted(moves):
        onwards.setdefault(state, []).append(after)
    unseen: set[Move] = set()
    for state in reached:  # grows as it goes
        following = onwards.pop(state, [])
        unseen.update((state, after) for after in following)
        reached += following
    played, total, seeds = list[Game](), len(unseen), range(first, first + (games if level.noise else 1))
    for start in range(0, len(seeds), _ROUND):
        tasks = [
            _Task(level, engine, found, strategy, birds, seed, deadline) for seed in seeds[start:][:_ROUND]
        ]
        for result in executor("Replaying", _play, tasks):
            if isinstance(result, Mismatch):
                raise result
            played.append(result[0])
            unseen.difference_update(result[1])
        if not unseen:
            break
    return Played(tuple(played), total - len(unseen), total)


def replay_games(
    level: Level,
    engine: str,
    found: GateNetlist,
    games: Sequence[Game],
    executor: Executor,
    deadline: Deadline = NEVER,
) -> None:
    """Raises `Mismatch` unless each game's birds, with its seed, keep to the tables and end as it says."""
    tasks = [
        _Task(level, engine, found, game.entrances, len(level.birds), game.seed, deadline) for game in games
    ]
    for game, result in zip(games, executor("Replaying", _play, tasks), strict=True):
        if isinstance(result, Mismatch):
            raise result
        if result[0] != game:
            raise Mismatch(f"The game with the seed {game.seed} does not go as recorded.")


def _play(task: _Task) -> tuple[Game, Sequence[Move]] | Mismatch:
    scene, circuit = Scene(task.level.seeded(task.seed), task.engine), Circuit(task.found.netlist)
    start = settle(scene, task.deadline).state
    policy = task.strategy.get if isinstance(task.strategy, Mapping) else _in_order(task.strategy, circuit)
    try:
        birds = list(follow(scene, start, task.found, policy, task.birds, task.deadline))
    except Mismatch as fault:
        return fault
    moves = [move for _, move in birds]
    won = circuit.won(moves[-1][1] if moves else circuit.start)
    return Game(task.seed, tuple(entrance for entrance, _ in birds), won), moves


def _in_order(entrances: Sequence[str], circuit: Circuit) -> Policy:
    rest = itertools.takewhile(circuit.entrances.__contains__, entrances)
    return lambda _: next(rest, None)
