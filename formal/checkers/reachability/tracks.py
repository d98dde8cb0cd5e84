"""Where a disc's centre is while the disc touches something: beside a face, or on an arc around a corner.

Each such *track* has the solid on its right, and is cut off where another solid is in the way. An arc lies in
one quadrant, so both coordinates are monotone along every track. A place on one is a share from 0 to 1.
Shapes are taken to a micrometre: this file works in plain floating point, and contacts are sought with `PAD`
to spare.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from formal.checkers.errors import InvalidProof
from formal.checkers.reachability.intervals import Floats, Integers, Interval, where

PAD = 1e-6  # m
_FLUSH = 1e-9  # m, or radians; less than this is rounding
_QUARTER = math.pi / 2

Span = tuple[float, float]
Point = tuple[float, float]


class Obstacle(NamedTuple):
    """A polygon with its corners anticlockwise; or one corner with a radius, which is a circle."""

    corners: tuple[Point, ...]
    radius: float
    friction: Span  # between it and the disc
    bit: int = 0  # a power of 2, if it can break

    @property
    def core(self) -> BaseGeometry:
        return shapely.Point(self.corners[0]) if self.radius else shapely.Polygon(self.corners)


class _Piece(NamedTuple):
    origin: complex  # an arc's centre, or the start of a face's whole line
    axis: complex  # a face's direction, or the signs of x and y in an arc's quadrant
    radius: float  # 0 for a face
    start: float  # in metres along a face; or the angle of an arc's normal from the horizontal
    stop: float
    obstacle: Obstacle | None
    output: int = -1

    def at(self, value: Floats | float) -> Floats:
        if not self.radius:
            return np.asarray(self.origin + self.axis * value)
        return np.asarray(
            self.origin + self.radius * (self.axis.real * np.cos(value) + 1j * self.axis.imag * np.sin(value))
        )

    def share_of(self, point: complex) -> float | None:
        """None if the point is not on this piece."""
        offset = point - self.origin
        value = (offset / self.axis).real
        if self.radius:
            value = math.atan2(offset.imag * self.axis.imag, offset.real * self.axis.real)
        share = min(max((value - self.start) / (self.stop - self.start), 0.0), 1.0)
        for each in 0.0, 1.0, share:
            if abs(self.at(self.start + each * (self.stop - self.start)) - point) <= 2 * PAD:
                return each
        return None


class Link(NamedTuple):
    """At the end of one track, the disc meets another at this share of it."""

    track: int
    share: float
    smooth: bool


class Tracks:
    """For a disc of this radius. An output is a line for its centre to cross, with a track on each side."""

    def __init__(self, obstacles: Sequence[Obstacle], outputs: Sequence[tuple[Point, Point]], radius: float):
        lines = [
            _face(complex(*a), complex(*b), 0.0, None)._replace(output=index)
            for index, line in enumerate(outputs)
            for a, b in (line, line[::-1])
        ]
        whole = [piece for each in obstacles for piece in _around(each, radius)]
        pieces = [part for each in lines + whole for part in _visible(each, whole, lines, obstacles, radius)]
        self.count, self.disc = len(pieces), radius
        # After the tracks come the barriers: the outputs and all faces, whole. No flight gets past one.
        pieces += lines + [each for each in whole if not each.radius]
        origin, axis = (np.array([each[k] for each in pieces], np.complex128) for k in (0, 1))
        self.x, self.y, self.ax, self.ay = origin.real, origin.imag, axis.real, axis.imag
        self.radius, self.start, self.stop = np.reshape([each[2:5] for each in pieces], (-1, 3)).T
        self.arc = self.radius > 0
        self.length = np.abs(self.stop - self.start) * np.where(self.arc, self.radius, 1.0)
        self.output = np.array([each.output for each in pieces], np.int64)
        self.bit = np.array([each.obstacle.bit if each.obstacle else 0 for each in pieces], np.int64)
        frictions = [each.obstacle.friction if each.obstacle else (0.0, 0.0) for each in pieces]
        self.friction = Interval(*np.reshape(frictions, (-1, 2)).T)
        self.ends = np.array([each.at(np.array([each.start, each.stop])) for each in pieces]).reshape(-1, 2)
        self.links = [[self._links(pieces, index, end) for end in (0, 1)] for index in range(self.count)]
        self.solid = shapely.union_all(
            [each.core.buffer(each.radius + radius - 2 * PAD) for each in obstacles]
        )
        shapely.prepare(self.solid)  # where the centre cannot be; it errs on the small side

    def behind(self, depth: float) -> Floats:
        """For each barrier, moved in by this depth: 1 for each track that lies behind its line."""
        x, y = self.ends[: self.count].real, self.ends[: self.count].imag
        corners = np.where(
            self.arc[: self.count, None], x[:, [0, 1, 0, 1]] + 1j * y[:, [0, 0, 1, 1]], np.tile(x + 1j * y, 2)
        )
        origin, axis = (
            (a + 1j * b)[self.count :, None, None] for a, b in ((self.x, self.y), (self.ax, self.ay))
        )
        height = ((corners - origin) / axis).imag + depth
        return np.asarray((height.max(axis=2) <= _FLUSH) & (height.min(axis=2) < -PAD), np.float64)

    def parameter(self, track: Integers, share: Interval) -> Interval:
        """Metres along a face's line, or an arc's angle."""
        start = Interval(self.start[track])
        return start + share * (Interval(self.stop[track]) - start)

    def tangent(self, track: Integers, share: Interval) -> tuple[Interval, Interval]:
        """The normal, which points away from the solid, is this vector turned to the left."""
        arc, ax, ay = self.arc[track], self.ax[track], self.ay[track]
        if not arc.any():
            return Interval(ax), Interval(ay)
        angle = self.parameter(track, share).clip(0.0, _QUARTER)
        sin, cos = (angle.through(each).clip(0.0, 1.0) for each in (np.sin, np.cos))
        return where(arc, sin * ay, ax), where(arc, cos * -ax, ay)

    def place(self, track: Integers, share: Interval) -> tuple[Interval, Interval]:
        (tx, ty), radius = self.tangent(track, share), self.radius[track]
        along = where(self.arc[track], 0.0, self.parameter(track, share))
        return tx * along - ty * radius + self.x[track], ty * along + tx * radius + self.y[track]

    def _links(self, pieces: list[_Piece], index: int, end: int) -> list[Link]:
        if self.output[index] >= 0:
            return []
        point, links = complex(self.ends[index, end]), []
        near = np.abs(self.ends - point).min(axis=1) <= self.length + PAD
        for other in np.flatnonzero(near[: self.count]).tolist():
            share = pieces[other].share_of(point)
            if other != index and share is not None and (share != end or self.output[other] >= 0):
                tx, ty = self.tangent(np.array([index, other]), Interval([end, share]))
                links.append(Link(other, share, math.hypot(*np.diff([tx.lo, ty.lo]).ravel()) < _FLUSH))
        if not links:
            raise InvalidProof(
                f"the outlines at x {point.real:.3f}, y {point.imag:.3f} are too fine to follow"
            )
        return [link for link in links if self.output[link.track] >= 0][:1] or links


def _face(start: complex, end: complex, offset: float, obstacle: Obstacle | None) -> _Piece:
    axis = (end - start) / (length := abs(end - start))
    return _Piece(start + 1j * axis * offset, axis, 0.0, 0.0, length, obstacle)


def _around(obstacle: Obstacle, radius: float) -> Iterator[_Piece]:
    """Every corner gets a whole circle: the polygon itself hides most of it."""
    corners = [complex(*point) for point in reversed(obstacle.corners)]
    for corner, following in zip(corners, corners[1:] + corners[:1], strict=True):
        if not obstacle.radius:
            yield _face(corner, following, radius, obstacle)
        for signs in 1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j:
            ends = (_QUARTER, 0.0) if signs.real == signs.imag else (0.0, _QUARTER)
            yield _Piece(corner, signs, radius + obstacle.radius, *ends, obstacle)


def _crossings(piece: _Piece, others: Sequence[_Piece]) -> list[float]:
    """The parameters at which the piece meets, or comes nearest to, the whole lines and circles of others."""
    origin, axis, radius = (np.array([each[k] for each in others]) for k in range(3))
    offset, circle = origin - piece.origin, radius > 0
    with np.errstate(all="ignore"):
        if piece.radius:  # each gives the equation cos(angle - bearing) = level
            towards = np.where(circle, offset, 1j * axis)
            chord = (piece.radius**2 + np.abs(offset) ** 2 - radius**2) / 2
            level = np.where(circle, chord, (offset * towards.conj()).real) / (piece.radius * np.abs(towards))
            bearing = np.arctan2(towards.imag * piece.axis.imag, towards.real * piece.axis.real)
            half = np.arccos(np.where(np.abs(level) > 1 - _FLUSH / 1000, np.sign(level), level))
            return list((np.concatenate([bearing - half, bearing + half]) + np.pi) % (2 * np.pi) - np.pi)
        local = offset / piece.axis
        half = np.sqrt(np.where((gap := radius**2 - local.imag**2) < _FLUSH / 1000, 0.0, gap))
        on_line = (offset / axis).imag / (piece.axis / axis).imag
        return [*(local.real - half)[circle], *(local.real + half)[circle], *on_line[~circle]]


def _visible(
    piece: _Piece,
    whole: Sequence[_Piece],
    lines: Sequence[_Piece],
    obstacles: Sequence[Obstacle],
    radius: float,
) -> Iterator[_Piece]:
    """The parts of a piece on which the disc overlaps nothing, cut where they cross an output."""
    low, high = sorted((piece.start, piece.stop))
    least = PAD / (piece.radius or 1.0)
    cuts = np.sort(
        [each for each in _crossings(piece, [*whole, *lines]) if low + least < each < high - least]
    )
    cuts = np.array([low, *cuts[np.diff(cuts, prepend=low) > least], high])
    middles = piece.at((cuts[1:] + cuts[:-1]) / 2)
    points = shapely.points(middles.real, middles.imag)
    gaps = [shapely.distance(each.core, points) - each.radius for each in obstacles]
    free = np.min(gaps, axis=0) >= radius - _FLUSH / 10
    breaks = [k for k in range(1, len(free)) if free[k] != free[k - 1]]
    for line in lines if free.any() and piece.obstacle else ():
        for value in _crossings(piece, [line]):
            if low < value < high and line.share_of(complex(piece.at(value))) is not None:
                breaks.append(int(np.abs(cuts - value).argmin()))
    for first, last in itertools.pairwise(sorted({0, *breaks, len(free)})):
        if free[first]:
            start, stop = sorted((float(cuts[first]), float(cuts[last])), reverse=piece.start > piece.stop)
            yield piece._replace(start=start, stop=stop)
