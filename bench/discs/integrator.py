"""One run of the prover's model, from event to event and to about ten digits. It shares none of its laws.

It works in the plane, on the polygons' own edges and corners, with complex numbers for vectors. Flights end
at roots of polynomials, and contacts are integrated by DOP853. Wherever the model leaves a choice, it draws
one.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.integrate import solve_ivp

from formal.checkers.reachability.states import HIT, Model
from formal.checkers.reachability.tracks import Obstacle

_MOST_EVENTS = 60  # after which the disc is taken to have come to rest
_LONGEST = 3.0  # s of one contact
_TOUCH = 1e-11  # m
_AT_REST = 1e-7  # m/s


class State(NamedTuple):
    place: complex
    velocity: complex
    rim: float  # the rim speed of a clockwise spin


class _Feature(NamedTuple):
    """An edge, with the solid on its right; or a corner, if both ends are the same."""

    start: complex
    end: complex
    reach: float  # of the disc's centre, when they touch
    obstacle: Obstacle | None  # None for an output
    output: int = -1

    def offset(self, place: complex) -> complex:
        """From its nearest point."""
        return place - self.start - min(max(self.share(place), 0.0), 1.0) * (self.end - self.start)

    def share(self, place: complex) -> float:
        """How far along the edge a place is. Every place is beside a corner."""
        return 0.5 if self.start == self.end else ((place - self.start) / (self.end - self.start)).real

    def normal(self, place: complex) -> complex:
        normal = place - self.start if self.start == self.end else 1j * (self.end - self.start)
        return normal / abs(normal)


@dataclass
class Run:
    broken: int
    path: list[complex] = field(default_factory=list)
    impacts: list[State] = field(default_factory=list)  # just after each
    output: int | None = None  # None if the disc stays, or flies off
    last: State = State(0j, 0j, 0.0)  # noqa: RUF009


def integrate(model: Model, broken: int, start: State, rng: random.Random) -> Run:
    run, state, touching, gravity = Run(broken), start, None, _drawn(model.gravity, rng)
    for _ in range(_MOST_EVENTS):
        features = list(_features(model, run.broken))
        if touching is None:
            state, met = _fly(model, features, state, gravity, run.path)
            if met is None:
                break
        else:
            state, met = _slide(model, features, touching, state, gravity, rng, run.path)
        if met is not None and met.obstacle is None:
            run.output = met.output
            break
        if met is None or met == touching:
            touching = met
        else:
            state, touching = _impact(model, met, state, rng, run)
    run.last = state
    return run


def overlaps(model: Model, broken: int, place: complex) -> bool:
    return any(abs(each.offset(place)) < each.reach for each in _features(model, broken))


def _drawn(span: tuple[float, float], rng: random.Random) -> float:
    """The ends of a range are where an enclosure is most likely to be too narrow."""
    return rng.choice([*span, rng.uniform(*span)])


def _features(model: Model, broken: int) -> Iterator[_Feature]:
    for index, (a, b) in enumerate(model.outputs):
        yield from (_Feature(complex(*p), complex(*q), 0.0, None, index) for p, q in ((a, b), (b, a)))
    for each in model.standing(broken):
        corners = [complex(*point) for point in each.corners]
        for index, corner in enumerate(corners):
            yield _Feature(corner, corner, model.radius + each.radius, each)
            if not each.radius:
                yield _Feature(corner, corners[index - 1], model.radius, each)


def _dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


def _fly(
    model: Model, features: list[_Feature], state: State, gravity: float, path: list[complex]
) -> tuple[State, _Feature | None]:
    def at(time: float) -> State:
        rim = state.rim * math.exp(-model.drag * time)
        if model.drag:
            braked = model.resistance * gravity / model.drag * -math.expm1(-model.drag * time)
            rim = math.copysign(max(abs(rim) - braked, 0.0), rim)
        return State(
            state.place + time * (state.velocity - 0.5j * gravity * time),
            state.velocity - 1j * gravity * time,
            rim,
        )

    first, met = 10.0, None
    for each in features:
        terms = state.place - each.start, state.velocity, -0.5j * gravity
        if each.start == each.end:
            gap = (
                Polynomial([t.real for t in terms]) ** 2
                + Polynomial([t.imag for t in terms]) ** 2
                - each.reach**2
            )
        else:
            gap = Polynomial([_dot(t, each.normal(0j)) for t in terms]) - each.reach
        gap = (gap + _TOUCH).trim(1e-14)
        times = [
            root.real
            for root in map(complex, gap.roots())
            if abs(root.imag) < 1e-12 and 0 < root.real < first
        ]
        for time in sorted(times + [0.0] * bool(abs(gap(0.0)) < 100 * _TOUCH)):
            then = at(time)
            if 0 <= each.share(then.place) <= 1 and _dot(then.velocity, each.normal(then.place)) < -_AT_REST:
                first, met = time, each
                break
    path += (at(float(time)).place for time in np.linspace(0, first, 20))
    return at(first), met


def _impact(
    model: Model, met: _Feature, state: State, rng: random.Random, run: Run
) -> tuple[State, _Feature | None]:
    assert met.obstacle is not None
    normal = met.normal(state.place)
    place = state.place + normal * (met.reach - abs(met.offset(state.place)))
    local = state.velocity / (-1j * normal)
    closing, breaks = max(-local.imag, 0.0), bool(met.obstacle.bit) and -local.imag >= HIT
    impulse = closing * (_drawn((0.0, 1.0), rng) if breaks else 1.0)
    grip = _drawn(met.obstacle.friction, rng) * impulse
    change = min(max((state.rim - local.real) / 3, -grip), grip)
    local = complex(local.real + change, impulse - closing)
    if closing >= HIT:
        local += model.noise * closing * _drawn((0.0, 1.0), rng) * np.exp(1j * rng.uniform(0, math.tau))
    state = State(place, local * -1j * normal, state.rim - 2 * change)
    if breaks:
        run.broken |= met.obstacle.bit
    if breaks or local.imag >= 0:
        run.impacts.append(state)
    return state, None if breaks or abs(local.imag) > _AT_REST else met


def _slide(
    model: Model,
    features: list[_Feature],
    on: _Feature,
    state: State,
    gravity: float,
    rng: random.Random,
    path: list[complex],
) -> tuple[State, _Feature | None]:
    """Until the disc meets another feature, or leaves this one; or this one again, if its slip changes."""
    assert on.obstacle is not None
    friction, corner, normal = _drawn(on.obstacle.friction, rng), on.start == on.end, on.normal(state.place)

    def frame(way: float) -> tuple[complex, complex]:
        turned = normal * np.exp(-1j * way / on.reach) if corner else normal
        return (on.start + on.reach * turned if corner else state.place - 1j * normal * way), -1j * turned

    def forces(y: Any) -> tuple[float, float, float]:
        tangent = frame(y[0])[1]
        drag = -model.drag * y[2] - model.resistance * gravity * min(max(y[2] * 1e3, -1.0), 1.0)
        return -gravity * tangent.imag, gravity * tangent.real - corner * y[1] ** 2 / on.reach, drag

    begin = [0.0, _dot(state.velocity, -1j * normal), state.rim]
    pull, pressure, drag = forces(begin)
    if pressure < -1e-9:
        return state, None
    slip = begin[1] - begin[2]
    rolls = abs(slip) < 1e-9 and abs(pull - drag) < 3 * friction * pressure - 1e-9
    sense = math.copysign(1.0, slip if abs(slip) >= 1e-9 else pull - drag)

    def rates(_: float, y: Any) -> list[float]:
        pull, pressure, drag = forces(y)
        force = (drag - pull) / 3 if rolls else -sense * friction * max(pressure, 0.0)
        return [y[1], pull + force, drag - 2 * force]

    def grips(y: Any) -> float:
        pull, pressure, drag = forces(y)
        return 3 * friction * pressure - abs(pull - drag) if rolls else sense * (y[1] - y[2]) + 1e-12

    def gap(other: _Feature, y: Any) -> float:
        place = frame(y[0])[0]
        if other.obstacle is None:  # the sign changes as the centre crosses the output's line
            return _dot(place - other.start, other.normal(0j))
        return abs(other.offset(place)) - other.reach + _TOUCH

    others = [each for each in features if each != on]
    ends: list[tuple[_Feature | None, Callable[[Any], float]]] = [
        (None, lambda y: forces(y)[1] + 2e-9),
        (on, grips),
        (on._replace(end=on.start), lambda y: on.share(frame(y[0])[0]) + 1e-12),
        (on._replace(start=on.end), lambda y: 1 - on.share(frame(y[0])[0]) + 1e-12),
        *((each, lambda y, each=each: gap(each, y)) for each in others),
    ]
    events: list[Any] = [lambda _, y, value=value: value(y) for _, value in ends]
    for event in events:
        event.terminal, event.direction = True, -1
    step = (
        min(0.02, 0.02 / (abs(begin[1]) + 1e-9))
        if corner or model.drag
        else min(0.05, 0.1 / (abs(begin[1]) + 1e-9))
    )
    solved: Any = solve_ivp(
        rates, (0, _LONGEST), begin, "DOP853", events=events, rtol=1e-11, atol=1e-12, max_step=step
    )
    path += (frame(way)[0] for way in solved.y[0])
    (place, tangent), speed, rim = frame(solved.y[0, -1]), solved.y[1, -1], solved.y[2, -1]
    met = next((each for (each, _), times in zip(ends, solved.t_events, strict=True) if len(times)), on)
    if (
        met is not None and not 0 <= met.share(place) <= 1
    ):  # beyond an edge is its corner; beyond an output, nothing
        end = met.start if met.share(place) < 0 else met.end
        place, met = (
            (place, met._replace(start=end, end=end))
            if met.obstacle
            else (place + 1e-12 * speed * tangent, on)
        )
    return State(complex(place), complex(speed * tangent), float(rim)), met
