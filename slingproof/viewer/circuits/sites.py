"""The gates of a circuit's level, and the tunnels between them. Labels only name things."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from birdsim.ballistics.aim import lob
from birdsim.errors import Deadline
from birdsim.executor import in_turn
from birdsim.level import Level, Shot
from birdsim.physics.grid import Grid
from birdsim.physics.outcome import State
from birdsim.physics.solid import pose_of
from birdsim.shapes import Point
from formal.circuits.netlist import STATEFUL, Netlist, tunnels
from gadgets.library.gates import NODE_KINDS, gate, threshold
from gadgets.netlist.landmarks import Landmarks
from reductions.account import examine
from reductions.options import Options
from reductions.probing.prober import Prober

Wire = tuple[int, str, int, str]  # a site and its output, and the site and input that it leads to

_KINDS = {"aut": "AUT", "selector": "Selector", "random": "Random", "pig": "pig"}
_MAX_SITES_TO_TRACE = 1500  # a diagram of more is not drawn with its tunnels


@dataclass(frozen=True)
class Site:
    """An entrance, a gate or a pig's place."""

    kind: str
    x: float
    y: float
    label: str
    group: str
    shot: Shot | None = None  # into an entrance
    key: int | None = None  # of a gate's slider
    threshold: float = 0.0  # the gate is open while its slider lies to the right of this

    def is_open(self, state: State) -> bool:
        return self.key in state.poses and self.key is not None and state.poses[self.key].x > self.threshold


def sites_of(level: Level) -> tuple[Site, ...]:
    """With the labels, gadgets and order that the level gives them, if it does. Empty if it is no circuit."""
    if level.spent_birds != "vanish" or level.game:
        return ()
    entries, names = level.annotations.get("gates"), {}
    for entry in entries if isinstance(entries, tuple) else ():
        match entry:
            case {"x": int(x) | float(x), "y": int(y) | float(y), "label": str(label), "group": str(group)}:
                names[_rounded((x, y))] = label, group
    ranks = {place: rank for rank, place in enumerate(names)}
    landmarks = Landmarks(level)
    found = [(kind, _rounded(at)) for kind in NODE_KINDS for at in landmarks.origins(gate(kind))]
    if not found:
        return ()
    found.sort(key=lambda site: (ranks.get(site[1], len(ranks)), -site[1][1], site[1][0]))
    blocks = [key for key, body in enumerate(level.bodies) if body.kind == "block"]
    centres = Grid(np.tile(np.reshape([pose_of(level.bodies[key])[:2] for key in blocks], (-1, 2)), 2))
    sites = []
    for number, (kind, (x, y)) in enumerate(found, 1):
        label, group = names.get((x, y), (f"{_KINDS.get(kind, 'entrance')} {number}", ""))
        shot, key, middle = None, None, 0.0
        if kind == "entrance":
            shot = lob(level.slingshot, level.gravity, (x, y))
        elif kind in STATEFUL:
            middle, height = x + threshold(kind), y + pose_of(gate(kind).bodies[-1]).y
            sliders = centres.overlapping(middle - 1, height - 1, middle + 1, height + 1)
            key = next((blocks[slider] for slider in sliders), None)
        sites.append(Site(kind, x, y, label, group, shot, key, round(middle, 4)))
    return tuple(sites)


def wires_of(sites: tuple[Site, ...], netlist: Netlist, places: Mapping[str, Point]) -> tuple[Wire, ...]:
    """The tunnels of a netlist whose nodes lie at these places."""
    at = {(site.x, site.y): index for index, site in enumerate(sites)}
    index = {name: at[_rounded(place)] for name, place in places.items() if _rounded(place) in at}
    return tuple(
        (index[a], output, index[b], input)
        for (a, output), (b, input) in tunnels(netlist).items()
        if a in index and b in index
    )


def traced_wires(level: Level, sites: tuple[Site, ...], deadline: Deadline) -> tuple[Wire, ...]:
    """From the level's geometry alone. There are none unless it has a complete account."""
    if len(sites) > _MAX_SITES_TO_TRACE:
        return ()
    if (gates := examine(Prober(level, in_turn, deadline), Options()).gates) is None:
        return ()
    return wires_of(sites, gates.netlist, {name: node.origin for name, node in gates.nodes.items()})


def _rounded(place: Point) -> Point:
    return round(place[0], 3), round(place[1], 3)
