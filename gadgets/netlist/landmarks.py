"""Which gadgets a level may hold, and where. One piece of terrain, the gadget's landmark, suggests it.

Nothing rests on a suggestion: the recogniser compares all that matters, and the viewer only draws labels.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.level import Body, Level, Material
from birdsim.shapes import Point, Shape
from gadgets import parts
from gadgets.library import is_entrance
from gadgets.library.gates import circuit_gadgets, gate
from gadgets.library.honeycomb import cells, clause, entrance
from gadgets.library.honeycomb.variable import ONE_PIECE_VARIABLE
from gadgets.library.housing import housings
from gadgets.library.pipes import pipe_gadgets
from gadgets.model.gadget import MAX_GRAVITY, MIN_GRAVITY, Ball, Gadget
from gadgets.netlist.network import RecognitionError
from gadgets.parts import MATERIALS

_MOST_COPIES = 1_000_000  # of one landmark that are listed
_OWN = "gadget “"  # begins the name of a user's gadget in an account


class Candidate(NamedTuple):
    gadget: Gadget
    altered: bool  # whether the level's constants are not those that the gadget was designed for


class Landmarks:
    """A level's terrain, by shape."""

    def __init__(self, level: Level) -> None:
        self.level = level
        self.bodies: defaultdict[Shape, list[Body]] = defaultdict(list)
        for body in level.bodies:
            if body.kind == "terrain":
                self.bodies[body.shape].append(body)

    def origins(self, gadget: Gadget) -> list[Point]:
        """Where the level has the gadget's landmark, from the top down. Long runs of it are cut short."""
        mark = landmark(gadget)
        alike = [body for body in self.bodies.get(mark.shape, []) if body.angle == mark.angle]
        most = max(_MOST_COPIES // max(len(alike), 1), 1)
        places = {body.origin(copy) for body in alike for copy in range(min(body.copies, most))}
        return sorted(((x - mark.x, y - mark.y) for x, y in places), key=lambda place: (-place[1], place[0]))


def candidates(landmarks: Landmarks, own: Sequence[Gadget] = ()) -> list[Candidate]:
    """The gadgets whose landmarks the level has, the commonest first, under the level's own constants.

    The gates need birds that vanish and a level without variables, and the Random gate needs noise. `own` are
    the user's gadgets. Raises `RecognitionError` if the level has one that is for another ball.
    """
    level, shapes = landmarks.level, landmarks.bodies
    if not MIN_GRAVITY <= level.gravity <= MAX_GRAVITY:
        return []
    gadgets = [cells.crossover(), cells.fan_out(), cells.wire(), cells.walled_fan_out()]
    gadgets += [cells.stopper(), cells.walled_stopper(), cells.end()]
    gadgets += map(cells.clause, sorted(room for room in map(clause.room, shapes) if room is not None))
    one_piece = entrance.variable(ONE_PIECE_VARIABLE)
    variable = one_piece if landmark(one_piece).shape in shapes else entrance.variable()
    pipes = pipe_gadgets(shapes)
    has_variables = landmark(variable).shape in shapes or any(map(is_entrance, pipes))
    if not any(map(is_entrance, pipes)):
        gadgets.append(variable)
    gadgets += pipes if has_variables else circuit_gadgets() if level.spent_birds == "vanish" else ()
    gadgets += map(_renamed, _present(landmarks, own))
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
            _check_ball(fitted, landmarks, materials)
            found.append(Candidate(fitted, altered or noise not in (0.0, gadget.noise)))
    return found


def _check_ball(gadget: Gadget, landmarks: Landmarks, used: Mapping[str, Material]) -> None:
    """Every ball of a network comes from a variable, or leaves a gadget by a port that carries the same."""
    stock = Ball()
    if is_own(gadget) and any(port.carrier == "ball" for port in gadget.inputs + gadget.outputs):
        ours = gadget.ball.radius, gadget.level.material(gadget.ball.material)
        if ours != (stock.radius, used.get(stock.material, MATERIALS[stock.material])):
            reason = f"the {gadget.name} is for another ball than the variables hold"
            raise RecognitionError(reason, next(iter(landmarks.origins(gadget)), (0.0, 0.0)))


def with_housings(level: Level, own: Sequence[Gadget]) -> list[Gadget]:
    """Those of the user's gadgets that the level seems to have, each bare or in its housing."""
    return _present(Landmarks(level), own) if own else []


def is_own(gadget: Gadget) -> bool:
    return gadget.name.startswith(_OWN)


def _present(landmarks: Landmarks, own: Sequence[Gadget]) -> list[Gadget]:
    def places(gadget: Gadget) -> int:
        shapes = [body.shape for body in gadget.bodies if body.kind == "terrain"]
        return (
            len(landmarks.origins(gadget))
            if shapes and all(each in landmarks.bodies for each in shapes)
            else 0
        )

    found = []
    for gadget in filter(places, own):
        housed = list(filter(places, housings(gadget)))
        found += housed + [gadget] * (places(gadget) > sum(map(places, housed)))
    return list(dict.fromkeys(found))


def _renamed(gadget: Gadget) -> Gadget:
    """So that it is never taken for the library's gadget of its name."""
    return replace(gadget, name=f"{_OWN}{gadget.name:.90}”")


def landmark(gadget: Gadget) -> Body:
    return parts.landmark(gadget.bodies)


def may_be_a_circuit(level: Level) -> bool:
    return not level.game and level.spent_birds == "vanish" and bool(Landmarks(level).origins(gate("pig")))
