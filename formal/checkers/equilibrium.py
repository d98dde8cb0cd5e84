"""The checker: the laws that forces and motions must obey, in exact arithmetic. It imports no solver.

Each function looks at one structure, and returns the first flaw that it finds, or None.
"""

import math
from typing import NamedTuple

from formal.statics.assembly import (
    NANO,
    SPEED,
    STILL,
    Assembly,
    Contact,
    Exact,
    Forces,
    Motion,
    Triple,
    magnitude,
)

# Balance, cones and collapse are exact. The two witnesses about squeezes may be off by one part in so many.
LEEWAY = 100  # of the hair's breadth by which a contact settles
_FORCE_LEEWAY = 10_000  # of the weight that accelerates


class Flaw(NamedTuple):
    """`text` completes a sentence about the body or the contact, if one is named."""

    text: str
    body: int | None = None
    contact: int | None = None


def equilibrium_flaw(structure: Assembly, forces: Forces, settling: Motion) -> Flaw | None:
    """The forces must hold every body. If they use friction, the settling motion must produce them."""
    if flaw := _cone_flaw(structure, forces):
        return flaw
    for key, net in net_forces(structure, forces).items():
        if any(net):
            return Flaw("is not in balance", body=key)
    rough = uses_friction(structure, forces)
    return (rough and _settling_flaw(structure, forces, settling)) or _play_flaw(
        structure, forces, settling if rough else {}
    )


def collapse_flaw(structure: Assembly, motion: Motion, forces: Forces) -> Flaw | None:
    """Gravity must do work along the motion, and no contact force be able to take that work back.

    A sliding contact must therefore open by μ times its slip. By Farkas's lemma, no equilibrium exists then.
    Only a contact that nothing presses may slide shut, and then `forces` must show that nothing does.
    """
    unpressed = []
    for index, contact in structure.contacts.items():
        if contact.lower in motion or contact.upper in motion:
            opening, slip = opening_and_slip(contact, relative(structure, contact, motion))
            if opening < 0:
                return Flaw("is driven through by the motion", contact=index)
            if opening * NANO < contact.friction * magnitude(slip):
                unpressed.append(index)
    work = sum(
        body.load[0] * motion[key][0] + body.load[1] * motion[key][1]
        for key, body in structure.bodies.items()
        if key in motion
    )
    if work <= 0:
        return Flaw("Gravity does no work along the motion")
    if not unpressed:
        return None
    for index in unpressed:
        if any(forces.get(index, STILL)):
            return Flaw("is pressed, and slides as if it had no friction", contact=index)
    if flaw := _cone_flaw(structure, forces):
        return flaw
    if not _is_the_acceleration(structure, motion, forces, work):
        return Flaw("slides freely, and the forces do not show that nothing presses it", contact=unpressed[0])
    return None


def uses_friction(structure: Assembly, forces: Forces) -> bool:
    contacts = structure.contacts
    return any(x * contacts[i].ny != y * contacts[i].nx for i, (x, y, _) in forces.items() if i in contacts)


def net_forces(structure: Assembly, forces: Forces) -> dict[int, list[Exact]]:
    """On each body, its weight included: x, y, and the moment about its centre."""
    bodies = structure.bodies
    nets: dict[int, list[Exact]] = {key: [*body.load, 0] for key, body in bodies.items()}
    for index, contact in structure.contacts.items():
        if index in forces:
            x, y, moment = forces[index]
            for key, sign in (contact.upper, 1), (contact.lower, -1):
                if key in bodies:
                    net, body = nets[key], bodies[key]
                    net[0] += sign * x
                    net[1] += sign * y
                    net[2] += sign * (moment + (contact.x - body.x) * y - (contact.y - body.y) * x)
    return nets


def relative(structure: Assembly, contact: Contact, motion: Motion) -> Triple:
    """How the upper body moves against the lower, at the contact's start."""
    x: Exact = 0
    y: Exact = 0
    turn: Exact = 0
    for key, sign in (contact.upper, 1), (contact.lower, -1):
        if key in motion and key in structure.bodies:
            (vx, vy, spin), body = motion[key], structure.bodies[key]
            x += sign * (vx - spin * (contact.y - body.y))
            y += sign * (vy + spin * (contact.x - body.x))
            turn += sign * spin
    return x, y, turn


