"""The layers over a structure, as its file has it: contacts, forces or collapse, supports and relations."""

import math
import time

from birdsim.contacts.finder import find_contacts
from birdsim.errors import Deadline, InputError
from birdsim.physics.scene import Scene
from era.relations import relations
from era.support.graph import support
from gadgets.netlist.landmarks import may_be_a_circuit
from slingproof.jobs.standing import stability
from slingproof.pictures.statics import ghost_poses, reach_of
from slingproof.viewer.scenery import Json

MAX_BODIES = 600  # the table of relations is quadratic, and the LP can be slow beyond
_MOVABLE = ("block", "pig", "tnt")
_FIRST_LETTER = ord("A")  # a relation's index is written as one letter


def structure(scene: Scene, deadline: Deadline) -> Json | None:
    level = scene.level
    if not scene.movable or level.shape_count > MAX_BODIES or may_be_a_circuit(level):
        return None
    try:
        contacts = find_contacts(level).contacts
    except InputError:  # bodies heaped inside each other can still be watched
        return None
    timeout = None if math.isinf(deadline.at) else max(deadline.at - time.time(), 1e-3)
    verdict, table, reach = stability(level, timeout=timeout), relations(level), reach_of(scene)
    graph = support(level).graph
    places = {name: (at["x"], at["y"]) for name, at in graph.nodes(data=True) if at["kind"] in _MOVABLE}
    bottoms = dict(zip(places, scene.shapes.boxes[scene.movable, 1], strict=True))
    return {
        "verdict": verdict.verdict,
        "basis": verdict.basis,
        "reason": verdict.reason,
        "reach": reach,
        "contacts": [_rounded(*each.start, *each.end) for each in contacts],
        "forces": [
            [*_rounded(*force.at), force.x, force.y, force.lower, force.upper] for force in verdict.forces
        ],
        "ghosts": [[key, share, *_rounded(*pose)] for key, share, pose in ghost_poses(scene, verdict.motion)],
        "supports": [
            _rounded(
                *places.get(lower, ((contact["left"] + contact["right"]) / 2, bottoms[upper] - reach / 2)),
                *places[upper],
            )
            for lower, upper, contact in graph.edges(data=True)
        ],
        "relations": {
            "names": table.algebra.axis.names,
            "tolerance": table.tolerance,
            "axes": [(axis + _FIRST_LETTER).tobytes().decode() for axis in table.indices],
        },
    }


def _rounded(*values: float) -> list[float]:
    return [round(float(value), 4) for value in values]
