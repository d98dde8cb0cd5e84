"""A level as the page draws it: each form once, and the bodies that have it."""

import numpy as np

from birdsim.ballistics.flight import bird_gravity, first_leg
from birdsim.level import Flock, Level, Shot
from birdsim.physics.scene import Scene, enclosing
from birdsim.physics.solid import Form, Solid, form_of
from gadgets.library.honeycomb.crossover import CROSSOVER
from gadgets.library.honeycomb.fan_out import FAN_OUT
from gadgets.library.honeycomb.variable import VARIABLE
from gadgets.library.honeycomb.wire import END, STOPPER, WIRE
from slingproof.pictures.drawing import Label
from slingproof.pictures.labels import annotated_labels
from slingproof.viewer.logic import Logic

Json = dict[str, object]

_MATERIALS = ("wood", "stone", "ice", "glass")  # those with a colour of their own
# A gadget is known by the form of its first piece, whatever the level calls it.
_GADGETS = {
    form_of(gadget[0].shape): name
    for name, gadget in (
        ("variable", VARIABLE),
        ("wire", WIRE),
        ("crossover", CROSSOVER),
        ("fan-out", FAN_OUT),
        ("end", END),
        ("stopper", STOPPER),
    )
}


def scenery(scene: Scene, logic: Logic | None) -> Json:
    level, sling, powers = scene.level, scene.level.slingshot, scene.level.all_powers
    forms: dict[Form, int] = {}
    kinds: dict[int, tuple[str, int]] = {}  # the look and the form of each
    places = np.round(np.reshape(scene.poses, (-1, 3)), 4).tolist()
    bodies = []
    for key, (body, kind, place) in enumerate(zip(level.bodies, scene.kinds.tolist(), places, strict=True)):
        if kind not in kinds:
            solid = scene.solids[key]
            kinds[kind] = look(solid, body.material), forms.setdefault(solid.form, len(forms))
        repeat = [body.repeat.count, body.repeat.dx, body.repeat.dy] if body.repeat else []
        name = "" if logic and body.kind == "terrain" else body.id  # the page does not show it then
        bodies.append([name, *kinds[kind], *place, *repeat])
    foot = sling.y - 2 if level.ground is None else min(sling.y - 1, level.ground)
    labels = [] if logic else annotated_labels(scene)
    return {
        "game": level.game,
        "gravity": level.gravity,
        "ground": level.ground,
        "slingshot": {"x": sling.x, "y": sling.y, "maxSpeed": sling.max_speed},
        "flight": _flight(level),
        "birds": () if isinstance(level.birds, Flock) else level.birds,  # the rest are red
        "birdCount": len(level.birds),
        "blasts": {
            "tnt": powers.tnt.radius,
            "black": powers.black.blast.radius,
            "egg": powers.white.blast.radius,
        },
        "bounds": enclosing([scene.extent, (sling.x - 1, foot, sling.x + 1, sling.y + 1)]),
        "forms": [outline(form) | {"gadget": _GADGETS.get(form)} for form in forms],
        "bodies": bodies,
        "labels": [{"text": label.text, "align": label.align, **_place(label)} for label in labels],
    }


def _flight(level: Level) -> Json:
    """For the aiming line. A game's bird starts `back` seconds behind the place, and rises `sag` slower."""
    still, slow = first_leg(level, Shot(0, 0)), first_leg(level, Shot(0, 1))
    return {
        "x": still.x,
        "y": still.y,
        "back": still.x - slow.x,
        "sag": -still.vy,
        "gravity": bird_gravity(level),
    }


def outline(form: Form) -> Json:
    """A form without corners is a disc."""
    return {"corners": [(round(x, 4), round(y, 4)) for x, y in form.corners], "radius": round(form.outer, 4)}


def look(solid: Solid, material: str = "") -> str:
    """The name of the body's colour in the page's theme."""
    return solid.kind if solid.kind != "block" else material if material in _MATERIALS else "other"


def formula_beside(scene: Scene, logic: Logic) -> Json:
    keys = {body.id: key for key, body in enumerate(scene.level.bodies) if body.kind == "pig"}
    return {
        "source": logic.source,
        "literals": [
            {"name": name, "x": x, "y": y, "shot": {"angle": shot.angle, "speed": shot.speed}}
            for name, (x, y), shot in logic.literals
        ],
        "clauses": [{"pig": keys.get(pig), "literals": literals} for pig, literals in logic.clauses],
    }


def _place(label: Label) -> Json:
    at, *leader = ((round(x, 3), round(y, 3)) for x, y in (label.at, *(label.leader or ())))
    return {"at": at, "leader": leader}
