"""Recognises a level as a network of verified gadgets, from its geometry alone. It reads no id or annotation.

It succeeds only with a complete account of the level:

1. Every movable body belongs to a gadget, or is a block sealed away from them all.
2. Each gadget keeps its contract under the level's gravity, materials, noise and birds (`contracts`).
3. Each output's envelope lies inside the next input's (`tracing`), and bodies meet only inside a gadget
   (`noninterference`).
4. Birds reach nothing except through an entrance, whatever the shot (`isolation`).
"""

import contextlib
from collections.abc import Iterator, Sequence

import numpy as np

from birdsim.ballistics.aim import shots_through
from birdsim.errors import Deadline
from birdsim.executor import Executor
from birdsim.level import Shot
from birdsim.physics.harness import send
from birdsim.physics.outcome import State, Turn
from birdsim.physics.scene import Scene
from birdsim.survey.drift import unsettled
from gadgets.library import is_entrance
from gadgets.model.envelope import Motion
from gadgets.model.gadget import MAX_GRAVITY, MIN_GRAVITY
from gadgets.netlist.assembly import Assembly
from gadgets.netlist.contracts import Held, Sampling, can_be_proved, hold_to_contracts
from gadgets.netlist.isolation import check_isolation
from gadgets.netlist.landmarks import candidates, origins
from gadgets.netlist.matching import Matcher, Points
from gadgets.netlist.network import Network, Node, Opening, RecognitionError
from gadgets.netlist.noninterference import check_noninterference
from gadgets.netlist.passageways import Passageway
from gadgets.netlist.tracing import Trace
from gadgets.verify.passage import sensor_at


def recognise(
    scene: Scene, settled: Turn, sampling: Sampling, executor: Executor, deadline: Deadline
) -> Network:
    """`settled` is the untouched level's settling. Raises `RecognitionError`, or `OutOfTime`."""
    _check_constants(scene)
    suggested = candidates(scene.level)
    if suggested and can_be_proved(scene.level, suggested):
        held = hold_to_contracts(scene.level, suggested, True, sampling, executor, deadline)
        with contextlib.suppress(RecognitionError):  # a proof needs more room than the trials do
            return _network(scene, settled, [each for each in held if not each.failure], deadline)
    held = hold_to_contracts(scene.level, suggested, False, sampling, executor, deadline)
    try:
        return _network(scene, settled, [each for each in held if not each.failure], deadline)
    except RecognitionError:
        for gadget, failure, *_ in held:
            if failure and (places := origins(scene.level, gadget)):
                reason = f"the {gadget.name} does not keep its contract in this level. {failure.rstrip('.')}"
                raise RecognitionError(reason, places[0]) from None
        raise


def fires(scene: Scene, state: State, node: Node, input: str, shot: Shot, deadline: Deadline) -> Turn | None:
    """The turn up to the entrance's output, if the shot does just what the contract says of this input."""
    ports = [port.translated(*node.origin) for port in node.gadget.outputs]
    sensors = [sensor_at(port, node.gadget.ball.radius) for port in ports]
    turn, crossings = send(scene, state, shot, sensors, deadline, trails=False)
    fired = [
        ports[each.sensor].name for each in crossings if ports[each.sensor].contains(Motion.of(each.flight))
    ]
    own = {scene.solids[key].id for key in node.keys.values()}
    promised = node.gadget.transition(node.gadget.states[0], input).fires
    return turn if turn.at_rest and tuple(fired) == promised and turn.moved <= own else None


def _check_constants(scene: Scene) -> None:
    level = scene.level
    sling = level.slingshot.x, level.slingshot.y
    if other := sorted(level.species - {"red"}):
        raise RecognitionError(
            f"the slingshot has a {other[0]} bird, and gadgets are verified for red ones", sling
        )
    if not MIN_GRAVITY <= level.gravity <= MAX_GRAVITY and scene.movable:
        raise RecognitionError(f"no gadget can be verified under a gravity of {level.gravity:g}", sling)
    if level.noise and level.noise.share:
        for body in level.bodies:
            if level.material(body.material).restitution:
                reason = (
                    f"{body.id} bounces, and with noise that can make a bird faster than any that was tried"
                )
                raise RecognitionError(reason, (body.x, body.y))
        if level.ground is not None and level.ground_material.restitution:
            raise RecognitionError("the ground bounces, and with noise that can speed a bird up", sling)


def _network(scene: Scene, settled: Turn, held: Sequence[Held], deadline: Deadline) -> Network:
    matcher = Matcher(scene)
    inner = [way for each in held if not is_entrance(each.gadget) for way in each.passageways]
    trace = Trace(matcher, inner, deadline)
    entered = list(_entrances(matcher, held))
    trace.start(entered)
    starts = range(sum(len(places) for _, places in entered))
    assembly = Assembly(matcher, trace, [each.passageways for each in held])
    nodes, terminals = assembly.nodes, assembly.terminals
    sealed = check_isolation(scene, trace, nodes, deadline)
    _check_still(scene, settled, sealed)
    check_noninterference(trace, starts, deadline)
    openings = [_opening(scene, settled.state, nodes, terminals[start], deadline) for start in starts]
    gadgets = {way.gadget for way in dict.fromkeys(trace.ways)}
    used = [each for each in held if each.gadget in gadgets]
    return Network(
        nodes=tuple(nodes),
        links=assembly.links,
        openings=tuple(sorted(openings, key=lambda opening: opening.mouth)),
        kinds=len(used),
        trials=sum(each.trials for each in used),
        boxes=sum(each.boxes for each in used),
        passages=len(trace.ways),
        top_speed=max((each.top_speed for each in used), default=0.0),
        rebounds=any(each.rebounds for each in used),
        sealed=sealed,
    )


def _entrances(matcher: Matcher, held: Sequence[Held]) -> Iterator[tuple[Passageway, Points]]:
    for each in held:
        if is_entrance(each.gadget):
            places = np.reshape(origins(matcher.scene.level, each.gadget), (-1, 2))
            for way in each.passageways:
                if not (found := matcher.matches(way.pattern, places)).all():
                    reason = f"the {each.gadget.name} is not as it was verified"
                    raise RecognitionError(reason, places[~found][0])
                yield way, places


def _check_still(scene: Scene, settled: Turn, sealed: Sequence[str]) -> None:
    moved = unsettled(scene, settled).difference(sealed)
    for key in scene.movable:
        if (name := scene.solids[key].id) in moved:
            raise RecognitionError(f"{name} moves or is hit before any shot", scene.poses[key])
    if not settled.at_rest:
        raise RecognitionError("the untouched level never comes to rest", scene.poses[scene.movable[0]])


def _opening(
    scene: Scene, state: State, nodes: Sequence[Node], terminal: tuple[int, str], deadline: Deadline
) -> Opening:
    node, input = nodes[terminal[0]], terminal[1]
    centre = node.gadget.input(input).translated(*node.origin).centre
    mouth, bird = (round(centre.x, 6), round(centre.y, 6)), scene.solids[scene.bird(state.birds_used)].id
    own = {scene.solids[key].id for key in node.keys.values()}
    for shot in shots_through(scene.level.slingshot, scene.level.gravity, mouth):
        if turn := fires(scene, state, node, input, shot, deadline):
            met = {name for each in turn.events if bird in each[3:5] for name in each[3:5]}
            return Opening(terminal, mouth, shot, frozenset(own & met))
    raise RecognitionError(f"no shot was found that sets off this {node.gadget.name}", mouth)
