"""The disc flies on a parabola, until it meets a track.

First comes a time by which every state of a box has surely met something. Until then, the times at which it
may meet each track are found by bisection. All is computed in the frame of that track.
"""

from typing import NamedTuple

import numpy as np
import shapely

from formal.checkers.reachability.impact import meet
from formal.checkers.reachability.intervals import Flags, Floats, Integers, Interval, hulls, where
from formal.checkers.reachability.states import (
    FLYING,
    MODE,
    TAKING_OFF,
    TRACK,
    Boxes,
    Step,
    columns,
    in_the_plane,
    numbered,
    spread,
    stacked,
)
from formal.checkers.reachability.tracks import PAD

_NEVER = 1e9  # s
_FINE, _SHARE = 0.008, 0.25  # bisection ends at this many metres of travel, plus this share of a box's width
_FINE_SPEED = 0.01  # m/s; and not before gravity adds less than this to the width of its speeds
_HALVINGS, _GLIMPSES = 60, 16
_SECTOR = 0.04  # radians; contacts with an arc are kept apart by sectors, since the angle decides so much
_PIECES = 24  # of a flight, whose bounds make up its tube


class Axis(NamedTuple):
    """One coordinate of a parabola."""

    place: Interval
    speed: Interval
    pull: Interval

    def at(self, time: Interval) -> Interval:
        return self.place + time * (self.speed + self.pull * time * 0.5)

    def rows(self, chosen: np.ndarray) -> "Axis":
        return Axis(self.place[chosen], self.speed[chosen], self.pull[chosen])


def fly(step: Step, given: Boxes) -> None:
    tracks, count = step.tracks, len(given.source)
    plane, zeros = in_the_plane(tracks, given), Interval(np.zeros(count))
    x, y = Axis(plane[:, 0], plane[:, 2], zeros), Axis(plane[:, 1], plane[:, 3], zeros - step.gravity)
    bottom = np.minimum(tracks.ends.imag.min(), y.place.lo) - 1
    fall = _crossing(y._replace(place=y.place - bottom)).hi
    met, hidden = _surely_met(step, given, x, y, fall)
    # A box that would spread sideways by more than a radius is cut into cells on its way.
    across, down = x.speed.magnitude, y.speed.magnitude + 1
    spreading = (x.speed.width * down + y.speed.width * across) / np.hypot(across, down)
    pause = tracks.disc / np.maximum(spreading, 1 / _NEVER)
    pause = np.where(pause < met.lo, pause, _NEVER)
    end = np.minimum(np.minimum(fall, met.hi), pause)
    # Nor does a box go on once all of it is in a solid. That is tried at its start, and later if need be.
    at, number = spread(np.where(met.hi < _NEVER, 1, _GLIMPSES))
    time = np.minimum(np.expm1(number / 8) * 2 / np.hypot(across, down)[at], end[at])
    xs, ys = (each.rows(at).at(Interval(time)).padded(PAD) for each in (x, y))
    inside = shapely.covers(tracks.solid, shapely.box(xs.lo, ys.lo, xs.hi, ys.hi))
    np.minimum.at(end, at[inside], time[inside])
    box, track = _near(tracks.ends[: tracks.count], x, y, end, 2 * PAD)
    _contacts(step, given, box[~hidden[box, track]], track[~hidden[box, track]], end)
    step.lost.append(given.source[end >= fall])
    at, time = (end == pause) & (end < fall), Interval(pause)
    later = columns(
        end, x.at(time), y.at(time), x.speed, y.speed + y.pull * time, _spin(step, plane[:, 4], time)
    )
    step.add(given.source[at], FLYING, 0 * given.source[at], *(later[at, k] for k in range(5)))
    step.velocities.append((given.source, columns(end, x.speed, y.speed + y.pull * Interval(0 * end, end))))
    at, piece = spread(np.where(end > 0, _PIECES, 0))
    time = Interval(piece, piece + 1) * end[at] / _PIECES
    step.places.append((given.source[at], columns(at, x.rows(at).at(time), y.rows(at).at(time))))


