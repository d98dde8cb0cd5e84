"""Materials: first along arcs to the pigs and the TNT, and then by one of four systems for each structure."""

import math
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from birdsim.ballistics.flight import first_leg, shots_at
from birdsim.ballistics.sight import Sight
from birdsim.physics.scene import Scene
from levelgen.methods.iratus.parameters import MATERIALS, Parameters
from levelgen.methods.iratus.pieces import CRATE, GAP, PIG, PlacedBox
from levelgen.methods.iratus.site import Site, Structure

_SMALL = 10  # the paper's n: only a structure with fewer blocks may be all of one material

Path = list[PlacedBox | None]  # what an arc crosses before its target; None is terrain, and ends it


def paths_to(site: Site, targets: Sequence[PlacedBox]) -> list[list[Path]]:
    """For each target, its low and its high arc, if it is in range."""
    level, pieces = site.level(), site.pieces
    sight, paths = Sight(Scene(level), GAP), []
    for target in targets:
        shots = shots_at(level, target.centre)
        met = sight.trace([first_leg(level, shot) for shot in shots])
        crossed = ([pieces[key] if 0 <= key < len(pieces) else None for _, key, _ in each] for each in met)
        paths.append([each[: each.index(target)] if target in each else each for each in crossed])
    return paths


def paint(site: Site, paths: Sequence[list[Path]], parameters: Parameters, rng: Random) -> None:
    """A block keeps the first material that it gets. Where that is forbidden for it, it draws another."""
    weights = dict(zip(MATERIALS, parameters.materials, strict=True))
    soft = {name: weights[name] for name in ("wood", "ice")}
    groups: list[tuple[Sequence[PlacedBox], str]] = [
        ([piece for piece in path if piece], _one_of(soft, rng))
        for both in paths
        for path in both
        if any(soft.values()) and rng.random() < parameters.paths
    ]
    for structure in site.structures:
        groups += ((group, _one_of(weights, rng)) for group in _groups(structure, parameters.clusters, rng))
    for group, material in groups:
        for block in group:
            if block.type not in (PIG, CRATE) and block not in site.materials:
                allowed = parameters.allowed(block.type)
                site.materials[block] = material if material in allowed else _one_of(allowed, rng)


def _one_of(weights: Mapping[str, float], rng: Random) -> str:
    return rng.choices(list(weights), list(weights.values()))[0]


def _groups(structure: Structure, change: float, rng: Random) -> Sequence[Sequence[PlacedBox]]:
    """The blocks that share a material: in clusters, by rows, all of them, or none."""
    blocks = structure.blocks + structure.loads
    system = rng.choice(["clusters", "rows", "random"] + ["whole"] * (len(structure.blocks) < _SMALL))
    if system == "clusters":
        return list(_clusters(blocks, change, rng))
    if system == "rows":
        return [*structure.rows, *([load] for load in structure.loads)]
    return [blocks] if system == "whole" else [[block] for block in blocks]


def _clusters(blocks: list[PlacedBox], change: float, rng: Random) -> Iterator[list[PlacedBox]]:
    left = rng.sample(blocks, len(blocks))
    while left:
        centre, size = left[0].centre, 1
        left.sort(key=lambda block: math.dist(block.centre, centre))
        while size < len(left) and rng.random() >= change:
            size += 1
        yield left[:size]
        left = left[size:]
