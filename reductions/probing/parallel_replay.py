"""Plays one long game on several processes, with the outcome of playing it turn by turn.

A turn depends only on the bodies that it makes active. So the birds of a round are all simulated from the
state before it, and a turn is kept if it came near nothing that the earlier ones of the round have changed.
If it did, it is simulated again after them. The plan of the rounds thus decides the cost, never the result.
"""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from birdsim.collector import gc_disabled
from birdsim.errors import Deadline
from birdsim.executor import Executor
from birdsim.level import Shot
from birdsim.physics import rules
from birdsim.physics.active_set import DRIFT
from birdsim.physics.grid import Boxes, Grid
from birdsim.physics.outcome import State
from birdsim.physics.scene import Scene, extent
from birdsim.physics.solid import Pose
from birdsim.physics.trials import SharedScene
from birdsim.physics.turn import RunningTurn
from reductions.account import Examination
from reductions.evidence import Observation, Run
from reductions.probing.prober import Prober

_ROUND = 8  # birds, at most
_NEAR = 3.0  # m between two gadgets' origins, within which a passage through one may wake the other's bodies


class _Task(NamedTuple):
    world: SharedScene
    start: State
    shot: Shot
    deadline: Deadline


class Change(NamedTuple):
    """A turn, as what it read and what it wrote."""

    active_keys: frozenset[int]
    poses: dict[int, Pose]  # of the active bodies that remain
    damage: dict[int, float]
    strays: frozenset[int]
    looked: Boxes  # whatever lay outside all of these was not made active
    seconds: float
    killed: frozenset[str]
    at_rest: bool


def play_in_rounds(
    prober: Prober,
    observation: Observation,
    game: Sequence[int],
    footprints: Sequence[frozenset[int]],
) -> Run:
    """The game's entrances, in an order that lets many be played side by side.

    An entrance's footprint has a number for each gadget that its balls come near. It only plans the work.
    """
    rounds = _rounds(game, footprints)
    shots = [observation.shots(each) for each in rounds]
    _, changes = play_rounds(prober.scene, prober.start, shots, prober.executor, prober.deadline)
    order = tuple(entrance for each in rounds for entrance in each)
    kills = tuple(tuple(sorted(killed, key=prober.key)) for killed, _ in changes)
    return Run(order, kills, all(at_rest for _, at_rest in changes))


def footprints_of(examination: Examination) -> list[frozenset[int]]:
    """The gadgets with a state that each entrance's balls come to, and those beside them."""
    assert examination.network is not None and examination.effects is not None
    origins = np.reshape([node.origin for node in examination.network.nodes], (-1, 2))
    places = np.tile(origins, 2)
    beside = defaultdict(set)
    for node, other in zip(*Grid(places + _NEAR * np.array([-1, -1, 1, 1])).pairs(places), strict=True):
        beside[int(node)].add(int(other))
    return [frozenset().union(*(beside[node] for node in effect.nodes)) for effect in examination.effects]


def play_rounds(
    scene: Scene, state: State, rounds: Sequence[Sequence[Shot]], executor: Executor, deadline: Deadline
) -> tuple[State, list[tuple[frozenset[str], bool]]]:
    """The last state, and each turn's kills and whether it came to rest. A restless turn ends the game."""
    world, turns = SharedScene(scene), []
    for number, shots in enumerate(rounds, 1):
        starts = (dataclasses.replace(state, birds_used=state.birds_used + n) for n in range(len(shots)))
        tasks = [_Task(world, start, shot, deadline) for start, shot in zip(starts, shots, strict=True)]
        earlier: list[Change] = []
        for shot, change in zip(
            shots, executor(f"Replaying, round {number} of {len(rounds)}", _work, tasks), strict=True
        ):
            if any(_disturbs(scene, each, change) for each in earlier):
                change = _turn(scene, state, shot, deadline)
            state = _after(state, change)
            earlier.append(change)
            turns.append((change.killed, change.at_rest))
            if not change.at_rest:
                return state, turns
    return state, turns


def _rounds(game: Sequence[int], footprints: Sequence[frozenset[int]]) -> list[tuple[int, ...]]:
    """Greedily, sets of entrances whose balls keep away from each other's gadgets."""
    waiting, rounds = list(game), []
    while waiting:
        chosen: list[int] = []
        for entrance in waiting:
            if len(chosen) < _ROUND and all(
                footprints[entrance].isdisjoint(footprints[each]) for each in chosen
            ):
                chosen.append(entrance)
        if len(chosen) > 1 and len(chosen) % 2:  # an odd bird would leave a core idle
            chosen.pop()
        waiting = [entrance for entrance in waiting if entrance not in chosen]
        rounds.append(tuple(chosen))
    return rounds


def _disturbs(scene: Scene, first: Change, second: Change) -> bool:
    if not first.active_keys.isdisjoint(second.active_keys):
        return True
    lefts, bottoms, rights, tops = np.ascontiguousarray(second.looked.T)
    for key in first.strays:
        left, bottom, right, top = extent(scene.solids[key].form, first.poses[key])
        if ((lefts <= right) & (left <= rights) & (bottoms <= top) & (bottom <= tops)).any():
            return True
    return False


def _after(state: State, change: Change) -> State:
    gone = change.active_keys - change.poses.keys()
    return State(
        poses={key: pose for key, pose in state.poses.items() if key not in gone} | change.poses,
        damage={**state.damage, **change.damage},
        strays=(state.strays - gone) | change.strays,
        birds_used=state.birds_used + 1,
        time=state.time + change.seconds,
    )


def _work(task: _Task) -> Change:
    return _turn(task.world.scene, task.start, task.shot, task.deadline)


def _turn(scene: Scene, before: State, shot: Shot, deadline: Deadline) -> Change:
    running = _Tracked(scene, before)
    running.launch(shot)
    with gc_disabled():
        turn = running.run(deadline)
    active_keys, after = frozenset((*running.active.present, *running.removed)), turn.state
    # A step is cut so that no body goes further in it than half its own half thickness.
    forms = {key: scene.solids[key].form for key in active_keys}
    reach: dict[float, float] = {
        key: form.outer + rules.STRIDE * form.inner / 2 + 2 * DRIFT for key, form in forms.items()
    }
    x, y, far = np.array([running.seen[1::3], running.seen[2::3], [reach[key] for key in running.seen[::3]]])
    return Change(
        active_keys=active_keys,
        poses={key: after.poses[key] for key in running.active.present},
        damage={key: after.damage[key] for key in active_keys & after.damage.keys()},
        strays=after.strays & active_keys,
        looked=np.column_stack([x - far, y - far, x + far, y + far]),
        seconds=after.time - before.time,
        killed=turn.killed,
        at_rest=turn.at_rest,
    )


class _Tracked(RunningTurn):
    """Notes where each moving body was whenever the active set was chosen for it."""

    def __init__(self, scene: Scene, before: State) -> None:
        super().__init__(scene, before, trails=False)
        self.seen: list[float] = []  # key, x, y, key, ...

    def advance(self, dt: float) -> None:
        for mover in self.movers:
            self.seen += mover[:3]
        super().advance(dt)
