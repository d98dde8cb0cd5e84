"""Arrays of closed intervals, with outward rounding.

Each result is widened by at least one unit in its last place. A result of exactly 0 stays so: in IEEE 754 it
is exact, but for products under 1e-308.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Operand: TypeAlias = "Interval | Floats | float"

_ULP = 2.0**-52
_LIBRARY_ERROR = 1e-14  # more than any maths library errs by in a function whose values are of order 1


class Interval:
    __slots__ = ("hi", "lo")
    __array_ufunc__ = None  # so that `array * interval` comes here

    def __init__(self, lo: Any, hi: Any = None) -> None:
        self.lo: Floats = np.asarray(lo, np.float64)
        self.hi: Floats = self.lo if hi is None else np.asarray(hi, np.float64)

    def __getitem__(self, index: Any) -> "Interval":
        return Interval(self.lo[index], self.hi[index])

    def __neg__(self) -> "Interval":
        return Interval(-self.hi, -self.lo)

    def __add__(self, other: Operand) -> "Interval":
        other = _interval(other)
        return _rounded(self.lo + other.lo, self.hi + other.hi)

    def __sub__(self, other: Operand) -> "Interval":
        other = _interval(other)
        return _rounded(self.lo - other.hi, self.hi - other.lo)

    def __rsub__(self, other: Operand) -> "Interval":
        return _interval(other) - self

    def __mul__(self, other: Operand) -> "Interval":
        other = _interval(other)
        a, b = self.lo * other.lo, self.hi * other.hi
        if other.lo is other.hi or self.lo is self.hi:
            return _rounded(np.minimum(a, b), np.maximum(a, b))
        c, d = self.lo * other.hi, self.hi * other.lo
        low, high = (
            np.minimum(np.minimum(a, b), np.minimum(c, d)),
            np.maximum(np.maximum(a, b), np.maximum(c, d)),
        )
        return _rounded(low, high)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, positive: Operand) -> "Interval":
        positive = _interval(positive)
        return self * _rounded(1 / positive.hi, 1 / positive.lo)

    def __and__(self, other: "Interval") -> "Interval":
        """The intersection, which may be `empty`."""
        return Interval(np.maximum(self.lo, other.lo), np.minimum(self.hi, other.hi))

    def __or__(self, other: Operand) -> "Interval":
        """The hull."""
        other = _interval(other)
        return Interval(np.minimum(self.lo, other.lo), np.maximum(self.hi, other.hi))

    @property
    def empty(self) -> Flags:
        return self.lo > self.hi

    @property
    def width(self) -> Floats:
        return self.hi - self.lo

    @property
    def magnitude(self) -> Floats:
        return np.maximum(-self.lo, self.hi)

    def within(self, other: "Interval") -> Flags:
        return (other.lo <= self.lo) & (self.hi <= other.hi)

    def clip(self, least: Any, greatest: Any) -> "Interval":
        return Interval(*(np.minimum(np.maximum(end, least), greatest) for end in (self.lo, self.hi)))

    def padded(self, by: Floats | float) -> "Interval":
        return self + Interval(-by, by)

    def square(self) -> "Interval":
        return _rounded(np.maximum(np.maximum(self.lo, -self.hi), 0.0) ** 2, self.magnitude**2)

    def sqrt(self) -> "Interval":
        """Of the part that is not negative."""
        return _rounded(np.sqrt(np.maximum(self.lo, 0.0)), np.sqrt(np.maximum(self.hi, 0.0)))

    def through(self, function: np.ufunc) -> "Interval":
        """The image under a function of the maths library that is monotone here."""
        return (Interval(function(self.lo)) | Interval(function(self.hi))).padded(_LIBRARY_ERROR)


def where(condition: Flags, a: Operand, b: Operand) -> Interval:
    a, b = _interval(a), _interval(b)
    return Interval(np.where(condition, a.lo, b.lo), np.where(condition, a.hi, b.hi))


def direction(x: Interval, y: Interval) -> Interval:
    """The angles of the vectors in a box, in radians: a whole turn if the box holds the origin."""
    middle = np.arctan2(y.lo + y.hi, x.lo + x.hi)
    corners = np.array([np.arctan2(b, a) for a in (x.lo, x.hi) for b in (y.lo, y.hi)])
    turns = (corners - middle + np.pi) % (2 * np.pi) - np.pi
    around = (x.lo <= 0) & (x.hi >= 0) & (y.lo <= 0) & (y.hi >= 0)
    spread = where(around, Interval(-np.pi, np.pi), Interval(turns.min(axis=0), turns.max(axis=0)))
    return (spread + middle).padded(_LIBRARY_ERROR)


def hulls(values: Interval, groups: Integers, count: int) -> Interval:
    """Of the rows in each group. Groups are numbered from 0."""
    shape = (count, *values.lo.shape[1:])
    low, high = np.full(shape, np.inf), np.full(shape, -np.inf)
    np.minimum.at(low, groups, values.lo)
    np.maximum.at(high, groups, values.hi)
    return Interval(low, high)


def _interval(value: Operand) -> Interval:
    return value if isinstance(value, Interval) else Interval(value)


def _rounded(low: Floats, high: Floats) -> Interval:
    return Interval(low - np.abs(low) * _ULP, high + np.abs(high) * _ULP)
