"""When a repair is proved to have the fewest edits. Every step of the argument is a checked collapse.

A structure that falls, falls whatever is done out of its reach. So structures that are too far apart for one
edit to touch two of them need an edit each. And where bodies may only be removed, every smaller choice is
tried.
"""

import itertools
import math
from collections.abc import Sequence

from msgspec.structs import replace

from birdsim.contacts.finder import find_contacts
from birdsim.errors import Deadline
from birdsim.level import Level
from birdsim.physics.rules import MOVED
from birdsim.physics.scene import extent
from birdsim.physics.solid import form_of, pose_of
from formal.statics.assembly import Assembly
from formal.statics.repairing.edits import Edit, Leave
from formal.statics.snapping import assemble
from formal.statics.solving.decision import decide

_MOST_TRIED = 10_000  # choices, times the bodies
_LEAST_REACH = 1.0  # m


def least_among(
    level: Level, falling: Sequence[Assembly], edits: Sequence[Edit], leave: Leave, deadline: Deadline
) -> str | None:
    """The repairs of which, provably, none has fewer edits; in words. None if nothing is proved."""
    if not falling:
        return None
    if len(edits) == 1:
        return "all repairs, by the number of edits"
    sideways = (abs(edit.after[0] - edit.before[0]) for edit in edits if edit.before and edit.after)
    reach = math.ceil(max([_LEAST_REACH, *sideways]))
    if len(edits) <= _far_apart(level, falling, reach, leave):
        return f"the repairs with game blocks and no move of over {reach} m sideways, by the number of edits"
    if set(leave.kinds) == {"remove"} and _no_fewer_removals(level, len(edits), leave, deadline):
        return "the repairs that only remove bodies, other than pigs and those pinned, by the number of edits"
    return None


def _far_apart(level: Level, falling: Sequence[Assembly], reach: float, leave: Leave) -> int:
    """How many of the structures can be chosen so that no edit comes within the tolerance of two."""
    shapes = [body.shape for body in level.bodies if body.kind != "terrain"]
    widest = 2 * max(form_of(shape).outer for shape in (*shapes, *leave.catalogue.blocks.values()))
    spans = []
    for structure in falling:
        boxes = [extent(form_of(level.bodies[k].shape), pose_of(level.bodies[k])) for k in structure.bodies]
        spans.append((max(box[2] for box in boxes), min(box[0] for box in boxes)))
    count, last = 0, -math.inf
    for right, left in sorted(spans):
        if left - last > widest + reach + 2 * MOVED:
            count, last = count + 1, right
    return count


def _no_fewer_removals(level: Level, count: int, leave: Leave, deadline: Deadline) -> bool:
    removable = [body.id for body in level.bodies if leave.may_remove(body)]
    if sum(math.comb(len(removable), size) for size in range(count)) * len(level.bodies) > _MOST_TRIED:
        return False

    def falls_without(gone: Sequence[str]) -> bool:
        rest = replace(level, bodies=tuple(body for body in level.bodies if body.id not in gone))
        return any(
            decide(part, deadline).outcome == "falls" for part in assemble(find_contacts(rest)).structures()
        )

    return all(
        falls_without(gone) for size in range(1, count) for gone in itertools.combinations(removable, size)
    )
