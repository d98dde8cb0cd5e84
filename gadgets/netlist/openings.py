"""Finds a shot into each entrance of a network, and tries it in the simulator.

Where the slingshot stands above all else, nothing can meet a bird until it comes down to the height of the
entrances. Its flight so far is a parabola, and the rest is tried in the gadget alone, which the level has
been seen to match. Otherwise the whole shot is fired in the level.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from msgspec.structs import replace

from birdsim.ballistics.aim import landing, launch_velocity, lob, shots_through
from birdsim.errors import Deadline
from birdsim.executor import Executor
from birdsim.level import Shot
from birdsim.physics.harness import Flight, send
from birdsim.physics.outcome import State, Turn
from birdsim.physics.rules import BIRD_SHAPE
from birdsim.physics.scene import Scene
from birdsim.physics.settling import settle
from birdsim.shapes import Point
from gadgets.model.envelope import Motion
from gadgets.model.gadget import Gadget
from gadgets.netlist.matching import Matcher, Pattern
from gadgets.netlist.network import Node, Opening, RecognitionError, Terminal
from gadgets.netlist.passageways import Passageway, interior
from gadgets.parts import outer_bounds
from gadgets.verify.passage import sensor_at

_ABOVE = BIRD_SHAPE.radius + 0.05  # m over a gadget, where a bird is still clear of it
_BATCH = 200  # birds in a task


class _Arrivals(NamedTuple):
    gadget: Gadget
    engine: str
    birds: list[tuple[str, Flight]]  # with the input that each is meant for


def find_openings(
    matcher: Matcher,
    state: State,
    nodes: Sequence[Node],
    inputs: Sequence[tuple[Terminal, Passageway]],
    executor: Executor,
) -> list[Opening]:
    """Raises `RecognitionError` if no shot sets off one of these inputs, or `OutOfTime`."""
    scene, deadline = matcher.scene, matcher.deadline
    level, shots, by_way = scene.level, {}, dict[Passageway, list[tuple[Terminal, Flight]]]()
    shapes = {
        way: (way.port.centre, outer_bounds(way.gadget.bodies)[3]) for way in {way for _, way in inputs}
    }
    mouths = {}
    for terminal, way in inputs:
        (x, y), (centre, top) = nodes[terminal[0]].origin, shapes[way]
        mouths[terminal] = round(x + centre.x, 6), round(y + centre.y, 6)
        shots[terminal] = shot = lob(level.slingshot, level.gravity, mouths[terminal])
        if shot and (flight := _arrival(scene, shot, (x, y), top)):
            by_way.setdefault(way, []).append((terminal, flight))
    for way, birds in by_way.items():  # nothing may lie on the gadget, however thin
        left, _, right, top = interior(way.gadget).bounds
        sky = Pattern(way.pattern.scene, shapely.box(left, top - _ABOVE, right, top + 2 * _ABOVE))
        clear = matcher.matches(sky, np.array([nodes[terminal[0]].origin for terminal, _ in birds]))
        birds[:] = itertools.compress(birds, clear)
    tasks = [
        _Arrivals(way.gadget, scene.engine, [(way.port.name, flight) for _, flight in birds[i : i + _BATCH]])
        for way, birds in by_way.items()
        for i in range(0, len(birds), _BATCH)
    ]
    results = executor("Trying each entrance", functools.partial(_try, deadline), tasks)
    tried = (terminal for birds in by_way.values() for terminal, _ in birds)
    struck = dict(zip(tried, (each for batch in results for each in batch), strict=True))
    openings = []
    for terminal, _ in inputs:
        node, shot = nodes[terminal[0]], shots[terminal]
        if shot and (names := struck.get(terminal)) is not None:
            ids = frozenset(scene.solids[node.keys[name]].id for name in names)
            openings.append(Opening(terminal, mouths[terminal], shot, ids))
        else:
            openings.append(_searched(scene, state, node, terminal, mouths[terminal], deadline))
    return openings


def fires(
    scene: Scene, state: State, node: Node, input: str, start: Shot | Flight, deadline: Deadline
) -> Turn | None:
    """The turn up to the entrance's output, if the bird does just what the contract says of this input."""
    ports = [port.translated(*node.origin) for port in node.gadget.outputs]
    sensors = [sensor_at(port, node.gadget.ball.radius) for port in ports]
    turn, crossings = send(scene, state, start, sensors, deadline, trails=False)
    fired = [
        ports[each.sensor].name for each in crossings if ports[each.sensor].contains(Motion.of(each.flight))
    ]
    own = {scene.solids[key].id for key in node.keys.values()}
    promised = node.gadget.transition(node.gadget.states[0], input).fires
    return turn if turn.at_rest and tuple(fired) == promised and turn.moved <= own else None


def _arrival(scene: Scene, shot: Shot, origin: Point, top: float) -> Flight | None:
    """The bird just over a gadget, in that gadget's coordinates, if nothing in the level stands so high."""
    level, height = scene.level, origin[1] + top + _ABOVE
    highest = max(scene.extent[3], -math.inf if level.ground is None else level.ground)
    if level.noise or not highest + BIRD_SHAPE.radius < height < level.slingshot.y:
        return None
    if (x := landing(level.slingshot, level.gravity, shot, height)) is None:
        return None
    across, up = launch_velocity(shot)
    down = math.sqrt(up**2 + 2 * level.gravity * (level.slingshot.y - height))
    return Flight(x - origin[0], top + _ABOVE, across, -down, 0.0)


def _try(deadline: Deadline, task: _Arrivals) -> list[frozenset[str] | None]:
    """For each bird that sets off its input, the bodies that it strikes."""
    scene = Scene(replace(task.gadget.level, birds=("red",)), task.engine)
    node = Node(task.gadget, (0.0, 0.0), {scene.solids[key].id: key for key in scene.movable}, {})
    state = settle(scene, deadline).state
    turns = (fires(scene, state, node, input, flight, deadline) for input, flight in task.birds)
    return [_struck(scene, turn, node) if turn else None for turn in turns]


def _searched(
    scene: Scene, state: State, node: Node, terminal: Terminal, mouth: Point, deadline: Deadline
) -> Opening:
    for shot in shots_through(scene.level.slingshot, scene.level.gravity, mouth):
        if turn := fires(scene, state, node, terminal[1], shot, deadline):
            return Opening(terminal, mouth, shot, _struck(scene, turn, node))
    raise RecognitionError(f"no shot was found that sets off this {node.gadget.name}", mouth)


def _struck(scene: Scene, turn: Turn, node: Node) -> frozenset[str]:
    bird = scene.solids[scene.bird(turn.state.birds_used - 1)].id
    met = {name for each in turn.events if bird in each[3:5] for name in each[3:5]}
    return frozenset({scene.solids[key].id for key in node.keys.values()} & met)
