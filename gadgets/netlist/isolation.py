"""Nothing disturbs the gadgets from outside: no bird, no body of another kind, and not the ground.

These arguments are about geometry alone, so they cover every shot.
"""

import functools
import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from birdsim.errors import Deadline
from birdsim.physics.rules import BIRD_SHAPE
from birdsim.physics.scene import Scene
from birdsim.survey.flooding import Piece, flood, plane
from birdsim.survey.regions import moved
from birdsim.survey.shelter import open_air
from gadgets.library import is_entrance
from gadgets.netlist.matching import outline
from gadgets.netlist.network import Node, RecognitionError
from gadgets.netlist.passageways import Passageway
from gadgets.netlist.rooms import Rooms
from gadgets.netlist.tracing import Trace
from gadgets.parts import outer_bounds

_SEAM = 0.001  # m; terrain is grown by this, so that pieces which are meant to touch do
_SUNK = 0.01  # m by which a block may start inside the walls of its chamber
_FIRST_BATCH, _LARGEST_BATCH = 64, 16_384  # pieces of a flood


def check_isolation(scene: Scene, trace: Trace, nodes: Sequence[Node], deadline: Deadline) -> tuple[str, ...]:
    """The movable bodies that are sealed away from the gadgets. Raises `RecognitionError`, or `OutOfTime`."""
    claimed = {key for node in nodes for key in node.keys.values()}
    bodies = _Bodies(scene, claimed)
    others = [key for key in scene.movable if key not in claimed]
    chambers = {}
    if others or scene.level.ground is not None:
        swept, _ = Rooms.of(trace, lambda way: [way.pattern.region])
        _check_ground(scene, swept, bodies)
        chambers = {key: _chamber(scene, key, swept, bodies, deadline) for key in others}
    _check_birds(scene, trace, nodes, bodies, chambers, deadline)
    return tuple(scene.solids[key].id for key in others)


class _Bodies:
    """The gadgets' movable bodies, where the level has them."""

    def __init__(self, scene: Scene, keys: Collection[int]) -> None:
        self.keys = sorted(keys)
        kinds = scene.kinds[self.keys].tolist()
        shapes = {
            kind: moved(outline(scene, scene.firsts[key]), *-scene.centres[key])
            for kind, key in dict(zip(kinds, self.keys, strict=True)).items()
        }
        self.rooms = Rooms.single([shapes[kind] for kind in kinds], scene.centres[self.keys])


def _check_ground(scene: Scene, swept: Rooms, bodies: _Bodies) -> None:
    if scene.level.ground is not None:
        ground = Rooms.single(
            [shapely.box(scene.left, scene.bottom, scene.right, scene.level.ground)], [(0, 0)]
        )
        if found := ground.nearing(bodies.rooms, _SEAM) or ground.nearing(swept):
            raise RecognitionError("the ground cuts through a gadget", found.place)


def _chamber(scene: Scene, key: int, swept: Rooms, bodies: _Bodies, deadline: Deadline) -> BaseGeometry:
    """The closed room that holds the whole of a block, away from the gadgets. The block need not be at rest.

    No body passes through terrain, and one sinks into a wall by less than half its thickness.
    """
    solid = scene.solids[key]
    if solid.kind != "block":
        raise RecognitionError(f"the {solid.kind} {solid.id} belongs to no gadget", scene.poses[key])
    shape = outline(scene, scene.firsts[key])
    inside = shape.point_on_surface()  # the centre of a concave body may lie outside it, in another room
    edge, reach, pieces = shapely.box(*plane(scene)).exterior, solid.form.inner + _SEAM, []
    for batch, rooms in _batches(flood(scene, (inside.x, inside.y), _SEAM, deadline=deadline)):
        is_open = shapely.dwithin(batch, edge, _SEAM).any()
        if is_open or rooms.nearing(bodies.rooms, reach) or rooms.nearing(swept, reach):
            raise _unsealed(scene, key)
        pieces += batch
    chamber = shapely.union_all(pieces)
    if not chamber.buffer(_SUNK).covers(shape):
        raise _unsealed(scene, key)
    return chamber


def _batches(pieces: Iterator[Piece]) -> Iterator[tuple[list[BaseGeometry], Rooms]]:
    """Small at first, so that a flood which gets where it must not is stopped early."""
    size = _FIRST_BATCH
    while batch := list(itertools.islice(pieces, size)):
        shapes, corners, placed = zip(*batch, strict=True)
        yield list(placed), Rooms.single(shapes, corners)
        size = min(4 * size, _LARGEST_BATCH)


def _unsealed(scene: Scene, key: int) -> RecognitionError:
    reason = f"{scene.solids[key].id} can move, and belongs to no gadget and no sealed chamber"
    return RecognitionError(reason, scene.poses[key])


def _check_birds(
    scene: Scene,
    trace: Trace,
    nodes: Sequence[Node],
    bodies: _Bodies,
    chambers: Mapping[int, BaseGeometry],
    deadline: Deadline,
) -> None:
    """With a lid on each entrance, no bird gets onto a way that the contracts use, or touches a body."""
    lids, bounds = [], {}
    for node in nodes:
        if is_entrance(node.gadget):
            if id(node.gadget) not in bounds:
                bounds[id(node.gadget)] = outer_bounds(node.gadget.bodies)
            (x, y), (left, _, right, top) = node.origin, bounds[id(node.gadget)]
            lids.append(shapely.LineString([(x + left, y + top), (x + right, y + top)]))
    forbidden, _ = Rooms.of(trace, _closed_to_birds)
    sealed = Rooms.single(list(chambers.values()), [(0, 0)] * len(chambers))
    for _, air in _batches(open_air(scene, lids, deadline)):
        body, tunnel = air.nearing(bodies.rooms, BIRD_SHAPE.radius), air.nearing(forbidden)
        if body and not (tunnel and tunnel.ours < body.ours):
            key = bodies.keys[body.theirs]
            raise RecognitionError(
                f"a bird can reach {scene.solids[key].id} by no entrance", scene.poses[key]
            )
        if tunnel:
            raise RecognitionError("a bird can get into a tunnel by no entrance", tunnel.place)
        if chamber := air.nearing(sealed, BIRD_SHAPE.radius):
            raise _unsealed(scene, list(chambers)[chamber.theirs])


@functools.lru_cache(maxsize=256)
def _closed_to_birds(way: Passageway) -> list[BaseGeometry]:
    """Where a bird's centre must not be: on the path of a bird, or near enough to touch any other body."""
    radius, bird = BIRD_SHAPE.radius, way.port.carrier == "bird"
    return [sweep.region.buffer(-radius if bird and sweep.is_input else radius) for sweep in way.sweeps]
