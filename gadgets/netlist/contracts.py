"""Whether each kind of gadget keeps its contract under a level's own gravity, materials, noise and birds.

It is shown by the stored proofs where they cover the level, and otherwise by trials.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.errors import Deadline
from birdsim.executor import Executor, in_turn
from birdsim.level import Level
from formal.checkers.errors import InvalidProof
from gadgets.library import for_birds, is_entrance
from gadgets.model.gadget import Gadget, Transition
from gadgets.netlist.landmarks import Candidate, Landmarks, is_own
from gadgets.netlist.passageways import Passageway, proved_passageways, sampled_passageways
from gadgets.parts import outer_bounds
from gadgets.proof import stored
from gadgets.verify.any_bird import try_any_bird
from gadgets.verify.conditions import Conditions
from gadgets.verify.verify import verify_contract

_ALTERED = 8  # times the samples, under constants for which a gadget has no known margin
_STRAY_ROUNDS = 3  # for each sample
_LEAST_TOP_SPEED, _SPEED_STEP = 100.0, 10.0  # m/s; levels of ordinary size thus share one verification
_ENGINE_GAIN = 0.02  # the share of its speed that a bird may owe to an engine's steps
_MEANT_TO_BREAK = "glass"
_REMEMBERED = 512  # verifications, in one process


class Sampling(NamedTuple):
    engine: str
    samples: int  # inside each envelope, besides its centre and its corners
    seed: int
    checking: bool = False  # whether a stored proof is checked before it is used


class Held(NamedTuple):
    """A gadget that was held to its contract. It has no passageways if it failed."""

    gadget: Gadget
    failure: str | None
    passageways: tuple[Passageway, ...] = ()
    trials: int = 0
    top_speed: float = 0.0  # of the birds at an entrance
    rebounds: bool = False
    boxes: int = 0  # of its proof, if it has one


class _Task(NamedTuple):
    gadget: Gadget
    sampling: Sampling
    top_speed: float
    by_proof: bool


_known: dict[_Task, Held] = {}


def can_be_proved(level: Level, candidates: Sequence[Candidate]) -> bool:
    """The proofs are of one ball at a time. Where spent birds stay, one shot can set off several."""
    return level.spent_birds == "vanish" and all(stored.is_covered(gadget) for gadget, _ in candidates)


def hold_to_contracts(
    landmarks: Landmarks,
    candidates: Sequence[Candidate],
    by_proof: bool,
    sampling: Sampling,
    executor: Executor,
    deadline: Deadline,
) -> list[Held]:
    """The result depends on a gadget and its constants alone, so it is remembered. Raises `OutOfTime`."""
    tasks: list[_Task] = []
    for gadget, altered in candidates:
        top_speed = _top_speed(landmarks, gadget) if is_entrance(gadget) else 0.0
        samples = sampling.samples * (_ALTERED if altered and not by_proof else 1)
        own = sampling._replace(samples=samples, checking=sampling.checking and by_proof)
        tasks.append(_Task(for_birds(gadget, top_speed), own, top_speed, by_proof))
    results = {task: _known.pop(task) for task in tasks if task in _known}
    _known.update(results)
    fresh = sorted((task for task in tasks if task not in results), key=lambda task: -task.top_speed)
    run = in_turn if by_proof and not sampling.checking else executor  # starting workers would take longer
    results.update(
        zip(fresh, run("Verifying gadgets", functools.partial(_hold, deadline), fresh), strict=True)
    )
    _known.update(results)
    for task in list(_known)[:-_REMEMBERED]:
        del _known[task]
    return [results[task] for task in tasks]


def _top_speed(landmarks: Landmarks, gadget: Gadget) -> float:
    """No bounce adds energy, so a bird is fastest if it leaves at full speed and loses none."""
    level = landmarks.level
    sling, noise = level.slingshot, level.noise.share if level.noise else 0.0
    lowest = min((y for _, y in landmarks.origins(gadget)), default=sling.y) + outer_bounds(gadget.bodies)[3]
    speed = math.sqrt(sling.max_speed**2 + 2 * level.gravity * max(sling.y - lowest, 0.0))
    return max(_LEAST_TOP_SPEED, _SPEED_STEP * math.ceil(speed * (1 + _ENGINE_GAIN + noise) / _SPEED_STEP))


def _hold(deadline: Deadline, task: _Task) -> Held:
    gadget, (engine, samples, seed, _), top_speed, by_proof = task
    held = _by_proof(task, deadline) if by_proof else _by_trials(task, deadline)
    # The model has no top speed, but an engine may: so very fast birds are tried even where there is a proof.
    if held.failure or top_speed <= (_LEAST_TOP_SPEED if by_proof else 0.0):
        return held
    strays = try_any_bird(
        gadget, Conditions(engine=engine), top_speed, _STRAY_ROUNDS * samples, seed, deadline
    )
    if strays.violation:
        return Held(gadget, strays.violation)
    if by_proof and strays.rebounds:
        return Held(gadget, "A bird that had set it off came back out.")
    return held._replace(trials=held.trials + strays.birds, top_speed=top_speed, rebounds=strays.rebounds)


def _by_proof(task: _Task, deadline: Deadline) -> Held:
    try:
        summary = stored.summary(task.gadget, task.sampling.checking, deadline)
    except InvalidProof as error:
        return Held(task.gadget, f"Its proof is not valid. {error}")
    passageways = proved_passageways(task.gadget, summary, task.sampling.engine)
    return Held(task.gadget, None, tuple(passageways), boxes=summary.boxes)


def _by_trials(task: _Task, deadline: Deadline) -> Held:
    gadget, (engine, samples, seed, _), *_ = task
    if worn := _wears_out(gadget):
        return Held(gadget, f"Its {worn} can break, so enough hits would wear it out.")
    tried = _first_bird_only(gadget) if is_entrance(gadget) else gadget
    verified = verify_contract(tried, Conditions(engine=engine), samples, seed, deadline=deadline)
    deadline.check()
    if verified.verdict != "verified":
        return Held(gadget, verified.reason)
    return Held(gadget, None, tuple(sampled_passageways(gadget, verified, engine)), verified.trials)


def _wears_out(gadget: Gadget) -> str | None:
    """Damage adds up from gadget to gadget and from bird to bird, which the trials of one would not show."""
    level = gadget.level
    lasting = {body.id: body.material for body in gadget.bodies if body.kind == "block"}
    lasting = {name: material for name, material in lasting.items() if material != _MEANT_TO_BREAK}
    if is_own(gadget):  # its trials go on until no input leads to damage that is new
        lasting.clear()
    if any(port.carrier == "ball" for port in gadget.inputs + gadget.outputs):
        lasting["ball"] = gadget.ball.material
    return next((name for name, each in lasting.items() if level.material(each).health is not None), None)


def _first_bird_only(gadget: Gadget) -> Gadget:
    """Later birds are among the strays, which may miss."""
    rows = (
        row if row.state == gadget.states[0] else Transition(row.state, row.input, allowed=False)
        for row in gadget.contract
    )
    return replace(gadget, contract=tuple(rows))
