"""Arguments about places alone: where a disc's centre can be, whatever its motion."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from formal.checkers.errors import InvalidProof
from formal.checkers.reachability.intervals import Flags, Interval
from formal.checkers.reachability.states import BROKEN, Boxes, Model, Step, in_the_plane, stacked
from formal.checkers.reachability.tracks import PAD, Point, Tracks

ALL_BROKEN = -1
_PIXEL = 1 / 128  # m
_ARC_POINTS, _SAG = 33, 0.002  # and the share of a radius by which a polygon around an arc may miss it
_LEVEL = 0.03  # a disc may come to rest on a slope as gentle as this
_MARGIN, _FAR = 2.0, 1e12  # m; no flight gets so far


def free_space(model: Model, broken: int, window: BaseGeometry) -> list[BaseGeometry]:
    """The connected parts of the window in which the centre can be. They err on the large side."""
    return list(shapely.get_parts(window.difference(model.tracks(broken).solid)))


def part_at(parts: Sequence[BaseGeometry], point: Point) -> BaseGeometry:
    return min(parts, key=shapely.Point(point).distance, default=shapely.Polygon())


class Trap:
    """The closed room around a point and under a ceiling. A disc that cannot rise higher stays in it."""

    def __init__(self, model: Model, ceiling: float, point: Point) -> None:
        ends = model.tracks(0).ends
        corners = (
            ends.real.min() - _MARGIN,
            min(ends.imag.min(), ceiling) - _MARGIN,
            ends.real.max() + _MARGIN,
        )
        parts = free_space(model, ALL_BROKEN, window := shapely.box(*corners, ceiling))
        beyond = shapely.box(-_FAR, -_FAR, _FAR, ceiling).difference(window)
        self.region, self._model, self._ceiling = part_at(parts, point), model, ceiling
        self._others = shapely.union_all([beyond, *(part for part in parts if part is not self.region)])
        shapely.prepare(self._others)
        left, bottom, right, _ = self.region.bounds
        if not (corners[0] < left and corners[1] < bottom and right < corners[2]):
            raise InvalidProof("the trap is open")
        if any(self.region.dwithin(shapely.LineString(line), PAD) for line in model.outputs):
            raise InvalidProof("the trap has an output in it")
        self.bits = within_reach(model, self.region)
        if model.noise or self.bits & model.doomed:
            raise InvalidProof("a disc in the trap can gain energy")

    def holds(self, given: Boxes) -> Flags:
        held = np.zeros(len(given.source), np.bool_)
        for broken in np.unique(given.labels[:, BROKEN]).tolist():
            at = given.labels[:, BROKEN] == broken
            some = given.rows(at)
            x, y = (in_the_plane(self._model.tracks(broken), some)[:, k] for k in (0, 1))
            p, q, rim = (some.values[:, k].square() for k in (2, 3, 4))
            height = y + ((p + q) / 2 + rim / 4) / Interval(*self._model.gravity)
            elsewhere = shapely.intersects(
                self._others, shapely.box(x.lo - PAD, y.lo - PAD, x.hi + PAD, y.hi + PAD)
            )
            held[at] = (height.hi <= self._ceiling) & ~elsewhere
        return held

    def resting_places(self) -> BaseGeometry:
        """Where terrain can bear a disc from below: on a level track, or in a corner between two."""
        tracks, places = self._model.tracks(ALL_BROKEN), []
        for track in np.flatnonzero(tracks.output[: tracks.count] < 0).tolist():
            tx, ty = tracks.tangent(np.array([track, track]), Interval([0.0, 1.0]))
            level = np.abs(ty.lo) <= _LEVEL
            wedged = [any(not link.smooth for link in links) for links in tracks.links[track]]
            points = shapely.points(tracks.ends[track].real, tracks.ends[track].imag)
            places += [*points[(level | wedged) & (tx.lo > 0)]]
            if level.all() and tx.lo[0] > 0:
                places.append(shapely.convex_hull(shapely.multipoints(points)))
        return shapely.union_all(places).intersection(self.region.buffer(PAD))


def within_reach(model: Model, region: BaseGeometry) -> int:
    """The bits of the obstacles that a disc in this region can touch."""
    reach = model.radius + PAD
    return sum(each.bit for each in model.obstacles if region.dwithin(each.core, reach + each.radius))


def footprint(steps: Sequence[Step], chosen: Flags) -> BaseGeometry:
    """Every place of the centre during the steps of the chosen boxes."""
    parts = []
    for step in steps:
        flights = stacked([places[chosen[source]] for source, places in step.places], 2)
        if len(flights.lo):
            parts += free_space(step.model, step.broken, _union(flights))
        for source, track, share in step.rides:
            for each in np.unique(track[chosen[source]]).tolist():
                ridden = share[chosen[source] & (track == each)]
                parts.append(_along(step.tracks, each, ridden.lo.min(), ridden.hi.max()))
    return shapely.union_all(parts)


def _along(tracks: Tracks, track: int, start: float, stop: float) -> BaseGeometry:
    x, y = tracks.place(np.full(_ARC_POINTS, track), Interval(np.linspace(start, stop, _ARC_POINTS)))
    return shapely.LineString(np.column_stack([x.lo, y.lo])).buffer(
        _SAG * max(tracks.radius[track], tracks.disc), quad_segs=1
    )


def _union(places: Interval) -> BaseGeometry:
    """Of many boxes, each grown to whole pixels."""
    low, high = np.floor(places.lo / _PIXEL), np.floor(places.hi / _PIXEL) + 1
    (xs, column), (ys, row) = (np.unique([low[:, k], high[:, k]], return_inverse=True) for k in (0, 1))
    counts = np.zeros((len(xs), len(ys)), np.int32)
    for i, j in (0, 0), (0, 1), (1, 0), (1, 1):
        np.add.at(counts, (column[i], row[j]), 1 if i == j else -1)
    edges = np.diff(counts.cumsum(0).cumsum(1) > 0, axis=1, prepend=False)
    (strip, _), (bottom, top) = (each.reshape(-1, 2).T for each in np.nonzero(edges))
    return shapely.union_all(
        shapely.box(*(_PIXEL * each for each in (xs[strip], ys[bottom], xs[strip + 1], ys[top])))
    )
