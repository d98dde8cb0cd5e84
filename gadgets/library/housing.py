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
from collections.abc import Callable, Iterator, Mapping, Sequence

import shapely
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.level import Body
from birdsim.shapes import Bounds
from gadgets.library import is_entrance
from gadgets.library.adapters import (
    JOG,
    RUN_UP,
    WALL,
    Adapter,
    crowded_inputs,
    drops,
    entries,
    heading,
    ramps,
    relays,
    suits_relays,
)
from gadgets.library.collectors import FLIGHT, collectors, crowded_outputs, hoods, landings
from gadgets.library.gates.cell import LANDING, PITCH, ROW, Space, chute, hollowed
from gadgets.library.standard import GLAZED, MATERIALS, brake, is_standard, standard_gadget
from gadgets.model.gadget import Ball, Gadget
from gadgets.parts import BALL_RADIUS, GRAVITY, PLAY, SLOPE, TUBE, outer_bounds, shifted

LARGEST = 200.0  # m: the width or height of a hall

_ROUGH = "rock"  # a wall of it takes most of a ball's spin
_SHELL = 0.5  # m: the least thickness of rock towards the birds
_CEILINGS = BALL_RADIUS, -BALL_RADIUS  # m over the inputs: one leaves more room, the other a slower ball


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
    if is_standard(gadget) or crowded_inputs(gadget) or crowded_outputs(gadget):
        return ()
    kinds = itertools.product([drops, relays] if suits_relays(gadget) else [drops], _CEILINGS)
    try:
        return tuple(dict.fromkeys(_housing(gadget, *kind) for kind in kinds))
    except InputError:  # it is too large, or uses one of the housing's ids
        return ()


def _housing(gadget: Gadget, kind: Callable[[Gadget, float], Mapping[str, Adapter]], over: float) -> Gadget:
    """Built in the gadget's own coordinates, and then moved onto the grid."""
    beside = (replace(body, id=f"beside-{body.id}") for body in gadget.surroundings)
    own = [*gadget.bodies, *beside, *ramps(gadget)]
    left, floor, right, ceiling = _hall(gadget, own, over)
    adapters, under = kind(gadget, ceiling), collectors(landings(gadget), left, right, floor)
    ins, outs = _tracks({name: each.x for name, each in adapters.items()}), _tracks(under.drains)
    feeds = [(PITCH * ins[name], each.x) for name, each in adapters.items()]
    exits = [(x, PITCH * outs[name]) for name, x in under.drains.items()]
    attic = max(each.top for each in adapters.values())
    top = attic + _height(feeds)
    rows = math.ceil((top - under.bottom + _height(exits) + WALL) / ROW) + 1
    first = min(math.floor((left - _SHELL) / PITCH + 0.5), *ins.values(), *outs.values())
    last = max(math.ceil((right + _SHELL) / PITCH - 0.5), *ins.values(), *outs.values())
    west, east, bottom = PITCH * (first - 0.5), PITCH * (last + 0.5), top - ROW * rows
    spaces = [
        *_manifold(feeds, top, attic),
        *(space for each in adapters.values() for space in each.spaces),
        shapely.box(left, floor, right, ceiling),
        *under.bays,
        *_manifold(exits, under.bottom, bottom + ROW),
        *(brake(x, bottom + ROW, bottom) for _, x in exits),
    ]
    bodies = [
        *hollowed(shapely.box(west, bottom + ROW, east, top), spaces, _ROUGH, "housing"),
        *hollowed(shapely.box(west, bottom, east, bottom + ROW), spaces, GLAZED, "housing-foot"),
        *(body for each in adapters.values() for body in each.bodies),
        *hoods(gadget, floor),
        *own,
    ]
    return standard_gadget(
        f"housed {gadget.name:.90}",
        gadget.description,
        (last - first + 1, rows),
        shifted(bodies, -(west + east) / 2, -top),
        {port.name: ins[port.name] - first for port in gadget.inputs},
        {port.name: outs[port.name] - first for port in gadget.outputs},
        gadget.contract,
        {**gadget.materials, **MATERIALS},
    )


def _hall(gadget: Gadget, bodies: Sequence[Body], over: float) -> Bounds:
    """Raises `InputError` if it is too large."""
    left, bottom, right, top = outer_bounds(bodies)
    xs = [left, right, *entries(gadget).values(), *landings(gadget).values()]
    bottom = min(bottom, *(port.spans["y"][0] - BALL_RADIUS for port in gadget.inputs + gadget.outputs))
    top = max(
        top,
        *(port.centre.y + (RUN_UP if heading(port) else over) for port in gadget.inputs),
        *(port.spans["y"][1] + BALL_RADIUS for port in gadget.outputs),
    )
    if max(max(xs) - min(xs), top - bottom) > LARGEST:
        raise InputError(f"a housing is at most {LARGEST:g} m wide and high")
    return (
        round(min(xs) - FLIGHT, 3),
        round(bottom - PLAY, 3),
        round(max(xs) + FLIGHT, 3),
        round(top + PLAY, 3),
    )


def _tracks(xs: Mapping[str, float]) -> dict[str, int]:
    """A track for each, in the same order: near it, but far enough for a chute."""
    tracks: dict[str, int] = {}
    for name, x in xs.items():
        least = max([math.ceil((x + JOG) / PITCH) - 1, *(track + 1 for track in tracks.values())])
        tracks[name] = next(track for track in itertools.count(least) if abs(PITCH * track - x) >= JOG)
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
