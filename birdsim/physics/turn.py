"""One turn of the game: launch a bird, then step the engine until all is at rest.

No engine is asked for continuous collision detection: the step is cut until no body goes further in it than
half its own half thickness, or than the half thickness of any other active body: a contact is then seen
before a centre can cross a wall, however thin. Python looks at the moving bodies only once per stride of
steps, or right after a hit that may have changed their speeds. A game has a fixed step, which is cut only for
the bodies that the game itself keeps from passing through others.

A deadline or Ctrl-C never shortens a stride, which would change the result: it ends the turn with an error.
"""

import math
import random
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future

from birdsim.ballistics.flight import first_leg
from birdsim.errors import NEVER, Deadline
from birdsim.level import Shot
from birdsim.physics import rules
from birdsim.physics.active_set import DRIFT, ActiveSet
from birdsim.physics.birds.abilities import Ability
from birdsim.physics.birds.blasts import detonate
from birdsim.physics.damage import harm
from birdsim.physics.engines.interrupts import interrupts_held
from birdsim.physics.engines.world import Watch
from birdsim.physics.outcome import Event, EventKind, State, Turn
from birdsim.physics.scene import Scene, extent
from birdsim.physics.solid import Pose
from birdsim.shapes import Point
from birdsim.waiting import in_background, result_of

_MAX_FLIGHT_STEPS = 10_000  # a longer flight through open air is taken in longer steps
_NOWHERE = (math.inf, -math.inf, math.inf)
_TRAIL_SPACING = 0.15  # m
# In bodies. With the most solver iterations, a stride of a few takes up to 0.3 s, and one step of a crowd
# takes 0.1 s or more.
_FEW, _CROWD = 32, 200


def untouched(scene: Scene) -> State:
    """The level as its file has it, before anything is let go."""
    poses = {key: scene.poses[key] for key in scene.movable}
    return State(poses, damage={}, strays=frozenset(), birds_used=0, time=0.0)


def fire(scene: Scene, state: State, shot: Shot, deadline: Deadline = NEVER, trails: bool = False) -> Turn:
    """Fire the next bird at a level at rest. The state is not changed, so it can be fired at again."""
    turn = RunningTurn(scene, state, trails)
    turn.launch(shot)
    return turn.run(deadline)


