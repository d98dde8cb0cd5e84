"""Breadth-first search of what inputs can make of a gadget, in step with its contract.

A configuration is all that the gadget can remember: which bodies remain, where they lie, and their damage.
Each one that is found gets every allowed input, at the centre and corners of its envelope and at seeded
points inside; and then between those whose paths differ. Breadth first, so the first fault ends a shortest
sequence among those that are tried.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

from birdsim.errors import Deadline
from birdsim.executor import Executor
from birdsim.physics import rules
from birdsim.physics.outcome import State
from birdsim.physics.scene import Scene
from birdsim.shapes import Outline
from gadgets.model.envelope import Motion
from gadgets.model.gadget import Gadget
from gadgets.verify.bisection import Paths, Point, bisect
from gadgets.verify.conditions import Conditions
from gadgets.verify.passage import Arrival, Exit, Harness, Reaction, Violation, sent_id

MAX_CONFIGURATIONS = 100  # beyond those that the contract's states need
_AFTER_A_FAULT = 12  # configurations; they only serve to show what the gadget does instead
_LEAST_LOAD = 3
DRAWS = 200  # of the noise at one point of an envelope, in which chance must show each of its outputs
PATH_TOLERANCE = 0.005  # m by which a kept path may stray from the simulated one


class _Remnant(NamedTuple):
    """A movable body at rest. Those that were sent in are told apart by their kind alone."""

    name: str
    x: float
    y: float
    rim: float  # m that its rim has turned; 0 for a disc
    damage: float
    tolerance: float  # m


@dataclass
class Node:
    """A configuration, with the state that the contract is in."""

    arrivals: tuple[Arrival, ...]  # a shortest way here
    state: str
    physical: State
    remnants: tuple[_Remnant, ...]
    # For each input, how often it gave each reaction and next node. None until this node has been tried.
    edges: dict[str, Counter[tuple[Reaction, int | None]]] | None = None


class Route(NamedTuple):
    """A body that an input sets moving: one of the gadget's own, or with None the one that came in."""

    input: str
    body: str | None


@dataclass
class Exploration:
    """Filled as the search goes, so that a time-out keeps what was found."""

    nodes: list[Node] = field(default_factory=list)
    trials: int = 0
    faults: list[tuple[tuple[Arrival, ...], Violation]] = field(default_factory=list)  # one of each kind
    exits: defaultdict[str, list[Motion]] = field(default_factory=lambda: defaultdict(list))
    paths: defaultdict[Route, list[Outline]] = field(default_factory=lambda: defaultdict(list))
    moved: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # by a first input
    load: int | None = None  # if bodies pile up: how many were let in
    overflowed: bool = False  # whether there were too many configurations
    unseen: list[tuple[Arrival, str]] = field(default_factory=list)  # outputs that chance never picked


class _Task(NamedTuple):
    gadget: Gadget
    conditions: Conditions
    node: Node
    input: str
    motions: list[Motion]
    gaps: int  # between them, to bisect
    hasty: bool
    deadline: Deadline


class _Outcome(NamedTuple):
    arrival: Arrival
    reaction: Reaction
    fault: Violation | None
    exits: tuple[Exit, ...]
    paths: dict[str, Outline]
    moved: frozenset[str]
    physical: State
    remnants: tuple[_Remnant, ...] | None  # None if it never came to rest


def explore(
    found: Exploration,
    gadget: Gadget,
    conditions: Conditions,
    samples: int,
    seed: int,
    executor: Executor,
    deadline: Deadline,
    hasty: bool = False,
    gaps: int = 0,
) -> None:
    """If `hasty`, stop at the first fault. `gaps` are bisected for each configuration and input."""
    harness = Harness(gadget, conditions)
    standing = harness.stand(deadline)
    if standing.fault:
        found.faults.append(((), standing.fault))
        return
    start = standing.turn.state
    found.nodes.append(Node((), gadget.states[0], start, _remnants(harness.scene, start)))
    load, done = max(_LEAST_LOAD, len(gadget.states) + 1), 0
    while layer := list(enumerate(found.nodes))[done:]:
        done, tasks = len(found.nodes), []
        for index, node in layer:
            if sum(key >= len(harness.scene.poses) for key in node.physical.poses) >= load:
                found.load = load
            elif not found.faults or index < _AFTER_A_FAULT:
                node.edges = {}
                for port in gadget.inputs:
                    if gadget.transition(node.state, port.name).allowed:
                        rng = random.Random(f"{seed}/{index}/{port.name}")
                        motions = [port.centre, *port.corners(), *(port.sample(rng) for _ in range(samples))]
                        motions = list(dict.fromkeys(motions))
                        tasks.append(
                            _Task(gadget, conditions, node, port.name, motions, gaps, hasty, deadline)
                        )
        for batch in [[task] for task in tasks] if hasty else [tasks]:
            for task, outcomes in zip(batch, executor(gadget.name, _try, batch), strict=True):
                _record(found, task, outcomes)
            if hasty and found.faults:
                return


