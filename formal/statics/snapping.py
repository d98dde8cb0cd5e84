"""From a level's contacts to the whole numbers of an `Assembly`.

Places are snapped to a nanometre. The units are finer than that, so that a contact's far end lies exactly
on its face, and a disc's normal passes exactly through its centre.
"""

import math
from collections.abc import Mapping

from birdsim.contacts import closing
from birdsim.contacts.finder import Contacts
from birdsim.contacts.meeting import NOISE
from birdsim.level import GROUND
from formal.statics.assembly import GRAIN, METRE, NANO, NEWTON, Assembly, Contact, Mass

# Discs that roll on each other are in neutral balance, which snapping would spoil. So a disc touches with a
# flat spot that reaches this far to each side.
_FLAT_SPOT = METRE // 10**7


def assemble(contacts: Contacts, friction: float | None = None) -> Assembly:
    """`friction` replaces the materials' at every contact. Without gravity, nothing needs holding."""
    level = contacts.level
    if not level.gravity:
        return Assembly({}, {})
    bodies, frictions = {}, {GROUND: level.ground_material.friction}
    for key, (body, figure) in enumerate(zip(level.bodies, contacts.figures, strict=True)):
        material = level.material_of(body)
        frictions[key] = material.friction
        if body.kind != "terrain":
            weight = max(1, round(figure.area * material.density * level.gravity * (NEWTON // GRAIN))) * GRAIN
            x, y = _snapped(body.x + figure.centre[0]), _snapped(body.y + figure.centre[1])
            gyration = max(1, round(figure.gyration * METRE)) * METRE
            bodies[key] = Mass(x, y, weight, gyration, (0, -weight), not figure.hulls[0].corners)
    exact = {}
    for index, contact in enumerate(contacts.contacts):
        mean = math.sqrt(frictions[contact.lower] * frictions[contact.upper])
        exact[index] = _exact(contact, bodies, round((mean if friction is None else friction) * NANO))
    return Assembly(bodies, exact)


def _snapped(metres: float) -> int:
    return round(metres * NANO) * NANO


def _exact(contact: closing.Contact, bodies: Mapping[int, Mass], friction: int) -> Contact:
    lower, upper, (nx, ny), start, end, gap, flat, tolerance, spread = contact
    play = round(gap / tolerance * NANO) if gap > max(ny * tolerance, NOISE) else 0
    x, y, normal_x, normal_y = _snapped(start[0]), _snapped(start[1]), round(nx * NANO), round(ny * NANO)
    if start != end:
        span = round(((end[0] - start[0]) * ny - (end[1] - start[1]) * nx) * NANO)
        return Contact(lower, upper, x, y, normal_x, normal_y, max(span, 0), friction, flat, span <= 0, play)
    discs = [bodies[key] for key in (lower, upper) if key in bodies and bodies[key].disc]
    if len(discs) == 2 and discs[0][:2] != discs[1][:2]:
        normal_x, normal_y = (discs[1].x - discs[0].x) // NANO, (discs[1].y - discs[0].y) // NANO
    if discs:
        disc = discs[0]
        along = ((x - disc.x) * normal_x + (y - disc.y) * normal_y) // (normal_x**2 + normal_y**2)
        x, y = disc.x + along * normal_x, disc.y + along * normal_y
    half = _FLAT_SPOT // math.isqrt(normal_x**2 + normal_y**2) if discs else 0
    x, y, needs = x - half * normal_y, y + half * normal_x, round(math.tan(min(spread, math.pi / 2)) * NANO)
    return Contact(lower, upper, x, y, normal_x, normal_y, 2 * half, friction, flat, True, play, needs)
