"""The gates beside a level that is a circuit. Labels only name things: states come from the recording."""

import numpy as np

from birdsim.ballistics.aim import lob
from birdsim.files.document import to_plain
from birdsim.level import Level
from birdsim.physics.grid import Grid
from birdsim.physics.solid import pose_of
from formal.circuits.netlist import STATEFUL
from gadgets.library.gates import NODE_KINDS, gate, threshold
from gadgets.netlist.landmarks import Landmarks

_KINDS = {"aut": "AUT", "selector": "Selector", "random": "Random"}


def circuit(level: Level) -> list[dict[str, object]] | None:
    """Entrances and gates, with the labels, gadgets and order that the level gives them, if it does."""
    if level.spent_birds != "vanish":
        return None
    entries, names = level.annotations.get("gates"), {}
    for entry in entries if isinstance(entries, tuple) else ():
        match entry:
            case {"x": int(x) | float(x), "y": int(y) | float(y), "label": str(label), "group": str(group)}:
                names[x, y] = label, group
    sites: list[dict[str, object]] = []
    ranks = {place: rank for rank, place in enumerate(names)}
    landmarks = Landmarks(level)
    found = [(kind, at) for kind in NODE_KINDS for at in landmarks.origins(gate(kind))]
    if not found:
        return None
    found.sort(key=lambda site: (ranks.get(site[1], len(ranks)), -site[1][1], site[1][0]))
    blocks = [key for key, body in enumerate(level.bodies) if body.kind == "block"]
    centres = Grid(np.tile(np.reshape([pose_of(level.bodies[key])[:2] for key in blocks], (-1, 2)), 2))
    for number, (kind, (x, y)) in enumerate(found, 1):
        label, group = names.get((x, y), (_KINDS.get(kind, f"#{number}"), ""))
        sites.append({"kind": kind, "x": x, "y": y, "label": label, "group": group})
        if kind == "entrance":
            sites[-1]["shot"] = to_plain(lob(level.slingshot, level.gravity, (x, y)))
        elif kind in STATEFUL:
            middle, height = x + threshold(kind), y + pose_of(gate(kind).bodies[-1]).y
            for slider in centres.overlapping(middle - 1, height - 1, middle + 1, height + 1)[:1]:
                sites[-1] |= {"key": blocks[slider], "threshold": round(middle, 4)}
    return sites
