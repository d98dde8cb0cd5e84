"""Which gadgets a level may hold, and where. One piece of terrain, the gadget's landmark, suggests it.

Nothing rests on a suggestion: the recogniser compares all that matters, and the viewer only draws labels.
"""

from collections import defaultdict
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.level import Body, Level
from birdsim.shapes import Point, Polygon, Shape
from gadgets.library.gates import circuit_gadgets, gate
from gadgets.library.honeycomb import cells, clause, entrance
from gadgets.library.honeycomb.variable import ONE_PIECE_VARIABLE
from gadgets.model.gadget import MAX_GRAVITY, MIN_GRAVITY, Gadget

_MOST_COPIES = 1_000_000  # of one landmark that are listed


class Candidate(NamedTuple):
    gadget: Gadget
    altered: bool  # whether the level's constants are not those that the gadget was designed for


class Landmarks:
    """A level's upright terrain, by shape."""

    def __init__(self, level: Level) -> None:
        self.level = level
        self.bodies: defaultdict[Shape, list[Body]] = defaultdict(list)
        for body in level.bodies:
            if body.kind == "terrain" and not body.angle:
                self.bodies[body.shape].append(body)

    def origins(self, gadget: Gadget) -> list[Point]:
        """Where the level has the gadget's landmark, from the top down. Long runs of it are cut short."""
        mark = landmark(gadget)
        alike = self.bodies.get(mark.shape, [])
        most = max(_MOST_COPIES // max(len(alike), 1), 1)
        places = {body.origin(copy) for body in alike for copy in range(min(body.copies, most))}
        return sorted(((x - mark.x, y - mark.y) for x, y in places), key=lambda place: (-place[1], place[0]))


def candidates(landmarks: Landmarks) -> list[Candidate]:
    """The gadgets whose landmarks the level has, the commonest first, under the level's own constants.

    The gates need birds that vanish and a level without variables, and the Random gate needs noise.
    """
    level, shapes = landmarks.level, landmarks.bodies
    if not MIN_GRAVITY <= level.gravity <= MAX_GRAVITY:
        return []
    gadgets = [cells.crossover(), cells.fan_out(), cells.wire(), cells.walled_fan_out()]
    gadgets += [cells.stopper(), cells.walled_stopper(), cells.end()]
    gadgets += map(cells.clause, sorted(room for room in map(clause.room, shapes) if room is not None))
    one_piece = entrance.variable(ONE_PIECE_VARIABLE)
    gadgets.append(one_piece if landmark(one_piece).shape in shapes else entrance.variable())
    if level.spent_birds == "vanish" and landmark(gadgets[-1]).shape not in shapes:
        gadgets += circuit_gadgets()
    materials = {name: level.material(name) for name in {body.material for body in level.bodies}}
    noise = level.noise.share if level.noise else 0.0
    found = []
    for gadget in gadgets:
        if landmark(gadget).shape in shapes and (noise or not any(row.one_of for row in gadget.contract)):
            ours = {name: materials.get(name, each) for name, each in gadget.materials.items()}
            altered = (level.gravity, ours) != (gadget.gravity, dict(gadget.materials))
            fitted = replace(
                gadget,
                gravity=level.gravity,
                materials=ours,
                noise=noise,
                spent_birds=level.spent_birds or "stay",
            )
            found.append(Candidate(fitted, altered or noise not in (0.0, gadget.noise)))
    return found


def landmark(gadget: Gadget) -> Body:
    """The gadget's piece of terrain that has the most corners."""
    terrain = (body for body in gadget.bodies if body.kind == "terrain")
    return max(terrain, key=lambda body: len(body.shape.points) if isinstance(body.shape, Polygon) else 0)


def may_be_a_circuit(level: Level) -> bool:
    return level.spent_birds == "vanish" and bool(Landmarks(level).origins(gate("pig")))