class RunningTurn:
    """A turn while it is played. It is used once."""

    def __init__(self, scene: Scene, before: State, trails: bool) -> None:
        self.scene, self.before = scene, before
        self.gravity = scene.level.gravity
        self.active = ActiveSet(scene, before)
        self.world = self.active.world
        self.time = self.progress = before.time
        self.birds_used = before.birds_used
        self.damage = dict(before.damage)
        self.awake: list[int] = []
        self.movers: list[tuple[int, float, float, float, float]] = []  # their keys, places, speeds and radii
        self.ranges: dict[int, tuple[float, float, float]] = {}  # left, right, low: beyond is progress
        self.heights: dict[int, float] = {}  # and so is rising above these
        self.removed: dict[int, Pose] = {}
        self.vanished: dict[int, Pose] = {}
        self.events: list[Event] = []
        self.trails: dict[str, list[Point]] | None = {} if trails else None
        self.steps = 0
        self.flying: int | None = None  # the bird, until it touches something
        self.ability: Ability | None = None
        self.game = game = scene.game
        self.time_step = self.flight_step = (game.step if game else rules.TIME_STEP) * scene.pace
        self.stride = rules.GAME_STRIDE if game else rules.STRIDE
        self.bird_expires = math.inf
        self.last_step = 0.0
        self.last_stride = 0.0  # s
        self.noise = scene.level.noise
        self.luck = self.noise and random.Random(f"{self.noise.seed}/{before.birds_used}")
        self._unreleased: Iterable[int] = ()
        self._check: Callable[[], None] = NEVER.check  # raises once the turn is to be given up
        self._stride: Future[int] | None = None  # while one is taken in the background

    def release_all(self, keys: Iterable[int] | None = None) -> None:
        """Let every movable body go, or all of these, as soon as the turn is run."""
        self._unreleased = self.before.poses if keys is None else keys

    def release(self, key: int, pose: Pose) -> None:
        self.active.enter(key, pose)
        self.awake.append(key)

    def launch(self, shot: Shot) -> None:
        sling = self.scene.level.slingshot
        self.flying = key = self.scene.bird(self.birds_used)
        if (bird := self.scene.level.birds[self.birds_used]) != "red":
            self.ability = Ability(self, self.birds_used, shot.tap)
        self.birds_used += 1
        x, y, vx, vy = first_leg(self.scene.level, shot, bird)
        self.release(key, Pose(x, y, 0.0))
        self.world.set_velocity(key, vx, vy)
        if self.game and self.game.bird_lifetime:
            self.bird_expires = self.time + self.game.bird_lifetime
        self.log("launch", key, speed=shot.speed)
        if self.gravity:
            flight = 2 * shot.speed / self.gravity + math.sqrt(
                2 * (sling.y - self.scene.bottom) / self.gravity
            )
            if not self.game:
                self.flight_step = max(self.time_step, flight / _MAX_FLIGHT_STEPS)
            self.progress += flight

    def run(self, deadline: Deadline) -> Turn:
        def check() -> None:
            if interrupts:
                raise interrupts[0]
            deadline.check()

        self._check = check
        with interrupts_held() as interrupts:
            try:
                turn = self._play()
            except BaseException:
                self._abandon()
                raise
            self.world.close()
        return turn

    def _play(self) -> Turn:
        for key in self._checked(self._unreleased):
            self.release(key, self.before.poses[key])
        while True:
            dt = self._look()
            if not self.awake and self.ability and self.ability.outlasts_rest():
                continue
            if (not self.awake or self.time >= self.bird_expires) and self._clear_spent_birds():
                continue
            if not self.awake or self.is_hopeless():
                return self._finish()
            self._check()
            self.advance(dt)

    def _checked(self, keys: Iterable[int]) -> Iterator[int]:
        for count, key in enumerate(keys, 1):
            if not count % _CROWD:
                self._check()
            yield key

    def _abandon(self) -> None:
        """Free the world, without waiting for a step that is under way, or for a crowd to be taken apart."""
        if self._stride:
            self._stride.add_done_callback(lambda _: in_background(self.world.close))
        elif len(self.active.present) >= _CROWD:
            in_background(self.world.close)
        else:
            self.world.close()

    def is_hopeless(self) -> bool:
        """Whether to stop waiting for the level to come to rest."""
        return self.time - self.progress > rules.PATIENCE

    def _clear_spent_birds(self) -> bool:
        """Whether any went. What leant on one may then move again."""
        if self.scene.level.spent_birds != "vanish" and not self.game:
            return False
        self.bird_expires = math.inf
        spent = [key for key in self.active.present if self.scene.solids[key].kind == "bird"]
        for key in spent:
            self.log("vanished", key)
            self.take_out(key)
            self.vanished[key] = self.removed[key]
        return bool(spent)

    def _look(self) -> float:
        """Drop what has left or come to rest, activate what is about to be reached, and choose the step."""
        world, active, scene, pace = self.world, self.active, self.scene, self.scene.pace
        if world.stirred:
            world.stirred = False
            self.awake = [key for key in active.present if not world.at_rest(key)]
        game = self.game
        gain = self.gravity * self.stride * self.time_step + rules.GENTLE  # m/s, unnoticed, in a stride
        dt, fastest, movers, leaving = self.time_step, 0.0, [], []
        for key in self.awake if len(self.awake) < _CROWD else self._checked(self.awake):
            motion = world.motion(key)
            if motion is None:
                continue
            x, y, vx, vy, spin = motion
            solid = scene.solids[key]
            form = solid.form
            if y + form.outer < scene.bottom or not scene.left - form.outer < x < scene.right + form.outer:
                leaving.append(key)
            elif game and not scene.left < x < scene.right:
                left, _, right, _ = extent(form, world.pose(key))
                leaving += [key] * (right < scene.left or left > scene.right)
            left, right, low = self.ranges.get(key, _NOWHERE)
            if y < low or (not left < x < right and self.time < self.before.time + rules.ROLLING_TIME):
                left, right = min(left, x - rules.NEW_GROUND), max(right, x + rules.NEW_GROUND)
                self.ranges[key] = (left, right, min(low, y - rules.NEW_LOW))
                self.progress = max(self.progress, self.time)
            if y > self.heights.get(key, -math.inf) and self.gravity:  # without it, a rise never ends
                self.heights[key] = y + rules.NEW_GROUND
                self.ranges[key] = (left, right, y - rules.NEW_LOW)  # the way back down is progress too
                self.progress = max(self.progress, self.time)
            rim_speed = abs(spin) * form.outer
            if spin and not form.pieces and not game and solid.kind in ("bird", "pig"):
                self._resist(key, spin, rim_speed, math.hypot(vx, vy))
            # Friction can turn at most a third of a disc's rim speed into travel.
            speed = math.hypot(vx, vy) + (rim_speed if form.pieces else rim_speed / 3) + gain
            if game:
                speed += gain * max(solid.dynamics.gravity - 1, 0.0)
                while solid.dynamics.continuous and speed * dt > pace * form.inner:
                    dt /= 2
            elif speed * dt > (travel := pace * form.inner / 2):
                dt = travel / speed
            if speed > fastest:
                fastest = speed
            movers.append((key, x, y, speed, form.outer))
        if leaving:
            for key in leaving:
                self.log("left", key)
                self._remove(key, None)
            return self._look()
        if len(movers) != len(self.awake):
            self.awake = [mover[0] for mover in movers]
        self.movers = movers

        if self.awake == [self.flying]:
            _, x, y, speed, outer = movers[0]
            long_step = self.flight_step
            while long_step > dt:
                stride = rules.STRIDE * long_step
                top_speed = speed + self.gravity * stride
                if top_speed * long_step <= world.max_travel and active.in_open_air(
                    x, y, outer + top_speed * stride
                ):
                    return long_step
                long_step /= 2

        for key, x, y, speed, outer in movers:  # grows as it goes
            for other in active.surround(key, x, y, outer + speed * self.stride * dt):
                pose = self.before.poses[other]
                movers.append((other, pose.x, pose.y, gain, scene.solids[other].form.outer))
                self.awake.append(other)
                if not len(movers) % _CROWD:
                    self._check()
        return min(dt, min(pace * active.thinnest, world.max_travel) / fastest) if movers and not game else dt

    def _resist(self, key: int, spin: float, rim_speed: float, speed: float) -> None:
        """Take from a soft disc's spin what the last stride has cost it."""
        loss = 2 * rules.ROLLING_RESISTANCE * self.gravity * self.last_stride  # of rim speed
        if max(rim_speed, speed) <= loss / 2:
            self.world.halt(key)
        elif rim_speed > rules.REST_SPEED / 2:
            kept = math.exp(-rules.SPIN_DRAG * self.last_stride) - loss / rim_speed
            self.world.set_spin(key, spin * max(kept, 0.0))

    def advance(self, dt: float) -> None:
        world, solids = self.world, self.scene.solids
        if self.flying is not None and dt != self.last_step and (motion := world.motion(self.flying)):
            # With the velocity half a step out of phase, an engine's scheme is the leapfrog, which follows a
            # parabola exactly; so a shot lands where ballistics says.
            fall = self.gravity * solids[self.flying].dynamics.gravity * (dt - self.last_step) * world.lead
            world.set_velocity(self.flying, motion[2], motion[3] - fall)
        self.last_step = dt
        steps, wary = self.stride, dt < self.time_step or self.noise is not None
        if self.ability:
            steps, wary = self.ability.steps(steps, dt), wary or self.ability.wary
        if len(self.awake) + world.piled < _FEW:
            steps = world.advance(steps, dt, wary, self.watch())
        else:
            steps = self._long_stride(steps, dt, wary)
        start = self.time
        broken: dict[int, int] = {}
        for (step, a, b), speed in world.hits.items():
            self.time = start + step * dt
            if speed >= rules.GENTLE:
                self.log("hit", a, b, speed)
            for key, other in (a, b), (b, a):
                if self.hurt(key, harm(self.scene, key, other, speed)):
                    broken.setdefault(key, other)
                if self.noise and solids[key].kind != "terrain":
                    self._jolt(key, self.noise.share * speed)
        world.hits.clear()
        self.steps += steps
        self.last_stride = steps * dt
        self.time = start + self.last_stride
        if self.flying in world.touched:
            self.flying, self.progress = None, self.time
        for key, other in broken.items():
            if key in self.active.present:  # unless a blast has just taken it
                self._remove(key, other)
        if self.ability:
            self.ability.follow()

    def _long_stride(self, steps: int, dt: float, wary: bool) -> int:
        """The same stride, but one that can be given up after any step; in a crowd, also during one."""
        watch = self.watch()

        def checked_watch() -> bool | None:
            self._check()
            return watch() if watch else None

        if len(self.awake) < _CROWD:
            return self.world.advance(steps, dt, wary, checked_watch)
        self._stride = in_background(lambda: self.world.advance(steps, dt, wary, checked_watch))
        taken, self._stride = result_of(self._stride, self._check), None
        return taken

    def _jolt(self, key: int, most: float) -> None:
        """The only chance in the simulator: add a velocity drawn evenly from a disc of this radius."""
        if self.luck and (motion := self.world.motion(key)):
            size, angle = most * math.sqrt(self.luck.random()), math.tau * self.luck.random()
            self.world.set_velocity(
                key, motion[2] + size * math.cos(angle), motion[3] + size * math.sin(angle)
            )

    def hurt(self, key: int, amount: float) -> bool:
        """Add to a body's damage, and say whether that breaks it."""
        solid = self.scene.solids[key]
        if solid.material.health is None or solid.kind == "terrain":
            return False
        if self.game and not self.birds_used and self.time < self.game.harmless_start:
            return False
        self.damage[key] = self.damage.get(key, 0.0) + amount
        return rules.breaks(solid.material, self.damage[key])

    def watch(self) -> Watch | None:
        return None if self.trails is None else self._trace

    def _trace(self) -> None:
        assert self.trails is not None
        for key in self.awake:
            point = self.world.pose(key)[:2]
            trail = self.trails.setdefault(self.scene.solids[key].id, [point])
            if math.dist(trail[-1], point) >= _TRAIL_SPACING:
                trail.append(point)

    def _remove(self, key: int, culprit: int | None) -> None:
        if self.scene.solids[key].kind == "pig":
            self.log("died", key, culprit)
        elif culprit is not None:
            self.log("broke", key, culprit)
        if culprit is not None and self.scene.solids[key].kind == "tnt":
            detonate(self, key, self.scene.level.all_powers.tnt)
        else:
            self.take_out(key)

    def take_out(self, key: int) -> None:
        self.removed[key] = self.world.pose(key)
        self.active.exit(key)
        self.progress = max(self.progress, self.time)
        if key == self.flying:
            self.flying = None

    def log(self, kind: EventKind, key: int, other: int | None = None, speed: float | None = None) -> None:
        solids = self.scene.solids
        name = None if other is None else solids[other].id
        self.events.append(Event(self.time, self.birds_used, kind, solids[key].id, name, speed))

    def _finish(self) -> Turn:
        scene, before = self.scene, self.before
        ends = {key: self.world.pose(key) for key in self.active.present} | self.removed
        poses, strays = dict(before.poses) | ends, set(before.strays)
        moved, displacement = set(), 0.0
        for key, pose in ends.items():
            solid = scene.solids[key]
            if key >= len(scene.poses):  # a bird, or what a harness sent in its place
                strays.add(key)
                continue
            home = scene.poses[key]
            distance = math.dist(pose[:2], home[:2])
            displacement = max(displacement, distance)
            if distance + abs(pose.angle - home.angle) * solid.form.outer > DRIFT:
                strays.add(key)
            if key in self.removed or math.dist(pose[:2], before.poses[key][:2]) >= rules.MOVED:
                moved.add(solid.id)
        for key in self.removed:
            del poses[key]
        return Turn(
            state=State(
                poses, self.damage, frozenset(strays - self.removed.keys()), self.birds_used, self.time
            ),
            at_rest=not self.awake,
            events=tuple(self.events),
            killed=frozenset(scene.solids[key].id for key in self.removed if scene.solids[key].kind == "pig"),
            moved=frozenset(moved),
            displacement=displacement,
            trails=self.trails or {},
            steps=self.steps,
            score=sum(rules.POINTS.get(scene.solids[key].kind, 0) for key in self.removed),
            vanished=self.vanished,
        )
