"""The disc slides or rolls along its track, until it reaches an end or takes off.

Time goes in slices. Their lengths affect only how tight the result is: over each, gravity's pull along the
track and the force that presses the disc on it are bounded from the states that the slice can reach at all.
"""

import numpy as np

from formal.checkers.reachability.impact import leave, let_go, meet, rubbed
from formal.checkers.reachability.intervals import Floats, Integers, Interval, hulls, where
from formal.checkers.reachability.states import (
    SLIDING,
    TAKING_OFF,
    TRACK,
    Boxes,
    Step,
    columns,
    numbered,
    stacked,
)

_SLICES = 150  # in one step
_SHORTEST, _STRIDE = 0.01, 0.2  # m in a slice; it grows by this share of the box and of the way to the end
_LINGERING = 0.3  # s; a step ends sooner on an arc, and where the disc may turn back
_WHOLE = Interval(0.0, 1.0)
_BACK, _FRONT, _OFF, _ALL = range(4)  # what was seen in a slice


def slide(step: Step, given: Boxes) -> None:
    tracks, g = step.tracks, step.gravity
    share, v, w = (given.values[:, k] for k in (0, 2, 4))
    rows, elapsed = np.arange(len(given.source)), np.zeros(len(given.source))
    keys: list[Integers] = []
    seen: list[Interval] = []

    def note(what: int, at: np.ndarray, *values: Interval) -> None:
        if at.any():
            keys.append(np.column_stack(np.broadcast_arrays(what, rows[at])))
            seen.append(columns(rows, *values)[at])

    for count in range(_SLICES, 0, -1):
        track = given.labels[rows, TRACK]
        # A disc stays on an arc while v² is at most gravity's part against it, times the radius.
        pressing, arc = g * tracks.tangent(track, share)[0], tracks.arc[track]
        note(_OFF, _pressure(step, track, pressing, v).lo < 0, share, v, w)
        limit = np.where(arc, (pressing * tracks.radius[track]).sqrt().hi, np.inf)
        v = v & Interval(-limit, limit)
        if not (on := ~v.empty & (pressing.hi >= 0)).any():
            break
        rows, elapsed, track, share, v, w = rows[on], elapsed[on], track[on], share[on], v[on], w[on]

        length, friction, h = tracks.length[track], tracks.friction[track], _slice(step, track, share, v)
        during = Interval(0 * h, h)
        rough = v.padded((g * (1 + friction) * h).hi)
        tx, ty = tracks.tangent(track, (share + rough * during / length).clip(0.0, 1.0))
        pressure = _pressure(step, track, g * tx, rough)
        pull, grip = g * -ty, friction * pressure.clip(0.0, np.inf)
        vs, ws = _after(
            step, v, w, grip, pull, Interval([0 * h, h], [h, h])
        )  # during the slice, and after it
        v_all, w_all = vs[0], ws[0]
        share_all = share + v_all * during / length
        note(_ALL, during.hi > 0, share_all & _WHOLE, v_all, w_all)
        note(_OFF, pressure.lo < 0, share_all & _WHOLE, v_all, w_all)
        note(_FRONT, (share_all.hi >= 1) & (v_all.hi > 0), share, v_all.clip(0.0, np.inf), w_all)
        note(_BACK, (share_all.lo <= 0) & (v_all.lo < 0), share, v_all.clip(-np.inf, 0.0), w_all)

        mean = v_all & (v + pull.padded(grip.hi) * h / 2)
        if (
            not step.model.drag
        ):  # v is a third of 2v + w and the slip, which grows only if friction cannot hold it
            slipping = Interval(np.minimum((pull + 3 * grip).lo, 0.0), np.maximum((pull - 3 * grip).hi, 0.0))
            mean = mean & ((2 * v + (v | w) + (pull + slipping) * h) / 3)
        share, elapsed = (share + mean * h / length) & _WHOLE, elapsed + h
        v, w = vs[1], ws[1]
        slow = tracks.arc[track] | ((v.lo <= 0) & (v.hi >= 0))
        stop = ~share.empty & ((count == 1) | (slow & (elapsed > _LINGERING)))
        step.add(given.source[rows[stop]], SLIDING, track[stop], share[stop], 0.0, v[stop], 0.0, w[stop])
        on = ~share.empty & ~stop
        rows, elapsed, share, v, w = rows[on], elapsed[on], share[on], v[on], w[on]

    if keys:
        first, numbers = numbered(every := np.concatenate(keys))
        found = hulls(stacked(seen, 3), numbers, len(first))
        for what in _BACK, _FRONT, _OFF, _ALL:
            at = every[first, 0] == what
            _conclude(step, what, given.rows(every[first[at], 1]), *(found[at, k] for k in range(3)))