def opening_and_slip(contact: Contact, twist: Triple) -> tuple[Exact, Exact]:
    """At the end of the contact that opens least; both times the length of its normal."""
    x, y, spin = twist
    opening = x * contact.nx + y * contact.ny + min(0, spin * contact.span * (contact.nx**2 + contact.ny**2))
    return opening, x * contact.ny - y * contact.nx


def _cone_flaw(structure: Assembly, forces: Forces) -> Flaw | None:
    for index, contact in structure.contacts.items():
        if index in forces:
            x, y, moment = forces[index]
            push = x * contact.nx + y * contact.ny
            if push < 0:
                return Flaw("pulls", contact=index)
            if magnitude(x * contact.ny - y * contact.nx) * NANO > contact.friction * push:
                return Flaw("has more friction than its materials give", contact=index)
            if not 0 <= moment <= contact.span * push:
                return Flaw("has its force outside the stretch that touches", contact=index)
    return None


def _settling_flaw(structure: Assembly, forces: Forces, settling: Motion) -> Flaw | None:
    """Give each loaded contact a gap of one hair's breadth. The motion must close it and no more, and
    where it then slides, friction must resist in full. So the weight, which drives the motion, causes it all.
    """
    for index, contact in structure.contacts.items():
        x, y, moment = forces.get(index, STILL)
        if not x and not y:
            continue  # its gap may be any wider
        twist = relative(structure, contact, settling)
        opening, slip = opening_and_slip(contact, twist)
        hair = SPEED * contact.norm
        if -opening * LEEWAY > (LEEWAY + 1) * hair:
            return Flaw("is driven through by the settling motion", contact=index)
        absorbed = -(x * twist[0] + y * twist[1] + moment * twist[2]) * (contact.nx**2 + contact.ny**2)
        due = (LEEWAY - 1) * hair * NANO + LEEWAY * contact.friction * magnitude(slip)
        if absorbed * NANO * LEEWAY < (x * contact.nx + y * contact.ny) * due:
            return Flaw("has a force that the settling motion does not cause", contact=index)
    return None


def _play_flaw(structure: Assembly, forces: Forces, settling: Motion) -> Flaw | None:
    """A gap beside a body counts as closed, but pressing it shut takes work. That must be no more than the
    structure's weight does in sinking by the tolerance, or a body in mid-air could pass for a wedge.
    """
    loose = [
        (index, contact) for index, contact in structure.contacts.items() if contact.play and index in forces
    ]
    weight = sum(body.weight for body in structure.bodies.values()) if loose else 0
    for index, contact in loose:
        x, y, _ = forces[index]
        hair, slip = (
            SPEED * contact.norm,
            opening_and_slip(contact, relative(structure, contact, settling))[1],
        )
        work = (
            (x * contact.nx + y * contact.ny)
            * (hair * NANO + contact.friction * magnitude(slip))
            * contact.play
        )
        if work > weight * contact.norm * hair * NANO**2:
            return Flaw("has a force across a gap that the structure cannot close", contact=index)
    return None


def _is_the_acceleration(structure: Assembly, motion: Motion, forces: Forces, work: Exact) -> bool:
    """By Gauss's principle of least constraint, no motion gains more than any forces leave over, and the two
    are equal just for the true acceleration and the true forces.
    """
    gained: Exact = 2 * work * SPEED
    left_over, stirred = 0, 0
    for key, (x, y, moment) in net_forces(structure, forces).items():
        body, (vx, vy, spin) = structure.bodies[key], motion.get(key, STILL)
        speed_squared = vx * vx + vy * vy + body.gyration * spin * spin
        gained -= body.weight * speed_squared
        stirred += body.weight * SPEED * math.isqrt(math.floor(speed_squared))
        squared = ((x * x + y * y) * body.gyration + moment * moment) * SPEED**2
        left_over += squared // (body.weight * body.gyration) + 1
    return (left_over - gained) * LEEWAY <= gained and (left_over - gained) * _FORCE_LEEWAY <= stirred
