"""The form of a game's rules. `docs/science-birds.md` gives the source of each figure."""

from collections.abc import Mapping

from birdsim.powers import Powers
from birdsim.record import Record
from birdsim.shapes import Circle, Point, Polygon


class Dynamics(Record, frozen=True):
    """How a body moves by itself. Each step of dt divides its velocity by 1 + dt × drag."""

    gravity: float = 1.0  # times the level's, which is that of the blocks
    drag: float = 0.0  # 1/s
    spin_drag: float = 0.0  # 1/s
    continuous: bool = False  # the game does not let it pass through a thin body between two steps
    defence: float = 0.0  # taken off the damage of each hit


class Projectile(Record, frozen=True):
    """A bird, or the white one's egg."""

    shape: Circle | Polygon
    mass: float
    friction: float
    dynamics: Dynamics
    restitution: float = 0.0
    offset: Point = (0.0, 0.0)  # of the shape, from the point at which the slingshot holds the bird


class Size(Record, frozen=True):
    """Factors on a material's health and density, for the block whose area is nearest to this one."""

    area: float
    health: float
    density: float = 1.0


class Impact(Record, frozen=True):
    """The damage of a hit is its speed, times the other body's mass, times one of these."""

    bird_on_block: float
    other: float


class Rules(Record, frozen=True, kw_only=True):
    step: float  # s
    iterations: int  # of the contact solver
    skin: float  # m around every polygon
    slop: float  # m by which skins may overlap
    bounce_speed: float  # m/s; a slower hit does not bounce
    pull: float  # m by which the bird starts behind the slingshot, at the greatest speed
    tap_distance: float  # m past the slingshot; a tap before that does nothing
    dynamics: Mapping[str, Dynamics]  # by the name of a body's material, or else by its kind
    birds: Mapping[str, Projectile]
    egg: Projectile
    powers: Powers
    sizes: Mapping[str, tuple[Size, ...]] = {}  # by material
    impact: Impact | None = None  # without it, the damage of a hit is its speed
    blasts_fade: bool = False  # evenly to nothing at their radius, in place of 1 / distance
    harmless_start: float = 0.0  # s in which nothing takes damage
    bird_lifetime: float | None = None  # s from its launch
