"""Kaidan, Harada, Chu and Thawonmas, "Procedural Generation of Angry Birds Levels with Adjustable
Difficulty" (2016): the columns of 2014, evolved towards a value of h_level. Higher is easier.
"""

import contextlib
import functools
import math
import warnings
from collections.abc import Callable
from random import Random
from typing import Annotated

from msgspec import Meta

from birdsim.errors import InputError, InputWarning
from birdsim.record import Record
from era.difficulty.measure import BLOCKS_WORTH, PIGS_WORTH, difficulty
from levelgen.certifying import Candidate, Rejected
from levelgen.methods import Method, Order, Search
from levelgen.seating import seated
from levelgen.stacks import columns, search
from levelgen.stacks.columns import Columns, Genome, Tally, decoded, shared_terms, tally
from levelgen.stacks.elements import MATERIALS, Materials
from levelgen.stacks.screening import Screen

_USUAL_BIRDS, _MOST_BIRDS = 3, 20
_SCALE = 30  # of equation 3
_WORTH = BLOCKS_WORTH + PIGS_WORTH
_BLOCKS_SLACK = 0.1  # the share by which the blocks may miss their number
_ATTEMPTS, _USUAL_POPULATION = 20, 20
_TRIAL_BLOCKS, _FEW_BLOCKS = 1250, 25  # that `check_reach` measures for each member of the population
_ADVICE = "Try other values of h, birds or blocks, a wider tolerance, or a larger population."

Birds = Annotated[int, Meta(ge=1, le=_MOST_BIRDS, description="Red birds; none is 3, or what suits H.")]


class Parameters(Record, frozen=True):
    h: Annotated[float, Meta(ge=0.1, le=400, description="H, the h_level wanted. Higher is easier.")] = 16.0
    tolerance: Annotated[float, Meta(ge=0.001, le=1, description="The share by which H may be missed.")] = 0.1
    birds: Birds | None = None
    blocks: columns.Blocks = 50
    max_columns: columns.MaxColumns = 10
    max_rows: columns.MaxRows = 10
    max_distance: columns.MaxDistance = 2.0
    materials: Materials = MATERIALS
    population: search.Population = _USUAL_POPULATION
    generations: search.Generations = 1000
    patience: search.Patience = 10
    tournament: search.Tournament = 2
    crossover: search.Crossover = 0.95
    mutation: search.Mutation = 0.05
    screen: Screen = "lp"

    def __post_init__(self) -> None:
        super().__post_init__()
        columns.check_room(self.blocks, self.max_columns, self.max_rows)
        birds, low, high = self.bird_count, self.h * (1 - self.tolerance), self.h * (1 + self.tolerance)
        # One shot ends the count only if it takes every pig; with more, equation 2 at least halves.
        one_shot, more = (PIGS_WORTH * birds, _WORTH * birds), _WORTH * birds / min(birds, 2)
        if low > one_shot[1] or (low > more and high < one_shot[0]):
            ranges = f"at most {more:g}" + f", or from {one_shot[0]} to {one_shot[1]}" * (birds > 1)
            raise InputError(f"h={self.h:g} conflicts with birds={birds}, for which h_level is {ranges}")

    @property
    def bird_count(self) -> int:
        """If X shots take each pig once, h_level is about 19 a / X²; if they leave some, under 19 / a."""

        def miss(birds: int) -> float:
            usual = [(PIGS_WORTH + BLOCKS_WORTH / 4) * birds / shots**2 for shots in range(1, birds + 1)]
            nearest = min(abs(value / self.h - 1) for value in (*usual, min(self.h, usual[-1])))
            return max(nearest, self.tolerance * 0.99)

        counts = range(1, _MOST_BIRDS + 1)
        return self.birds or min(counts, key=lambda birds: (miss(birds), abs(birds - _USUAL_BIRDS), -birds))


class Exchanging(Columns):
    """Section II-C: parents exchange columns, and a mutation makes a whole column anew."""

    def cross(self, first: Genome, second: Genome, rng: Random) -> tuple[Genome, Genome]:
        pairs = [pair if rng.random() < 0.5 else pair[::-1] for pair in zip(first, second, strict=False)]
        rest = first[len(pairs) :] + second[len(pairs) :]
        one, other = ((*side, *(c for c in rest if rng.random() < 0.5)) for side in zip(*pairs, strict=True))
        return one, other

    def mutate(self, genome: Genome, rng: Random) -> Genome:
        return tuple(self.column(rng) if rng.random() < self.mutation else column for column in genome)


def fitness(counted: Tally, h_level: float, p: Parameters) -> float:
    """Equation 3."""
    shared = shared_terms(counted, p.blocks, p.max_columns * p.max_rows)
    return shared + math.tanh(abs(p.h - h_level) / _SCALE)


def check_reach(given: Search[Parameters]) -> None:
    """Refuse an H that no run reaches within a budget of levels, in place of failing at every attempt."""
    p, seen = given.parameters, list[float]()
    most = _TRIAL_BLOCKS * max(p.population, _USUAL_POPULATION) // max(p.blocks, _FEW_BLOCKS)

    def note(h_level: float) -> None:
        if len(seen) >= most:
            raise _Enough
        seen.append(h_level)

    with contextlib.suppress(_Enough):
        for _ in range(_ATTEMPTS):
            with contextlib.suppress(Rejected):
                _evolved(Order(p, given.rng, deadline=given.deadline, game=given.game), note)
                return
    nearest = min(seen, key=lambda each: abs(each - p.h), default=math.inf)
    raise InputError(
        f"kaidan found no level with h={p.h:g}, birds={p.bird_count} and blocks={p.blocks} among "
        f"{len(seen):,}, within tolerance={p.tolerance:g}; the nearest h_level was {nearest:.3g}. " + _ADVICE
    )


class _Enough(Exception):
    pass


def propose(order: Order[Parameters]) -> Candidate:
    return _evolved(order, lambda _: None)


def _evolved(order: Order[Parameters], note: Callable[[float], None]) -> Candidate:
    p, birds = order.parameters, order.parameters.bird_count

    @functools.cache
    def h_level(genome: Genome) -> float:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            measured = (
                difficulty(seated(decoded(genome, birds), order.game)).h_level
                if tally(genome, p.screen).pigs
                else None
            )
        note(value := math.inf if measured is None else measured)
        return value

    def flaw(genome: Genome) -> str | None:
        if abs(excess := tally(genome, p.screen).blocks - p.blocks) > _BLOCKS_SLACK * p.blocks:
            return f"the best level had far {'more' if excess > 0 else 'fewer'} than blocks={p.blocks}"
        if abs(h_level(genome) - p.h) > p.tolerance * p.h:
            return f"the best level missed h={p.h:g} with birds={birds} beyond tolerance={p.tolerance:g}"
        return None

    best, value, generations = search.run(
        order,
        Exchanging(p.max_columns, p.max_rows, p.max_distance, p.mutation, p.materials),
        lambda genome: fitness(tally(genome, p.screen), h_level(genome), p),
        lambda genome, _: not flaw(genome) and not tally(genome, p.screen).motion,
    )
    if cause := flaw(best):
        raise Rejected(cause)
    facts = {"h_level": round(h_level(best), 6), "fitness": round(value, 6), "generations": generations}
    return Candidate(decoded(best, birds), facts=facts)


METHOD = Method(
    summary="Columns of blocks, evolved towards a value of H; higher is easier (Kaidan 2016).",
    parameters=Parameters,
    propose=propose,
    search=check_reach,
    attempts=_ATTEMPTS,
    advice=_ADVICE,
)
