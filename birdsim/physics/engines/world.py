"""What the simulator asks of an engine: a world of rigid bodies that can be stepped and that reports hits."""

from collections.abc import Callable
from typing import Any, Protocol

from birdsim.games.rules import Rules
from birdsim.physics.solid import Pose, Solid

ENGINES = ("pymunk", "box2d")
DEFAULT_ENGINE = "pymunk"

Watch = Callable[[], bool | None]  # called after every step; True pauses


class World(Protocol):
    """Bodies are known by the caller's keys. All repeats of a piece of terrain share one."""

    lead: float  # in steps: how far a flying body's velocity must be ahead for it to follow a parabola
    max_travel: float  # m in one step
    max_extent: float  # m from the origin

    hits: dict[tuple[int, int, int], float]  # (step, key of the faster, key) -> closing speed; see `Touches`
    touched: set[int]  # all that has been in contact with something
    stirred: bool  # whether sleeping bodies may have been woken
    piled: int  # bodies known to lie on others; one touch may wake them all

    def __init__(self, gravity: float, game: Rules | None = None) -> None: ...
    def close(self) -> None: ...
    def add_body(self, key: int, solid: Solid, pose: Pose) -> None: ...
    def remove(self, key: int) -> None: ...
    def pose(self, key: int) -> Pose: ...
    def at_rest(self, key: int) -> bool: ...
    def set_velocity(self, key: int, vx: float, vy: float) -> None: ...
    def set_spin(self, key: int, spin: float) -> None: ...

    def add_terrain(self, key: int, solid: Solid, pose: Pose) -> Any:
        """Returns what `remove_terrain` takes to remove this one repeat."""

    def remove_terrain(self, added: Any) -> None:
        """Nothing may be touching it."""

    def motion(self, key: int) -> tuple[float, float, float, float, float] | None:
        """Position, velocity and spin; None for a body at rest."""

    def halt(self, key: int) -> None:
        """Stop a body without waking it, as setting its velocity would."""

    def advance(self, steps: int, dt: float, wary: bool, watch: Watch | None = None) -> int:
        """Take up to this many steps, and say how many were taken.

        It pauses after a hit that may have broken something or set it moving; if `wary`, after any contact.
        """
