"""Hostile shots at unsatisfiable levels. It takes about a quarter of an hour, in one process."""

import itertools
import random
import time
from collections import Counter
from collections.abc import Iterator

import slingproof
from bench.measuring import Row
from formal.cnf import Formula
from reductions.hostile.finding import DEEDS

EXPERIMENT = "verification.md#hostile-play"

SHOTS = 100_000
MAX_SPEEDS = (None, 60.0, None, 5.0, 500.0)  # as strong as needed, far stronger, and weak on a tower


def rows() -> Iterator[Row]:
    start = time.perf_counter()
    by_bird: Counter[int] = Counter()
    tricks: Counter[str] = Counter()
    levels = verified = wins = cheats = 0
    while by_bird.total() < SHOTS:
        max_speed = MAX_SPEEDS[levels % len(MAX_SPEEDS)]
        result = slingproof.verify(
            _barely_unsatisfiable(levels), max_speed=max_speed, thorough=True, seed=levels
        )
        levels += 1
        verified += (result.verdict, result.satisfiable) == ("verified", False)
        if not (result.hostile and result.hostile.coverage):
            break
        by_bird.update(dict(enumerate(result.hostile.coverage.shots_by_bird, 1)))
        wins += result.hostile.coverage.wins
        cheats += sum(trick.count for trick in result.hostile.cheats)
        tricks.update({DEEDS[t.kind]: t.count for t in result.hostile.tricks if not t.cheat})

    yield Row("Unsatisfiable levels verified", f"{verified} of {levels}", "all", verified == levels)
    yield Row("Hostile shots", f"{by_bird.total():,}", f"{SHOTS:,}", by_bird.total() >= SHOTS)
    yield Row("... as bird 1, 2, ... of a game", ", ".join(f"{count:,}" for count in by_bird.values()))
    yield Row("Games won", f"{wins:,}", "0", not wins)
    yield Row("Shots that cheat", f"{cheats:,}", "0", not cheats)
    yield from (Row(f"Of no gain: {deed}", f"{count:,}") for deed, count in sorted(tricks.items()))
    yield Row("Time", f"{time.perf_counter() - start:.0f} s")


def _barely_unsatisfiable(seed: int) -> Formula:
    """Over 2 to 4 variables, and satisfiable without any one clause, so that one stolen pig can win."""
    rng, variables = random.Random(seed), 2 + seed % 3
    assignments = list(itertools.product(*((v, -v) for v in range(1, variables + 1))))

    def satisfiable(clauses: list[tuple[int, ...]]) -> bool:
        formula = Formula(variables, tuple(clauses))
        return any(not formula.falsified(values) for values in assignments)

    clauses: list[tuple[int, ...]] = []
    while satisfiable(clauses):
        chosen = rng.sample(range(1, variables + 1), rng.randint(2, min(variables, 3)))
        clauses.append(tuple(rng.choice((v, -v)) for v in chosen))
    for index in reversed(range(len(clauses))):
        if not satisfiable(clauses[:index] + clauses[index + 1 :]):
            del clauses[index]
    return Formula(variables, tuple(clauses))