def _pressure(step: Step, track: Integers, pressing: Interval, v: Interval) -> Interval:
    """The force between the disc and its track, for each unit of mass."""
    arc = step.tracks.arc[track]
    return pressing - where(arc, v.square() / np.where(arc, step.tracks.radius[track], 1.0), 0.0)


def _slice(step: Step, track: Integers, share: Interval, v: Interval) -> Floats:
    ahead = np.minimum(np.where(v.hi > 0, 1 - share.hi, 1.0), np.where(v.lo < 0, share.lo, 1.0))
    arc, length = step.tracks.arc[track], step.tracks.length[track]
    way = np.where(arc, _SHORTEST / 2, _SHORTEST + _STRIDE * ahead * length) + _STRIDE * share.width * length
    return np.asarray(2 * way / (v.magnitude + np.sqrt(v.magnitude**2 + 2 * step.gravity.hi * way)))


def _after(
    step: Step, v: Interval, w: Interval, grip: Interval, pull: Interval, time: Interval
) -> tuple[Interval, Interval]:
    model, grip, pull = step.model, grip * time, pull * time
    if not model.drag:
        return rubbed(v, w, grip, pull)
    braking, rim = (
        step.gravity * model.resistance,
        Interval(np.array([w.lo, w.hi])[:, None]),
    )  # of each corner
    spins = (rim * ((1 - model.drag * time).clip(0.0, 1.0) | 1.0)).padded((2 * grip + braking * time).hi)
    sign = Interval(np.where(spins.lo > 0, 1.0, -1.0), np.where(spins.hi < 0, -1.0, 1.0))
    drags = -(model.drag * spins + braking * sign) * time
    return rubbed(v, w, grip, pull, (drags[0], drags[1]))


def _conclude(step: Step, what: int, given: Boxes, share: Interval, v: Interval, w: Interval) -> None:
    tracks, source, track = step.tracks, given.source, given.labels[:, TRACK]
    if what == _OFF:
        step.add(source, TAKING_OFF, track, share, 0.0, v, 0.0, w)
    elif what == _ALL:
        tx, ty = tracks.tangent(track, share)
        step.velocities.append((source, columns(source, tx * v, ty * v)))
        step.rides.append((source, track, share))
        if (at := tracks.bit[track] & step.model.doomed > 0).any():
            let_go(step, source[at], track[at], share[at], v[at], Interval(0.0), w[at])
    else:
        for each in np.unique(track).tolist():
            _pass_end(step, each, what, source[track == each], v[track == each], w[track == each])


def _pass_end(step: Step, own: int, end: int, source: Integers, v: Interval, w: Interval) -> None:
    tracks, ones = step.tracks, np.ones(len(source), np.int64)
    for other, place, smooth in tracks.links[own][end]:
        track, share = other * ones, Interval(place * ones)
        if tracks.output[other] >= 0:
            leave(step, source, tracks.output[track], own * ones, Interval(end * ones), v, v * 0.0, w)
        elif smooth:
            step.add(source, SLIDING, track, share, 0.0, v, 0.0, w)
        else:
            (ax, ay), (bx, by) = (
                tracks.tangent(own * ones, Interval(end * ones)),
                tracks.tangent(track, share),
            )
            closing = (v * (ax * by - ay * bx)).clip(0.0, np.inf)
            # A disc that has stopped against both tracks may lose any part of its spin there.
            spin = where(closing.lo > 0, w, w | 0.0)
            meet(step, source, track, share, v * (ax * bx + ay * by), closing, spin)
