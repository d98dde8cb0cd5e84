"""A gadget in the terms of the model: fixed obstacles, some of which break, and discs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import shapely
from msgspec.structs import force_setattr, replace

from birdsim.contacts.finder import find_contacts
from birdsim.errors import InputError
from birdsim.level import Body, Material
from birdsim.physics import rules
from birdsim.record import Record
from birdsim.shapes import Circle, Point, outline, placed
from formal.checkers.reachability.closure import Spans
from formal.checkers.reachability.states import Model
from formal.checkers.reachability.tracks import Obstacle
from gadgets.model.envelope import Span
from gadgets.model.gadget import MAX_GRAVITY, MIN_GRAVITY, Carrier, Gadget, Port

MAX_CORNERS, MAX_BREAKABLE = 400, 8
MAX_OVERLAP = 0.05  # m by which an input may put a disc into a solid

_APART = 0.01  # m
_COARSE = 0.001  # m; more than the error of a polygon that stands for an arc
_ROUNDING = 1e-12  # the share by which a figure is widened, if it was computed here


class Ranges(Record, frozen=True):
    """Gravity in m/s², and the factor on the friction of every material. Friction may vary at any moment."""

    gravity: tuple[float, float]
    friction: tuple[float, float]

    def __post_init__(self) -> None:
        for name, least, greatest in ("gravity", MIN_GRAVITY, MAX_GRAVITY), ("friction", 0.1, 10.0):
            if len(span := getattr(self, name)) != 2:
                raise InputError(f"the range of {name} must be two numbers, the least and the greatest")
            low, high = map(float, span)
            force_setattr(self, name, (low, high))
            if not least <= low <= high <= greatest:
                raise InputError(
                    f"the range of {name} must lie between {least:g} and {greatest:g}, with its least value "
                    f"first; it is {low:g} to {high:g}"
                )


class OutsideModel(Exception):
    """The model has no law for something in the gadget."""


class Disc(NamedTuple):
    radius: float
    material: Material
    drag: float = 0.0
    resistance: float = 0.0


@dataclass(frozen=True)
class Parts:
    """The bodies of a gadget. Each that can break has a bit, and a set of them is the sum of their bits."""

    gadget: Gadget
    ranges: Ranges
    fixed: tuple[Body, ...]
    breakable: dict[int, Body]
    balls: tuple[Body, ...]  # that the gadget holds

    def disc(self, carrier: Carrier) -> Disc:
        if carrier == "bird":
            drag = rules.SPIN_DRAG, 2 * rules.ROLLING_RESISTANCE
            return Disc(rules.BIRD_SHAPE.radius, rules.BIRD_MATERIAL, *drag)
        return Disc(self.gadget.ball.radius, self.gadget.level.material(self.gadget.ball.material))

    def model(self, carrier: Carrier, doomed: int = 0) -> Model:
        disc, level, obstacles = self.disc(carrier), self.gadget.level, list[Obstacle]()
        for bit, body in [*((0, each) for each in self.fixed), *self.breakable.items()]:
            mean = math.sqrt(disc.material.friction * level.material(body.material).friction)
            friction = _widened(mean * self.ranges.friction[0], mean * self.ranges.friction[1])
            obstacles += (_obstacle(body, copy, friction, bit) for copy in range(body.copies))
        lines = tuple(self._line(port) for port in self.gadget.outputs)
        constants = disc.drag, disc.resistance, self.gadget.noise, doomed
        return Model(tuple(obstacles), lines, disc.radius, self.ranges.gravity, *constants)

    def spans(self, port: Port) -> Spans:
        """A port's envelope in the model's units."""
        x, y, speed, (first, last), (least, most) = port.spans.values()
        radius = self.disc(port.carrier).radius
        rim = -math.radians(most) * radius, -math.radians(least) * radius
        return x, y, speed, (math.radians(first), math.radians(last)), rim

    def start(self, port: Port, broken: int) -> Spans:
        """An input that overlaps a solid a little is moved out of it, so its envelope grows by as much."""
        (x, y, speed, angle, rim), model = self.spans(port), self.model(port.carrier)
        place = shapely.MultiPoint([(a, b) for a in x for b in y]).convex_hull
        gaps = [place.distance(each.core) - each.radius for each in model.standing(broken)]
        if (depth := model.radius - min(gaps)) > _ROUNDING:
            solid = shapely.union_all(
                [each.core.buffer(each.radius + model.radius) for each in model.standing(broken)]
            )
            free = place.buffer(2 * MAX_OVERLAP).difference(solid)
            while depth <= MAX_OVERLAP and not free.buffer(depth + _COARSE).covers(place):  # as in a wedge
                depth += _COARSE
            if depth > MAX_OVERLAP:
                raise OutsideModel(
                    f"the input {port.name} puts a {port.carrier} over {MAX_OVERLAP} m into a solid"
                )
            moved = solid.boundary.intersection(place.buffer(depth + _COARSE)).buffer(_COARSE)
            left, bottom, right, top = moved.union(place).bounds
            x, y = (left, right), (bottom, top)
        return x, y, speed, _widened(*angle), _widened(*rim)

    def names(self, bits: int, kind: str | None = None) -> tuple[str, ...]:
        chosen = (body for bit, body in self.breakable.items() if bit & bits and kind in (None, body.kind))
        return tuple(sorted(body.id for body in chosen))

    def _line(self, port: Port) -> tuple[Point, Point]:
        """As in the simulator, it reaches a radius beyond each end of the promise."""
        (left, right), (bottom, top), radius = (
            port.spans["x"],
            port.spans["y"],
            self.disc(port.carrier).radius,
        )
        dx, dy = (0.0, radius) if left == right else (radius, 0.0)
        return (left - dx, bottom - dy), (right + dx, top + dy)


def parts_of(gadget: Gadget, ranges: Ranges) -> Parts:
    """Raises `OutsideModel`."""
    level, fixed, breakable, balls = gadget.level, [], [], []
    for body in level.bodies:
        material = level.material(body.material)
        if material.restitution:
            raise OutsideModel(f"{body.id} bounces")
        if body.kind == "terrain":
            fixed.append(body)
        elif body.kind not in ("block", "pig"):
            raise OutsideModel(f"{body.id} is TNT")
        elif material.health == 0:
            breakable.append(body)
        elif material.health is not None:
            raise OutsideModel(f"{body.id} can take a hit without breaking, and then remembers it")
        elif (body.kind, body.shape, body.material) == (
            "block",
            Circle(gadget.ball.radius),
            gadget.ball.material,
        ):
            balls.append(body)
        else:
            raise OutsideModel(f"{body.id} can move, and is not one of the gadget's balls")
    ball = level.material(gadget.ball.material)
    carries = balls or any(port.carrier == "ball" for port in gadget.inputs)
    if carries and (ball.restitution or ball.health is not None):
        raise OutsideModel("the ball bounces or can break")
    corners = sum(len(_obstacle(body).corners) * body.copies for body in fixed + breakable)
    if corners > MAX_CORNERS or len(breakable) > MAX_BREAKABLE or not fixed:
        raise OutsideModel(
            f"a proof needs some terrain, and at most {MAX_CORNERS} corners "
            f"and {MAX_BREAKABLE} bodies that break"
        )
    terrain = [_obstacle(body, copy) for body in fixed for copy in range(body.copies)]
    for index, body in enumerate(breakable):
        own, lowered = _obstacle(body), _obstacle(replace(body, y=body.y - _APART))
        for other in breakable[:index]:
            if _gap(own, _obstacle(other)) <= _APART:
                raise OutsideModel(
                    f"{body.id} touches {other.id}, so that one may fall when the other breaks"
                )
        inner = lowered.core.buffer(lowered.radius - _APART / 3)  # so that a wall beside it does not count
        if all(inner.distance(each.core) > each.radius for each in terrain):
            raise OutsideModel(f"{body.id} does not rest on terrain")
    if overlaps := find_contacts(level, rules.SLOP).overlaps():
        raise OutsideModel("{} overlaps {}".format(*overlaps[0]))
    return Parts(
        gadget, ranges, tuple(fixed), {1 << k: body for k, body in enumerate(breakable)}, tuple(balls)
    )


def _obstacle(body: Body, copy: int = 0, friction: Span = (0.0, 0.0), bit: int = 0) -> Obstacle:
    if isinstance(body.shape, Circle):
        return Obstacle((body.origin(copy),), body.shape.radius, friction, bit)
    return Obstacle(
        placed(outline(body.shape), *body.origin(copy), math.radians(body.angle)), 0.0, friction, bit
    )


def _gap(a: Obstacle, b: Obstacle) -> float:
    return a.core.distance(b.core) - a.radius - b.radius


def _widened(low: float, high: float) -> Span:
    return low - abs(low) * _ROUNDING, high + abs(high) * _ROUNDING
