"""Nothing disturbs the gadgets from outside: no bird, no body of another kind, and not the ground.

These arguments are about geometry alone, so they cover every shot.
"""

import functools
from collections.abc import Collection, Mapping, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from birdsim.errors import Deadline
from birdsim.physics.rules import BIRD_SHAPE
from birdsim.physics.scene import Scene
from birdsim.shapes import Point
from birdsim.survey.flooding import flood, plane
from birdsim.survey.regions import movable_placements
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


def check_isolation(scene: Scene, trace: Trace, nodes: Sequence[Node], deadline: Deadline) -> tuple[str, ...]:
    """The movable bodies that are sealed away from the gadgets. Raises `RecognitionError`, or `OutOfTime`."""
    claimed = {key for node in nodes for key in node.keys.values()}
    bodies = _Bodies(scene, claimed)
    others = [key for key in scene.movable if key not in claimed]
    chambers = {}
    if others or scene.level.ground is not None:
        swept = Rooms.of(trace, lambda way: [way.pattern.region])
        _check_ground(scene, swept, bodies)
        chambers = {key: _chamber(scene, key, swept, bodies, deadline) for key in others}
    _check_birds(scene, trace, nodes, bodies, chambers, deadline)
    return tuple(scene.solids[key].id for key in others)


class _Bodies:
    """The gadgets' movable bodies, where the level has them."""

    def __init__(self, scene: Scene, keys: Collection[int]) -> None:
        placements = dict(zip(scene.movable, movable_placements(scene), strict=True))
        self._scene, self._keys = scene, sorted(keys)
        self._tree = shapely.STRtree([outline(scene, placements[key]) for key in self._keys])

    def first_within(self, shape: BaseGeometry, distance: float) -> tuple[str, Point] | None:
        for index in sorted(self._tree.query(shape, "dwithin", distance).tolist()):
            return self._scene.solids[self._keys[index]].id, self._scene.poses[self._keys[index]][:2]
        return None


def _check_ground(scene: Scene, swept: Rooms, bodies: _Bodies) -> None:
    if scene.level.ground is not None:
        ground = shapely.box(scene.left, scene.bottom, scene.right, scene.level.ground)
        touched = bodies.first_within(ground, _SEAM)
        if place := swept.contact(ground) or (touched and touched[1]):
            raise RecognitionError("the ground cuts through a gadget", place)


def _chamber(scene: Scene, key: int, swept: Rooms, bodies: _Bodies, deadline: Deadline) -> BaseGeometry:
    """The closed room that holds the whole of a block, away from the gadgets. The block need not be at rest.

    No body passes through terrain, and one sinks into a wall by less than half its thickness.
    """
    solid = scene.solids[key]
    if solid.kind != "block":
        raise RecognitionError(f"the {solid.kind} {solid.id} belongs to no gadget", scene.poses[key])
    shape = outline(scene, int(scene.owner.searchsorted(key)))
    inside = shape.point_on_surface()  # the centre of a concave body may lie outside it, in another room
    edge, reach, pieces = shapely.box(*plane(scene)).exterior, solid.form.inner + _SEAM, []
    for piece in flood(scene, (inside.x, inside.y), _SEAM, deadline=deadline):
        is_open = shapely.dwithin(piece, edge, _SEAM)
        if is_open or bodies.first_within(piece, reach) or swept.contact(piece.buffer(reach)):
            raise _unsealed(scene, key)
        pieces.append(piece)
    chamber = shapely.union_all(pieces)
    if not chamber.buffer(_SUNK).covers(shape):
        raise _unsealed(scene, key)
    return chamber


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
    lids = []
    for node in nodes:
        if is_entrance(node.gadget):
            (x, y), (left, _, right, top) = node.origin, outer_bounds(node.gadget.bodies)
            lids.append(shapely.LineString([(x + left, y + top), (x + right, y + top)]))
    forbidden, rooms = Rooms.of(trace, _closed_to_birds), shapely.STRtree(list(chambers.values()))
    for piece in open_air(scene, lids, deadline):
        if touched := bodies.first_within(piece, BIRD_SHAPE.radius):
            raise RecognitionError(f"a bird can reach {touched[0]} by no entrance", touched[1])
        if place := forbidden.contact(piece):
            raise RecognitionError("a bird can get into a tunnel by no entrance", place)
        for index in rooms.query(piece, "dwithin", BIRD_SHAPE.radius).tolist():
            raise _unsealed(scene, list(chambers)[index])


@functools.lru_cache(maxsize=256)
def _closed_to_birds(way: Passageway) -> list[BaseGeometry]:
    """Where a bird's centre must not be: on the path of a bird, or near enough to touch any other body."""
    radius, bird = BIRD_SHAPE.radius, way.port.carrier == "bird"
    return [sweep.region.buffer(-radius if bird and sweep.is_input else radius) for sweep in way.sweeps]
