"""Written by `make generated` from `derivation.py`, which explains it."""

import math


def speed_squared(x: float, y: float, u: float, g: float) -> float:
    """Of a bird that passes (x, y) from slope u."""
    return (1 / 2) * g * x**2 * (u**2 + 1) / (u * x - y)


def high_slope(x: float, y: float, v: float, g: float) -> float:
    """Of the higher of the two arcs through (x, y)."""
    return (v**2 + math.sqrt(-(g**2) * x**2 - 2 * g * v**2 * y + v**4)) / (g * x)


def ceiling(x: float, v: float, g: float) -> float:
    """The greatest height at which a bird can pass x."""
    return -1 / 2 * g * x**2 / v**2 + (1 / 2) * v**2 / g


def far_crossing(y: float, vx: float, vy: float, g: float) -> float:
    """The x at which a bird comes down through y."""
    return vx * (vy + math.sqrt(-2 * g * y + vy**2)) / g


def reach(y: float, v: float, g: float) -> float:
    """The greatest x at which a bird can be at height y."""
    return v * math.sqrt(-2 * g * y + v**2) / g


def rolling_speed(x: float, u: float, v: float, g: float) -> float:
    """Of a ball that had speed v, x further across."""
    return math.sqrt((4 / 3) * g * u * x + v**2)


def least_friction(u: float) -> float:
    """With which a ball rolls and does not slip."""
    return (1 / 3) * u


def crossover_drop(x: float, u: float, v: float, g: float) -> float:
    """How far under its ramp's line a ball clears a gap x."""
    return (1 / 2) * g * x**2 * (u**2 + 1) / v**2
