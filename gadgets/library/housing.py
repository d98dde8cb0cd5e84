r"""Housings: they give a gadget standard ports, whatever its own are.

     | |    | |
      \\    //         An adapter for each input brakes the ball, takes its spin, and drops it on the port.
    .--||--||--.
    |  gadget  |       The hall keeps birds out.
    |\   |\    |
     \\   \\           A collector under each output leads the ball to a track, and brakes it.
     | |  | |

A separate adapter would have to lie formally inside an envelope that may allow no spin at all, or take from
one that promises nothing. So a housing is one gadget with the same contract, and it is verified as a whole.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import shapely
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.level import Body
from birdsim.shapes import Bounds
from gadgets.library import is_entrance
from gadgets.library.gates.cell import HEADROOM, INLET, LANDING, PITCH, ROW, Space, chute, hollowed, tube
from gadgets.library.standard import GLAZED, MATERIALS, brake, is_standard, standard_gadget
from gadgets.model.gadget import Ball, Gadget, Port
from gadgets.parts import (
    BALL_DIAMETER,
    BALL_RADIUS,
    GLASS,
    GRAVITY,
    PLAY,
    SLOPE,
    TUBE,
    ball,
    glass,
    outer_bounds,
    shifted,
    terrain,
)

_ROUGH = "rock"  # a wall of it takes most of a ball's spin
_LARGEST = 200.0  # m: the width or height of a gadget that is housed
_MARGIN = 1.2  # m of hall beside the gadget
_WALL = 0.2  # the least thickness of rock inside ...
_SHELL = 0.5  # ... and towards the birds
_APART = 1.4  # m between two inlets, or two collectors
_JOG = 0.6  # m: the least that a chute goes aside
_LIP = 0.1  # m from the end of an adapter's floor down to the hall
_RUN_UP = 1.32  # m across, over which a ball gathers speed for an input that wants it rolling
_STEEP = 30.0  # degrees from straight down, within which a ball is dropped on an input
_AIM = (TUBE - BALL_DIAMETER) / 2  # from the middle of a tube to that of a ball which falls along its wall
_CEILINGS = BALL_RADIUS, -BALL_RADIUS  # m over the inputs: one leaves more room, the other a slower ball
_SHELF = 0.9  # m from a relay's ball across to where the arriving one falls


class _Inlet(NamedTuple):
    """From the hall's ceiling upwards."""

    x: float  # where it takes a falling ball
    height: float
    spaces: Sequence[Space]
    bodies: Sequence[Body] = ()


def obstacle(gadget: Gadget) -> str | None:
    """Why a gadget cannot share a level with the cells that carry balls, even in a housing."""
    if any(row.one_of for row in gadget.contract):
        return "its contract leaves outputs to chance"
    if gadget.gravity != GRAVITY:
        return f"it is made for a gravity of {gadget.gravity:g} m/s², and the wires for {GRAVITY:g}"
    if gadget.ball != Ball():
        theirs = f"{gadget.ball.material} with a radius of {gadget.ball.radius:g} m"
        return f"its ball is of {theirs}, and the wires carry stone with a radius of {BALL_RADIUS:g} m"
    if changed := [name for name, each in MATERIALS.items() if gadget.materials.get(name, each) != each]:
        return f"it redefines the material {changed[0]!r}, of which the wires are made; use another name"
    return None


def housings(gadget: Gadget) -> list[Gadget]:
    """Those to try, in order and unverified. A standard gadget has none, nor has one that no hall suits."""
    return list(_housings(gadget))


@functools.lru_cache(maxsize=256)
def _housings(gadget: Gadget) -> tuple[Gadget, ...]:
    ports = gadget.inputs + gadget.outputs
    if is_entrance(gadget) or obstacle(gadget) or any(port.carrier != "ball" for port in ports):
        return ()
    if is_standard(gadget) or crowded(gadget):
        return ()
    try:
        kinds = itertools.product((False, True)[: 1 + _suits_relays(gadget)], _CEILINGS)
        return tuple(dict.fromkeys(_housing(gadget, *kind) for kind in kinds))
    except InputError:  # it is too large, or uses one of the housing's ids
        return ()


def crowded(gadget: Gadget) -> tuple[str, str, str] | None:
    """`inputs` or `outputs`, and two of them that lie too near in x to have a shaft each."""
    for side, xs in ("inputs", _drops(gadget)), ("outputs", _landings(gadget)):
        for (a, left), (b, right) in itertools.pairwise(xs.items()):
            if right - left < _APART - 1e-9:
                return side, a, b
    return None


