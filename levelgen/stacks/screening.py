"""How much each part of a stack moves, from 0 to 1: the papers' measure of stability, two ways."""

import functools
import math
from collections import defaultdict
from typing import Annotated, Literal

from msgspec import Meta

from birdsim.contacts.finder import find_contacts
from birdsim.contacts.hulls import figure_of
from birdsim.errors import NEVER
from birdsim.level import GROUND
from birdsim.physics.rules import MOVED
from birdsim.physics.scene import Scene
from birdsim.physics.turn import RunningTurn, untouched
from birdsim.shapes import Circle, outline, placed
from formal.statics.assembly import GRAIN, NANO, Assembly, Contact, Mass
from formal.statics.snapping import assemble
from formal.statics.solving.decision import decide
from formal.statics.solving.stacking import stack
from levelgen.building import draft, extent, piece
from levelgen.seating import seated
from levelgen.stacks.elements import Part, bodies

Screen = Annotated[
    Literal["lp", "simulation"],
    Meta(description="What judges stability during the search; the paper simulates."),
]

_WATCHED = 8.0  # s, as in the paper of 2014
_FLAT = 0.005  # m; corners this near a part's top or bottom belong to that face
_FLOOR = -1e3, 1e3


@functools.lru_cache(maxsize=1 << 16)
def unrest(parts: tuple[Part, ...], screen: Screen) -> tuple[float, ...]:
    """By the LP, 1 for each part that it cannot hold. By simulation, the mean speed in m/s, up to 1."""
    return _by_lp(parts) if screen == "lp" else _by_simulation(parts)


def _by_lp(parts: tuple[Part, ...]) -> tuple[float, ...]:
    moving: set[int] = set()
    if stack(_seated(parts)).doubtful:
        for structure in assemble(find_contacts(draft(bodies(parts)))).structures():
            decision = decide(structure, NEVER)
            if decision.outcome != "stands":
                moving.update(decision.motion if decision.outcome == "falls" else structure.bodies)
    return tuple(float(key in moving) for key in range(len(parts)))


def _seated(parts: tuple[Part, ...]) -> Assembly:
    """The weights, and the level faces on which parts lie. If these hold the stack, the LP has a solution,
    and neither the contact finder nor a solver is needed. Heights do not matter to upright forces.
    """
    tops = defaultdict(list, {0: [(GROUND, *_FLOOR)]})  # by height in mm
    masses, contacts = {}, list[Contact]()
    for key, (name, angle, x, bottom) in enumerate(parts):
        weight, centre, height, foot, crown = _profile(name, angle)
        masses[key] = Mass(round((x + centre) * NANO) * NANO, 0, weight, 1, (0, -weight), False)
        for lower, left, right in tops[round(bottom * 1e3)]:
            start, end = round(max(left, x + foot[0]) * NANO), round(min(right, x + foot[1]) * NANO)
            if start < end:
                contacts.append(Contact(lower, key, start * NANO, 0, 0, NANO, end - start, 0, True, False, 0))
        tops[round((bottom + height) * 1e3)].append((key, x + crown[0], x + crown[1]))
    return Assembly(masses, dict(enumerate(contacts)))


@functools.cache
def _profile(name: str, angle: float) -> tuple[int, float, float, tuple[float, float], tuple[float, float]]:
    """A part's weight, centre of mass and height, and the ends of its lowest and its highest face."""
    body = piece(name, 0.0, 0.0, angle)
    assert not isinstance(body.shape, Circle)
    figure, height = figure_of(body.shape, angle), extent(body)[3]
    corners = placed(outline(body.shape), body.x, body.y, math.radians(angle))
    foot, crown = ([x for x, y in corners if abs(y - level) < _FLAT] for level in (0.0, height))
    weight = round(figure.area * draft([]).material(body.material).density * GRAIN) * GRAIN
    return weight, body.x + figure.centre[0], height, (min(foot), max(foot)), (min(crown), max(crown))


def _by_simulation(parts: tuple[Part, ...]) -> tuple[float, ...]:
    turn = _Paced(Scene(seated(draft(bodies(parts)), "stock")))
    turn.run(NEVER)
    ways = turn.ways | dict.fromkeys(turn.removed, math.inf)
    # The engine's soft contacts let everything sink a little, which is no motion.
    return tuple(min(1.0, way / _WATCHED) if way >= MOVED else 0.0 for way in ways.values())


class _Paced(RunningTurn):
    """Measures how far each body travels, until all rest or the time is up."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene, untouched(scene), trails=False)
        self._places = {key: scene.poses[key][:2] for key in scene.movable}
        self.ways = dict.fromkeys(scene.movable, 0.0)
        for key in scene.movable:
            self.release(key, scene.poses[key])

    def advance(self, dt: float) -> None:
        super().advance(dt)
        for key in self.awake:
            if key not in self.removed:
                before, self._places[key] = self._places[key], self.world.pose(key)[:2]
                self.ways[key] += math.dist(before, self._places[key])

    def is_hopeless(self) -> bool:
        return self.time >= _WATCHED
