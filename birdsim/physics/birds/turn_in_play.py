"""What abilities and blasts may do to the turn that calls them."""

from typing import Protocol

from birdsim.physics.active_set import ActiveSet
from birdsim.physics.engines.world import World
from birdsim.physics.outcome import EventKind
from birdsim.physics.scene import Scene
from birdsim.physics.solid import Pose


class TurnInPlay(Protocol):
    scene: Scene
    world: World
    active: ActiveSet
    time: float
    awake: list[int]
    flying: int | None  # the bird, until it touches something

    def release(self, key: int, pose: Pose) -> None: ...
    def take_out(self, key: int) -> None: ...
    def log(self, kind: EventKind, key: int, other: int | None = None) -> None: ...

    def hurt(self, key: int, amount: float) -> bool:
        """Add to a body's damage, and say whether that breaks it."""
