"""The verified gadgets as composition needs them: for each input, all the room that its passages take."""

from collections.abc import Iterable
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from birdsim.physics import rules
from birdsim.physics.scene import Scene
from birdsim.survey.regions import region
from gadgets.model.gadget import Gadget, Port
from gadgets.verify.verify import GadgetVerification

CLEARANCE = 0.04  # m around every path that was seen, for those that were not
_AT_A_PORT = 1e-6  # m


@dataclass(frozen=True, eq=False)
class Sweep:
    """Where one body can be during a passage, in the gadget's coordinates."""

    region: BaseGeometry
    rest: BaseGeometry  # where it can stay afterwards
    outputs: frozenset[str]  # by which it leaves
    is_input: bool  # whether it is the body that came in


@dataclass(frozen=True, eq=False)
class Piece:
    """One input of a gadget. Nothing outside `reach` takes part in its passages."""

    gadget: Gadget
    port: Port
    scene: Scene
    sweeps: tuple[Sweep, ...]
    reach: BaseGeometry
    moved: frozenset[str]  # the gadget's bodies that a first arrival moves, breaks or kills


def outline(scene: Scene, placement: int) -> BaseGeometry:
    core, radius = region(scene, placement)
    return shapely.buffer(core, radius, quad_segs=16)


def pieces_of(verification: GadgetVerification) -> list[Piece]:
    gadget = verification.gadget
    scene = Scene(gadget.level, verification.conditions.engine)
    movable = {scene.solids[key].id: key for key in scene.movable}
    places = [outline(scene, index) for index, key in enumerate(scene.owner) if key in scene.movable]
    pieces = []
    for port in gadget.inputs:
        sent = gadget.ball.radius if port.carrier == "ball" else rules.BIRD_SHAPE.radius
        sweeps = []
        for (name, body), paths in verification.paths.items():
            if name == port.name:
                radius = scene.solids[movable[body]].form.outer if body in movable else sent
                exits = {path[-1]: _output_at(gadget, path[-1]) for path in paths}
                sweeps.append(
                    Sweep(
                        region=_around(map(shapely.LineString, dict.fromkeys(paths)), radius),
                        rest=_around(
                            (shapely.Point(end) for end, output in exits.items() if not output), radius
                        ),
                        outputs=frozenset(filter(None, exits.values())),
                        is_input=body is None,
                    )
                )
        reach = shapely.union_all([sweep.region for sweep in sweeps])
        if any(reach.intersects(place) for place in places):  # then what holds those bodies matters too
            reach = reach.union(_around(places, 0.0))
        pieces.append(
            Piece(gadget, port, scene, tuple(sweeps), reach, verification.moved.get(port.name, frozenset()))
        )
    return pieces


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
