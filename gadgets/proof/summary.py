"""What the account of a level needs of a gadget's proof: the room that each body can take."""

import hashlib
import json
from typing import TYPE_CHECKING, Any

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from birdsim.record import Record
from gadgets.model.files import plain_gadget
from gadgets.model.gadget import Gadget

if TYPE_CHECKING:
    from gadgets.proof.obligations import Mover, Theorem

_ROUGH = 0.004  # m by which an outline may grow when it is simplified


class Tube(Record, frozen=True):
    """Where the centre of one body can be after one input, and where it can stay, as well-known text."""

    input: str
    body: str | None  # None for the one that came in
    radius: float
    places: str
    rest: str
    outputs: tuple[str, ...]


class Summary(Record, frozen=True):
    boxes: int
    tubes: tuple[Tube, ...]
    moved: dict[str, tuple[str, ...]]  # for each input, the bodies that it moves or breaks if it comes first
    capacity: int | None
    rebound: str | None  # of an entrance: where the centre of a bird can be once it has set the ball off


def summary_of(gadget: Gadget, theorem: "Theorem", boxes: int) -> Summary:
    movers: dict[tuple[str, str | None], list[Mover]] = {}
    moved: dict[str, tuple[str, ...]] = {}
    for row, each, broken in theorem.passages:
        moved.setdefault(row.input, (*broken, *(mover.body for mover in each if mover.body)))
        for mover in each:
            movers.setdefault((row.input, mover.body), []).append(mover)
    tubes = []
    for (name, body), group in movers.items():
        outputs = {gadget.outputs[index].name for mover in group for index in mover.reach.exits}
        group += [theorem.any_bird.ball] if theorem.any_bird and body else []
        places, rests, radius = _text([mover.room for mover in group]), [], group[0].radius
        for reach in (mover.reach for mover in group):
            rests.append(reach.rest)
            if not reach.trap.is_empty:  # each disc that stays makes the pile at most a diameter higher
                top = reach.rest.bounds[3] + 2 * radius * ((theorem.capacity or len(gadget.states) - 1) - 1)
                rests.append(reach.trap.intersection(shapely.box(*reach.trap.bounds[:3], top)))
        tubes.append(Tube(name, body, radius, places, _text(rests), tuple(sorted(outputs))))
    rebound = _text([theorem.any_bird.bird.room]) if theorem.any_bird else None
    return Summary(boxes, tuple(tubes), moved, theorem.capacity, rebound)


def key_of(gadget: Gadget) -> str:
    """A hash of all that a proof depends on, apart from friction. Each holds for birds that stay, too."""
    used = {gadget.ball.material, *(body.material for body in gadget.level.bodies)}
    materials = {name: replace(gadget.level.material(name), friction=0.0) for name in used}
    keys = plain_gadget(
        replace(gadget, name="gadget", description="", spent_birds="stay", materials=materials)
    )
    return hashlib.sha256(json.dumps(_rounded(keys), sort_keys=True).encode()).hexdigest()


def _rounded(value: Any) -> Any:
    """Processors may differ in the last digits of a sine."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return round(value, 9) + 0.0 if isinstance(value, int | float) else value


def _text(places: list[BaseGeometry]) -> str:
    grown = shapely.union_all(places).buffer(_ROUGH, quad_segs=2).simplify(_ROUGH / 2)
    return str(shapely.to_wkt(grown, rounding_precision=4))
