"""Friction, and what happens when the disc meets a track.

With v the speed along a track and w the rim speed, friction adds some f to v and -2f to w. So it leaves
2v + w alone, and brings the slip v - w towards 0 but never past it. More v or w now never gives less of
either later, so the two extreme corners of a box bound all of it.
"""

from collections.abc import Sequence

import numpy as np

from formal.checkers.reachability.intervals import Floats, Integers, Interval, direction, where
from formal.checkers.reachability.states import (
    BREAKING,
    FLYING,
    HIT,
    HOPPING,
    KICK,
    SLIDING,
    TRACK,
    Boxes,
    Step,
    boxes,
    spread,
)

_SHARES = 8  # into which the unknown impulse of a breaking body is cut
_NONE = Interval(0.0)


def rubbed(
    v: Interval,
    w: Interval,
    grip: Interval,
    pull: Interval = _NONE,
    drags: Sequence[Interval] = (_NONE, _NONE),
) -> tuple[Interval, Interval]:
    """The two speeds after friction of up to `grip`, while gravity adds `pull` to v.

    `drags` are added to w, in the lowest and in the highest corner. The lowest is the highest of the mirror
    image.
    """

    def both(low: Interval, high: Interval) -> Interval:
        ends = np.array(np.broadcast_arrays(-low.hi, high.lo, -low.lo, high.hi, grip.lo))
        return Interval(ends[:2], ends[2:4])

    speeds = _highest(both(v, v).hi, both(w, w).hi, grip, both(pull, pull), both(*drags))
    return Interval(-speeds[0][0], speeds[0][1]), Interval(-speeds[1][0], speeds[1][1])


def _highest(v: Floats, w: Floats, grip: Interval, pull: Interval, drag: Interval) -> tuple[Floats, Floats]:
    slip, push, change = Interval(v) - w, pull - drag, 3 * grip
    free = slip + push
    forwards = np.maximum((slip.clip(0.0, np.inf) + push - change).hi, 0.0)
    backwards = np.minimum((slip.clip(-np.inf, 0.0) + push + change).lo, 0.0)
    slip = Interval(backwards, forwards) & (free + Interval(-change.hi, change.hi))
    kept = 2 * (pull + v) + w + drag
    highest_v = np.minimum(((kept + slip) / 3).hi, (pull + v + grip).hi)
    highest_w = np.minimum(((kept - 2 * slip) / 3).hi, (drag + w + 2 * grip).hi)
    # Friction raises w only while v is above it, and drag only while it is under 0.
    ceiling = np.maximum(((pull | 0.0) + v + grip).hi, np.where(drag.hi > 0, np.maximum(w, 0.0), w))
    return highest_v, np.minimum(highest_w, ceiling)


def _struck(v: Interval, w: Interval, grip: Interval) -> tuple[Interval, Interval]:
    (v_after, w_after), between = rubbed(v, w, grip), v | w
    return v_after & between, w_after & between


def meet(
    step: Step,
    source: Integers,
    track: Integers,
    share: Interval,
    v: Interval,
    closing: Interval,
    w: Interval,
) -> None:
    """The disc comes to a track at the speed `closing` against it, and loses that speed."""
    tracks, model = step.tracks, step.model
    out, bit = tracks.output[track] >= 0, tracks.bit[track]
    if out.any():
        leave(
            step,
            source[out],
            tracks.output[track[out]],
            track[out],
            share[out],
            v[out],
            -closing[out],
            w[out],
        )
    doomed = bit & model.doomed > 0
    at = doomed | ((bit > 0) & (closing.hi >= HIT))
    step.add(source[at], BREAKING, track[at], share[at], 0.0, v[at], -closing[at], w[at])
    at = ~out & ((bit == 0) | (closing.lo < HIT))
    source, track, share, closing = source[at], track[at], share[at], closing[at]
    v, w = _struck(v[at], w[at], tracks.friction[track] * closing)
    if model.noise:  # a jolt away from the track is a hop, and one into it is a second impact
        jolt = _jolt(step, closing)
        v, at = v.padded(jolt), jolt > 0
        step.add(
            source[at], HOPPING, track[at], share[at], 0.0, v[at], Interval(0 * jolt[at], jolt[at]), w[at]
        )
        v, w = _struck(v, w, tracks.friction[track] * Interval(0 * jolt, jolt))
    step.add(source, SLIDING, track, share, 0.0, v, 0.0, w)


def leave(
    step: Step,
    source: Integers,
    output: Integers,
    track: Integers,
    share: Interval,
    v: Interval,
    away: Interval,
    w: Interval,
) -> None:
    """The disc crosses an output, at this place on a track and with these speeds along and away from it."""
    speed = (v.square() + away.square()).sqrt()
    angle = direction(*step.tracks.tangent(track, share)) + direction(v, away)
    values = (*step.tracks.place(track, share), speed, angle, w)
    step.exits.append(boxes(source, (step.broken, 0, FLYING, output), values))


def let_go(
    step: Step, source: Integers, track: Integers, share: Interval, v: Interval, away: Interval, w: Interval
) -> None:
    """The body that the disc touches is gone. If something else may have broken it, it may pass on a kick."""
    tracks = step.tracks
    (tx, ty), kick = tracks.tangent(track, share), np.where(tracks.bit[track] & step.model.doomed, KICK, 0.0)
    speeds = (each.padded(kick) for each in (tx * v - ty * away, ty * v + tx * away, w))
    labels = step.broken | tracks.bit[track], 0, FLYING, 0
    step.successors.append(boxes(source, labels, (*tracks.place(track, share), *speeds)))


def break_through(step: Step, given: Boxes) -> None:
    """A body that breaks gives any share of the impulse that a fixed one would."""
    at, part = spread(np.full(len(given.source), _SHARES))
    (source, labels, values), taken = given.rows(at), Interval(part / _SHARES, (part + 1) / _SHARES)
    track, closing = labels[:, TRACK], -values[:, 3]
    v, w = _struck(values[:, 2], values[:, 4], (step.tracks.friction[track] * closing * taken) | 0.0)
    jolt = _jolt(step, closing)
    let_go(step, source, track, values[:, 0], v.padded(jolt), (closing * (taken - 1)).padded(jolt), w)


def _jolt(step: Step, closing: Interval) -> Floats:
    return where(closing.hi >= HIT, closing * step.model.noise, 0.0).hi
