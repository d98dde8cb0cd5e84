"""What a special bird does during its turn. A turn with a red bird has none of this."""

import math

from birdsim.physics.birds.blasts import detonate
from birdsim.physics.birds.flock import width_of
from birdsim.physics.birds.turn_in_play import TurnInPlay
from birdsim.physics.solid import Pose
from birdsim.shapes import placed


class Ability:
    """A tap acts at the end of the step in which it falls. Only a black bird heeds one after a contact."""

    def __init__(self, turn: TurnInPlay, index: int, tap: float | None) -> None:
        self._turn, self._key = turn, turn.scene.bird(index)
        self._bird, self._powers = turn.scene.level.birds[index], turn.scene.level.all_powers
        self._offspring = turn.scene.offspring.get(self._key, range(0))
        self._tap = math.inf if tap is None else turn.time + tap
        self._fuse = math.inf
        self._live = self._key if self._bird == "black" else None  # what a contact will set off

    @property
    def wary(self) -> bool:
        """Whether the engine has to pause at every contact."""
        return self._live is not None

    def steps(self, most: int, dt: float) -> int:
        """How many steps can be taken before something is due."""
        wait = (min(self._tap, self._fuse) - self._turn.time) / dt
        return most if wait >= most else max(1, math.ceil(wait - 1e-9))

    def follow(self) -> None:
        """Do what the last steps have made due."""
        turn = self._turn
        now = turn.time + 1e-9
        if self._live is not None and self._live in turn.world.touched:
            live, self._live = self._live, None
            if self._bird == "black":
                self._fuse = turn.time + self._powers.black.fuse
            elif live in turn.active.present:
                detonate(turn, live, self._powers.white.blast)
        if self._tap <= now:
            self._tap = math.inf
            if self._heeds_a_tap():
                turn.log("tapped", self._key)
                self._act()
        if self._fuse <= now:
            self._explode()

    def outlasts_rest(self) -> bool:
        """All is at rest. If a fuse still burns, skip to its end, and say that the turn goes on."""
        if self._fuse == math.inf:
            return False
        self._turn.time = min(self._tap, self._fuse)
        self.follow()
        return True

    def _heeds_a_tap(self) -> bool:
        turn, key = self._turn, self._key
        if key not in turn.active.present or (self._bird != "black" and turn.flying != key):
            return False
        if not (game := turn.scene.game):
            return True
        front = turn.world.pose(key).x + width_of(turn.scene.solids[key].form)
        return front > turn.scene.level.slingshot.x + game.tap_distance

    def _act(self) -> None:
        turn, key, powers = self._turn, self._key, self._powers
        x, y, vx, vy, _ = turn.world.motion(key) or (*turn.world.pose(key)[:2], 0.0, 0.0, 0.0)
        if self._bird == "black":
            self._explode()
        elif self._bird == "yellow":
            scale = 1 + powers.yellow.boost / speed if (speed := math.hypot(vx, vy)) else 0.0
            turn.world.set_velocity(key, vx * scale, vy * scale)
        elif self._bird == "blue":
            for part, angle in zip((key, *self._offspring), powers.blue.spread, strict=True):
                if part != key:
                    turn.release(part, Pose(x, y, 0.0))
                turn.world.set_velocity(part, *placed([(vx, vy)], 0.0, 0.0, math.radians(angle))[0])
        else:
            (egg,) = self._offspring
            turn.release(egg, Pose(x, y, 0.0))
            turn.world.set_velocity(egg, 0.0, -powers.white.egg_speed)
            turn.world.set_velocity(key, vx, vy + powers.white.lift)
            self._live = egg

    def _explode(self) -> None:
        self._tap = self._fuse = math.inf
        self._live = None
        if self._key in self._turn.active.present:
            detonate(self._turn, self._key, self._powers.black.blast)
