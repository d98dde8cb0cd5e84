"""A verified gadget as the recogniser needs it: for each input, all the room that its passages take."""

import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from birdsim.physics import rules
from birdsim.physics.scene import Scene
from birdsim.survey.regions import movable_placements
from gadgets.library import is_entrance
from gadgets.model.gadget import Gadget, Port
from gadgets.netlist.landmarks import is_own
from gadgets.netlist.matching import Pattern, outline
from gadgets.parts import outer_bounds
from gadgets.proof.summary import Summary
from gadgets.verify.verify import GadgetVerification

CLEARANCE = 0.04  # m around every path that was seen, or that the model allows, for those of an engine
_AT_A_PORT = 1e-6  # m
_INSIDE = 0.001  # m within a gadget's edge, which its neighbour shares
_HEADROOM = 4  # diameters, from an input down to the middle of the highest body in a pile


@dataclass(frozen=True, eq=False)
class Sweep:
    """Where one body can be during a passage, in the gadget's coordinates."""

    region: BaseGeometry
    rest: BaseGeometry  # where it can stay afterwards
    outputs: frozenset[str]  # by which it leaves
    is_input: bool  # whether it is the body that came in


@dataclass(frozen=True, eq=False)
class Passageway:
    """One input of a gadget. Nothing outside the pattern's region takes part in its passages."""

    gadget: Gadget
    port: Port
    pattern: Pattern
    sweeps: tuple[Sweep, ...]
    moved: frozenset[str]  # the gadget's bodies that a first arrival moves, breaks or kills
    capacity: float  # the bodies that can pile up in it, where the contract does not count them

    @functools.cached_property
    def outputs(self) -> tuple[str, ...]:
        """Those that it fires in some state."""
        rows = (row for row in self.gadget.contract if row.input == self.port.name)
        return tuple(sorted({name for row in rows for name in row.fires + row.one_of}))

    @functools.cached_property
    def is_wire(self) -> bool:
        """Whether the body always goes on by the same output, and changes nothing."""
        rows = (row for row in self.gadget.contract if row.input == self.port.name)
        return (
            len(self.outputs) == 1
            and not (self.moved or is_entrance(self.gadget))
            and not (is_own(self.gadget) and self.pattern.movable)  # another gadget may change such a body
            and all(row.fires == self.outputs and row.next == row.state and not row.kills for row in rows)
        )


def sampled_passageways(gadget: Gadget, verification: GadgetVerification, engine: str) -> list[Passageway]:
    """`verification` is of this gadget, or of the same with fewer inputs allowed."""
    scene, found = Scene(gadget.level, engine), []
    for port in gadget.inputs:
        sent = gadget.ball.radius if port.carrier == "ball" else rules.BIRD_SHAPE.radius
        sweeps, capacity = _sweeps(scene, verification, port, sent), math.inf
        if verification.load is not None and is_own(gadget):  # its pile may lie anywhere in it
            capacity = verification.load
        elif verification.load is not None:  # a pile of n discs is at most n diameters high
            ceiling = port.spans["y"][0] - _HEADROOM * 2 * sent
            (pile,) = (sweep for sweep in sweeps if sweep.is_input)
            left, bottom, right, _ = pile.region.bounds
            capacity = math.floor((ceiling - (bottom + CLEARANCE + sent)) / (2 * sent)) + 1
            rest = pile.region.intersection(shapely.box(left, bottom, right, ceiling + sent + CLEARANCE))
            sweeps[sweeps.index(pile)] = Sweep(pile.region, rest, pile.outputs, is_input=True)
        moved = verification.moved.get(port.name, frozenset())
        found.append(
            Passageway(gadget, port, _pattern(gadget, scene, sweeps), tuple(sweeps), moved, capacity)
        )
    return found


def proved_passageways(gadget: Gadget, summary: Summary, engine: str) -> list[Passageway]:
    """Their sweeps hold every path that the model allows."""
    scene, found = Scene(gadget.level, engine), []
    sky = _around([shapely.from_wkt(summary.rebound or "POLYGON EMPTY")], rules.BIRD_SHAPE.radius)
    for port in gadget.inputs:
        sweeps = []
        for tube in (each for each in summary.tubes if each.input == port.name):
            places, rest = shapely.from_wkt([tube.places, tube.rest])
            if (
                tube.body is None and port.carrier == "bird"
            ):  # above the gadget it is any bird, and it vanishes
                places, rest = places.intersection(interior(gadget)), shapely.Polygon()
            region, rest = (_around([each], tube.radius) for each in (places, rest))
            sweeps.append(Sweep(region, rest, frozenset(tube.outputs), is_input=tube.body is None))
        pattern, moved = _pattern(gadget, scene, sweeps, sky), frozenset(summary.moved.get(port.name, ()))
        found.append(Passageway(gadget, port, pattern, tuple(sweeps), moved, summary.capacity or math.inf))
    return found


def _pattern(gadget: Gadget, scene: Scene, sweeps: Iterable[Sweep], *more: BaseGeometry) -> Pattern:
    places = [outline(scene, index) for index in movable_placements(scene)]
    reach = shapely.union_all([sweep.region for sweep in sweeps])
    if any(reach.intersects(place) for place in places):  # then what holds those bodies matters too
        reach = reach.union(_around(places, 0.0))
    if is_entrance(gadget):  # a stray bird may get anywhere in it, and meet anything above it
        left, bottom, right, top = interior(gadget).bounds
        over = shapely.box(left - 1, bottom, right + 1, top + 1)
        reach = reach.difference(over).union(interior(gadget))
    return Pattern(scene, shapely.union_all([reach, *more]))


def idle_pattern(gadget: Gadget, scene: Scene) -> Pattern:
    """What must be there of a gadget that nothing reaches: its movable bodies and what holds them."""
    places = [outline(scene, index) for index in movable_placements(scene)]
    return Pattern(scene, _around(places, 0.0) if places else interior(gadget))


def interior(gadget: Gadget) -> BaseGeometry:
    return shapely.box(*outer_bounds(gadget.bodies)).buffer(-_INSIDE)


def _sweeps(scene: Scene, verification: GadgetVerification, port: Port, sent: float) -> list[Sweep]:
    gadget, sweeps = verification.gadget, []
    solids = {scene.solids[key].id: scene.solids[key] for key in scene.movable}
    for (name, body), paths in verification.paths.items():
        own = solids.get(body or "")
        # The library's glass and pigs lie still until the hit that ends them. A user's may fall first.
        if name != port.name or (own and own.material.health == 0 and not is_own(gadget)):
            continue
        radius = own.form.outer if own else sent
        exits = {path[-1]: _output_at(gadget, path[-1]) for path in paths}
        vanishes = not own and port.carrier == "bird" and gadget.spent_birds == "vanish"
        ends = (shapely.Point(end) for end, output in exits.items() if not (output or vanishes))
        region = _around(map(shapely.LineString, dict.fromkeys(paths)), radius)
        sweeps.append(Sweep(region, _around(ends, radius), frozenset(filter(None, exits.values())), not body))
    return sweeps


def _around(shapes: Iterable[BaseGeometry], radius: float) -> BaseGeometry:
    return shapely.union_all([shape.buffer(radius + CLEARANCE, quad_segs=8) for shape in shapes])


def _output_at(gadget: Gadget, end: tuple[float, float]) -> str | None:
    for port in gadget.outputs:
        spans = port.spans["x"], port.spans["y"]
        if all(
            low - _AT_A_PORT <= value <= high + _AT_A_PORT
            for value, (low, high) in zip(end, spans, strict=True)
        ):
            return port.name
    return None
