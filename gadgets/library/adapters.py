r"""The adapters in the ceiling of a housing. Each takes a falling ball, and delivers one to an input.

drop          relay             ramp
| |          | |  _             | |
 \ \         | | |o|             o
  | |       =========            \        A drop's short chute leaves the ball slow, with little spin.
   o         --- | |              \       A ramp under it makes the ball roll.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely
from msgspec.structs import replace

from birdsim.level import Body
from gadgets.library.gates.cell import INLET, LANDING, Space, chute, tube
from gadgets.model.gadget import Gadget, Port
from gadgets.parts import BALL_DIAMETER, BALL_RADIUS, GLASS, PLAY, SLOPE, TUBE, ball, glass, terrain

JOG = 0.6  # m: the least that a chute goes aside
WALL = 0.2  # the least thickness of rock inside a housing
RUN_UP = 1.32  # m across, over which a ball gathers speed for an input that wants it rolling

_LIP = 0.1  # m from the end of a drop's floor down to the hall
_STEEP = 30.0  # degrees from straight down, within which a ball counts as falling
_AIM = (TUBE - BALL_DIAMETER) / 2  # from the middle of a tube to that of a ball which falls along its wall
_SHELF = 0.9  # m from a relay's ball across to where the arriving one falls
_BEHIND, _AHEAD = JOG + INLET / 2, BALL_RADIUS  # m that a drop takes on each side of its ball


class Adapter(NamedTuple):
    x: float  # where it takes a falling ball
    top: float
    spaces: Sequence[Space]
    bodies: Sequence[Body] = ()


def heading(port: Port) -> int:
    """-1 if all balls go left, 1 if they go right, and 0 if some may fall nearly straight or be at rest."""
    low, high = port.spans["angle"]
    off = math.remainder(port.centre.angle + 90, 360)
    return 0 if abs(off) - (high - low) / 2 < _STEEP or not port.spans["speed"][0] else 1 if off > 0 else -1


def entries(gadget: Gadget) -> dict[str, float]:
    """Where the ball for each input comes through the ceiling, from left to right."""
    xs = {port.name: round(port.centre.x - RUN_UP * heading(port), 6) for port in gadget.inputs}
    return dict(sorted(xs.items(), key=lambda each: each[1]))


def crowded_inputs(gadget: Gadget) -> tuple[str, str] | None:
    """Two that lie too near in x to have an adapter each."""
    return next(((a, b) for (a, _), (b, side) in itertools.pairwise(_sides(gadget)) if not side), None)


def drops(gadget: Gadget, ceiling: float) -> dict[str, Adapter]:
    """For a gadget without crowded inputs."""
    landing, xs, found = ceiling + _LIP + SLOPE * (JOG - TUBE / 2), entries(gadget), {}
    for name, side in _sides(gadget):
        x, top = xs[name] + side * JOG, landing + LANDING
        found[name] = Adapter(x, top, [chute(x, top, landing, xs[name] + side * _AIM, ceiling, TUBE)])
    return found


def _sides(gadget: Gadget) -> Iterator[tuple[str, int]]:
    """The side of each input's chute: the left (-1) if there is room, or else the right (1); 0 if neither."""
    taken = -math.inf
    for name, x in entries(gadget).items():
        side = -1 if x - _BEHIND > taken else 1 if x - _AHEAD > taken else 0
        taken = x + (_AHEAD if side < 0 else _BEHIND) + WALL
        yield name, side


def suits_relays(gadget: Gadget) -> bool:
    """A relay has one ball, so no input may come twice. It also needs room."""
    if any(b - a < _SHELF + INLET + WALL for a, b in itertools.pairwise(entries(gadget).values())):
        return False
    rows = [row for row in gadget.contract if row.allowed]
    for port in gadget.inputs:
        after = list({row.next for row in rows if row.input == port.name})
        for state in after:  # grows as it goes
            after += {row.next for row in rows if row.state == state}.difference(after)
        if any(row.input == port.name and row.state in after for row in rows):
            return False
    return True


def relays(gadget: Gadget, ceiling: float) -> dict[str, Adapter]:
    """The arriving ball breaks a slab and stays. A fresh one falls from it, straight and without spin."""
    bed, found = ceiling + WALL, {}
    level = bed + GLASS
    for name, x in entries(gadget).items():
        pocket, top = x - _SHELF, level + BALL_DIAMETER + LANDING
        left, right = pocket - INLET / 2, x + TUBE / 2 + _LIP
        spaces = (
            tube(x, level + BALL_DIAMETER + _LIP, ceiling, TUBE),
            tube(pocket, top, bed, INLET),
            shapely.box(left, bed, right, level + 2 * PLAY),
        )
        slab = glass(f"relay-{name}-glass", left + PLAY, bed, right - PLAY, level)
        held = replace(ball(x, level + BALL_RADIUS), id=f"relay-{name}-ball")
        found[name] = Adapter(pocket, top, spaces, (slab, held))
    return found


def ramps(gadget: Gadget) -> Iterator[Body]:
    """The floors on which balls roll down to the inputs that do not want them to fall."""
    for port in filter(heading, gadget.inputs):
        x, y = port.centre.x, port.centre.y - BALL_RADIUS * math.hypot(1, SLOPE) - 2 * PLAY
        back, high = x - heading(port) * (RUN_UP + BALL_RADIUS), y + SLOPE * (RUN_UP + BALL_RADIUS)
        yield terrain(f"ramp-{port.name}", [(back, high), (x, y), (x, y - WALL), (back, high - WALL)])
