"""Keeps in the engine only what is near something that moves, so that cost follows motion and not size.

A body that is not active is at rest and has nothing moving within reach, so leaving it out changes nothing.
It enters at its resting pose, awake, and in turn activates whatever it touches. Terrain that has been left
behind is removed again: Chipmunk's tree of shapes grows lopsided along a ball's way, and steps search it.
"""

import math

import numpy as np

from birdsim.level import GROUND
from birdsim.physics.grid import Grid
from birdsim.physics.outcome import State
from birdsim.physics.scene import Scene, enclosing, extent
from birdsim.physics.solid import Pose
from birdsim.shapes import Bounds

DRIFT = 0.02  # m that a body may settle and still be found where the level file has it
_LARGE = 10_000  # shapes
_SPARE_TERRAIN = 128  # repeats that may be added before those left behind are cleared away


class ActiveSet:
    def __init__(self, scene: Scene, state: State) -> None:
        self.world = scene.new_world(scene.level.gravity, scene.game)
        self.present: dict[int, None] = {}  # the active movable bodies, in order of arrival
        self.thinnest = math.inf  # the least half thickness among them
        self._scene = scene
        self._poses = state.poses
        self._arrived: set[int] = set()
        self._terrain: dict[int, object] = {}  # by placement
        self._crowded = _SPARE_TERRAIN
        self._placements: set[int] = set()
        self._cleared: dict[int, Bounds] = {}  # around each body: all in this box is active
        self._strays = sorted(state.strays)
        self._astray = state.strays
        boxes = [extent(scene.solids[key].form, state.poses[key]) for key in self._strays]
        self._stray_grid = Grid(np.array(boxes).reshape(-1, 4))
        self._free: dict[int, Bounds] = {}  # around each body: no stray lies in this box
        self._extent = enclosing([scene.extent, *boxes])
        if scene.ground:
            self.world.add_terrain(GROUND, scene.solids[GROUND], scene.ground)

    def enter(self, key: int, pose: Pose) -> None:
        solid = self._scene.solids[key]
        self.world.add_body(key, solid, pose)
        self.present[key] = None
        self._arrived.add(key)
        self.thinnest = min(self.thinnest, solid.form.inner)

    def exit(self, key: int) -> None:
        self.world.remove(key)
        del self.present[key]

    def surround(self, key: int, x: float, y: float, reach: float) -> list[int]:
        """Activate all that lies within reach of a body. Returns the movable bodies that entered."""
        cleared = self._cleared.get(key)
        if cleared:
            left, bottom, right, top = cleared
            if left <= x - reach and bottom <= y - reach and x + reach <= right and y + reach <= top:
                return []
        reach += 2 * DRIFT  # once for the body looked for, once so that a still one need not ask again
        left, bottom, right, top = x - reach, y - reach, x + reach, y + reach
        self._cleared[key] = (left + DRIFT, bottom + DRIFT, right - DRIFT, top - DRIFT)
        scene, near = self._scene, []
        for index in scene.shapes.overlapping(left, bottom, right, top):
            if index not in self._placements:
                self._placements.add(index)
                owner, pose = scene.placement(index)
                if scene.solids[owner].kind == "terrain":
                    self._terrain[index] = self.world.add_terrain(owner, scene.solids[owner], pose)
                elif owner in self._poses and owner not in self._astray:
                    near.append(owner)
        if self._strays and not self._is_free(key, left, bottom, right, top):
            for index in self._stray_grid.overlapping(left, bottom, right, top):
                near.append(self._strays[index])
        if len(self._terrain) > self._crowded + len(self.present):
            self._remove_far_terrain()
        if not near:
            return near
        newcomers = [other for other in dict.fromkeys(near) if other not in self._arrived]
        for other in newcomers:
            self.enter(other, self._poses[other])
        return newcomers

    def _is_free(self, key: int, left: float, bottom: float, right: float, top: float) -> bool:
        """Whether no stray can lie in this box. In a large level, one answer lasts for a long way."""
        if self._scene.shapes.total < _LARGE:
            return False
        free = self._free.get(key)
        if not (free and free[0] < left and free[1] < bottom and right < free[2] and top < free[3]):
            boxes = self._stray_grid.boxes
            gap = float(np.maximum(boxes[:, :2] - (right, top), (left, bottom) - boxes[:, 2:]).max(1).min())
            self._free[key] = left - gap, bottom - gap, right + gap, top + gap
            return gap > 0
        return True

    def _remove_far_terrain(self) -> None:
        """Remove the terrain that is within reach of no active body, moving or not."""
        needed: set[int] = set()
        for key in self.present:
            if cleared := self._cleared.get(key):
                left, bottom, right, top = cleared
                needed.update(
                    self._scene.shapes.overlapping(left - DRIFT, bottom - DRIFT, right + DRIFT, top + DRIFT)
                )
        for index in [index for index in self._terrain if index not in needed]:
            self.world.remove_terrain(self._terrain.pop(index))
            self._placements.remove(index)
        self._crowded = len(self._terrain) + _SPARE_TERRAIN

    def in_open_air(self, x: float, y: float, reach: float) -> bool:
        """Whether the ground, and every body where it was when the turn began, are out of reach."""
        left, bottom, right, top = self._extent
        ground = self._scene.level.ground
        reach += DRIFT
        if ground is not None and y - reach <= ground:
            return False
        return x + reach < left or x - reach > right or y - reach > top or y + reach < bottom
