"""An agent that reads the support graph, and hits the body whose collapse should kill most pigs.

It is in the manner of s-birds, as Stephenson and Renz (2017) describe it: pigs fall with their supporters,
and are crushed by what topples. The chances are our own.
"""

import functools
import math
from collections.abc import Iterator

import numpy as np

from birdsim.ballistics.sight import Floats
from birdsim.contacts.finder import find_contacts
from birdsim.level import Shot
from birdsim.physics.scene import extent
from birdsim.shapes import Point
from era.support.removal import Removal
from era.support.support_contacts import SupportContacts, reached
from formal.agents.aiming import JUST_BEFORE, Aimer, Option
from formal.agents.view import Arc, View, either

_TARGETS = 25  # bodies that are aimed at
_FAN = range(-10, 86, 3)  # degrees; for whatever else is in reach
_SHAKEN = 0.5  # the chance that a body comes down when one of several supporters goes
_DROPPED, _CRUSHED = 0.7, 0.2  # a pig's chance of dying if it comes down, and for each body that lands on it
_SHOVE = 1.5  # m/s; a load that a hit speeds up by so much comes down
_THROUGH, _PUSHED = 0.6, 0.3  # what is left of a hit behind a body that breaks, and behind one that does not
_DEPTH = 4  # bodies of an arc that count


class StructureAgent(Aimer):
    def options(self, view: View) -> Iterator[Option]:
        collapses, blast = _Collapses(view), view.level.all_powers.black.blast
        points = [point for key in view.likely(_TARGETS) for point in _spots(view, key)]
        shots = view.aimed(points) + view.fan(_FAN)
        for shot, arc in zip(shots, view.launched(shots), strict=True):
            (kills, fallen), tap = collapses.along(arc), None
            if view.bird == "black":
                tap = arc.impact + JUST_BEFORE
                kills = either([kills / 2, view.of_blast(view.at(arc, arc.impact)[:2], blast)])
            elif view.bird in ("blue", "yellow"):
                tap = max(arc.impact - 2 * JUST_BEFORE, 0.0)
            yield Option(Shot(shot.angle, shot.speed, tap), arc, kills, fallen)


def _spots(view: View, key: int) -> list[Point]:
    """The centre, near the top for leverage, and the ends, which may be all that sticks out."""
    x, y, _ = pose = view.scene.poses[key]
    left, _, right, top = extent(view.scene.solids[key].form, pose)
    return [(x, y), (x, (y + 2 * top) / 3), (left, y), (right, y)]


class _Collapses:
    def __init__(self, view: View) -> None:
        self._view, self._supports = view, SupportContacts(find_contacts(view.level))
        self._removal = Removal(self._supports)
        self._pigs = np.array(view.pigs)
        self._of = functools.cache(self._collapse)

    def along(self, arc: Arc) -> tuple[Floats, float]:
        """Each pig's chance of dying from what the bird knocks down on this arc, and how much that is."""
        view, force, fallen, chances = self._view, 1.0, 0.0, [np.zeros(len(self._pigs))]
        for time, key, _ in arc.path[:_DEPTH]:
            x, y, vx, vy = view.at(arc, time)
            solid = view.scene.solids[key]
            if solid.kind == "terrain":
                chances.append(force * view.of_landing(x, y))
                break
            wear = view.wear(key, math.hypot(vx, vy) * math.sqrt(force))
            kills, load, count = self._of(key, vx > 0)
            shove = min(force * view.mass * abs(vx) / (view.mass + load) / _SHOVE, 1.0)
            yields = force * (1.0 if wear == 1 else max(shove, wear / 3))
            chances.append(yields * kills)
            fallen = max(fallen, yields * count)
            force *= _THROUGH if wear == 1 else _PUSHED * shove
        return either(chances), fallen

    def _collapse(self, key: int, rightwards: bool) -> tuple[Floats, float, float]:
        """Each pig's chance of dying if this body gives way; its mass with its load; how many bodies fall."""
        scene, guess = self._view.scene, self._view.of_hit(key)
        down = dict.fromkeys(sorted(reached(self._supports.above, [key])), _SHAKEN)
        down |= dict.fromkeys([key, *self._removal.falls([key])], 1.0)
        chances = [guess / 2 if scene.solids[key].kind == "block" else guess]
        for body, chance in down.items():
            under = self._view.under(body, rightwards)
            chances.append(chance * (_DROPPED * (self._pigs == body) + _CRUSHED * under))
        return either(chances), sum(scene.solids[body].mass for body in down), sum(down.values())
