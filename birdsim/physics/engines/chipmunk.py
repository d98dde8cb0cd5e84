"""The only file that imports pymunk, the default engine.

Shapes and bodies are made through pymunk's bindings to Chipmunk, not its classes: a turn adds thousands
of shapes, and the classes cost more than all its steps. The price is that a world must free them itself.
"""

import functools
import math
from typing import Any

import pymunk
from pymunk._chipmunk_cffi import ffi, lib

from birdsim.games.rules import Dynamics, Rules
from birdsim.physics import rules
from birdsim.physics.engines.iterations import UPRIGHT, SolverIterations
from birdsim.physics.engines.touches import Touches
from birdsim.physics.engines.world import Watch
from birdsim.physics.solid import Pose, Solid

_BOUNCY = 1  # the collision type of shapes with some restitution
# The share of an overlap that is left after a second. The game's engine clears one in a step; at this rate,
# which is half in a step, Chipmunk does not yet overshoot.
_GAME_BIAS = 0.5**50
_ORIGIN = Pose(0.0, 0.0, 0.0)

Pointer = Any  # to one of Chipmunk's objects
_Owner = tuple[int, Solid, Pointer | None]  # a shape's key, solid and, unless it is terrain, body


class ChipmunkWorld:
    lead = 0.5  # it moves a body and then accelerates it
    max_travel = math.inf
    max_extent = math.inf

    def __init__(self, gravity: float, game: Rules | None = None) -> None:
        self._game, self._touches, self._gravity = game, Touches(), gravity
        self.hits: dict[tuple[int, int, int], float] = {}
        self.touched: set[int] = set()
        self.stirred = False
        self.piled = 0
        self._settings = settings = pymunk.Space()
        settings.gravity = (0.0, -gravity)
        settings.collision_slop = game.slop if game else rules.SLOP
        settings.sleep_time_threshold = rules.REST_TIME
        settings.idle_speed_threshold = rules.REST_SPEED * min(1.0, gravity or 1.0)
        if game:
            settings.collision_bias = _GAME_BIAS
        settings.on_collision(begin=self._begin, separate=self._separate if game else None)
        self._space = settings._space
        self._static = lib.cpSpaceGetStaticBody(self._space)
        self._bodies: dict[int, Pointer] = {}
        self._shapes_of: dict[int, list[Pointer]] = {}
        self._owners: dict[Pointer, _Owner] = {}  # of every shape
        self._first, self._second = ffi.new("cpShape **"), ffi.new("cpShape **")
        self._bouncy = False
        self._iterations = SolverIterations(game.iterations if game else None)
        self._step = 0
        self._pause = False
        self._wary = False

    def close(self) -> None:
        ffi.release(self._space)  # takes everything out of the space, and frees the space
        for shape in self._owners:
            lib.cpShapeFree(shape)
        for body in self._bodies.values():
            lib.cpBodyFree(body)
        del self._space, self._owners, self._bodies

    def add_terrain(self, key: int, solid: Solid, pose: Pose) -> list[Pointer]:
        return self._add_shapes(key, solid, pose, None)

    def remove_terrain(self, added: list[Pointer]) -> None:
        for shape in added:
            lib.cpSpaceRemoveShape(self._space, shape)
            del self._owners[shape]
            lib.cpShapeFree(shape)

    def add_body(self, key: int, solid: Solid, pose: Pose) -> None:
        form = solid.form
        if form.pieces:
            moment = pymunk.moment_for_poly(solid.mass, form.corners)
        else:
            moment = pymunk.moment_for_circle(solid.mass, 0.0, form.outer)
        self._bodies[key] = body = lib.cpBodyNew(solid.mass, moment)
        lib.cpBodySetPosition(body, (pose.x, pose.y))
        lib.cpBodySetAngle(body, pose.angle)
        if self._game:
            lib.cpBodySetVelocityUpdateFunc(body, _integrator(solid.dynamics, self._gravity))
        lib.cpSpaceAddBody(self._space, body)
        self._shapes_of[key] = self._add_shapes(key, solid, _ORIGIN, body)
        self._iterations.add_body(solid.mass)
        lib.cpSpaceSetIterations(self._space, self._iterations.count)

    def remove(self, key: int) -> None:
        for shape in self._shapes_of.pop(key):
            lib.cpSpaceRemoveShape(self._space, shape)
        lib.cpSpaceRemoveBody(self._space, self._bodies[key])
        self.stirred = True

    def pose(self, key: int) -> Pose:
        position = lib.cpBodyGetPosition(self._bodies[key])
        return Pose(position.x, position.y, lib.cpBodyGetAngle(self._bodies[key]))

    def motion(self, key: int) -> tuple[float, float, float, float, float] | None:
        body = self._bodies[key]
        if lib.cpBodyIsSleeping(body):
            return None
        position, velocity = lib.cpBodyGetPosition(body), lib.cpBodyGetVelocity(body)
        return position.x, position.y, velocity.x, velocity.y, lib.cpBodyGetAngularVelocity(body)

    def at_rest(self, key: int) -> bool:
        return bool(lib.cpBodyIsSleeping(self._bodies[key]))

    def set_velocity(self, key: int, vx: float, vy: float) -> None:
        lib.cpBodySetVelocity(self._bodies[key], (vx, vy))

    def set_spin(self, key: int, spin: float) -> None:
        lib.cpBodySetAngularVelocity(self._bodies[key], spin)

    def halt(self, key: int) -> None:
        lib.cpBodyUpdateVelocity(self._bodies[key], (0.0, 0.0), 0.0, 0.0)

    def advance(self, steps: int, dt: float, wary: bool, watch: Watch | None = None) -> int:
        self._pause, self._wary = False, wary
        space, step = self._space, lib.cpSpaceStep
        # When the step changes, Chipmunk scales the impulses it carries over but not its record of them, and
        # the difference makes a body that has just hit something bounce or stick. So it is told of no change.
        lib.cpSpaceSetCurrentTimeStep(space, dt)
        for self._step in range(1, steps + 1):
            step(space, dt)
            if (watch and watch()) or self._pause:
                break
        return self._step

    def _add_shapes(self, key: int, solid: Solid, pose: Pose, body: Pointer | None) -> list[Pointer]:
        holder = self._static if body is None else body
        if solid.form.pieces:
            cos, sin = math.cos(pose.angle), math.sin(pose.angle)
            move = (cos, sin, -sin, cos, pose.x, pose.y)
            skin = self._game.skin if self._game else rules.SKIN
            shapes = [
                lib.cpPolyShapeNew(holder, len(piece), piece, move, skin) for piece in solid.form.pieces
            ]
        else:
            shapes = [lib.cpCircleShapeNew(holder, solid.form.outer + rules.SKIN, (pose.x, pose.y))]
        for shape in shapes:
            self._owners[shape] = (key, solid, body)
            # Chipmunk multiplies two shapes' friction; the game takes the geometric mean.
            lib.cpShapeSetFriction(shape, math.sqrt(solid.material.friction))
            if solid.group:
                lib.cpShapeSetFilter(shape, tuple(pymunk.ShapeFilter(group=solid.group)))
            if solid.material.restitution:
                lib.cpShapeSetCollisionType(shape, _BOUNCY)
                if not self._bouncy:
                    self._bouncy = True
                    self._settings.on_collision(_BOUNCY, None, pre_solve=self._bounce)
            lib.cpSpaceAddShape(self._space, shape)
        return shapes

    def _bounce(self, arbiter: pymunk.Arbiter, _space: pymunk.Space, _data: object) -> None:
        """As in the game, the bouncier of two materials decides, and a mere touch does not bounce."""
        (_, solid_a, a), (_, solid_b, b) = self._parties(arbiter._arbiter)
        if _closing_speed(arbiter._arbiter, a, b)[0] >= (
            self._game.bounce_speed if self._game else rules.GENTLE
        ):
            arbiter.restitution = max(solid_a.material.restitution, solid_b.material.restitution)

    def _parties(self, contact: Pointer) -> tuple[_Owner, _Owner]:
        lib.cpArbiterGetShapes(contact, self._first, self._second)
        return self._owners[self._first[0]], self._owners[self._second[0]]

    def _begin(self, arbiter: pymunk.Arbiter, _space: pymunk.Space, _data: object) -> None:
        (key_a, solid_a, a), (key_b, solid_b, b) = self._parties(arbiter._arbiter)
        if self._game:
            speed, b_is_faster = self._touches.begin(key_a, key_b, _velocity(a), _velocity(b))
        else:
            speed, b_is_faster = _closing_speed(arbiter._arbiter, a, b)
        both_move = a is not None and b is not None
        self.touched.update((key_a, key_b))
        self.stirred |= both_move
        self._pause |= self._wary
        if both_move and abs(rise := lib.cpArbiterGetNormal(arbiter._arbiter).y) > UPRIGHT:
            self._iterations.add_rest(*((key_a, key_b) if rise > 0 else (key_b, key_a)))
            self.piled = self._iterations.piled
            lib.cpSpaceSetIterations(self._space, self._iterations.count)
        if speed >= rules.GENTLE or (speed and self._game):
            hit = (self._step, key_b, key_a) if b_is_faster else (self._step, key_a, key_b)
            # A body of several pieces touches with each; that is one hit.
            self.hits[hit] = max(speed, self.hits.get(hit, 0.0))
            if speed >= rules.GENTLE:
                self._pause |= both_move or (solid_b if a is None else solid_a).material.health is not None

    def _separate(self, arbiter: pymunk.Arbiter, _space: pymunk.Space, _data: object) -> None:
        (key_a, *_), (key_b, *_) = self._parties(arbiter._arbiter)
        self._touches.end(key_a, key_b)


