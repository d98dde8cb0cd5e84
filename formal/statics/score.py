"""How far a level is from the threshold between standing and falling, as one signed number.

Below 0 it is the least outside help that would hold the level. By Gauss's principle that is what is left of
the weight to accelerate the bodies, so the collapse gives it for nothing.

Above 0 it is how far the most eccentric load is from the edge of its base, which needs no solver. Where loads
cannot simply pass straight down, it is a tenth of the reserve, from one LP: the share of each body's weight
that can press evenly on the ends of the contacts on which it lies. The greater of the two counts, so the
score has no jump between them. All three go to 0 as a body comes to hinge on an edge, or to slide.
"""

import math
from collections.abc import Collection, Sequence

from birdsim.errors import Deadline
from formal.statics.assembly import SPEED, Assembly, Forces, Motion
from formal.statics.solving.stacking import centrality

_RESERVE = 0.1  # what a full reserve scores
LEAST = 1e-9  # the size of a score whose sign is known, and that is 0 as far as a solver can tell


def of_collapse(structures: Sequence[Assembly], motion: Motion) -> float:
    """Minus the root mean square of the acceleration, in units of gravity, over the level's mass."""
    squared = 0.0
    for structure in structures:
        work = inertia = 0.0
        for key in motion.keys() & structure.bodies.keys():
            body, (x, y, spin) = structure.bodies[key], (float(part / SPEED) for part in motion[key])
            work += body.load[0] * x + body.load[1] * y
            inertia += body.weight * (x * x + y * y + body.gyration * spin * spin)
        if inertia:
            squared += work * work / inertia
    return -min(1.0, max(LEAST, math.sqrt(squared / _weight(structures))))


def of_bodies_falling(structures: Sequence[Assembly], keys: Collection[int]) -> float:
    """As if these fell freely: for a level of which only the simulator says that they move."""
    falling = sum(body.weight for each in structures for key, body in each.bodies.items() if key in keys)
    return -max(LEAST, math.sqrt(falling / max(1, _weight(structures))))


def of_equilibrium(structures: Sequence[Assembly], forces: Forces, deadline: Deadline) -> float:
    """That of the weakest structure. Of the contacts beside a body, only those in `forces` may press."""
    least = 1.0
    for structure in deadline.over(structures):
        if (score := centrality(structure)) < min(least, _RESERVE):
            from formal.statics.solving.limit_analysis import reserve  # the solvers are slow to load

            score = max(score, _RESERVE * reserve(structure, forces, deadline))
        least = min(least, score)
    return max(LEAST, least)


def _weight(structures: Sequence[Assembly]) -> int:
    return sum(body.weight for structure in structures for body in structure.bodies.values())
