"""What each entrance of a level kills, in any order of shots, from one verification of each kind of gadget.

1. Each kind of gadget keeps its contract, under the level's gravity and materials.
2. Wherever a ball can go, the level has the outline of such a gadget, whose input tolerates all that the
   output before it promises.
3. A gadget that remembers acts alike for every ball that can reach it.
4. No two balls meet between gadgets.

It is about birds that come down into a well within the variable's envelope. What other shots can do is not
its subject. A level that does not fit is not thereby wrong, and is left to probing.
"""

import functools
import math

import numpy as np
from msgspec.structs import replace

from birdsim.ballistics.aim import launch_velocity, lob
from birdsim.errors import Deadline
from birdsim.executor import Executor, in_turn
from birdsim.level import MAX_SPEED, Level, Shot
from birdsim.physics.grid import Grid
from birdsim.physics.harness import Flight
from birdsim.physics.scene import Scene
from birdsim.shapes import Point, Polygon, bounds
from gadgets.library.honeycomb import cells, clause
from gadgets.library.honeycomb import entrance as variable
from gadgets.model.envelope import Motion
from gadgets.model.gadget import MAX_GRAVITY, MAX_TRANSITIONS, MIN_GRAVITY, Gadget, Port
from gadgets.parts import BALL_DIAMETER
from gadgets.verify.conditions import Conditions
from gadgets.verify.verify import GadgetVerification, verify_contract
from reductions.composition import ledger, meetings
from reductions.composition.matching import Matcher, Points
from reductions.composition.pieces import Piece, pieces_of
from reductions.composition.tracing import Misfit, Trace, Visits, trace
from reductions.verification.evidence import Composition, Wiring
from reductions.verification.experiments.lab import Composed

SAMPLES = 16  # for each configuration and input of a gadget, besides its envelope's centre and corners
MAX_PIT = 12  # balls; a deeper pile takes minutes to verify
_NEAR = 3.0  # m between two gadgets' origins, within which a passage through one may wake the other's bodies
_BATCH = 100_000  # passages; it bounds the memory


def compose(
    scene: Scene, seed: int, deadline: Deadline, *, samples: int = SAMPLES, executor: Executor = in_turn
) -> Composed:
    """For a level that stands. Reads neither names nor annotations, and fires no shot. Raises `OutOfTime`."""
    if doubt := _unfit(scene):
        return Composed(Composition(False, doubt))
    conditions = Conditions(engine=scene.engine)
    verify = functools.partial(
        verify_contract, conditions=conditions, samples=samples, seed=seed, deadline=deadline
    )
    verified = executor("Verifying gadgets", verify, _kinds(scene))
    deadline.check()
    for each in verified:
        if each.verdict != "verified":
            return Composed(
                Composition(False, f"The {each.gadget.name} is {each.verdict} here. {each.reason}")
            )
    try:
        return _fit(scene, verified, deadline)
    except Misfit as misfit:
        return Composed(Composition(False, str(misfit)))


def _fit(scene: Scene, verified: list[GadgetVerification], deadline: Deadline) -> Composed:
    matcher, (wells, *others) = Matcher(scene), map(pieces_of, verified)
    origins = _variables(matcher, wells)
    numbers = np.arange(len(origins) * len(wells)).reshape(-1, len(wells))
    starts = {piece: Visits(origins, numbers[:, side], numbers[:, side]) for side, piece in enumerate(wells)}
    traced = trace(matcher, starts, [piece for pieces in others for piece in pieces], deadline)
    book = ledger.keep(matcher, traced, numbers.size)
    for key in scene.movable:
        if key not in book.claimed and scene.solids[key].kind != "pig":
            raise Misfit(f"{scene.solids[key].id} belongs to no gadget that a ball reaches", scene.poses[key])
    meetings.keep_apart(traced, deadline)

    def named(keys: set[int]) -> tuple[str, ...]:
        return tuple(scene.solids[key].id for key in sorted(keys))

    ports = [piece.port.translated(x, y) for x, y in origins.tolist() for piece in wells]
    entrances = tuple(
        Wiring(port.centre.x, port.centre.y, _aimed(scene.level, port), named(kills), named(moves))
        for port, kills, moves in zip(ports, book.kills, book.moves, strict=True)
    )
    passages = sum(len(visits.bodies) for visits in traced.visits.values())
    reason = (
        f"The level is made of verified gadgets ({len(verified)} kinds, "
        f"{sum(each.trials for each in verified):,} trials, birds of up to "
        f"{wells[0].port.spans['speed'][1]:g} m/s), and all {passages:,} passages of a body go through them. "
        "Each output's envelope lies inside the next input's, and no two balls can meet between gadgets. "
        "So each entrance kills the same pigs in every order of shots."
    )
    return Composed(Composition(True, reason, entrances), _haunts(traced, book.places, len(ports)))


