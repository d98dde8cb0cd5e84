"""Recognises a level as a network of verified gadgets, from its geometry alone. It reads no id or annotation.

It succeeds only with a complete account of the level:

1. Every movable body belongs to a gadget, or is a block sealed away from them all.
2. Each gadget keeps its contract under the level's gravity, materials, noise and birds (`contracts`).
3. Each output's envelope lies inside the next input's (`tracing`, `induction`), and bodies meet only inside
   a gadget (`noninterference`).
4. Birds reach nothing except through an entrance, whatever the shot (`isolation`).
"""

import contextlib
from collections.abc import Iterator, Sequence

import numpy as np

from birdsim.collector import gc_disabled
from birdsim.errors import Deadline, InputError
from birdsim.executor import Executor
from birdsim.physics.outcome import Turn
from birdsim.physics.runs import Points
from birdsim.physics.scene import Scene
from birdsim.survey.drift import unsettled
from gadgets.library import is_entrance
from gadgets.model.gadget import MAX_GRAVITY, MIN_GRAVITY, Gadget
from gadgets.netlist.assembly import Assembly
from gadgets.netlist.contracts import Held, Sampling, can_be_proved, hold_to_contracts
from gadgets.netlist.isolation import check_isolation
from gadgets.netlist.landmarks import Candidate, Landmarks, candidates, is_own
from gadgets.netlist.matching import Matcher
from gadgets.netlist.neighbourhoods import Neighbourhoods
from gadgets.netlist.network import ConstantsError, Network, RecognitionError
from gadgets.netlist.noninterference import check_noninterference
from gadgets.netlist.openings import find_openings
from gadgets.netlist.passageways import Passageway
from gadgets.netlist.tracing import Otherwise, Trace


def recognise(
    scene: Scene,
    settled: Turn,
    sampling: Sampling,
    executor: Executor,
    deadline: Deadline,
    own: Sequence[Gadget] = (),
) -> Network:
    """`settled` is the untouched level's settling, and `own` are the user's gadgets.

    Raises `RecognitionError`, or `OutOfTime`.
    """
    _check_constants(scene)
    suggested = candidates(landmarks := Landmarks(scene.level), own)
    matcher = Matcher(scene, deadline)

    def hold(candidate: Candidate) -> Held:
        return hold_to_contracts(landmarks, [candidate], False, sampling, executor, deadline)[0]

    if suggested and can_be_proved(scene.level, suggested):
        held = hold_to_contracts(landmarks, suggested, True, sampling, executor, deadline)
        with contextlib.suppress(RecognitionError):  # a proof needs more room than the trials do
            return _network(
                matcher, settled, landmarks, [each for each in held if not each.failure], executor
            )
    held = hold_to_contracts(landmarks, suggested, False, sampling, executor, deadline)
    kept = [each for each in held if not each.failure]
    has_own = any(is_own(gadget) for gadget, _ in suggested)
    try:
        otherwise = Neighbourhoods(matcher, landmarks, suggested, kept, hold) if has_own else None
        return _network(matcher, settled, landmarks, kept, executor, otherwise)
    except RecognitionError:
        for gadget, failure, *_ in held:
            if failure and (places := landmarks.origins(gadget)):
                reason = f"the {gadget.name} does not keep its contract in this level. {failure.rstrip('.')}"
                raise RecognitionError(reason, places[0]) from None
        raise


def _check_constants(scene: Scene) -> None:
    level = scene.level
    sling = level.slingshot.x, level.slingshot.y
    if level.game:
        raise ConstantsError(
            f"the level has the rules of the game {level.game}, and no gadget is verified under them", sling
        )
    if other := sorted(level.species - {"red"}):
        raise ConstantsError(
            f"the slingshot has a {other[0]} bird, and gadgets are verified for red ones", sling
        )
    for body in (body for body in level.bodies if body.kind == "tnt"):
        raise RecognitionError(f"the tnt {body.id} can blow through any wall", (body.x, body.y))
    if not MIN_GRAVITY <= level.gravity <= MAX_GRAVITY and scene.movable:
        raise ConstantsError(f"no gadget can be verified under a gravity of {level.gravity:g}", sling)
    if level.noise and level.noise.share:
        for body in level.bodies:
            if level.material(body.material).restitution:
                reason = (
                    f"{body.id} bounces, and with noise that can make a bird faster than any that was tried"
                )
                raise RecognitionError(reason, (body.x, body.y))
        if level.ground is not None and level.ground_material.restitution:
            raise ConstantsError("the ground bounces, and with noise that can speed a bird up", sling)


def _network(
    matcher: Matcher,
    settled: Turn,
    landmarks: Landmarks,
    held: Sequence[Held],
    executor: Executor,
    otherwise: Otherwise | None = None,
) -> Network:
    scene, deadline = matcher.scene, matcher.deadline
    inner = [way for each in held if not is_entrance(each.gadget) for way in each.passageways]
    trace = Trace(matcher, inner, otherwise)
    try:
        with gc_disabled():
            entered = list(_entrances(matcher, landmarks, held))
            trace.start(entered)
            starts = range(sum(len(places) for _, places in entered))
            assembly = Assembly(matcher, trace, landmarks, held)
            nodes, terminals = assembly.nodes, assembly.terminals
            sealed = check_isolation(scene, trace, nodes, deadline)
            _check_still(scene, settled, sealed)
            check_noninterference(trace, starts, deadline)
    except InputError as error:
        raise RecognitionError(f"the level is too irregular for its size: {error}", scene.extent) from None
    ways = [(terminals[start], trace.ways[start]) for start in starts]
    openings = find_openings(matcher, settled.state, nodes, ways, executor)
    gadgets = {way.gadget for way in dict.fromkeys(trace.ways)}
    used = [each for each in held if each.gadget in gadgets]
    return Network(
        nodes=tuple(nodes),
        links=assembly.links,
        lengths=assembly.lengths,
        openings=tuple(sorted(openings, key=lambda opening: opening.mouth)),
        kinds=len(used),
        trials=sum(each.trials for each in used),
        boxes=sum(each.boxes for each in used),
        passages=int(trace.counts.sum()),
        top_speed=max((each.top_speed for each in used), default=0.0),
        rebounds=any(each.rebounds for each in used),
        sealed=sealed,
    )


def _entrances(
    matcher: Matcher, landmarks: Landmarks, held: Sequence[Held]
) -> Iterator[tuple[Passageway, Points]]:
    for each in held:
        if is_entrance(each.gadget):
            places = np.reshape(landmarks.origins(each.gadget), (-1, 2))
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
