"""Standard ports: where and how a ball passes from one cell of a routed netlist to the next.

A *standard* gadget is a closed rectangle on the grid of `gates.cell`, with its origin in the middle of its
top edge. Balls fall in at the top and out at the bottom, each along a track. Every port has the same
envelope, so any output fits any input.
"""

import math
from collections.abc import Iterable, Mapping, Sequence

import shapely
from immutabledict import immutabledict

from birdsim.level import Body, Material
from birdsim.physics.scene import Scene
from birdsim.survey.regions import region
from gadgets import parts
from gadgets.library.gates import cell
from gadgets.library.gates.cell import INLET, LANDING, PITCH, ROW, Space, outlet, tube
from gadgets.library.gates.tunnels import zigzag
from gadgets.model.gadget import Gadget, Port, Transition
from gadgets.parts import TUBE, Bodies, outer_bounds

GLAZED = "glazed"  # without friction, so a ball's spin neither steers it nor changes
MATERIALS: Mapping[str, Material] = immutabledict({**parts.MATERIALS, GLAZED: cell.MATERIALS[GLAZED]})

_PORT_HEIGHT = 0.3  # m above the edge: more than the room kept around a ball's path
_SIDEWAYS = 0.08  # m off the track: an outlet leaves a ball 0.05, and a ball sinks into its wall a little
_SPEED, _ANGLE, _SPIN = (2.0, 8.0), (-97.0, -83.0), (-1200.0, 1200.0)
_MOUTH = 0.55  # m up an outlet: as far as the room of a ball at its port reaches along the walls
_SWERVE = 0.44  # m aside in a brake, which leaves so much rock that no bird outside comes near the ball
_EXACT = 1e-4  # m


def track_x(track: int, tracks: int) -> float:
    return PITCH * (track - (tracks - 1) / 2)


def standard_port(name: str, x: float, edge: float) -> Port:
    """On the track at x, over the top or the bottom edge of a cell."""
    across = round(x - _SIDEWAYS, 6), round(x + _SIDEWAYS, 6)
    return Port(name=name, x=across, y=round(edge + _PORT_HEIGHT, 6), speed=_SPEED, angle=_ANGLE, spin=_SPIN)


def standard_gadget(
    name: str,
    description: str,
    size: tuple[int, int],
    bodies: Iterable[Body],
    inputs: Mapping[str, int],
    outputs: Mapping[str, int],
    contract: Iterable[Transition],
    materials: Mapping[str, Material] = MATERIALS,
) -> Gadget:
    """`size` is in tracks and rows. Ports are given by their tracks, from the left."""
    tracks, rows = size
    return Gadget(
        name=name,
        description=description,
        materials=materials,
        spent_birds="vanish",
        bodies=tuple(bodies),
        surroundings=_outlets({each: track_x(at, tracks) for each, at in inputs.items()}),
        inputs=tuple(standard_port(each, track_x(at, tracks), 0.0) for each, at in inputs.items()),
        outputs=tuple(standard_port(each, track_x(at, tracks), -ROW * rows) for each, at in outputs.items()),
        contract=tuple(contract),
    )


def brake(x: float, top: float, bottom: float) -> Space:
    """A tube that ends in a zigzag, a row high. Any ball leaves it as a standard output promises."""
    return zigzag(x, top, bottom + ROW - LANDING, bottom, TUBE, _SWERVE)


def is_standard(gadget: Gadget) -> bool:
    """Whether the gadget can stand on the grid as it is."""
    left, bottom, right, top = outer_bounds(gadget.bodies)
    tracks, rows = round((right - left) / PITCH), round(-bottom / ROW)
    box = -PITCH * tracks / 2, -ROW * rows, PITCH * tracks / 2, 0.0
    if not (tracks and rows) or any(
        abs(a - b) > _EXACT for a, b in zip(box, (left, bottom, right, top), strict=True)
    ):
        return False

    def xs(ports: Sequence[Port]) -> dict[str, float]:
        return {port.name: track_x(int((port.centre.x - left) // PITCH), tracks) for port in ports}

    ins, outs = xs(gadget.inputs), xs(gadget.outputs)
    return (
        all(len(set(side.values())) == len(side) for side in (ins, outs))
        and all(_fits(standard_port("in", ins[port.name], 0.0), port) for port in gadget.inputs)
        and all(_fits(port, standard_port("out", outs[port.name], box[1])) for port in gadget.outputs)
        and {(each.shape, each.material, each.x, each.y) for each in gadget.surroundings}
        == {(each.shape, each.material, each.x, each.y) for each in _outlets(ins)}
        and _is_walled(gadget, shapely.box(*box), list(ins.values()), list(outs.values()))
    )


def _fits(output: Port, input: Port) -> bool:
    """Recognition finds the next gadget by laying the middles of the two ports on each other."""
    apart = math.dist(*((port.centre.x, port.centre.y) for port in (output, input)))
    return output.carrier == input.carrier and input.contains(output) and apart < 1e-6


def _outlets(xs: Mapping[str, float]) -> Bodies:
    return tuple(wall for name, x in xs.items() for wall in outlet(name, x, TUBE, GLAZED))


def _is_walled(gadget: Gadget, box: shapely.Polygon, ins: Sequence[float], outs: Sequence[float]) -> bool:
    """Whether terrain closes the rectangle but for its ports, and each outlet is as the next cell needs."""
    scene, bottom = Scene(gadget.level), box.bounds[1]
    rock, glazed = [], []
    for placement in range(scene.shapes.total):
        if (solid := scene.solids[scene.placement(placement)[0]]).kind == "terrain":
            core, radius = region(scene, placement)
            rock.append(shapely.buffer(core, radius + _EXACT))
            glazed += rock[-1:] * (solid.material == MATERIALS[GLAZED])
    mouths = [tube(x, bottom + _MOUTH, bottom, TUBE) for x in outs]
    walls = shapely.union_all([tube(x, bottom + _MOUTH, bottom, 1.5 * TUBE) for x in outs])
    solid_rock, openings = shapely.union_all(rock), [*mouths, *(tube(x, 1.0, -1.0, INLET) for x in ins)]
    return bool(
        box.exterior.difference(shapely.union_all([solid_rock, *openings]).buffer(_EXACT)).is_empty
        and walls.difference(shapely.union_all([*glazed, *mouths])).is_empty
        and not any(solid_rock.intersects(mouth.buffer(-2 * _EXACT)) for mouth in mouths)
    )
