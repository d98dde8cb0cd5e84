"""The simulator's own constants and rules. A level that names a game has some from `birdsim.games`."""

from birdsim.level import Material
from birdsim.shapes import Circle

TIME_STEP = 1 / 120  # s; the longest step near anything solid
STRIDE = 20  # steps between two looks at the moving bodies
GAME_STRIDE = 8  # the same, for the longer steps of a game
SLOP = 0.002  # m by which bodies in contact may overlap

# Bodies that a file puts exactly in touch would be found so only by the luck of rounding, and fall for a step
# on one side. With this skin, which lies within the slop, they touch from the start.
SKIN = 1e-4  # m

REST_SPEED = 0.01  # m/s; bodies slower than this ...
REST_TIME = 0.5  # ... for this many seconds are at rest

# A level is restless once it has gone this long with nothing breaking, leaving, or getting anywhere new.
PATIENCE = 60.0  # s
NEW_LOW = 0.05  # m under a body's lowest point so far
NEW_GROUND = 1.0  # m beyond its furthest point to either side ...
ROLLING_TIME = 1800.0  # ... which counts for this many seconds of a turn

MARGIN = 20.0  # m beside and below the outermost body at which the level ends; it is open at the top
MOVED = 0.1  # m; a body whose centre goes this far has moved

GENTLE = 0.5  # m/s; a slower contact is a touch, not a hit

# Birds and pigs are soft: they do not roll for ever, nor off a tower that has settled a hair out of true.
SPIN_DRAG = 2.0  # 1/s
ROLLING_RESISTANCE = 0.01  # the slope on which one stays

BIRD_SHAPE = Circle(radius=0.23)  # the red bird of Science Birds is 0.46 wide and weighs 0.5
BIRD_MATERIAL = Material(density=3.0, friction=0.6, restitution=0.0, health=None)

# A blast's effect grows without bound towards its centre, and the time step shrinks with a body's speed.
NEAREST_BLAST = 0.1  # m; a nearer body counts as this far away
FASTEST_PUSH = 100.0  # m/s

POINTS = {"block": 25, "pig": 50}  # for one that breaks, dies or leaves the level


def breaks(material: Material, damage: float) -> bool:
    """The damage rule: each hit adds its closing speed to the damage of both bodies; health is the limit."""
    return material.health is not None and damage > material.health
