"""Plays one long game on several processes, with the outcome of playing it turn by turn.

A turn depends only on the bodies that it makes active. So the birds of a round are all simulated from the
state before it, and a turn is kept if it came near nothing that the earlier ones of the round have changed.
If it did, it is simulated again after them. The plan of the rounds thus decides the cost, never the result.
"""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from birdsim.collector import gc_disabled
from birdsim.errors import Deadline
from birdsim.executor import Executor, in_turn
from birdsim.level import Shot
from birdsim.physics import rules
from birdsim.physics.active_set import DRIFT
from birdsim.physics.grid import Boxes
from birdsim.physics.outcome import State
from birdsim.physics.scene import Scene, extent
from birdsim.physics.trials import SharedScene
from birdsim.physics.turn import RunningTurn
from reductions.probing.checkpoint import Change, Checkpoint


class _Task(NamedTuple):
    world: SharedScene
    start: State
    shot: Shot
    deadline: Deadline


class _Speculation(NamedTuple):
    change: Change
    looked: Boxes  # whatever lay outside all of these was not made active


def play_rounds(
    scene: Scene,
    state: State,
    rounds: Sequence[Sequence[Shot]],
    executor: Executor,
    deadline: Deadline,
    checkpoint: Checkpoint | None = None,
) -> tuple[State, list[tuple[frozenset[str], bool]]]:
    """The last state, and each turn's kills and whether it came to rest. A restless turn ends the game."""
    world, turns, total = SharedScene(scene), [], sum(map(len, rounds))
    for change in checkpoint.recalled() if checkpoint else ():
        deadline.check()
        state = _after(state, change)
        turns.append((change.killed, change.at_rest))
    end = 0
    for shots in rounds:
        end += len(shots)
        earlier, shots = list[Change](), shots[max(len(turns) - end + len(shots), 0) :]
        starts = (dataclasses.replace(state, birds_used=state.birds_used + n) for n in range(len(shots)))
        tasks = [_Task(world, start, shot, deadline) for start, shot in zip(starts, shots, strict=True)]
        if turns and not turns[-1][1]:
            break
        run = executor if total > 1 else in_turn
        results = run(f"Replaying shots {len(turns) + 1:,} to {end:,} of {total:,}", _work, tasks)
        for shot, (change, looked) in zip(shots, results, strict=True):
            if any(_disturbs(scene, each, change, looked) for each in earlier):
                change, _ = _turn(scene, state, shot, deadline)
            state = _after(state, change)
            earlier.append(change)
            turns.append((change.killed, change.at_rest))
            if checkpoint:
                checkpoint.keep(change)
            if not change.at_rest:
                return state, turns
    return state, turns


def _disturbs(scene: Scene, first: Change, second: Change, looked: Boxes) -> bool:
    if not first.active_keys.isdisjoint(second.active_keys):
        return True
    lefts, bottoms, rights, tops = np.ascontiguousarray(looked.T)
    for key in first.strays:
        left, bottom, right, top = extent(scene.solids[key].form, first.poses[key])
        if ((lefts <= right) & (left <= rights) & (bottoms <= top) & (bottom <= tops)).any():
            return True
    return False


def _after(state: State, change: Change) -> State:
    gone = change.active_keys - change.poses.keys()
    poses = {**state.poses, **change.poses}
    for key in gone:
        poses.pop(key, None)
    return State(
        poses=poses,
        damage={**state.damage, **change.damage},
        strays=(state.strays - gone) | change.strays,
        birds_used=state.birds_used + 1,
        time=state.time + change.seconds,
    )


def _work(task: _Task) -> _Speculation:
    return _turn(task.world.scene, task.start, task.shot, task.deadline)


def _turn(scene: Scene, before: State, shot: Shot, deadline: Deadline) -> _Speculation:
    running = _Tracked(scene, before)
    running.launch(shot)
    with gc_disabled():
        turn = running.run(deadline)
    active_keys, after = frozenset((*running.active.present, *running.removed)), turn.state
    x, y, speed, outer = np.reshape(running.seen, (-1, 4)).T
    far = (
        outer + np.minimum(speed * running.time_step, outer / 2) * rules.STRIDE + 2 * DRIFT
    )  # as it was chosen
    change = Change(
        active_keys=active_keys,
        poses={key: after.poses[key] for key in running.active.present},
        damage={key: after.damage[key] for key in active_keys & after.damage.keys()},
        strays=after.strays & active_keys,
        seconds=after.time - before.time,
        killed=turn.killed,
        at_rest=turn.at_rest,
    )
    return _Speculation(change, np.column_stack([x - far, y - far, x + far, y + far]))


class _Tracked(RunningTurn):
    """Notes where each moving body was whenever the active set was chosen for it."""

    def __init__(self, scene: Scene, before: State) -> None:
        super().__init__(scene, before, trails=False)
        self.seen: list[float] = []  # x, y, speed, radius, x, ...

    def advance(self, dt: float) -> None:
        for mover in self.movers:
            self.seen += mover[1:]
        super().advance(dt)
