"""The bodies of a netlist of gadgets: routed on the grid, or where its author put them, in a casing."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from birdsim.errors import InputError
from birdsim.level import Body
from birdsim.physics.scene import Scene
from birdsim.shapes import Point
from birdsim.survey.regions import moved
from gadgets.library import pipes
from gadgets.library.standard import is_standard, standard_port
from gadgets.model.gadget import Gadget
from gadgets.netlist.building import origin_of, wire_bodies
from gadgets.netlist.fitting import misfit, standardised
from gadgets.netlist.matching import outline
from gadgets.netlist.planning import plan
from gadgets.netlist.routing import route_plan
from gadgets.netlist.schematic import Schematic, written
from gadgets.parts import outer_bounds, place, terrain

_CASING = 0.5  # m: its thickness, and its distance from the parts
_TOUCH = 1e-3  # m


class Part(NamedTuple):
    gadget: Gadget
    origin: Point


class Placement(NamedTuple):
    parts: Mapping[str, Part]
    bodies: Sequence[Body]  # of the parts, and of all that was added
    outlets: Mapping[str, int]  # the track of each of the netlist's outputs; its inputs are on 0, 1, ...


def routed(schematic: Schematic) -> Placement:
    """Raises `InputError`."""
    planned = plan(schematic, standardised(schematic))
    cells, tracks = route_plan(planned)
    gadgets = {step.node: step.gadget for step in (*planned.variables, *planned.steps)}
    parts = {each.node: Part(gadgets[each.node], origin_of(each)) for each in cells if each.node is not None}
    bodies = [*_bodies(schematic, parts), *wire_bodies([each for each in cells if each.node is None])]
    return Placement(parts, bodies, {name: tracks[wire] for name, wire in planned.outlets.items()})


def by_hand(schematic: Schematic) -> Placement:
    """Raises `InputError`."""
    gadgets = {**schematic.gadgets, **{name: pipes.pig(1) for name in schematic.pigs}}
    if loose := [name for name in gadgets if name not in schematic.places]:
        raise InputError(
            f"{next(iter(schematic.places))} has a place and {loose[0]} has none; "
            "give `at` to all parts or to none"
        )
    parts = {name: Part(gadgets[name], schematic.places[name]) for name in schematic.graph}
    _check_links(schematic, parts)
    _check_room(parts)
    bodies = [*_bodies(schematic, parts), *_bins(schematic, parts)]
    bodies += _surroundings(parts, bodies)
    return Placement(parts, [*bodies, *_casing(schematic, parts, bodies)], {})


def _bodies(schematic: Schematic, parts: Mapping[str, Part]) -> Iterator[Body]:
    for name in schematic.graph:
        for body in place(parts[name].gadget.bodies, name, parts[name].origin):
            yield replace(body, id=name) if body.kind == "pig" and name in schematic.pigs else body


def _check_links(schematic: Schematic, parts: Mapping[str, Part]) -> None:
    for source, targets in schematic.targets.items():
        if len(targets) > 1:
            raise InputError(
                f"{written(source)} feeds {len(targets)} inputs; by hand, place a fan-out between them"
            )
        (giver, here), (taker, there) = parts[source[0]], parts[(target := targets[0])[0]]
        input = taker.inputs[0] if target[0] in schematic.pigs else taker.input(target[1])
        output, input = giver.output(source[1]).translated(*here), input.translated(*there)
        if reason := misfit(written(source), output, written(target), input):
            raise InputError(reason)
        (dx, dy) = (
            round(getattr(output.centre, axis) - getattr(input.centre, axis), 6) + 0.0 for axis in "xy"
        )
        if max(abs(dx), abs(dy)) > _TOUCH / 100:
            raise InputError(
                f"{written(source)} lies inside {written(target)}, but a level is recognised only if their "
                f"middles are the same; move {target[0]} by x {dx:g} m, y {dy:g} m"
            )


def _check_room(parts: Mapping[str, Part]) -> None:
    """No two parts overlap. One that is a closed cell owns all of its rectangle."""
    rooms = {gadget: _room(gadget) for gadget, _ in parts.values()}
    names, placed = list(parts), [moved(rooms[gadget], *origin) for gadget, origin in parts.values()]
    for a, b in shapely.STRtree(placed).query(placed, "intersects").T:
        if a < b:
            raise InputError(f"{names[a]} and {names[b]} overlap; move one of them")


def _room(gadget: Gadget) -> BaseGeometry:
    if is_standard(gadget):
        return shapely.box(*outer_bounds(gadget.bodies)).buffer(-_TOUCH)
    scene = Scene(replace(gadget, surroundings=()).level)
    return shapely.union_all([outline(scene, index) for index in range(scene.shapes.total)]).buffer(-_TOUCH)


def _bins(schematic: Schematic, parts: Mapping[str, Part]) -> Iterator[Body]:
    """One under each standard output that leads nowhere."""
    bin, inlet = pipes.ball_bin(pipes.BIN_ROWS[0]), standard_port("in", 0.0, 0.0)
    for name, (gadget, origin) in parts.items():
        for port in (
            each.translated(*origin) for each in gadget.outputs if (name, each.name) not in schematic.targets
        ):
            at = port.centre.x, port.centre.y - inlet.centre.y
            if reason := misfit(f"{name}.{port.name}", port, "a bin", inlet.translated(*at)):
                raise InputError(f"{name}.{port.name} leads nowhere, and {reason}")
            yield from place(bin.bodies, f"{name}-{port.name}-bin", at)


def _surroundings(parts: Mapping[str, Part], bodies: Sequence[Body]) -> list[Body]:
    """The neighbours' terrain that each gadget was verified with, where no neighbour stands."""
    taken, added = [_inside(body) for body in bodies], list[Body]()
    tree = shapely.STRtree(taken)
    for name, (gadget, origin) in parts.items():
        for body in place(gadget.surroundings, f"{name}-beside", origin):
            middle = _inside(body).centroid
            if not len(tree.query(middle, "intersects")) and not any(
                middle.within(_inside(each)) for each in added
            ):
                added.append(body)
    return added


def _inside(body: Body) -> BaseGeometry:
    return shapely.box(*outer_bounds([body])).buffer(-_TOUCH)


def _casing(schematic: Schematic, parts: Mapping[str, Part], bodies: Sequence[Body]) -> Iterator[Body]:
    """Walls, a floor, and a lid that is level with the tops of the entrances and leaves only them open."""
    left, bottom, right, top = outer_bounds(bodies)
    mouths: list[float] = []
    for name in schematic.entrances:
        (west, _, east, rim), (x, y) = outer_bounds(parts[name].gadget.bodies), parts[name].origin
        if y + rim < top - _TOUCH:
            raise InputError(
                f"the top of {name} is at y {y + rim:g}; birds must reach it, "
                f"so nothing may stand higher, as at y {top:g}"
            )
        mouths += x + west, x + east
    top += 0.0 if mouths else 2 * _CASING
    left, bottom, right = left - _CASING, bottom - _CASING, right + _CASING
    boxes = [
        (left - _CASING, bottom, left, top),
        (right, bottom, right + _CASING, top),
        (left - _CASING, bottom - _CASING, right + _CASING, bottom),
    ]
    edges = [left, *sorted(mouths), right]
    boxes += (
        (a, top - _CASING, b, top)
        for a, b in zip(edges[::2], edges[1::2], strict=True)
        if b - a > _TOUCH / 100
    )
    for number, (a, b, c, d) in enumerate(boxes, 1):
        yield terrain(f"casing-{number}", [(a, b), (c, b), (c, d), (a, d)], "polished")
