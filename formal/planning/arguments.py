"""Reasons why no shots whatever can win a level. That a search has found none is not among them."""

import math

import shapely

from birdsim.agents.tree import GameTree
from birdsim.physics.birds.flock import species_of
from birdsim.physics.rules import MARGIN, REST_SPEED
from birdsim.physics.scene import Scene
from birdsim.physics.solid import Pose
from birdsim.physics.turn import RunningTurn
from birdsim.shapes import placed

_SEAM = 0.001  # m; terrain is grown by this, so that pieces which are meant to touch do
_NUDGE = 5 * REST_SPEED


def sealed_pig(tree: GameTree) -> str | None:
    """The argument that some pig of the settled level is beyond harm, if one is.

    Terrain and the ground cut the plane into cells. The simulator lets no body's centre into terrain, so a
    body stays in its cell, and sinks into a wall by less than its own half thickness. A pig at rest and
    alone in a cell, further than that from every other cell and out of range of any blast, is never touched.
    In a game there is no such argument: with its fixed step, a fast body can pass through terrain.
    Raises `OutOfTime`.
    """
    if tree.level.game:
        return None
    scene, level, poses = tree.scene, tree.level, tree.root.outcome.state.poses
    placements = map(scene.placement, range(len(scene.owner)))
    walls = [_region(scene, key, pose) for key, pose in placements if scene.solids[key].kind == "terrain"]
    if not walls:
        return None
    sling = shapely.Point(level.slingshot.x, level.slingshot.y)
    plane = shapely.box(scene.left, scene.bottom, scene.right, max(scene.extent[3], sling.y) + MARGIN)
    if level.ground is not None:
        walls.append(shapely.box(scene.left, scene.bottom, scene.right, level.ground))
    works = shapely.union_all(shapely.buffer(walls, _SEAM, join_style="mitre"))
    if _starts_in_terrain(tree, works):
        return None
    cells = list(shapely.get_parts(plane.difference(works)))
    bodies = {key: _region(scene, key, pose) for key, pose in poses.items()}
    for pig in sorted(tree.root.pigs):
        tree.deadline.check()
        cell = next((cell for cell in cells if cell.contains(shapely.Point(poses[pig][:2]))), None)
        if cell is None or shapely.dwithin(cell, plane.exterior, _SEAM):
            continue
        others = [sling, *(region for key, region in bodies.items() if key != pig)]
        sinking = max(solid.form.inner for key, solid in scene.solids.items() if solid.kind != "terrain")
        if shapely.dwithin(cell, others, sinking).any():
            continue
        gap = shapely.distance(bodies[pig], [*others, *(other for other in cells if other is not cell)]).min()
        blast = _widest_blast(tree)
        if gap > sinking + blast and gap > sinking + blast + _stray(tree, pig):
            return (
                f"The pig {scene.solids[pig].id} stays at rest when nudged (simulated), and is "
                f"sealed in terrain with nothing else, {gap:.2f} m from any place that a bird or body can "
                "get to (proved). Nothing passes through terrain, and "
                + (f"no blast here carries beyond {blast:g} m." if blast else "nothing here explodes.")
            )
    return None


def _starts_in_terrain(tree: GameTree, works: shapely.Geometry) -> bool:
    """Whether a bird or body begins so deep in terrain that it may come out on either side."""
    level, solids = tree.level, tree.scene.solids
    radius = max((species_of(level, bird).radius for bird in level.species), default=0.0)
    starts = [((level.slingshot.x, level.slingshot.y), radius)]
    starts += ((pose[:2], solids[key].form.inner) for key, pose in tree.root.outcome.state.poses.items())
    return any(shapely.dwithin(works, shapely.Point(centre), inner / 2) for centre, inner in starts)


def _stray(tree: GameTree, pig: int) -> float:
    """How far a nudge to either side takes the pig; infinite if it comes to harm, or never stops.

    A bird that only passes by wakes it, and one that was about to topple then goes on toppling.
    """
    state, furthest = tree.root.outcome.state, 0.0
    for speed in -_NUDGE, _NUDGE:
        running = RunningTurn(tree.scene, state, trails=False)
        running.release(pig, state.poses[pig])
        running.world.set_velocity(pig, speed, 0.0)
        turn = running.run(tree.deadline)
        if (
            not turn.at_rest
            or pig not in turn.state.poses
            or turn.state.damage.get(pig) != state.damage.get(pig)
        ):
            return math.inf
        furthest = max(furthest, math.dist(turn.state.poses[pig][:2], state.poses[pig][:2]))
    return furthest


def _widest_blast(tree: GameTree) -> float:
    level, powers = tree.level, tree.level.all_powers
    present = {*level.species, *(body.kind for body in level.bodies)}
    blasts = {"black": powers.black.blast, "white": powers.white.blast, "tnt": powers.tnt}
    return max((blast.radius for name, blast in blasts.items() if name in present), default=0.0)


def _region(scene: Scene, key: int, pose: Pose) -> shapely.Geometry:
    form = scene.solids[key].form
    if form.corners:
        return shapely.Polygon(placed(form.corners, *pose))
    return shapely.Point(pose[:2]).buffer(form.outer, quad_segs=32)
