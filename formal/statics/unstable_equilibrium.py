"""Bodies poised on a point. Their equilibrium is real, and the least nudge ends it."""

from collections.abc import Iterable
from typing import cast

from formal.statics.assembly import STILL, Assembly, Contact, Forces

_FIXED = -1


def in_unstable_equilibrium(structure: Assembly, forces: Forces) -> list[int]:
    """The bodies whose corner presses on a corner that it would slip off; or that, with all they carry, touch
    the rest at one point. A disc on a face is not one.
    """
    pressed = (
        contact
        for i, contact in structure.contacts.items()
        if contact.needs > contact.friction and any(forces.get(i, STILL))
    )
    if slipping := {key for contact in pressed for key in contact[:2] if key in structure.bodies}:
        return sorted(slipping)

    def is_a_tip(contact: Contact) -> bool:
        upper = structure.bodies.get(contact.upper)
        return contact.point and not (contact.flat and upper is not None and upper.disc)

    tips = [contact for contact in structure.contacts.values() if is_a_tip(contact)]
    if not tips:
        return []
    import networkx as nx  # slow to load, and most structures have no tips

    def ends(contact: Contact) -> tuple[int, int]:
        lower, upper = (key if key in structure.bodies else _FIXED for key in contact[:2])
        return lower, upper

    graph: nx.MultiGraph[int] = nx.MultiGraph(map(ends, structure.contacts.values()))
    bridges = set(map(frozenset, cast(Iterable[tuple[int, int]], nx.bridges(graph))))
    return sorted(
        {tip.upper for tip in tips if frozenset(ends(tip)) in bridges and tip.upper in structure.bodies}
    )