@functools.cache  # also keeps it alive, for as long as Chipmunk may call it
def _integrator(dynamics: Dynamics, gravity: float) -> Pointer:
    """Box2D's step of a body's velocity. Chipmunk has one gravity and one damping for the whole space."""
    fall, drag, spin_drag = gravity * dynamics.gravity, dynamics.drag, dynamics.spin_drag
    velocity_of, update = lib.cpBodyGetVelocity, lib.cpBodyUpdateVelocity

    def integrate(body: Pointer, _gravity: Pointer, _damping: float, dt: float) -> None:
        # The damping acts on spin and velocity alike, and an acceleration makes up the difference.
        kept, spin_kept, velocity = 1 / (1 + dt * drag), 1 / (1 + dt * spin_drag), velocity_of(body)
        rate = (kept - spin_kept) / dt
        update(body, (velocity.x * rate, velocity.y * rate - fall * kept), spin_kept, dt)

    return ffi.callback("cpBodyVelocityFunc", integrate)


def _velocity(body: Pointer | None) -> tuple[float, float]:
    velocity = None if body is None else lib.cpBodyGetVelocity(body)
    return (0.0, 0.0) if velocity is None else (velocity.x, velocity.y)


def _closing_speed(contact: Pointer, a: Pointer | None, b: Pointer | None) -> tuple[float, bool]:
    """How fast two bodies meet along the contact's normal, and whether the second is the faster."""
    normal = lib.cpArbiterGetNormal(contact)  # from the first to the second
    speed, b_is_faster = 0.0, False
    for index in range(lib.cpArbiterGetCount(contact)):
        point = lib.cpArbiterGetPointA(contact, index)
        along_a, along_b = _speed_along(a, point, normal), _speed_along(b, point, normal)
        if along_a - along_b > speed:
            speed, b_is_faster = along_a - along_b, abs(along_b) > abs(along_a)
    return speed, b_is_faster


def _speed_along(body: Pointer | None, point: Pointer, normal: Pointer) -> float:
    if body is None:
        return 0.0
    velocity = lib.cpBodyGetVelocityAtWorldPoint(body, point)
    return float(velocity.x * normal.x + velocity.y * normal.y)