def _near(ends: np.ndarray, x: Axis, y: Axis, end: Floats, gap: float) -> tuple[Integers, Integers]:
    """The pairs of a flight and a track whose bounds come within this gap."""
    near = np.ones((len(end), len(ends)), np.bool_)
    for axis, values in (x, ends.real), (y, ends.imag):
        reach = axis.at(Interval(0 * end, end)).padded(gap)
        near &= (reach.lo[:, None] <= values.max(axis=1)) & (reach.hi[:, None] >= values.min(axis=1))
    box, track = np.nonzero(near)
    return box, track


def _frames(step: Step, given: Boxes, box: Integers, track: Integers) -> tuple[Axis, Axis]:
    """Along a face and away from it; or, for an arc, x and y from its centre."""
    tracks, flying, own = step.tracks, given.labels[:, MODE] == FLYING, given.labels[:, TRACK]
    first, second, p, q = (given.values[:, k] for k in range(4))
    share = first.clip(0.0, 1.0)
    tx, ty = tracks.tangent(own, share)
    tx, ty = where(flying, 1.0, tx)[box], where(flying, 0.0, ty)[box]
    a = where(flying, first, where(tracks.arc[own], 0.0, tracks.parameter(own, share)))[box]
    b, p, q = where(flying, second, tracks.radius[own])[box], p[box], q[box]
    dx, dy = (Interval(np.where(flying, 0.0, at[own])[box]) - at[track] for at in (tracks.x, tracks.y))
    ex, ey = (
        np.where(tracks.arc[track], 1.0, tracks.ax[track]),
        np.where(tracks.arc[track], 0.0, tracks.ay[track]),
    )
    cos, sin, g = tx * ex + ty * ey, ty * ex - tx * ey, step.gravity
    return (
        Axis(dx * ex + dy * ey + cos * a - sin * b, cos * p - sin * q, g * -ey),
        Axis(dy * ex - dx * ey + sin * a + cos * b, sin * p + cos * q, g * -ex),
    )


def _crossing(height: Axis) -> Interval:
    """Times before which no state is under 0, and at which all are. Each is guessed, and then verified."""

    def root(d: Floats, v: Floats, g: Floats) -> Floats:
        with np.errstate(all="ignore"):
            speed = np.sqrt(v * v - 2 * g * d)
            time = np.where(v < 0, 2 * d / (speed - v), (v + speed) / -g)
        return np.where((time >= 0) & (time < _NEVER), time, _NEVER)

    early = root(height.place.lo, height.speed.lo, np.minimum(height.pull.lo, 0.0)) * (1 - PAD)
    late = root(height.place.hi + PAD / 1000, height.speed.hi, height.pull.hi) * (1 + PAD)
    early = np.where(height.at(Interval(0 * early, early)).lo >= 0, early, 0.0)
    return Interval(
        early, np.where((height.place.lo >= 0) & (height.at(Interval(late)).hi < 0), late, _NEVER)
    )


def _surely_met(step: Step, given: Boxes, x: Axis, y: Axis, fall: Floats) -> tuple[Interval, Flags]:
    """From when until when a box crosses a line that all of it crosses: a barrier, or the face behind one.

    Also the tracks that it cannot meet first, since they lie behind such a line.
    """
    tracks, end, radius = step.tracks, np.full(len(given.source), _NEVER), step.tracks.disc
    box, track = _near(tracks.ends[tracks.count :], x, y, fall, radius)
    track = track + tracks.count
    (along, height), solid = _frames(step, given, box, track), tracks.output[track] < 0
    extent = Interval(tracks.start[track], tracks.stop[track]).padded(PAD / 1000)
    beside = solid & along.place.within(extent) & (height.place.lo > -radius)  # no disc starts in the solid
    height = height._replace(place=where(beside, height.place.clip(0.0, np.inf), height.place))
    hidden, begin = np.zeros((len(end), tracks.count), np.bool_), end.copy()
    for depth in 0.0, radius:
        time = _crossing(height._replace(place=height.place + depth))
        at = (time.hi < _NEVER) & (solid | (depth == 0))
        time, own, barrier = time[at], box[at], track[at]
        span, ax, ay = extent[at].padded(depth * 0.99), tracks.ax[barrier], tracks.ay[barrier]
        sure = along.rows(at).at(time).within(span)
        # On a slope, one coordinate of the plane may tell more closely where it crosses.
        for axis, origin, share, shift in (x, tracks.x, ax, ay), (y, tracks.y, ay, -ax):
            way, steep = (
                axis.rows(own).at(time) - origin[barrier] - depth * Interval(shift),
                np.abs(share) > 0.1,
            )
            sure |= steep & (way * np.sign(share) / np.where(steep, np.abs(share), 1.0)).within(span)
        np.minimum.at(end, own[sure], time.hi[sure])
        np.minimum.at(begin, own[sure], time.lo[sure])
        crossed = np.zeros((len(end), len(tracks.arc) - tracks.count))
        crossed[own[sure], barrier[sure] - tracks.count] = 1.0
        hidden |= crossed @ tracks.behind(depth) > 0
    return Interval(begin, end), hidden


