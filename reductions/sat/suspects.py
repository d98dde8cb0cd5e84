"""Games worth playing in a level without an account: those likely to win, or to differ from its formula."""

import itertools
import random
from collections.abc import Iterator

from formal import sat
from formal.cnf import Assignment, Formula
from reductions.account import Examination
from reductions.evidence import Observation, Run
from reductions.options import FEW_ENTRANCES, SEARCH_SHOTS, SUSPECT_GAMES
from reductions.probing.winning import wins
from reductions.sat.choices import entrances_of
from reductions.sat.feasibility import feasibility, game_of

_AT_ONCE = 4  # games that are played side by side


def suspect_runs(
    examination: Examination,
    observation: Observation,
    formula: Formula | None = None,
    difference: Assignment | None = None,
) -> Iterator[Run]:
    """They are played as they are asked for. Raises `OutOfTime`."""
    prober, options = examination.prober, examination.options
    if not observation.survey.at_rest:
        return
    variables, odd = divmod(len(observation.entrances), 2)
    games = [] if difference is None else [entrances_of(difference)]
    if (
        model := sat.find_model(feasibility(observation, examination.account).formula, prober.deadline)
    ) is not None:
        games.append(game_of(observation, model))
    if not odd and variables <= prober.birds:
        if formula and formula.variables == variables and (model := sat.find_model(formula, prober.deadline)):
            games.append(entrances_of(model))
        count = options.samples or options.times(
            SUSPECT_GAMES if 2 * variables <= FEW_ENTRANCES or options.thorough else 1
        )
        games += map(entrances_of, itertools.islice(_assignments(variables, count, options.seed), count))
    games = [game for game in dict.fromkeys(games) if len(game) <= prober.birds]
    yield from prober.play(observation, games[:1])
    for first in range(1, len(games), _AT_ONCE):
        yield from prober.play(observation, games[first : first + _AT_ONCE])
    yield from wins(prober, observation, options.times(SEARCH_SHOTS))


def _assignments(variables: int, count: int, seed: int) -> Iterator[Assignment]:
    """All of them, if there are few. Otherwise all true and all false come first, and then random ones."""
    pairs = [(variable, -variable) for variable in range(1, variables + 1)]
    if 2**variables <= count:
        yield from itertools.product(*pairs)
        return
    rng = random.Random(seed)
    yield from zip(*pairs, strict=True)
    while True:
        yield tuple(map(rng.choice, pairs))
