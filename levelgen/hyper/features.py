"""The 24 features of the paper's Table 1. The paper reads them off the screen; here they are exact."""

import statistics
from collections import Counter
from collections.abc import Sequence

from birdsim.agents.matches import check_size
from birdsim.ballistics.flight import first_leg, shots_at
from birdsim.ballistics.sight import Sight
from birdsim.contacts.finder import find_contacts
from birdsim.level import Flock, Level
from birdsim.physics.birds.flock import species_of
from birdsim.physics.scene import Scene, enclosing, extent
from levelgen.metrics import dispersion

_MATERIALS = ("wood", "stone", "ice")
_BIRDS = ("red", "blue", "yellow", "black", "white")
FEATURES = (
    "pigs",
    *_MATERIALS,
    *(f"area_{material}" for material in _MATERIALS),
    *(f"{bird}_birds" for bird in _BIRDS),
    *("tnt", "round", "area_terrain", "below_round", "blocked", "reachable", "out_of_range"),
    *("level_width", "level_height", "pig_dispersion", "aspect_ratio", "block_connections"),
)

_ROUND = 8  # corners at least; the game's round blocks are polygons
_ROLLING = 1.0  # m to either side of a round block, within which a lower pig is below it


def features(level: Level) -> dict[str, float]:
    """Raises `InputError`."""
    check_size(level)
    scene = Scene(level)
    forms = {key: scene.solids[key].form for key in range(len(level.bodies))}
    boxes = {key: extent(forms[key], scene.poses[key]) for key in scene.movable}
    left, bottom, right, top = enclosing(boxes.values()) if boxes else (0, 0, 0, 0)
    blocks, pigs = ([key for key in boxes if level.bodies[key].kind == kind] for kind in ("block", "pig"))
    rounds = [key for key in blocks if not 0 < len(forms[key].corners) < _ROUND]

    def is_below(pig: int, block: int) -> bool:
        x, y, _ = scene.poses[pig]
        return y < boxes[block][1] and boxes[block][0] - _ROLLING <= x <= boxes[block][2] + _ROLLING

    found: dict[str, float] = dict.fromkeys(FEATURES, 0.0)
    for key, body in enumerate(level.bodies):
        if body.kind == "block" and body.material in _MATERIALS:
            found[body.material] += 1
            found[f"area_{body.material}"] += forms[key].area
        found["area_terrain"] += (body.kind == "terrain") * forms[key].area * body.copies
        found["tnt"] += body.kind == "tnt"
    birds = {"red": len(level.birds)} if isinstance(level.birds, Flock) else Counter(level.birds)
    found |= {f"{bird}_birds": count for bird, count in birds.items()}
    found |= Counter(_exposures(scene, pigs))
    ratios = [(x1 - x0) / (y1 - y0) for x0, y0, x1, y1 in map(boxes.__getitem__, blocks)]
    touching = {frozenset(contact[:2]) for contact in find_contacts(level).contacts}
    found |= {
        "pigs": len(pigs),
        "round": len(rounds),
        "below_round": sum(any(is_below(pig, block) for block in rounds) for pig in pigs),
        "level_width": right - left,
        "level_height": top - bottom,
        "pig_dispersion": dispersion([scene.poses[pig][:2] for pig in pigs], right - left, top - bottom),
        "aspect_ratio": statistics.fmean(ratios or [0]),
        "block_connections": sum(map(set(blocks).issuperset, touching)),
    }
    return {name: round(float(found[name]), 6) for name in FEATURES}


def _exposures(scene: Scene, pigs: Sequence[int]) -> list[str]:
    """By the two arcs at full speed to each pig's centre. A pig behind movable bodies has no entry."""
    level = scene.level
    sight, found = Sight(scene, species_of(level, level.birds[0] if level.birds else "red").radius), []
    for pig in pigs:
        shots = shots_at(level, scene.poses[pig][:2])
        paths = [
            [met.key for met in path] for path in sight.trace([first_leg(level, shot) for shot in shots])
        ]
        if not shots:
            found.append("out_of_range")
        elif any(path[:1] == [pig] for path in paths):
            found.append("reachable")
        elif not any(pig in path for path in paths):  # a path ends at the first terrain
            found.append("blocked")
    return found