def _first_possible(step: Step, given: Boxes, box: Integers, track: Integers) -> Floats:
    """A time before which the disc cannot come back to the track that it left, or to the one behind that."""
    tracks, own, g = step.tracks, given.labels[:, TRACK], step.gravity
    share, p, q = given.values[:, 0].clip(0.0, 1.0), given.values[:, 2], given.values[:, 3]
    (tx, ty), first = tracks.tangent(own, share), np.zeros(len(box))

    def while_positive(value: Floats, loss: Interval, pairs: Flags) -> None:
        time = np.where(loss.hi > 0, (Interval(value) / np.maximum(loss.hi, 1 / _NEVER**2)).lo, _NEVER)
        pairs = pairs & ((value >= 0) & (given.labels[:, MODE] != FLYING))[box]
        first[pairs] = np.maximum(first, time[box])[pairs]

    # From a circle: distance² - radius² is at least t² (v² - gravity's part × radius - t × gravity × vy).
    excess = (p.square() + q.square() - g * tx * tracks.radius[own]).lo
    excess = np.where(given.labels[:, MODE] == TAKING_OFF, np.maximum(excess, 0.0), excess)
    alike = [at[own[box]] == at[track] for at in (tracks.x, tracks.y, tracks.radius)]
    while_positive(excess, g * (ty * p + tx * q), np.all(alike, axis=0) & tracks.arc[track])
    first[
        (own[box] == track) & ((given.labels[:, MODE] != FLYING) & ~tracks.arc[own] & (tx.hi <= 0))[box]
    ] = _NEVER
    for end, inwards in (0, 1.0), (1, -1.0):  # a track that joins smoothly lies wholly behind the join
        behind = [
            next((e.track for e in links[end] if e.smooth and e.share == 1 - end), -1)
            for links in tracks.links
        ]
        jx, jy = tracks.tangent(own, Interval(end + 0.0 * own))
        speed = (p * (tx * jx + ty * jy) + q * (tx * jy - ty * jx)) * inwards
        while_positive(speed.lo, g * jy * inwards, np.array(behind)[own[box]] == track)
    return first


def _contacts(step: Step, given: Boxes, box: Integers, track: Integers, end: Floats) -> None:
    """Also lowers `end`, where the whole of a box comes to lie inside an arc's circle."""
    tracks, (x, y) = step.tracks, _frames(step, given, box, track)
    arc, radius = tracks.arc[track], Interval(tracks.radius[track])
    ends = tracks.ends[track] - (tracks.x + 1j * tracks.y)[track, None]
    x_range = where(
        arc, Interval(ends[:, 0].real) | ends[:, 1].real, Interval(tracks.start[track], tracks.stop[track])
    )
    y_range = where(arc, Interval(ends[:, 0].imag) | ends[:, 1].imag, 0.0)
    x_range, y_range, circle = (
        x_range.padded(2 * PAD),
        y_range.padded(PAD),
        radius.padded(PAD / 1000).square(),
    )
    pair, start, stop = np.arange(len(box)), _first_possible(step, given, box, track), end[box]
    leaves, found = [], []
    for count in range(_HALVINGS, 0, -1):
        at = (start <= end[box[pair]]) & (end[box[pair]] > 0)
        pair, start, stop = pair[at], start[at], np.minimum(stop, end[box[pair]])[at]
        time, a, b = Interval(start, stop), x.rows(pair), y.rows(pair)
        xs, ys = a.at(time), b.at(time)
        inside = arc[pair] & ((xs.square() + ys.square()).hi < circle.lo[pair])
        np.minimum.at(end, box[pair[inside]], start[inside] + PAD)
        xs, ys = xs & x_range[pair], ys & y_range[pair]
        may = ~(xs.empty | ys.empty | (arc[pair] & ((xs.square() + ys.square()) & circle[pair]).empty))
        speed = np.hypot(a.speed.magnitude, b.speed.magnitude) + step.gravity.hi * stop
        width = np.maximum(*(each.place.width + each.speed.width * start for each in (a, b)))
        fine = (speed * (stop - start) <= _FINE + _SHARE * width) & (
            step.gravity.hi * (stop - start)
            <= _FINE_SPEED + np.maximum(a.speed.width, b.speed.width) + speed / 50
        )
        leaf = may & (fine | (count == 1))
        leaves.append(pair[leaf])
        found.append(columns(pair, time, xs, ys)[leaf])
        pair, start, stop, middle = (each[may & ~leaf] for each in (pair, start, stop, (start + stop) / 2))
        pair, start, stop = np.tile(pair, 2), np.concatenate([start, middle]), np.concatenate([middle, stop])
        if not len(pair):
            break
    pair, leaf_values = np.concatenate(leaves), stacked(found, 3)
    at = leaf_values.lo[:, 0] <= end[box[pair]]
    pair, (time, xs, ys) = pair[at], (leaf_values[at, k] for k in range(3))
    vx, vy = _speed_at(x.rows(pair), time, xs), _speed_at(y.rows(pair), time, ys)
    at = ~(vx.empty | vy.empty)
    _land(step, given, box[pair[at]], track[pair[at]], columns(pair, time, xs, ys, vx, vy)[at])


