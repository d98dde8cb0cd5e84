"""Where a level's gates seem to be. One piece of rock tells: what each really does is learnt from birds."""

from typing import NamedTuple

from birdsim.level import Level
from birdsim.physics.harness import Sensor
from birdsim.physics.outcome import State
from birdsim.physics.rules import BIRD_SHAPE
from birdsim.physics.solid import pose_of
from birdsim.shapes import Polygon
from gadgets.library.gates import GATES
from gadgets.library.gates.cell import PITCH, ROW, Cell
from gadgets.model.gadget import Port


class Site(NamedTuple):
    """A node of the netlist, at its cell's origin."""

    kind: str
    x: float
    y: float
    movable: tuple[int, ...]  # the keys of the bodies in it

    @property
    def name(self) -> str:
        return f"{self.kind} at ({self.x:g}, {self.y:g})"

    @property
    def cell(self) -> Cell:
        return GATES[self.kind]()

    def threshold(self) -> float:
        """The x beyond which the centre of its slider lies when the gate is open."""
        return self.x + pose_of(self.cell.bodies[-1]).x - self.cell.travel / 2

    def is_set(self, state: State) -> bool:
        """Whether its gate is open, or its pig alive."""
        pose = state.poses.get(self.movable[0])
        return pose is not None and (self.kind == "pig" or pose.x > self.threshold())

    def input(self, name: str) -> Port:
        return self.cell.input(name).translated(self.x, self.y)

    def output(self, name: str) -> Port:
        return self.cell.output(name).translated(self.x, self.y)


def find_sites(level: Level) -> list[Site]:
    """From the top down. A crossover counts as tunnel, since it holds no state and makes no choice."""
    marks = {_mark(GATES[kind]()): kind for kind in GATES if kind != "crossover"}
    spots: dict[tuple[int, int], list[int]] = {}
    centres = {key: pose_of(body) for key, body in enumerate(level.bodies) if body.kind != "terrain"}
    for key, (x, y, _) in centres.items():
        spots.setdefault((int(x // PITCH), int(y // ROW)), []).append(key)
    sites = set()
    for body in level.bodies:
        if body.kind == "terrain" and not body.angle and (kind := marks.get(body.shape)):
            cell = GATES[kind]()
            for x, y in map(body.origin, range(body.copies)):
                half, height = PITCH * cell.tracks / 2, ROW * cell.rows
                inside = (
                    key
                    for column in range(int((x - half) // PITCH), int((x + half) // PITCH) + 1)
                    for row in range(int((y - height) // ROW), int(y // ROW) + 1)
                    for key in spots.get((column, row), ())
                    if abs(centres[key].x - x) < half and y - height < centres[key].y < y
                )
                sites.add(Site(kind, x, y, tuple(sorted(inside))))
    return sorted(sites, key=lambda site: (-site.y, site.x, site.kind))


def line(port: Port) -> Sensor:
    """The port's line, wide enough to meet any bird in its tunnel."""
    (left, right), (y, _) = port.spans["x"], port.spans["y"]
    return Sensor(1, y, left - BIRD_SHAPE.radius, right + BIRD_SHAPE.radius)


def _mark(cell: Cell) -> object:
    shapes = [
        body.shape for body in cell.bodies if body.kind == "terrain" and isinstance(body.shape, Polygon)
    ]
    return max(shapes, key=lambda shape: len(shape.points))