def _try(task: _Task) -> list[_Outcome]:
    gadget, conditions, node, name, motions, gaps, hasty, deadline = task
    harness = Harness(gadget, conditions, [*(arrival.input for arrival in node.arrivals), name])
    promise, outcomes = gadget.transition(node.state, name), list[_Outcome]()

    def arrivals() -> Iterator[Arrival]:
        luck = random.Random(f"{name}/{len(node.arrivals)}/{motions[-1]}")
        for motion in motions:
            wanted = set(promise.one_of)
            for _ in range(DRAWS):
                yield Arrival(name, motion, luck.getrandbits(31) if gadget.noise else 0)
                if not (wanted := wanted.difference(outcomes[-1].reaction.fires)):
                    break
            else:
                return

    def send(arrival: Arrival) -> _Outcome:
        passage = harness.send(node.physical, arrival, promise, deadline)
        turn = passage.turn
        paths = {
            body: tuple((x, y) for x, y in shapely.LineString(points).simplify(PATH_TOLERANCE).coords)
            for body, points in turn.trails.items()
            if len(points) > 1 and not hasty
        }
        remnants = _remnants(harness.scene, turn.state) if turn.at_rest else None
        seen = passage.reaction, passage.fault, passage.exits
        outcomes.append(_Outcome(arrival, *seen, paths, turn.moved, turn.state, remnants))
        return outcomes[-1]

    def send_between(motion: Motion) -> Paths | None:
        outcome = send(Arrival(name, motion))
        # Between a body that rolls off left and one that rolls off right, one always creeps for ever.
        promise = gadget.transition(task.node.state, name)
        if (
            outcome.fault
            and outcome.fault.kind == "restless"
            and outcome.reaction == (promise.fires, promise.kills)
        ):
            outcomes.pop()
        return None if outcome.fault else outcome.paths

    for outcome in map(send, arrivals()):
        if outcome.remnants is None or (hasty and outcome.fault):  # a restless one costs as much as a hundred
            break
    # Under noise, paths differ by chance.
    if gaps and not gadget.noise and not any(outcome.fault for outcome in outcomes):
        bisect(
            gadget.input(name),
            [Point(each.arrival.motion, each.paths) for each in outcomes],
            gaps,
            send_between,
        )
    return outcomes


def _record(found: Exploration, task: _Task, outcomes: list[_Outcome]) -> None:
    node, edges = task.node, Counter[tuple[Reaction, int | None]]()
    assert node.edges is not None
    node.edges[task.input] = edges
    promise = task.gadget.transition(node.state, task.input)
    state, last = promise.next or node.state, outcomes[-1].arrival
    fired = {name for each in outcomes if each.arrival.motion == last.motion for name in each.reaction.fires}
    found.unseen += ((last, name) for name in promise.one_of if name not in fired)
    for outcome in outcomes:
        found.trials += 1
        arrivals = (*node.arrivals, outcome.arrival)
        if outcome.fault and all(outcome.fault.kind != fault.kind for _, fault in found.faults):
            found.faults.append((arrivals, outcome.fault))
        for output, _, leaving in outcome.exits:
            found.exits[output].append(leaving)
        for body, path in outcome.paths.items():
            found.paths[Route(task.input, None if body == sent_id(len(node.arrivals)) else body)].append(path)
        if not node.arrivals:
            found.moved[task.input] |= outcome.moved
        following = None
        if outcome.remnants is not None:
            following = _find(found, Node(arrivals, state, outcome.physical, outcome.remnants), task.gadget)
        edges[outcome.reaction, following] += 1


def _find(found: Exploration, node: Node, gadget: Gadget) -> int | None:
    """The index of this node, or of one that cannot be told from it. None if there is no room for it."""
    for index, known in enumerate(found.nodes):
        if known.state == node.state and _alike(known.remnants, node.remnants):
            return index
    if len(found.nodes) >= MAX_CONFIGURATIONS + len(gadget.states):
        found.overflowed = True
        return None
    found.nodes.append(node)
    return len(found.nodes) - 1


def _remnants(scene: Scene, state: State) -> tuple[_Remnant, ...]:
    remnants = []
    for key, pose in sorted(state.poses.items()):
        solid, own = scene.solids[key], key < len(scene.poses)
        rim = math.remainder(pose.angle, math.tau) * solid.form.outer if solid.form.corners else 0.0
        # A ball at the bottom of a pit may lie anywhere on its floor.
        tolerance = rules.MOVED if own else 2 * solid.form.outer
        name = f"own {solid.id}" if own else solid.kind
        remnants.append(_Remnant(name, pose.x, pose.y, rim, state.damage.get(key, 0.0), tolerance))
    return tuple(remnants)


def _alike(first: tuple[_Remnant, ...], second: tuple[_Remnant, ...]) -> bool:
    unmatched = list(second)
    for a in first:
        for b in unmatched:
            near = math.dist((a.x, a.y, a.rim), (b.x, b.y, b.rim)) < a.tolerance
            if a.name == b.name and near and abs(a.damage - b.damage) < rules.GENTLE:
                unmatched.remove(b)
                break
        else:
            return False
    return not unmatched
