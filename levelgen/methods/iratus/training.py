"""Training the probability table: structures are ranked by fitness, and the best lend it their blocks."""

import bisect
from collections import Counter
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.errors import NEVER, InputError
from formal.statics.margins import PAPER_TILTS
from formal.statics.solving.decision import stands
from levelgen.building import GROUND
from levelgen.certifying import Rejected
from levelgen.methods import Search
from levelgen.methods.iratus.layout import standing
from levelgen.methods.iratus.loads import places_in
from levelgen.methods.iratus.parameters import TRAINED, Parameters
from levelgen.methods.iratus.pieces import PIG, REGULAR, PlacedBox, around
from levelgen.methods.iratus.site import Structure
from levelgen.metrics import dispersion

_STRUCTURES = 9  # in a generation
_INERTIA = 100  # the paper's update factor n
_RAREST = 0.02  # training ends once a type falls below this
_WIDTHS, _HEIGHT = (3.0, 10.0), 4.3  # m; the height is that of a plot on the ground

Table = tuple[float, ...]


class Rated(NamedTuple):
    fitness: float
    counts: list[int]  # the structure's blocks of each type


def train(search: Search[Parameters]) -> Table:
    """From equal weights, unless the table was set. Raises `InputError` and `OutOfTime`."""
    parameters = search.parameters
    table = _normalised([1.0] * len(TRAINED) if parameters.blocks == TRAINED else parameters.blocks)
    for number in range(1, parameters.training + 1):
        search.deadline.check()
        tasks = [(replace(parameters, blocks=table), search.rng.getrandbits(64)) for _ in range(_STRUCTURES)]
        rated = search.batch(f"Training, generation {number}", _rate, tasks, Rated)
        before, table = table, updated(table, rated)
        if any(new < _RAREST <= old for old, new in zip(before, table, strict=True)):
            break
    return table


def updated(table: Table, rated: Sequence[Rated]) -> Table:
    """Equation 7 of the paper on structures: the fittest of nine has the rank 9, and adds the most."""
    ranked = [counts for _, counts in sorted(rated, key=lambda each: -each[0])]
    middle, blocks = (len(ranked) + 1) / 2, sum(map(sum, ranked))
    gains = (
        sum(count * (rank - middle) for rank, count in enumerate(of, 1)) for of in zip(*ranked, strict=True)
    )
    return _normalised(
        [min(max(old + gain / (_INERTIA * blocks), 0), 1) for old, gain in zip(table, gains, strict=True)]
    )


def fitness(structure: Structure, weights: Sequence[float]) -> float:
    """Equation 6 of 2017. Lower is better."""
    pigs: list[PlacedBox] = []
    for place in places_in(structure, PIG):
        if not any(place.overlaps(other.box) for other in pigs):
            pigs.append(place)
    rows, types = len(structure.rows), len({block.type for block in structure.blocks})
    left, bottom, right, top = around(structure.blocks)
    terms = (
        (1 - dispersion([pig.centre for pig in pigs], right - left, top - bottom)) / (1 + len(pigs)),
        rows / (rows + types),
        1 - _tilts(structure) / len(PAPER_TILTS),
    )
    return sum(weight * term for weight, term in zip(weights, terms, strict=True))


def _tilts(structure: Structure) -> int:
    """At how many of the paper's angles it stands. Those are an interval, so each end is bisected."""
    parts = structure.assemblies()

    def falls(degrees: int) -> bool:
        return not all(stands(part.tilted(degrees), NEVER) for part in parts)

    sides = ([side * degrees for degrees in PAPER_TILTS if degrees > 0] for side in (-1, 1))
    return sum(bisect.bisect_left(angles, True, key=falls) for angles in sides)


def _rate(task: tuple[Parameters, int]) -> Rated:
    parameters, rng = task[0], Random(task[1])
    try:
        structure = standing(
            parameters.style, (0, GROUND, rng.uniform(*_WIDTHS), GROUND + _HEIGHT), rng, fussy=False
        )
    except Rejected as cause:
        raise InputError(f"the table cannot be trained: {cause}") from None
    counts = Counter(block.type for block in structure.blocks)
    return Rated(
        round(fitness(structure, parameters.fitness), 9), [counts[block] for block in REGULAR.values()]
    )


def _normalised(weights: Sequence[float]) -> Table:
    return tuple(weight / sum(weights) for weight in weights)