def _housing(gadget: Gadget, by_relay: bool, over: float) -> Gadget:
    """Built in the gadget's own coordinates, and then moved onto the grid."""
    ramps = [ramp for port in gadget.inputs if (ramp := _ramp(port))]
    own = [*gadget.bodies, *(replace(body, id=f"beside-{body.id}") for body in gadget.surroundings), *ramps]
    left, floor, right, ceiling = _hall(gadget, own, over)
    if max(right - left, ceiling - floor) > _LARGEST:
        raise InputError("too large")
    inlets = {
        name: _relay(name, x, ceiling) if by_relay else _drop(x, ceiling)
        for name, x in _drops(gadget).items()
    }
    mouths, level = (
        {name: inlet.x for name, inlet in inlets.items()},
        ceiling + max(each.height for each in inlets.values()),
    )
    bays, drains, depth = _collectors(_landings(gadget), left, right, floor)
    ins, outs = _tracks(mouths), _tracks(drains)
    feeds = [(PITCH * ins[name], x) for name, x in mouths.items()]
    exits = [(x, PITCH * outs[name]) for name, x in drains.items()]
    top = level + _height(feeds)
    rows = math.ceil((top - floor + depth + _height(exits) + _WALL) / ROW) + 1
    first = min(math.floor((left - _SHELL) / PITCH + 0.5), *ins.values(), *outs.values())
    last = max(math.ceil((right + _SHELL) / PITCH - 0.5), *ins.values(), *outs.values())
    west, east, bottom = PITCH * (first - 0.5), PITCH * (last + 0.5), top - ROW * rows
    spaces = [
        *_manifold(feeds, top, level),
        *(space for inlet in inlets.values() for space in inlet.spaces),
        shapely.box(left, floor, right, ceiling),
        *bays,
        *_manifold(exits, floor - depth, bottom + ROW),
        *(brake(x, bottom + ROW, bottom) for _, x in exits),
    ]
    bodies = [
        *hollowed(shapely.box(west, bottom + ROW, east, top), spaces, _ROUGH, "housing"),
        *hollowed(shapely.box(west, bottom, east, bottom + ROW), spaces, GLAZED, "housing-foot"),
        *(body for inlet in inlets.values() for body in inlet.bodies),
        *own,
    ]
    return standard_gadget(
        f"housed {gadget.name}"[:100],
        gadget.description,
        (last - first + 1, rows),
        shifted(bodies, -(west + east) / 2, -top),
        {port.name: ins[port.name] - first for port in gadget.inputs},
        {port.name: outs[port.name] - first for port in gadget.outputs},
        gadget.contract,
        {**gadget.materials, **MATERIALS},
    )


def _hall(gadget: Gadget, bodies: Sequence[Body], over: float) -> Bounds:
    left, bottom, right, top = outer_bounds(bodies)
    xs = [*_drops(gadget).values(), *_landings(gadget).values()]
    lowest = min(port.spans["y"][0] for port in gadget.inputs + gadget.outputs) - BALL_RADIUS
    highest = [port.centre.y + over for port in gadget.inputs if not _heading(port)]
    highest += (port.centre.y + _RUN_UP for port in gadget.inputs if _heading(port))
    highest += (port.spans["y"][1] + BALL_RADIUS for port in gadget.outputs)
    box = (
        min(left, *xs) - _MARGIN,
        min(bottom, lowest) - PLAY,
        max(right, *xs) + _MARGIN,
        max(top, *highest) + PLAY,
    )
    return round(box[0], 3), round(box[1], 3), round(box[2], 3), round(box[3], 3)


def _heading(port: Port) -> int:
    """-1 if all balls go left, 1 if they go right, and 0 if some may fall nearly straight or be at rest."""
    low, high = port.spans["angle"]
    off = math.remainder(port.centre.angle + 90, 360)
    return 0 if abs(off) - (high - low) / 2 < _STEEP or not port.spans["speed"][0] else 1 if off > 0 else -1


def _drops(gadget: Gadget) -> dict[str, float]:
    """Where the ball for each input comes through the ceiling, from left to right."""
    return _in_order({port.name: port.centre.x - _RUN_UP * _heading(port) for port in gadget.inputs})


def _landings(gadget: Gadget) -> dict[str, float]:
    """About where the ball from each output comes down, from left to right."""
    left, _, right, _ = outer_bounds(gadget.bodies)

    def landing(port: Port) -> float:
        x = port.centre.x
        return (
            x
            if isinstance(port.x, tuple)
            else x + _MARGIN * (_heading(port) or math.copysign(1, 2 * x - left - right))
        )

    return _in_order({port.name: landing(port) for port in gadget.outputs})


def _in_order(xs: Mapping[str, float]) -> dict[str, float]:
    return {name: round(xs[name], 6) for name in sorted(xs, key=xs.__getitem__)}


