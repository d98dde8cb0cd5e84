"""An agent with a rule for each bird, which knows what each bird does to each material.

It looks for a way to the pigs that this bird can break through, and times the bird's ability for it. It is in
the manner of Eagle's Wing and Bambirds, as Stephenson and Renz (2017) describe them. The rules are our own.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from birdsim.ballistics.flight import first_leg
from birdsim.ballistics.sight import Floats
from birdsim.ballistics.taps import after_tap
from birdsim.level import Bird, Shot
from birdsim.shapes import Point
from formal.agents.aiming import JUST_BEFORE, Aimer, Option
from formal.agents.view import Arc, View, either

_TARGETS = 20  # pigs and crates that are aimed at
_FAN = range(-10, 86, 2)  # degrees
_SOFTER = 0.85  # of the greatest speed, for arcs that come in at other slopes
_BROKEN, _PUSHED = 0.8, 0.45  # the chance that a bird keeps its course past a body that breaks, or does not
_DEBRIS = 0.3  # the weight of what a hit may do to the pigs around it
_DEPTH = 6  # bodies of an arc that count
_EARLY = (0.3, 0.45, 0.6, 0.8, 1.0, 1.3, 1.7)  # s from the launch to a yellow bird's early tap
_AHEAD, _LEFT = 2, 0.8  # birds that are planned for, and the share of a pig's worth that is left to them
_BLOCKS = 10  # that are aimed at
_DROP = 0.4  # a pig's chance of dying under a block that the bird breaks
_SPLITS = (0.1, 0.3)  # s before the impact
_CLOSE = 6.0  # m
_NEARLY = 1.2  # times the radius of a blast, which reaches a body by its edge
_SAMPLES = 60  # along an arc

_Launches = Sequence[tuple[Shot, Arc]]


class RuleAgent(Aimer):
    def options(self, view: View) -> Iterator[Option]:
        """A pig that one of the next birds can kill is worth less to this one."""
        later = np.zeros(len(view.pigs))
        for bird in dict.fromkeys(view.level.birds[1 : 1 + _AHEAD]).keys() - {view.bird}:
            theirs = _options(View(view.level.replace(birds=(bird,))))
            later = np.max([later, *(option.kills for option in theirs)], axis=0)
        return (option._replace(kills=option.kills * (1 - _LEFT * later)) for option in _options(view))


def _options(view: View) -> Iterator[Option]:
    points = [(x, y + rise) for x, y in _targets(view) for rise in (0.0, 0.15, -0.1)]
    points += [view.scene.poses[key][:2] for key in view.likely(_BLOCKS)]
    shots = view.aimed(points) + view.aimed(_targets(view), _SOFTER) + view.fan(_FAN)
    return _RULES[view.bird](view, list(zip(shots, view.launched(shots), strict=True)))


def _red(view: View, launches: _Launches) -> Iterator[Option]:
    """Through the least resistance. Every bird but the black one may also be left untapped like this."""
    return (Option(shot, arc, _pierced(view, arc)) for shot, arc in launches)


def _blue(view: View, launches: _Launches) -> Iterator[Option]:
    """Split late to strike one place together, or earlier to strike several."""
    yield from _red(view, launches)
    taps = [(shot, arc, arc.impact - lead) for shot, arc in launches for lead in _SPLITS if arc.impact > lead]
    for shot, parts in _tapped(view, taps):
        yield Option(shot, parts[0], either(_pierced(view, part) for part in parts))


def _yellow(view: View, launches: _Launches) -> Iterator[Option]:
    """Speed up just before the impact, or early to fly further and flatter."""
    yield from _red(view, launches)
    taps = [(shot, arc, max(arc.impact - 2 * JUST_BEFORE, 0.0)) for shot, arc in launches]
    early = [(shot, time) for time in _EARLY for shot in _boosted_at_targets(view, time)]
    arcs = view.launched([shot for shot, _ in early])
    taps += [(shot, arc, time) for (shot, time), arc in zip(early, arcs, strict=True) if time < arc.impact]
    for shot, (arc,) in _tapped(view, taps):
        yield Option(shot, arc, _pierced(view, arc))


def _boosted_at_targets(view: View, time: float) -> Iterator[Shot]:
    """The launches that take a yellow bird through a target, if it is tapped at this time."""
    shots, gravity = view.fan(_FAN), view.gravity
    legs = [after_tap(view.level, "yellow", first_leg(view.level, s).after(time, gravity))[0] for s in shots]
    x, y, vx, vy = np.array(legs).T
    for across, up in _targets(view):
        flight = (across - x) / np.where(vx == 0, np.nan, vx)
        (ahead,) = np.nonzero(flight > 0)
        over = (y + (vy - gravity * flight / 2) * flight - up)[ahead]
        for index in np.nonzero(over[:-1] * over[1:] < 0)[0]:
            one, other = shots[ahead[index]], shots[ahead[index + 1]]
            share = float(over[index] / (over[index] - over[index + 1]))
            yield Shot(one.angle + share * (other.angle - one.angle), one.speed)


def _black(view: View, launches: _Launches) -> Iterator[Option]:
    """Explode among the most pigs: at the impact, or in the air as it passes one."""
    blast = view.level.all_powers.black.blast
    for shot, arc in launches:
        kills = view.of_blast(view.at(arc, arc.impact)[:2], blast)
        yield Option(
            replace(shot, tap=arc.impact + JUST_BEFORE), arc, either([kills, _pierced(view, arc) / 2])
        )
        for time in _approaches(view, arc, blast.radius):
            kills = view.of_blast(view.at(arc, time)[:2], blast)
            yield Option(replace(shot, tap=time), arc, kills)


def _white(view: View, launches: _Launches) -> Iterator[Option]:
    """Drop the egg over a pig or a crate, or just before the impact."""
    yield from _red(view, launches)
    taps = [
        (shot, arc, time)
        for shot, arc in launches
        for time in (*_passes(view, arc), max(arc.impact - JUST_BEFORE, 0.0))
    ]
    for shot, (egg, bird) in _tapped(view, taps):
        kills = view.of_blast(view.at(egg, egg.impact)[:2], view.level.all_powers.white.blast)
        yield Option(shot, egg, either([kills, _pierced(view, bird) / 2]))


_RULES: Mapping[Bird, Callable[[View, _Launches], Iterator[Option]]] = {
    "red": _red,
    "blue": _blue,
    "yellow": _yellow,
    "black": _black,
    "white": _white,
}


def _passes(view: View, arc: Arc) -> list[float]:
    """The times before the impact at which the bird is closely above or below a pig or a crate."""
    passes = [((x - arc.leg.x) / arc.leg.vx, y) for x, y in _targets(view) if arc.leg.vx]
    return [time for time, y in passes if 0 < time < arc.impact and abs(view.at(arc, time).y - y) < _CLOSE]


def _approaches(view: View, arc: Arc, within: float) -> list[float]:
    """The times before the impact at which the bird comes nearest to a pig or a crate."""
    x, y, vx, vy = arc.leg
    times = np.linspace(0, arc.impact, _SAMPLES)
    places = x + vx * times + 1j * (y + (vy - view.gravity * times / 2) * times)
    distances = np.abs(places - np.array([[complex(*point)] for point in _targets(view)]))
    nearest = times[distances.argmin(axis=1)[distances.min(axis=1) < _NEARLY * within]].tolist()
    return [time for time in sorted(set(nearest)) if view.heeds_tap(arc, time)]


def _tapped(view: View, taps: Sequence[tuple[Shot, Arc, float]]) -> Iterator[tuple[Shot, list[Arc]]]:
    """Each shot with its tap, and the arcs of the parts that fly on from there."""
    taps = [(shot, arc, time) for shot, arc, time in taps if view.heeds_tap(arc, time)]
    parts = [after_tap(view.level, view.bird, view.at(arc, time)) for _, arc, time in taps]
    arcs = iter(view.traced([leg for legs in parts for leg in legs]))
    for (shot, _, time), legs in zip(taps, parts, strict=True):
        yield replace(shot, tap=time), [next(arcs) for _ in legs]


def _targets(view: View) -> list[Point]:
    return [view.scene.poses[key][:2] for key in view.targets[:_TARGETS]]


def _pierced(view: View, arc: Arc) -> Floats:
    """Each pig's chance of dying. The bird shares its momentum with each body, and breaks it if it can."""
    chance, pace, chances, drop = 1.0, 1.0, [], np.zeros(len(view.pigs))
    for time, key, _ in arc.path[:_DEPTH]:
        x, y, vx, vy = view.at(arc, time)
        solid = view.scene.solids[key]
        if solid.kind == "terrain":
            chances.append(chance * view.of_landing(x, y))
            break
        wear = view.wear(key, pace * math.hypot(vx, vy))
        weight = _DEBRIS if solid.kind == "block" else 1.0
        chances.append(chance * weight * (1.0 if wear == 1 else wear / 2) * view.of_hit(key))
        if solid.kind == "block" and wear == 1:
            drop = np.maximum(drop, chance * _DROP * view.under(key, vx > 0))
        pace *= view.mass / (view.mass + solid.mass)
        chance *= _BROKEN if wear == 1 else _PUSHED
    return either([drop, *chances])
