"""Envelopes: the ways in which a body may pass a port, as one range for each of five quantities.

Velocity is a speed and a direction, as in a shot: a ball that rolls down a slope, or a bird that comes down
steeply, then fills its box instead of lying along one diagonal of it.
"""

import itertools
import math
import random
from collections.abc import Iterable, Sequence
from typing import Self

from msgspec.structs import astuple, force_setattr, replace

from birdsim.errors import InputError
from birdsim.level import MAX_SPEED, Speed
from birdsim.physics.harness import Flight
from birdsim.record import MAX_COORDINATE, Coordinate, Degrees, Record

Span = tuple[float, float]  # least, greatest

UNITS = {"x": "m", "y": "m", "speed": "m/s", "angle": "°", "spin": "°/s"}
_LIMITS = {
    "x": (-MAX_COORDINATE, MAX_COORDINATE),
    "y": (-MAX_COORDINATE, MAX_COORDINATE),
    "speed": (0.0, MAX_SPEED),
    "angle": (-720.0, 720.0),
    "spin": (-1e5, 1e5),
}
_ROUNDING = 1e-5  # a level's coordinates are rounded to micrometres
_SPIN_ROUNDING = 0.1  # °/s; in single precision, a spin drifts even against a wall without friction
_TURN = 360.0
_FASTEST_SPIN = 1e6  # that a motion can hold


class Motion(Record, frozen=True):
    """Where a body's centre is, how fast and in which direction it goes, and its spin in degrees a second."""

    x: Coordinate
    y: Coordinate
    speed: Speed = 0.0
    angle: Degrees = 0.0
    spin: Degrees = 0.0

    @classmethod
    def of(cls, flight: Flight) -> "Motion":
        x, y, vx, vy, spin = flight
        return cls(
            x,
            y,
            min(math.hypot(vx, vy), MAX_SPEED),
            math.degrees(math.atan2(vy, vx)),
            max(-_FASTEST_SPIN, min(math.degrees(spin), _FASTEST_SPIN)),
        )

    @property
    def flight(self) -> Flight:
        angle = math.radians(self.angle)
        vx, vy = self.speed * math.cos(angle), self.speed * math.sin(angle)
        return Flight(self.x, self.y, vx, vy, math.radians(self.spin))

    def __str__(self) -> str:
        return ", ".join(quantity(name, getattr(self, name)) for name in UNITS)


class Envelope(Record, frozen=True, kw_only=True):
    """Each quantity of a motion as one number, or as [least, greatest]."""

    x: float | Span
    y: float | Span
    speed: float | Span = 0.0
    angle: float | Span = -90.0
    spin: float | Span = 0.0

    def __post_init__(self) -> None:
        for name, (least, greatest) in _LIMITS.items():
            value = getattr(self, name)
            if isinstance(value, Sequence) and len(value) != 2:
                raise InputError(f"{name} must be one number or two, not {len(value)}")
            low, high = map(float, value if isinstance(value, Sequence) else (value, value))
            if not (least <= low <= greatest and least <= high <= greatest):
                raise InputError(f"{name} must lie between {least:g} and {greatest:g}, not {value}")
            if low > high:
                raise InputError(f"{name} runs from {low:g} down to {high:g}; put the least first")
            force_setattr(self, name, low if low == high else (low, high))

    @property
    def spans(self) -> dict[str, Span]:
        values = {name: getattr(self, name) for name in UNITS}
        return {name: each if isinstance(each, tuple) else (each, each) for name, each in values.items()}

    @property
    def centre(self) -> Motion:
        return Motion(*((low + high) / 2 for low, high in self.spans.values()))

    def corners(self) -> list[Motion]:
        return [Motion(*ends) for ends in itertools.product(*map(dict.fromkeys, self.spans.values()))]

    def sample(self, rng: random.Random) -> Motion:
        return Motion(*(min(rng.uniform(low, high), high) for low, high in self.spans.values()))

    def translated(self, dx: float, dy: float) -> Self:
        (left, right), (bottom, top) = self.spans["x"], self.spans["y"]
        return replace(self, x=(left + dx, right + dx), y=(bottom + dy, top + dy))

    def excess(self, other: "Envelope | Motion") -> list[str]:
        """The quantities in which the other does not lie inside this one."""
        inner = (
            other.spans.values()
            if isinstance(other, Envelope)
            else zip(astuple(other), astuple(other), strict=True)
        )
        names = []
        for (name, (low, high)), (least, greatest) in zip(self.spans.items(), inner, strict=True):
            if name == "angle":
                if high - low >= _TURN:
                    continue
                turns = _TURN * math.floor((least - low + _ROUNDING) / _TURN)
                least, greatest = least - turns, greatest - turns
            slack = _SPIN_ROUNDING if name == "spin" and isinstance(other, Motion) else _ROUNDING
            if least < low - slack or greatest > high + slack:
                names.append(name)
        return names

    def contains(self, other: "Envelope | Motion") -> bool:
        return not self.excess(other)

    def around(self, motions: Iterable[Motion]) -> "Envelope":
        """The least envelope that holds these motions, with angles within half a turn of this one's."""
        middle = self.centre.angle
        turned = (
            replace(each, angle=middle + math.remainder(each.angle - middle, _TURN)) for each in motions
        )
        return Envelope.clipped([(min(each), max(each)) for each in zip(*map(astuple, turned), strict=True)])

    @staticmethod
    def clipped(spans: Sequence[Span]) -> "Envelope":
        """With these five ranges, as far as an envelope can hold them."""
        return Envelope(**{name: _clipped(name, *span) for name, span in zip(UNITS, spans, strict=True)})

    def describe(self) -> str:
        return ", ".join(quantity(name, *dict.fromkeys(span)) for name, span in self.spans.items())


def quantity(name: str, *values: float) -> str:
    """Such as `speed 2 to 3.5 m/s`."""
    digits, unit = (0 if name == "spin" else 1 if name == "angle" else 3), UNITS[name]
    numbers = " to ".join(dict.fromkeys(f"{round(value, digits) + 0.0:.10g}" for value in values))
    return f"{name} {numbers}{'' if unit[0] == '°' else ' '}{unit}"


def _clipped(name: str, low: float, high: float) -> Span:
    least, greatest = _LIMITS[name]
    return min(max(low, least), greatest), min(max(high, least), greatest)
