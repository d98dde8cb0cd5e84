"""Lets the untouched level stand until all is at rest.

A large level holds the same few groups of bodies thousands of times, each far from the others. There one
group of each arrangement is let go, and if it only beds down, its fellows are given the same result.
"""

import dataclasses
from collections import defaultdict

import numpy as np

from birdsim.collector import gc_disabled
from birdsim.errors import NEVER, Deadline
from birdsim.physics.active_set import DRIFT
from birdsim.physics.arrangements import arrangements
from birdsim.physics.grid import Grid
from birdsim.physics.outcome import State, Turn
from birdsim.physics.scene import Scene
from birdsim.physics.solid import Pose
from birdsim.physics.turn import RunningTurn, untouched

_MANY = 1000  # movable bodies
_LARGEST_GROUP = 8
_AROUND = 2 * DRIFT  # m; a body that only beds down touches nothing further away


def settle(scene: Scene, deadline: Deadline = NEVER, trails: bool = False) -> Turn:
    """Raises `OutOfTime`."""
    return _let_go(scene, *partly_settled(scene, deadline), deadline, trails)


@gc_disabled()
def partly_settled(scene: Scene, deadline: Deadline) -> tuple[State, list[int]]:
    """The level with those groups settled that share a result, and the keys of the bodies that are left."""
    start, poses = untouched(scene), dict[int, Pose]()
    if len(scene.movable) > _MANY and scene.level.ground is None and (alike := _alike(scene, deadline)):
        tried = _let_go(scene, start, [key for groups in alike for key in groups[0]], deadline, False)
        if tried.at_rest and not tried.events and not tried.state.strays:
            for groups in alike:
                for fellows in zip(*groups, strict=True):
                    dx, dy, turned = np.subtract(
                        tried.state.poses[fellows[0]], scene.poses[fellows[0]]
                    ).tolist()
                    for key in fellows:
                        x, y, angle = scene.poses[key]
                        poses[key] = Pose(x + dx, y + dy, angle + turned)
    rest = [key for key in scene.movable if key not in poses]
    return dataclasses.replace(start, poses={**start.poses, **poses}), rest


def _let_go(scene: Scene, start: State, keys: list[int], deadline: Deadline, trails: bool) -> Turn:
    """The other bodies stay where they are, until something comes near."""
    turn = RunningTurn(scene, start, trails)
    turn.release_all(keys)
    return turn.run(deadline)


def _alike(scene: Scene, deadline: Deadline) -> list[list[list[int]]]:
    """For each arrangement that comes more than once, the keys of each group of bodies that has it."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    keys = np.array(scene.movable)
    boxes = scene.shapes.boxes[keys] + _AROUND * np.array([-1, -1, 1, 1])
    a, b = Grid(boxes).pairs(boxes)
    _, labels = connected_components(coo_array((np.ones(len(a)), (a, b)), (len(keys),) * 2), directed=False)
    order = np.argsort(labels, kind="stable")
    starts = np.flatnonzero(np.diff(labels[order], prepend=-1))
    sizes = np.diff(starts, append=len(keys))
    lows, highs = np.minimum.reduceat(boxes[order, :2], starts), np.maximum.reduceat(boxes[order, 2:], starts)
    small, ordered, found = sizes <= _LARGEST_GROUP, keys[order].tolist(), defaultdict(list)
    around = arrangements(scene, np.hstack([lows, highs])[small], deadline)
    for start, size, arrangement in zip(starts[small].tolist(), sizes[small].tolist(), around, strict=True):
        group = ordered[start : start + size]
        found[arrangement, *scene.kinds[group].tolist()].append(group)
    return [groups for groups in found.values() if len(groups) > 1]
