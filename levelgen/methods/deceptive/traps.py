"""The terrain and the few blocks that make a level deceptive. Each trap is drawn about its own origin.

None lets a bird that flies straight at a pig get to it. Whether one works, at the size and the place that it
was given, is for `checks` to say.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from birdsim.level import Bird, Body
from levelgen.building import piece, platform, size
from levelgen.methods.deceptive.checks import Kind
from levelgen.methods.iratus.layout import ramp

Span = tuple[float, float]

_PLAY = 0.04  # m around a block that terrain holds; the skins of the game take 0.03
_PLANK = size("RectBig")[1]  # its thickness
_LONG = size("RectMedium")[0]  # the length of a lid, and the height of a door
_LEDGE = 0.15  # m of a lid or a door that terrain is behind
_WALL = 0.3
_CELL = 0.8  # m; it holds a pig or a crate
_KEEL = 0.9  # m under a vault's pig; a bird that hits it has fallen too far by the end of its fuse
_OUT_OF_A_BLAST = 1.95  # m from a pig to the face of a rock; the edge of a blast still dashes it on its cell


class Trap(NamedTuple):
    name: str
    bodies: list[Body]
    roofs: list[Body]  # those of its rocks on which a structure may stand
    left: Span  # the range of its leftmost x ...
    lift: Span = (-0.6, 1.2)  # ... and of its height; below 0 it stands on the ground
    floats: bool = False


class TrapLayout(NamedTuple):
    traps: list[Trap]
    birds: list[Bird]


def rock(left: float, bottom: float, right: float, top: float) -> Body:
    return platform((left + right) / 2, (bottom + top) / 2, right - left, top - bottom)


def _pig(x: float, bottom: float = 0.0) -> Body:
    return piece("BasicSmall", x, bottom)


def _slope(start: tuple[float, float], end: tuple[float, float]) -> Body:
    """Thick enough to fill the corner under it."""
    across, up = end[0] - start[0], abs(end[1] - start[1])
    return ramp(start, end, across * up / math.hypot(across, up))


def _well(lid: str, left: Span, rng: Random) -> Trap:
    """A bird that breaks the lid stops, and drops down the funnel. A parapet shields the lid."""
    depth, front, back = rng.uniform(1.7, 2.4), rng.uniform(0.7, 1.2), rng.uniform(1.7, 2.1)
    mouth, rim = _LONG - 2 * _LEDGE, _LEDGE + _PLAY
    terrace = rock(mouth + rim, depth, mouth + back, depth + rng.uniform(_PLANK, 0.6))
    bodies = [
        rock(-front, 0, 0, depth),
        rock(-front, depth, -rim, depth + rng.uniform(0.7, 1.1)),
        rock(mouth, 0, mouth + back, depth),
        terrace,
        _slope((0.65, 0), (mouth, 1.4)),
        piece("RectMedium", mouth / 2, depth, material=lid),
        _pig(0.3),
    ]
    return Trap(f"well under {lid}", bodies, [terrace], left, (-1.0, 0.8))


def _keep(doors: Sequence[str], left: Span, rng: Random) -> Trap:
    """The only way in is a high window, with doors in it that each stop a bird as they break."""
    sill, pitch, hall = rng.uniform(1.7, 2.2), 0.8, rng.uniform(1.8, 2.6)
    inner, head = (len(doors) - 1) * pitch + _PLANK + _PLAY + _LEDGE, sill + _LONG + _PLAY
    outer = inner + hall + _WALL
    roof = rock(0, head, outer, head + 0.4)
    bodies = [rock(0, 0, inner, sill), rock(inner + hall, 0, outer, head), roof, _pig(inner + hall - 0.3)]
    for door, material in enumerate(doors):
        behind = round(door * pitch + _PLANK + _PLAY, 2)  # it touches its frame, or a bird would push through
        bodies += [
            piece("RectMedium", behind - _PLANK / 2, sill, 90, material),
            rock(behind, sill, behind + _LEDGE, sill + _LEDGE),
            rock(behind, head - _LEDGE, behind + _LEDGE, head),
        ]
    return Trap(f"keep behind {' and '.join(doors)}", bodies, [roof], left, (-1.0, 0.8))


def _vault(rng: Random) -> Trap:
    """A floating rock with a pig sealed in near its underside: a black bird has to burst as it passes."""
    front, back, top = (_OUT_OF_A_BLAST + rng.uniform(0, 0.2) for _ in range(3))
    roof, side = rock(-front, _CELL, back, top + 0.2), _CELL / 2
    bodies = [rock(-front, 0, -side, _CELL), rock(side, 0, back, _CELL), roof, _pig(0)]
    keel = [rock(-front, -_WALL, back, 0), rock(_CELL - front, -_KEEL, back - _CELL, -_WALL)]
    return Trap("hanging vault", bodies + keel, [roof], (0, 4.5), (4.4, 5.4), floats=True)


def _eyrie(rng: Random) -> Trap:
    """A ledge above every flight but that of a yellow bird which is tapped as it climbs."""
    material, shelf = rng.choice(("wood", "ice")), rng.uniform(2.2, 3.2)
    bodies = [
        rock(0, 0, shelf, 0.5),
        *(piece("RectSmall", shelf / 2 + side * 0.7, 0.5, 90, material) for side in (-1, 1)),
        piece("RectMedium", shelf / 2, 0.5 + size("RectSmall")[0], material=material),
        piece("BasicMedium", shelf / 2, 0.5 + size("RectSmall")[0] + _PLANK),
    ]
    return Trap("ledge out of range", bodies, [], (8, 10), (5.8, 7.2), floats=True)


def _bait(rng: Random) -> Trap:
    """Pigs in a row, which any bird kills at once."""
    count, height = rng.randint(2, 3), rng.uniform(0.3, 1.2)
    pigs = [_pig(0.4 + 0.5 * index, height) for index in range(count)]
    return Trap(f"{count} easy pigs", [rock(0, 0, 0.3 + 0.5 * count, height), *pigs], [], (-4, -1.5), (0, 0))


def _chute(run: float, primed: bool, rng: Random) -> Trap:
    """A boulder on a plank, in a closed shaft above the pig, or above a slope that runs down to it.

    The plank sticks out through a slot. If `primed`, it is shut in, and of ice that a crate's blast breaks.
    """
    shaft, boulder = (0.62, "CircleSmall") if primed else (0.86, rng.choice(("Circle", "CircleSmall")))
    rise = run * math.tan(math.radians(rng.uniform(52, 58)))
    level, end = rise + (rng.uniform(1.0, 1.4) if run else rng.uniform(2.0, 3.2)), run + shaft
    plank = "RectSmall" if primed else "RectBig"
    slot, top, right = level + _PLANK + _PLAY, level + 1.2, shaft + _LEDGE * 0.75
    front = size(plank)[0] - right + _PLAY + _WALL if primed else _WALL
    foot = max(front, rise / 2 + 0.1, 0.8)  # it hides the corner of the slope
    roof = rock(shaft, level - _WALL, end + _WALL, level)
    bodies = [
        rock(-foot, 0, 0, level - _WALL * 2),
        rock(-front, level - _WALL * 2, 0, level),
        rock(-front, slot, 0, top),
        rock(-front - _CELL * (not run), top, right + _WALL, top + _WALL),
        rock(right + _PLAY, level, right + _WALL, top),
        rock(end, 0, end + _WALL, level - _WALL),
        roof,
        piece(
            plank,
            right - size(plank)[0] / 2,
            level,
            material="ice" if primed else rng.choice(("wood", "ice")),
        ),
        piece(boulder, shaft / 2, level + _PLANK, material="stone"),
        _pig(end - shaft / 2),
    ]
    if run:
        bodies.append(_slope((0, rise), (run, 0)))
    if primed:
        bodies += [
            rock(-front, level, _WALL - front, slot),
            rock(-front - _CELL, level - _WALL * 2, -front, level - _WALL),
            piece("TNT", -front - size("TNT")[0] / 2 - _PLAY, level - _WALL),
        ]
    roofs = [rock(right + _WALL + 0.1, level - _WALL, end + _WALL, level)] if run else []
    name = f"boulder over {'a slope' if run else 'the pig'}{', freed by TNT' * primed}"
    return Trap(name, bodies, roofs, (-0.5, 4.5), (-1.0, 0.8))


def _mine(rng: Random) -> Trap:
    """Sealed cells in a row, of crates and then the pig. A crate in the open at one end sets them off."""
    buried = rng.randint(0, 3)
    pitch, side = _CELL + _WALL, rng.choice((-1, 1)) if buried > 1 else 1
    ends = sorted(
        (-side * (pitch / 2 + rng.uniform(0.3, 1.5)), side * (buried * pitch + pitch / 2 + _WALL / 2))
    )
    roof = rock(ends[0], _CELL, ends[1], _CELL + rng.uniform(0.25, 0.45))
    cells = sorted(side * index * pitch for index in range(buried + 1))
    edges = [ends[0], *(x + half for x in cells for half in (-_CELL / 2, _CELL / 2)), ends[1]]
    bodies = [roof, _pig(0), *(rock(a, 0, b, _CELL) for a, b in zip(edges[::2], edges[1::2], strict=True))]
    bodies += (piece("TNT", side * (index + 1) * pitch, 0) for index in range(buried + 1))
    return Trap(f"mine of {buried + 1} crate{'s' * bool(buried)}", bodies, [roof], (-1, 3.5), (-0.3, 2.0))


def _material(rng: Random) -> TrapLayout:
    """Blue cannot harm stone, so the tapped yellow bird has to take that, and leave the ice."""
    near, far = rng.sample(("ice", "stone"), 2)
    birds: list[Bird] = ["blue", "yellow"]
    left = -2.5, -0.5
    first = _keep([near], left, rng) if near == "ice" and rng.random() < 0.7 else _well(near, left, rng)
    return TrapLayout([first, _well(far, (4.4, 5.6), rng)], rng.sample(birds, 2))


def _tap_time(rng: Random) -> TrapLayout:
    return (
        TrapLayout([_vault(rng)], ["black"]) if rng.random() < 0.5 else TrapLayout([_eyrie(rng)], ["yellow"])
    )


def _non_greedy(rng: Random) -> TrapLayout:
    traps, birds = _tap_time(rng)
    return TrapLayout([*traps, _bait(rng)], [*birds, "red"])


def _rolling(rng: Random) -> TrapLayout:
    return TrapLayout([_chute(rng.uniform(1.2, 2.0) * (rng.random() < 0.3), False, rng)], ["red"])


def _tnt(rng: Random) -> TrapLayout:
    return TrapLayout([_mine(rng) if rng.random() < 0.6 else _chute(0.0, True, rng)], ["red"])


def _clearing(rng: Random) -> TrapLayout:
    doors = rng.choices(("wood", "ice"), k=rng.choice((1, 1, 2)))
    return TrapLayout([_keep(doors, (0, 5.5), rng)], ["red"] * (len(doors) + 1))


PLANS: Mapping[Kind, Callable[[Random], TrapLayout]] = {
    "material": _material,
    "non-greedy": _non_greedy,
    "tap-time": _tap_time,
    "rolling": _rolling,
    "tnt": _tnt,
    "clearing": _clearing,
}
