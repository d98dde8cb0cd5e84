"""The only file that imports Box2D, the engine of the real game.

Its friction and bounce mix as the simulator's rules ask. Three of its constants are compiled in, and differ
from those rules: bodies may overlap by 5 mm, nothing bounces under 1 m/s, and its numbers have 24 bits.
"""

import operator
import warnings
from collections.abc import Iterator
from typing import Any

import shapely

from birdsim.games.rules import Rules
from birdsim.physics import rules
from birdsim.physics.engines.iterations import UPRIGHT, SolverIterations
from birdsim.physics.engines.touches import Touches
from birdsim.physics.engines.world import Watch
from birdsim.physics.solid import Pose, Solid
from birdsim.shapes import Outline

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # its bindings warn as they load, and crash if a warning is an error
    import Box2D

_POSITION_ITERATIONS = 10
_GROUPS = 2**15  # it has 16 bits for one
_LEAST_AREA = 1e-6  # m²; Box2D refuses a smaller sliver


class Box2DWorld:
    lead = -0.5  # it accelerates a body and then moves it
    max_travel = float(Box2D.b2_maxTranslation)
    max_extent = 2000.0  # its numbers resolve 0.1 mm here

    def __init__(self, gravity: float, game: Rules | None = None) -> None:
        self._game, self._touches = game, Touches()
        self.hits: dict[tuple[int, int, int], float] = {}
        self.touched: set[int] = set()
        self.stirred = False
        self.piled = 0
        self._listener = _GameListener(self) if game else _Listener(self)
        self._world = Box2D.b2World(gravity=(0.0, -gravity), contactListener=self._listener)
        self._world.continuousPhysics = False  # the simulator cuts its steps instead
        self._bodies: dict[int, Any] = {}
        self._solids: dict[int, Solid] = {}
        self._iterations = SolverIterations(game.iterations if game else None)
        self._corrections = game.iterations if game else _POSITION_ITERATIONS
        self._step = 0
        self._pause = False
        self._wary = False

    def close(self) -> None:
        self._world.contactListener = None
        del self._bodies, self._world, self._listener

    def add_terrain(self, key: int, solid: Solid, pose: Pose) -> Any:
        return self._add(key, solid, pose, Box2D.b2_staticBody)

    def remove_terrain(self, added: Any) -> None:
        self._world.DestroyBody(added)

    def add_body(self, key: int, solid: Solid, pose: Pose) -> None:
        self._bodies[key] = self._add(key, solid, pose, Box2D.b2_dynamicBody)
        self._iterations.add_body(solid.mass)

    def remove(self, key: int) -> None:
        self._world.DestroyBody(self._bodies.pop(key))
        self.stirred = True

    def pose(self, key: int) -> Pose:
        body = self._bodies[key]
        position = body.position
        return Pose(position.x, position.y, body.angle)

    def motion(self, key: int) -> tuple[float, float, float, float, float] | None:
        body = self._bodies[key]
        if not body.awake:
            return None
        position, velocity = body.position, body.linearVelocity
        return position.x, position.y, velocity.x, velocity.y, body.angularVelocity

    def at_rest(self, key: int) -> bool:
        return not self._bodies[key].awake

    def set_velocity(self, key: int, vx: float, vy: float) -> None:
        self._bodies[key].linearVelocity = (vx, vy)

    def set_spin(self, key: int, spin: float) -> None:
        self._bodies[key].angularVelocity = spin

    def halt(self, key: int) -> None:
        self.set_velocity(key, 0.0, 0.0)  # only a velocity other than zero wakes a body
        self.set_spin(key, 0.0)

    def advance(self, steps: int, dt: float, wary: bool, watch: Watch | None = None) -> int:
        self._pause, self._wary = False, wary
        for self._step in range(1, steps + 1):
            self._world.Step(dt, self._iterations.count, self._corrections)
            if (watch and watch()) or self._pause:
                break
        return self._step

    def begin(self, contact: Any) -> None:
        a, b = contact.fixtureA.body, contact.fixtureB.body
        key_a, key_b = a.userData, b.userData
        manifold = contact.worldManifold
        normal = manifold.normal  # from the first to the second
        speed, b_is_faster = 0.0, False
        if self._game:
            speed, b_is_faster = self._touches.begin(
                key_a, key_b, a.linearVelocity.tuple, b.linearVelocity.tuple
            )
        for point in () if self._game else manifold.points[: contact.manifold.pointCount]:
            along_a, along_b = (body.GetLinearVelocityFromWorldPoint(point).dot(normal) for body in (a, b))
            if along_a - along_b > speed:
                speed, b_is_faster = along_a - along_b, abs(along_b) > abs(along_a)
        movable = [self._solids[key] for key in (key_a, key_b) if key in self._bodies]
        both_move = len(movable) == 2
        self.touched.update((key_a, key_b))
        self.stirred |= both_move
        self._pause |= self._wary
        if both_move and abs(normal.y) > UPRIGHT:
            self._iterations.add_rest(*((key_a, key_b) if normal.y > 0 else (key_b, key_a)))
            self.piled = self._iterations.piled
        if speed >= rules.GENTLE or (speed and self._game):
            hit = (self._step, key_b, key_a) if b_is_faster else (self._step, key_a, key_b)
            self.hits[hit] = max(speed, self.hits.get(hit, 0.0))
            self._pause |= speed >= rules.GENTLE and (both_move or movable[0].material.health is not None)

    def end(self, contact: Any) -> None:
        self._touches.end(contact.fixtureA.body.userData, contact.fixtureB.body.userData)

    def _add(self, key: int, solid: Solid, pose: Pose, kind: int) -> Any:
        self._solids[key] = solid
        form, material = solid.form, solid.material
        body = self._world.CreateBody(type=kind, position=(pose.x, pose.y), angle=pose.angle, userData=key)
        body.gravityScale = solid.dynamics.gravity
        # This version multiplies a velocity by 1 - dt × damping, where the game's divides by 1 + dt × drag.
        step, drags = self._game.step if self._game else 0.0, (solid.dynamics.drag, solid.dynamics.spin_drag)
        body.linearDamping, body.angularDamping = (drag / (1 + step * drag) for drag in drags)
        shapes = [Box2D.b2PolygonShape(vertices=part) for piece in form.pieces for part in _parts(piece)]
        for shape in shapes:  # Box2D's own skin of 10 mm makes every polygon that much larger
            shape.radius = self._game.skin if self._game else rules.SKIN
        for shape in shapes or [Box2D.b2CircleShape(radius=form.outer + rules.SKIN)]:
            body.CreateFixture(
                shape=shape,
                density=material.density / solid.dynamics.gravity,
                friction=material.friction,
                restitution=material.restitution,
                groupIndex=-(solid.group % _GROUPS),
            )
        return body


class _Listener(Box2D.b2ContactListener):  # type: ignore[misc]
    # Box2D calls these for every contact in every step. A built-in that does nothing is the cheapest answer.
    PreSolve = PostSolve = staticmethod(operator.is_)

    def __init__(self, world: Box2DWorld) -> None:
        super().__init__()
        self._begin = world.begin

    def BeginContact(self, contact: Any) -> None:
        self._begin(contact)


class _GameListener(_Listener):
    def __init__(self, world: Box2DWorld) -> None:
        super().__init__(world)
        self._end = world.end

    def EndContact(self, contact: Any) -> None:
        self._end(contact)


def _parts(piece: Outline) -> Iterator[list[tuple[float, float]]]:
    """A convex outline as a fan of parts, none with more corners than Box2D allows."""
    most = Box2D.b2_maxPolygonVertices - 1
    for start in range(1, len(piece) - 1, most - 1):
        part = [piece[0], *piece[start : start + most]]
        if shapely.Polygon(part).area >= _LEAST_AREA:
            yield part
