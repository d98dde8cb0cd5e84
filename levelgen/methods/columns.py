"""Ferreira and Toledo, "A Search-based Approach for Generating Angry Birds Levels" (2014)."""

import math
from typing import Annotated

from msgspec import Meta

from birdsim.errors import InputError
from birdsim.record import Record
from levelgen.certifying import Candidate, Rejected
from levelgen.methods import Method, Order
from levelgen.stacks import columns, search
from levelgen.stacks.columns import PIG_NUMBER, Chances, Columns, Genome, Tally, decoded, shared_terms, tally
from levelgen.stacks.elements import MATERIALS, Materials
from levelgen.stacks.screening import Screen

_LEAST_BIRDS, _MOST_BIRDS = 3, 8
_PLACES = "ground", "middle", "top"

Birds = Annotated[int, Meta(ge=1, le=20, description="Red birds; with none, 3 or as many as the shots need.")]
Pigs = Annotated[int, Meta(ge=1, le=30, description="The pigs wanted; with none, the more the better.")]


class Parameters(Record, frozen=True):
    blocks: columns.Blocks = 20
    pigs: Pigs | None = None
    birds: Birds | None = None
    max_columns: columns.MaxColumns = 7
    max_rows: columns.MaxRows = 7
    max_distance: columns.MaxDistance = 3.0
    materials: Materials = MATERIALS
    ground: Annotated[Chances, Meta(description="Each element's chance on the ground.")] = (
        columns.ON_THE_GROUND
    )
    middle: Annotated[Chances, Meta(description="Its chance in the middle.")] = columns.IN_THE_MIDDLE
    top: Annotated[Chances, Meta(description="Its chance on top; the last is the pig.")] = columns.ON_TOP
    population: search.Population = 200
    generations: search.Generations = 1000
    patience: search.Patience = 10
    tournament: search.Tournament = 2
    crossover: search.Crossover = 0.95
    mutation: search.Mutation = 0.05
    screen: Screen = "lp"

    def __post_init__(self) -> None:
        super().__post_init__()
        columns.check_room(self.blocks, self.max_columns, self.max_rows)
        for place, chances in zip(_PLACES, self.chances, strict=True):
            if not math.isclose(sum(chances), 1, abs_tol=0.01):
                raise InputError(f"the chances in {place} must add up to 1, not to {sum(chances):g}")
        if not any(chances[PIG_NUMBER - 1] for chances in self.chances):
            raise InputError(f"the pig, element {PIG_NUMBER}, has no chance in ground, middle or top")
        if self.pigs:
            columns.check_room(self.blocks, self.max_columns, self.max_rows, self.pigs)
            only_on_top = not (self.ground[PIG_NUMBER - 1] or self.middle[PIG_NUMBER - 1])
            if only_on_top and self.pigs > self.max_columns:
                raise InputError(f"pigs={self.pigs} do not fit on top of max_columns={self.max_columns}")

    @property
    def chances(self) -> tuple[tuple[float, ...], ...]:
        return self.ground, self.middle, self.top


def fitness(counted: Tally, target: int, most: int, pigs: int | None = None) -> float:
    """Equation 1, where `target` is B and `most` is Max_b. With `pigs`, the last term aims at so many."""
    last = 1 - 1 / (1 + abs(counted.pigs - pigs)) if pigs else 1 / (1 + counted.pigs)
    return (shared_terms(counted, target, most) + last) / 3


def propose(order: Order[Parameters]) -> Candidate:
    """The best of one run that has just B blocks. Where B is small, the formula would trade them for pigs."""
    p, fitting = order.parameters, dict[Genome, float]()
    genetics = Columns(p.max_columns, p.max_rows, p.max_distance, p.mutation, p.materials, p.chances)

    def rate(genome: Genome) -> float:
        counted = tally(genome, p.screen)
        value = fitness(counted, p.blocks, p.max_columns * p.max_rows, p.pigs)
        has_pigs = counted.pigs == p.pigs if p.pigs else counted.pigs > 0
        if counted.blocks == p.blocks and has_pigs and not counted.motion:
            fitting[genome] = value
        return value

    *_, generations = search.run(order, genetics, rate, lambda *_: False)
    if not fitting:
        room = f"max_columns={p.max_columns} and max_rows={p.max_rows}"
        pigs = f"pigs={p.pigs}" if p.pigs else "a pig"
        raise Rejected(f"the run found no stable level with {pigs} and blocks={p.blocks}, within {room}")
    best = min(fitting, key=fitting.__getitem__)
    facts = {"fitness": round(fitting[best], 6), "generations": generations}
    return Candidate(
        decoded(best, p.birds or _MOST_BIRDS), facts=facts, least_birds=None if p.birds else _LEAST_BIRDS
    )


METHOD = Method(
    summary="Columns of blocks, evolved for stability, a number of blocks, and pigs (Ferreira 2014).",
    parameters=Parameters,
    propose=propose,
    advice="Try a larger population, fewer blocks or a smaller max_distance; or more birds, if none was won.",
)