def _speed_at(axis: Axis, time: Interval, place: Interval) -> Interval:
    """Under a constant pull, the mean of the first and the last speed is the distance over the time."""
    speed, later = axis.speed + axis.pull * time, time.lo > PAD
    return speed & where(later, 2 * (place - axis.place) / where(later, time, 1.0) - axis.speed, speed)


def _spin(step: Step, w: Interval, time: Interval) -> Interval:
    """After this time in the air. The resistance takes anything up to its most."""
    if not step.model.drag:
        return w
    slowed = w * (time * -step.model.drag).through(np.exp).clip(0.0, 1.0)
    return slowed.padded((step.gravity * step.model.resistance * time).hi) & (w | 0.0)


def _land(step: Step, given: Boxes, box: Integers, track: Integers, contacts: Interval) -> None:
    """Each contact has its time, and its place and velocity in the frame of its track."""
    tracks = step.tracks
    arc, radius = tracks.arc[track], np.where(tracks.arc[track], tracks.radius[track], 1.0)
    cos, sin = (
        (contacts[:, k] * signs[track] / radius).padded(PAD / 100).clip(0.0, 1.0)
        for k, signs in ((1, tracks.ax), (2, tracks.ay))
    )
    value = where(arc, cos.through(np.arccos) & sin.through(np.arcsin), contacts[:, 1])
    first, last = np.floor(value.lo / _SECTOR), np.floor(value.hi / _SECTOR)
    at, sector = spread(np.where(arc, last - first + 1, 1) * ~value.empty)
    box, track, arc, contacts, sector = (
        box[at],
        track[at],
        arc[at],
        contacts[at],
        (first[at] + sector) * arc[at],
    )
    value = where(
        arc, value[at] & Interval(sector * _SECTOR, (sector + 1) * _SECTOR).padded(PAD / 1000), value[at]
    )
    span = Interval(tracks.stop[track]) - tracks.start[track]
    sign = np.sign(span.lo)
    share = ((value - tracks.start[track]) * sign / (span * sign)).clip(0.0, 1.0)
    (tx, ty), time, vx, vy = tracks.tangent(track, share), contacts[:, 0], contacts[:, 3], contacts[:, 4]
    along, closing = where(arc, vx * tx + vy * ty, vx), where(arc, vx * ty - vy * tx, -vy)
    w = _spin(step, given.values[box, 4], time)
    at = np.flatnonzero(closing.hi > 0)
    rows, numbers = numbered(np.column_stack([box, track, sector.astype(np.int64)])[at])
    met = hulls(columns(box, share, along, closing.clip(0.0, np.inf), w)[at], numbers, len(rows))
    meet(step, given.source[box[at][rows]], track[at][rows], *(met[:, k] for k in range(4)))
