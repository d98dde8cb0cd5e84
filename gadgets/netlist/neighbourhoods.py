"""Gadgets among other neighbours than those that they were drawn with, in a level with gadgets of the user's.

Where no verified gadget takes a body, one may still stand there: off the middle of the body's way, or beside
terrain that its own `surroundings` lack. In the second case it is verified again, with the level's terrain.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from birdsim.level import Body
from birdsim.physics.arrangements import quantised
from birdsim.shapes import Point
from gadgets.library import is_entrance
from gadgets.model.gadget import Gadget, Port
from gadgets.netlist.contracts import Held
from gadgets.netlist.landmarks import Candidate, Landmarks
from gadgets.netlist.matching import TOLERANCE, Matcher
from gadgets.netlist.passageways import Passageway
from gadgets.parts import outer_bounds

MOST_NEIGHBOURHOODS = 100  # that are verified for one level

_AROUND = 0.75  # m beyond a gadget's bodies and ports, within which terrain is a neighbour


class Neighbourhoods:
    """`held` grows by each gadget that keeps its contract in a new neighbourhood."""

    def __init__(
        self,
        matcher: Matcher,
        landmarks: Landmarks,
        suggested: Sequence[Candidate],
        held: list[Held],
        hold: Callable[[Candidate], Held],
    ) -> None:
        self._matcher, self._held, self._hold, self._tried = matcher, held, hold, set[Gadget]()
        self._suggested = [
            (each, np.reshape(landmarks.origins(each.gadget), (-1, 2)))
            for each in suggested
            if not is_entrance(each.gadget)
        ]

    def __call__(self, promise: Port, place: Point) -> tuple[Passageway, Point] | None:
        """A passageway that takes a body with this promise here, and its origin. Raises `OutOfTime`."""
        standing = list(self._standing(promise.translated(*place)))
        for candidate, name, origin in standing:
            for held in self._held:
                own = candidate.gadget
                alike = (held.gadget.name, held.gadget.bodies) == (own.name, own.bodies)
                if alike and own.input(name) in held.gadget.inputs and (way := self._way(held, name, origin)):
                    return way, origin
        for candidate, name, origin in standing:
            gadget = self._among_neighbours(_one_way(candidate.gadget, name), origin)
            if gadget and gadget not in self._tried and len(self._tried) < MOST_NEIGHBOURHOODS:
                self._tried.add(gadget)
                if not (held := self._hold(candidate._replace(gadget=gadget))).failure:
                    self._held.append(held)
                    if way := self._way(held, name, origin):
                        return way, origin
        return None

    def _standing(self, arriving: Port) -> Iterator[tuple[Candidate, str, Point]]:
        """Each gadget whose landmark stands so that one of its inputs holds this envelope."""
        middle = arriving.centre
        for candidate, origins in self._suggested:
            for port in (port for port in candidate.gadget.inputs if port.carrier == arriving.carrier):
                spans, offsets = np.array([port.spans["x"], port.spans["y"]]), (middle.x, middle.y) - origins
                near = ((spans[:, 0] - TOLERANCE <= offsets) & (offsets <= spans[:, 1] + TOLERANCE)).all(
                    axis=1
                )
                for x, y in origins[near].tolist():
                    if port.translated(x, y).contains(arriving):
                        yield candidate, port.name, (x, y)

    def _way(self, held: Held, input: str, origin: Point) -> Passageway | None:
        ways = (way for way in held.passageways if way.port.name == input)
        return next((way for way in ways if self._matcher.matches(way.pattern, np.array([origin]))[0]), None)

    def _among_neighbours(self, gadget: Gadget, origin: Point) -> Gadget | None:
        """None unless all the gadget's own terrain is there."""
        scene, ports = self._matcher.scene, gadget.inputs + gadget.outputs
        corners = [*np.reshape(outer_bounds(gadget.bodies), (2, 2))]
        corners += [corner for port in ports for corner in zip(port.spans["x"], port.spans["y"], strict=True)]
        box = np.hstack([np.min(corners, axis=0) - _AROUND, np.max(corners, axis=0) + _AROUND])
        terrain = {}
        for placement in scene.shapes.pairs(np.array([box + np.tile(origin, 2)]))[1].tolist():
            key = scene.placement(placement)[0]
            if (body := scene.level.bodies[key]).kind == "terrain":
                x, y = np.subtract(body.origin(placement - scene.firsts[key]), origin).round(6).tolist()
                body = replace(body, x=x + 0.0, y=y + 0.0, repeat=None)
                terrain[_site(body)] = body
        if any(terrain.pop(_site(body), None) is None for body in gadget.bodies if body.kind == "terrain"):
            return None
        neighbours = [
            replace(terrain[site], id=f"neighbour #{n}") for n, site in enumerate(sorted(terrain), 1)
        ]
        materials = {body.material: scene.level.material(body.material) for body in neighbours}
        return replace(gadget, surroundings=tuple(neighbours), materials={**gadget.materials, **materials})


def _one_way(gadget: Gadget, input: str) -> Gadget:
    """A gadget of terrain that every ball leaves has no memory, so a neighbour may block its other ways."""
    passing = len(gadget.states) == 1 and all(row.fires for row in gadget.contract)
    if not passing or any(body.kind != "terrain" for body in gadget.bodies):
        return gadget
    rows = tuple(row for row in gadget.contract if row.input == input)
    return replace(gadget, inputs=(gadget.input(input),), contract=rows)


def _site(body: Body) -> tuple[str, float, int, int]:
    x, y = quantised(np.array([body.x, body.y]), TOLERANCE).tolist()
    return repr(body.shape), body.angle, x, y
