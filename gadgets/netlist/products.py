"""What a netlist of gadgets is made into: a level with a slingshot, or one gadget with standard ports."""

import math
from collections.abc import Iterator, Sequence

import shapely
from msgspec.structs import replace

from birdsim.errors import InputError
from birdsim.level import Bird, Body, Level
from gadgets.launch import launch_pad
from gadgets.library import pipes
from gadgets.library.gates.cell import PITCH, ROW, carved
from gadgets.library.standard import GLAZED, MATERIALS, brake, standard_gadget, track_x
from gadgets.model.gadget import Gadget, Transition
from gadgets.netlist.building import MAX_BODIES
from gadgets.netlist.fitting import shared_materials
from gadgets.netlist.placing import Placement, by_hand, routed
from gadgets.netlist.schematic import Schematic
from gadgets.parts import GRAVITY, outer_bounds, shifted

_BIRD: Bird = "red"


def level_of(schematic: Schematic, max_speed: float | None) -> Level:
    """Raises `InputError`."""
    if ports := schematic.inputs + schematic.outputs:
        raise InputError(
            f"the netlist's port {ports[0]} leads nowhere in a level; use it as a part, by `as_gadget`"
        )
    if not schematic.graph:
        raise InputError("the netlist has no parts")
    placement = by_hand(schematic) if schematic.places else routed(schematic)
    if len(placement.bodies) > MAX_BODIES:
        raise InputError(
            f"the netlist makes a level of {len(placement.bodies):,} bodies; the limit is {MAX_BODIES:,}"
        )
    gadgets = [part.gadget for part in placement.parts.values()]
    if odd := [each for each in gadgets if each.gravity != GRAVITY]:
        raise InputError(
            f"the {odd[0].name} is made for a gravity of {odd[0].gravity:g} m/s², not {GRAVITY:g}"
        )
    labels = list(_labels(schematic, placement))
    left, _, _, top = outer_bounds(placement.bodies)
    corner = (round(left, 6), round(top, 6)) if schematic.places else (-PITCH / 2, 0.0)
    wells = [placement.parts[name] for name in schematic.entrances]
    last = max(
        (x + port.centre.x for gadget, (x, _) in wells for port in gadget.inputs), default=corner[0] + PITCH
    )
    platform, slingshot = launch_pad(corner, last, max_speed, "polished")
    return Level(
        gravity=GRAVITY,
        ground=None,
        slingshot=slingshot,
        birds=(_BIRD,) * len(wells),
        spent_birds="vanish",
        materials={**MATERIALS, **shared_materials([*gadgets, pipes.variable()])},
        bodies=(platform, *placement.bodies),
        annotations={"labels": labels},
    )


def _labels(schematic: Schematic, placement: Placement) -> Iterator[dict[str, object]]:
    """For pictures. No verdict reads them."""
    for name in schematic.entrances:
        gadget, (x, y) = placement.parts[name]
        for port in gadget.inputs:
            text = f"¬{name}" if port.name == "false" else name
            yield {"text": text, "x": round(x + port.centre.x, 6), "y": round(y + port.centre.y, 6)}
    for name in schematic.gadgets:
        if name not in schematic.entrances:
            gadget, (x, y) = placement.parts[name]
            left, bottom, right, top = outer_bounds(gadget.bodies)
            yield {"text": name, "x": round(x + (left + right) / 2, 6), "y": round(y + (bottom + top) / 2, 6)}
    for name in schematic.pigs:
        yield {"text": name, "body": name}


def gadget_of(schematic: Schematic, name: str, contract: Sequence[Transition]) -> Gadget:
    """The routed cells in a frame, one track wide and one row high. Raises `InputError`."""
    if schematic.entrances:
        raise InputError(
            f"{schematic.entrances[0]} needs birds, so it cannot lie inside a gadget; use `input` for it"
        )
    if schematic.places:
        raise InputError(
            "a netlist that is placed by hand has no standard ports; leave out `at` to make it a gadget"
        )
    placement = routed(schematic)
    inside = [copy for body in placement.bodies for copy in _copies(body)]
    left, bottom, right, _ = outer_bounds(inside)
    first = min(round(left / PITCH + 0.5), 0) - 1
    tracks = max(round(right / PITCH - 0.5), len(schematic.inputs) - 1) + 2 - first
    rows = math.ceil(-bottom / ROW - 1e-6) + 2
    inputs = {each: track - first for track, each in enumerate(schematic.inputs)}
    outputs = {each: track - first for each, track in placement.outlets.items()}
    half = PITCH * (tracks - 2) / 2
    spaces = [
        shapely.box(-half, ROW - ROW * rows, half, -ROW),
        # Mirrored, so that recognition does not take the gadget's first row for a pipe.
        *(
            shapely.transform(brake(-track_x(at, tracks), 0.0, -ROW), lambda xy: xy * (-1, 1))
            for at in inputs.values()
        ),
        *(brake(track_x(at, tracks), ROW - ROW * rows, -ROW * rows) for at in outputs.values()),
    ]
    frame = (replace(body, id=f"frame-{body.id}") for body in carved(tracks, rows, *spaces, material=GLAZED))
    bodies = *frame, *shifted(inside, track_x(-first, tracks), -ROW)
    materials = {**MATERIALS, **shared_materials(part.gadget for part in placement.parts.values())}
    description = f"A netlist of {', '.join(schematic.graph)}."
    return standard_gadget(name, description, (tracks, rows), bodies, inputs, outputs, contract, materials)


def _copies(body: Body) -> Iterator[Body]:
    if not body.repeat:
        yield body
        return
    for copy in range(body.copies):
        x, y = body.origin(copy)
        yield replace(body, id=f"{body.id}-{copy + 1}", x=x, y=y, repeat=None)