def _haunts(traced: Trace, places: list[Point], entrances: int) -> tuple[frozenset[int], ...]:
    """For each entrance, the indices of the places that its bodies come near."""
    grid = Grid(np.tile(np.reshape(places, (-1, 2)), 2) + _NEAR * np.array([-1, -1, 1, 1]))
    haunts: list[set[int]] = [set() for _ in range(entrances)]
    for visits in traced.visits.values():
        for start in range(0, len(visits.origins), _BATCH):
            rows, found = grid.pairs(np.tile(visits.origins[start : start + _BATCH], 2))
            for entrance, place in zip(visits.entrances[start + rows].tolist(), found.tolist(), strict=True):
                haunts[entrance].add(place)
    return tuple(map(frozenset, haunts))


def _unfit(scene: Scene) -> str | None:
    level = scene.level
    if not MIN_GRAVITY <= level.gravity <= MAX_GRAVITY:
        return f"No gadget can be verified under a gravity of {level.gravity:g}."
    if level.ground is not None and level.ground >= scene.extent[1]:
        return "The ground touches the level's bodies, and no gadget has been verified with one."
    if (deepest := max(_pit_sizes(level), default=0)) > MAX_PIT:
        return f"A clause has room for {deepest} balls; none is verified for more than {MAX_PIT}."
    return None


def _kinds(scene: Scene) -> list[Gadget]:
    """The variable, and then the others that the level may hold, the commonest first."""
    level = scene.level
    fall = max(0.0, level.slingshot.y - scene.extent[3])
    arrival = math.sqrt(level.slingshot.max_speed**2 + 2 * level.gravity * fall)
    speed = min(max(variable.TOP_SPEED, math.ceil(arrival)), MAX_SPEED)
    kinds = [variable.variable(speed), cells.crossover(), cells.fan_out(), cells.wire()]
    kinds += [cells.walled_fan_out(), cells.end()]
    kinds += map(cells.clause, _pit_sizes(level))
    return [replace(gadget, gravity=level.gravity, materials=level.materials) for gadget in kinds]


def _pit_sizes(level: Level) -> list[int]:
    sizes = []
    for shape in {body.shape for body in level.bodies if isinstance(body.shape, Polygon)}:
        size = round((clause.floor(0) - clause.THICKNESS - bounds(shape.points)[1]) / BALL_DIAMETER)
        if 0 < size < MAX_TRANSITIONS and shape == clause.clause(size)[0].shape:
            sizes.append(size)
    return sorted(sizes)


def _variables(matcher: Matcher, wells: list[Piece]) -> Points:
    """Their origins, from left to right: wherever the gadget fits with its last body on one like it."""
    model, scene = wells[0].scene, matcher.scene
    anchor = model.movable[-1]
    alike = [
        scene.poses[key][:2] for key in scene.movable if scene.solids[key].form == model.solids[anchor].form
    ]
    origins: Points = np.array(sorted(alike)).reshape(-1, 2) - model.poses[anchor][:2]
    for piece in wells:
        origins = origins[matcher.matches(piece, origins)]
    return origins


def _aimed(level: Level, port: Port) -> Shot | None:
    target, sling = port.centre, level.slingshot
    if not (shot := lob(sling, level.gravity, (target.x, target.y))):
        return None
    vx, vy = launch_velocity(shot)
    falling = math.sqrt(max(0.0, vy**2 + 2 * level.gravity * (sling.y - target.y)))
    return shot if port.contains(Motion.of(Flight(target.x, target.y, vx, -falling, 0.0))) else None
