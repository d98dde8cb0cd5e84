"""The 26 parameters of `iratus` that evolve (the paper's table 1), and the operators that breed them."""

import bisect
import itertools
import math
from collections.abc import Sequence
from random import Random

from levelgen.certifying import PIGS_A_BIRD
from levelgen.methods.iratus.parameters import Parameters

Genome = tuple[float, ...]

_COUNTS = ((1, 15), (1, 8), (1, 5), (0, 4), (0, 4))  # pigs, birds, ground structures, platforms, TNT
_GENES = len(_COUNTS) + 5 + 3 + 13  # and the weights of the birds, the materials and the blocks
_LEAST = 0.01  # of a weight, so that no table is empty; and of a fitness, so that everyone has a chance


def spawn(rng: Random) -> Genome:
    return tuple(_gene(index, rng) for index in range(_GENES))


def cross(a: Genome, b: Genome, rng: Random) -> tuple[Genome, Genome]:
    """Uniform crossover."""
    first, second = zip(*(rng.sample(pair, 2) for pair in zip(a, b, strict=True)), strict=True)
    return first, second


def mutate(chance: float, genome: Genome, rng: Random) -> Genome:
    return tuple(_gene(index, rng) if rng.random() < chance else gene for index, gene in enumerate(genome))


def universal_sample(costs: Sequence[float], rng: Random) -> list[int]:
    """Stochastic universal sampling (Baker, 1987). The loop minimises, so a cost is the fitness negated."""
    ends = list(itertools.accumulate(max(-cost, _LEAST) for cost in costs))
    start, step = rng.random(), ends[-1] / len(ends)
    chosen = [bisect.bisect(ends, (start + index) * step, hi=len(ends) - 1) for index in range(len(ends))]
    return rng.sample(chosen, len(chosen))


def expressed(genome: Genome) -> Parameters:
    pigs, birds, grounded, floating, tnt = map(int, genome[:5])
    return Parameters(
        pigs=(pigs, pigs),
        birds=max(birds, math.ceil(pigs / PIGS_A_BIRD)),
        ground_structures=(grounded, grounded),
        platforms=(floating, floating),
        tnt=tnt,
        bird_types=genome[5:10],
        materials=genome[10:13],
        blocks=genome[13:],
    )


def _gene(index: int, rng: Random) -> float:
    return rng.randint(*_COUNTS[index]) if index < len(_COUNTS) else round(rng.uniform(_LEAST, 1), 2)