def _ramp(port: Port) -> Body | None:
    """The floor on which a ball rolls down to an input that does not want it to fall."""
    if not (side := _heading(port)):
        return None
    x, y = port.centre.x, port.centre.y - BALL_RADIUS * math.hypot(1, SLOPE) - 2 * PLAY
    back, rise = x - side * (_RUN_UP + BALL_RADIUS), SLOPE * (_RUN_UP + BALL_RADIUS)
    return terrain(f"ramp-{port.name}", [(back, y + rise), (x, y), (x, y - _WALL), (back, y + rise - _WALL)])


def _drop(x: float, ceiling: float) -> _Inlet:
    """A short chute that ends just over the ceiling, so that the ball is slow and has little spin."""
    landing = ceiling + _LIP + SLOPE * (_JOG - TUBE / 2)
    return _Inlet(
        x - _JOG,
        landing + LANDING - ceiling,
        [chute(x - _JOG, landing + LANDING, landing, x - _AIM, ceiling, TUBE)],
    )


def _suits_relays(gadget: Gadget) -> bool:
    """A relay has one ball, so no input may come twice. It also needs room."""
    drops = list(_drops(gadget).values())
    if any(right - left < _SHELF + INLET + _WALL for left, right in itertools.pairwise(drops)):
        return False
    rows = [row for row in gadget.contract if row.allowed]
    for port in gadget.inputs:
        after = list(dict.fromkeys(row.next for row in rows if row.input == port.name))
        for state in after:  # grows as it goes
            after += {row.next for row in rows if row.state == state}.difference(after)
        if any(row.input == port.name and row.state in after for row in rows):
            return False
    return True


def _relay(name: str, x: float, ceiling: float) -> _Inlet:
    """The arriving ball breaks a slab and stays. A fresh one falls from it, straight and without spin."""
    bed, pocket = ceiling + _WALL, x - _SHELF
    left, right, top = pocket - INLET / 2, x + TUBE / 2 + _LIP, bed + GLASS
    height = top + BALL_DIAMETER + LANDING - ceiling
    spaces = (
        tube(x, top + BALL_DIAMETER + _LIP, ceiling, TUBE),
        tube(pocket, ceiling + height, bed, INLET),
        shapely.box(left, bed, right, top + 2 * PLAY),
    )
    slab = glass(f"relay-{name}-glass", left + PLAY, bed, right - PLAY, top)
    return _Inlet(
        pocket, height, spaces, (slab, replace(ball(x, top + BALL_RADIUS), id=f"relay-{name}-ball"))
    )


def _collectors(
    landings: Mapping[str, float], left: float, right: float, floor: float
) -> tuple[list[Space], dict[str, float], float]:
    """A bay under each output, whose floor slopes down to a drain; each drain's x; and how deep they end."""
    if not landings:
        return [], {}, 0.0
    parts = [(a + b) / 2 for a, b in itertools.pairwise(landings.values())]
    bays = list(
        zip([left, *(x + _WALL / 2 for x in parts)], [*(x - _WALL / 2 for x in parts), right], strict=True)
    )
    depth = HEADROOM + SLOPE * max(east - west for west, east in bays)
    spaces: list[Space] = []
    for west, east in bays:
        points = [
            (west, floor),
            (west, floor - depth + SLOPE * (east - west)),
            (east - TUBE, floor - depth + SLOPE * TUBE),
        ]
        spaces.append(
            shapely.Polygon([*points, (east - TUBE, floor - depth), (east, floor - depth), (east, floor)])
        )
    return spaces, {name: east - TUBE / 2 for name, (_, east) in zip(landings, bays, strict=True)}, depth


def _tracks(xs: Mapping[str, float]) -> dict[str, int]:
    """A track for each, in the same order: near it, but far enough for a chute."""
    tracks: dict[str, int] = {}
    for name, x in xs.items():
        least = max([math.ceil((x + _JOG) / PITCH) - 1, *(track + 1 for track in tracks.values())])
        tracks[name] = next(track for track in itertools.count(least) if abs(PITCH * track - x) >= _JOG)
    return tracks


def _storey(source: float, target: float) -> float:
    return LANDING + SLOPE * (abs(target - source) + TUBE)


def _height(moves: Sequence[tuple[float, float]]) -> float:
    return round(sum(itertools.starmap(_storey, moves)), 3)


def _manifold(moves: Sequence[tuple[float, float]], top: float, bottom: float) -> Iterator[Space]:
    """Chutes from each x to another, in the same order. Each has a storey; the one in front is first."""
    level = top
    for source, target in sorted(moves, key=lambda move: -move[0] if move[1] > move[0] else move[0]):
        yield chute(source, top, level - LANDING, target, bottom, TUBE)
        level -= _storey(source, target)
