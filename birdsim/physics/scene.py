"""A level prepared for simulation: its solids, its extent, and an index of where each shape stands."""

import bisect
import functools
import math
from collections.abc import Iterable, Sequence

import numpy as np
from msgspec.structs import replace

from birdsim.collector import gc_disabled
from birdsim.errors import InputError
from birdsim.level import GROUND as GROUND
from birdsim.level import Body, Flock, Level
from birdsim.physics import rules
from birdsim.physics.birds.flock import brood
from birdsim.physics.engines.loading import world_of
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.physics.grid import Indices
from birdsim.physics.runs import Points, Runs, listed
from birdsim.physics.solid import USUAL, Form, Pose, Solid, form_of, pose_of
from birdsim.shapes import Bounds, bounds, placed


class _Solids(dict[int, Solid]):
    """By key. The birds of a flock are too many to list, and are made when they are asked for."""

    def __init__(self, level: Level) -> None:
        super().__init__()
        self._level = level

    def __missing__(self, key: int) -> Solid:
        if not 0 <= (index := key - len(self._level.bodies)) < len(self._level.birds):
            raise KeyError(key)
        return self.setdefault(key, brood(self._level, index)[0])


class Scene:
    """Built once for a level and shared by all its turns. A *placement* is one repeat of one body.

    `pace` multiplies the length of every time step.
    """

    def __init__(self, level: Level, engine: str = DEFAULT_ENGINE, pace: float = 1.0) -> None:
        self.level, self.engine, self.pace = level, engine, pace
        self.new_world, self.game = world_of(engine), level.rules
        self.solids = _Solids(level)
        with gc_disabled():
            self._place(level.bodies)
        self.movable = [key for key, body in enumerate(level.bodies) if body.kind != "terrain"]

        boxes, sling = self.shapes.hulls, level.slingshot
        self.extent = enclosing([(*boxes[:, :2].min(0), *boxes[:, 2:].max(0))] if len(boxes) else [])
        self.left = min(self.extent[0], sling.x) - rules.MARGIN
        self.right = max(self.extent[2], sling.x) + rules.MARGIN
        if level.edge is not None:
            self.left, self.right = max(self.left, -level.edge), min(self.right, level.edge)
        self.bottom = min(self.extent[1], sling.y, math.inf if level.ground is None else level.ground)
        self.bottom -= rules.MARGIN
        reach = max(-self.left, self.right, -self.bottom, self.extent[3], sling.y)
        if reach > self.new_world.max_extent:
            raise InputError(
                f"the level reaches {reach:,.0f} m from the origin, and {engine} is precise enough only "
                f"within {self.new_world.max_extent:,.0f} m; use the engine {DEFAULT_ENGINE}"
            )

        self.offspring: dict[int, range] = {}  # of the birds that have any
        free = self.bird(len(level.birds))
        for index in range(0 if isinstance(level.birds, Flock) else len(level.birds)):
            self.solids[self.bird(index)], *young = brood(level, index)
            if young:
                self.offspring[self.bird(index)] = keys = range(free, free + len(young))
                free = keys.stop
                self.solids.update(zip(keys, young, strict=True))
        self.ground = None
        if level.ground is not None:
            x, y = abs(self.right - self.left) / 2 + rules.MARGIN, rules.MARGIN / 2
            corners = ((-x, -y), (x, -y), (x, y), (-x, y))  # no `Box`, since it may be wider than one can be
            slab = Form((0.0, 0.0), corners, (corners,), 4 * x * y, inner=y, outer=math.hypot(x, y))
            self.solids[GROUND] = Solid("ground", "terrain", slab, level.ground_material)
            self.ground = Pose((self.left + self.right) / 2, level.ground - y, 0.0)

    def bird(self, index: int) -> int:
        return len(self.level.bodies) + index

    def placement(self, index: int) -> tuple[int, Pose]:
        """The key of the body that a placement belongs to, and its pose."""
        key = bisect.bisect_right(self.firsts, index) - 1
        if not (repeat := self.level.bodies[key].repeat):
            return key, self.poses[key]
        (x, y, angle), copy = self.poses[key], index - self.firsts[key]
        return key, Pose(x + repeat.dx * copy, y + repeat.dy * copy, angle)

    @functools.cached_property
    def owner(self) -> Indices:
        """The key of every placement's body. Raises `InputError` if there are too many to list."""
        return listed(self.shapes.counts)[0]

    @functools.cached_property
    def centres(self) -> Points:
        """Of each body, where the level has it."""
        return np.reshape([pose[:2] for pose in self.poses], (-1, 2))

    def _place(self, bodies: Sequence[Body]) -> None:
        """Bodies are of one *kind* if they differ only in id and place, and each kind is measured once."""
        kinds: dict[object, int] = {}
        numbers = [
            kinds.setdefault((body.kind, body.shape, body.angle, body.material), len(kinds))
            for body in bodies
        ]
        self.kinds = np.array(numbers, dtype=np.int64)
        samples = [bodies[key] for key in np.unique(self.kinds, return_index=True)[1].tolist()]
        made = [(form_of(body.shape), self.level.material_of(body)) for body in samples]
        table = self.game.dynamics if self.game else {}
        moves = [table.get(body.material, table.get(body.kind, USUAL)) for body in samples]
        self.solids.update(
            (key, Solid(body.id, body.kind, *made[number], dynamics=moves[number]))
            for key, (body, number) in enumerate(zip(bodies, numbers, strict=True))
        )
        own = [pose_of(replace(body, x=0.0, y=0.0, repeat=None)) for body in samples]
        self.poses = [
            Pose(body.x + pose.x, body.y + pose.y, pose.angle) if pose.angle == 0 else pose_of(body)
            for body, pose in zip(bodies, map(own.__getitem__, numbers), strict=True)
        ]
        reach = [extent(form, Pose(0.0, 0.0, pose.angle)) for (form, _), pose in zip(made, own, strict=True)]
        steps = [(body.repeat.dx, body.repeat.dy) if body.repeat else (0.0, 0.0) for body in bodies]
        self.shapes = Runs(
            np.reshape(reach, (-1, 4))[self.kinds] + np.tile(self.centres, 2),
            np.reshape(steps, (-1, 2)),
            np.array([body.copies for body in bodies], dtype=np.int64),
        )
        self.firsts: list[int] = self.shapes.firsts.tolist()  # each body's first placement


def extent(form: Form, pose: Pose) -> Bounds:
    if form.corners:
        return bounds(placed(form.corners, *pose))
    return pose.x - form.outer, pose.y - form.outer, pose.x + form.outer, pose.y + form.outer


def enclosing(boxes: Iterable[Bounds]) -> Bounds:
    """The least box around these; around none, one that nothing meets."""
    lefts, bottoms, rights, tops = zip((math.inf, math.inf, -math.inf, -math.inf), *boxes, strict=True)
    return float(min(lefts)), float(min(bottoms)), float(max(rights)), float(max(tops))
