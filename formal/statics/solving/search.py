"""The solvers' turn, for a structure whose load does not simply pass straight down."""

from typing import Literal

from birdsim.errors import Deadline
from formal.checkers.equilibrium import collapse_flaw
from formal.statics.assembly import Assembly, Forces, Motion, Triple
from formal.statics.solving.collapse import MOST_BODIES_ACCELERATED, acceleration, bearing, least_motion
from formal.statics.solving.equilibrium import is_nearly_held, with_friction, without_friction
from formal.statics.solving.matrices import Frame
from formal.statics.solving.rational_repair import balanced
from formal.statics.solving.stacking import stack

_MOST_BODIES_AT_ONCE = 3000  # in a larger structure, one part that falls is enough

Found = tuple[Literal["stands", "falls", "marginal", "squeezed"], Forces, Motion]


def search(structure: Assembly, doubtful: list[int], deadline: Deadline) -> Found:
    size = len(structure.bodies)
    local = len(doubtful) <= MOST_BODIES_ACCELERATED < size or size > _MOST_BODIES_AT_ONCE
    if local and (found := _locally(structure, doubtful, deadline)):
        return found
    frame = Frame(structure)
    if held := without_friction(frame, deadline):
        return "stands", *held
    if fall := acceleration(frame, bearing(frame), deadline):
        return "falls", fall.forces, fall.motion
    exists, held = with_friction(frame, deadline) if frame.friction.any() else (False, None)
    if held:
        return "stands", *held
    if not exists and (fall := least_motion(frame, deadline)):
        return "falls", fall.forces, fall.motion
    if any(contact.play for contact in structure.contacts.values()) and is_nearly_held(frame, deadline):
        # Held only by way of the gaps beside its bodies, it is squeezed; held without them, marginal.
        tight = {index: contact for index, contact in structure.contacts.items() if not contact.play}
        frame, exists = Frame(Assembly(structure.bodies, tight)), True
    return "squeezed" if exists and not is_nearly_held(frame, deadline) else "marginal", {}, {}


def _locally(structure: Assembly, doubtful: list[int], deadline: Deadline) -> Found | None:
    """Look at the doubtful bodies alone. What does not stand with all others held fast, does not stand."""
    near = structure.only(set(doubtful[:MOST_BODIES_ACCELERATED]))
    found = [search(part, [], deadline) for part in near.structures()]
    forces: dict[int, Triple] = {}
    motion: dict[int, Triple] = {}
    for outcome, its_forces, its_motion in found:
        if outcome == "falls":
            forces |= its_forces
            motion |= its_motion
    if not motion:
        return ("marginal", {}, {}) if any(outcome == "marginal" for outcome, _, _ in found) else None
    if collapse_flaw(structure, motion, {}) is None:
        return "falls", {}, motion
    if len(structure.bodies) <= _MOST_BODIES_AT_ONCE:
        return None

    # That nothing presses a contact must be shown for the whole structure, so the rest needs its forces too.
    rest, moving = structure.without(motion), structure.only(motion)
    forces = {index: force for index, force in forces.items() if index in moving.contacts}
    held = Assembly(rest.bodies, structure.contacts)
    for whole in balanced(held, stack(rest).forces, True, deadline, forces):
        if collapse_flaw(structure, motion, whole) is None:
            return "falls", whole, motion
    return None
