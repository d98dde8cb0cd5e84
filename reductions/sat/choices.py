"""Reads an observation as logic: which entrances exclude each other, and which kill each pig.

Entrances are matched to variables by position alone. From left to right they are x1, ¬x1, x2, ¬x2, ...
"""

import itertools
import random
from collections import defaultdict
from collections.abc import Iterable, Sequence

from formal.cnf import Assignment, Formula
from formal.machine_logic import best_order
from reductions.evidence import Entrance, Observation

EVERY_PIG = "every pig"


def literal_at(entrance: int) -> int:
    return (entrance // 2 + 1) * (-1 if entrance % 2 else 1)


def entrances_of(assignment: Iterable[int]) -> tuple[int, ...]:
    return tuple(2 * (abs(literal) - 1) + (literal < 0) for literal in assignment)


def assignment_of(entrances: Iterable[int]) -> Assignment:
    return tuple(sorted(map(literal_at, entrances), key=abs))


def same_variable(a: int, b: int) -> bool:
    return a // 2 == b // 2


def suspect_pairs(entrances: Sequence[Entrance]) -> list[tuple[int, int]]:
    """The ordered pairs worth firing into: of one variable, or whose birds move a body in common."""
    groups: dict[int | str, list[int]] = defaultdict(list)
    for index, entrance in enumerate(entrances):
        groups[index // 2].append(index)
        for body in entrance.moves:
            groups[body].append(index)
    return sorted({(a, b) for group in groups.values() for a, b in itertools.product(group, group)})


def exclusions(observation: Observation) -> list[set[int]]:
    """For each entrance, those that kill nothing once a bird has gone into it. It is one of them.

    Two entrances exclude each other if, in either order, the second bird kills nothing. If they kill the
    same pigs anyway that shows nothing and changes nothing; they then count as rivals only if neighbours.
    """
    entrances = observation.entrances
    if not observation.probed:  # the variable's contract says so
        return [{index, index ^ 1} for index in range(len(entrances))]
    idle = {run.entrances for run in observation.pairs if len(run.kills) == 2 and not run.kills[1]}
    rivals = [{index} for index in range(len(entrances))]
    for a, b in idle:
        if (b, a) in idle and (same_variable(a, b) or entrances[a].kills != entrances[b].kills):
            rivals[a].add(b)
    return rivals


def killers(observation: Observation) -> list[tuple[int, ...]]:
    """For each clause of the level, the entrances that meet it. Mostly, these are a pig's killers."""
    if observation.logic:
        return [entrances for _, entrances in observation.logic.clauses]
    found: dict[str, list[int]] = {pig: [] for pig in observation.survey.pigs}
    for index, entrance in enumerate(observation.entrances):
        for pig in entrance.kills:
            found[pig].append(index)
    return [tuple(indices) for indices in found.values()]


def clause_pigs(observation: Observation) -> tuple[str, ...]:
    """The pig that each of those clauses is about. One behind a gadget may have several."""
    if observation.logic:
        return tuple(pig or EVERY_PIG for pig, _ in observation.logic.clauses)
    return observation.survey.pigs


def in_best_order(observation: Observation, game: Sequence[int]) -> tuple[int, ...]:
    return (
        best_order(observation.wiring, observation.survey.pigs, game) if observation.wiring else tuple(game)
    )


def has_variables(observation: Observation) -> bool:
    """Whether the entrances fall into pairs of rivals, with a bird for each pair."""
    rivals = exclusions(observation)
    paired = all(rivals[index] == {index, index ^ 1} for index in range(len(rivals)))
    return paired and 2 * observation.survey.birds >= len(rivals)


def pig_clauses(observation: Observation) -> Formula:
    """The level's clauses: for each pig, the literals that kill it.

    For a level that `has_variables` this is its feasibility. A bird never saves a pig, so a player loses
    nothing by choosing one entrance of every pair.
    """
    clauses = tuple(tuple(map(literal_at, indices)) for indices in killers(observation))
    return Formula((len(observation.entrances) + 1) // 2, clauses)


def random_games(observation: Observation, count: int, seed: int) -> list[tuple[int, ...]]:
    """Entrances in random order, as many as do not exclude each other and have a bird: random assignments."""
    rng, rivals, games = random.Random(seed), exclusions(observation), []
    for _ in range(count):
        game: list[int] = []
        for index in rng.sample(range(len(rivals)), len(rivals)):
            if rivals[index].isdisjoint(game):
                game.append(index)
        games.append(tuple(game[: observation.survey.birds]))
    return games
