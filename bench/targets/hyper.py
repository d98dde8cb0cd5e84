"""The hyper-agent against its best single agent: by nested cross-validation on public and generated levels,
and then, trained on all of those, on new generated levels.

`python -m bench.targets.hyper MODEL` takes a model of the first levels, and so skips their games.
"""

import contextlib
import itertools
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from random import Random

import numpy as np

import slingproof
from bench.measuring import Row, corpus, show
from birdsim.errors import NEVER, InputError, InputWarning
from birdsim.executor import in_turn
from birdsim.files.levels import fingerprint
from birdsim.level import Level
from levelgen.building import draft
from levelgen.certifying import Rejected
from levelgen.hyper.evaluation import (
    OUTER_FOLDS,
    Choice,
    Comparison,
    Evaluation,
    Gain,
    blind_choices,
    evaluation_of,
    validate,
)
from levelgen.hyper.models import portfolio
from levelgen.hyper.records import HYPER_AGENT, Played, Training, play
from levelgen.methods import Order, columns
from levelgen.methods.deceptive.scenery import staged
from levelgen.methods.deceptive.traps import PLANS
from levelgen.methods.iratus.design import design
from levelgen.methods.iratus.parameters import Parameters
from levelgen.seating import finished
from slingproof.cli.arguments import levels_in

EXPERIMENT = "metrics.md#how-well-it-does"
GAMES = 3  # of each agent on each level
GENERATED, NEW = 100, 200  # levels by each method, to train on and to test on


def rows(model: Path | None = None) -> Iterator[Row]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        sets = level_sets()
        if model:
            training = HYPER_AGENT.read(model)
        else:
            levels = [level for each in sets.values() for level in each]
            training = slingproof.train_hyper_agent(levels, games=GAMES).hyper_agent.training
    choices = blind_choices(training, in_turn, NEVER)
    yield from overall(training, choices)
    for name, levels in sets.items():
        keys = set(map(fingerprint, levels))
        yield of_set(name, training, [each for each in choices if each.level.fingerprint in keys])
    yield from on_new_levels(training)


def on_new_levels(training: Training) -> Iterator[Row]:
    known, sets = {level.fingerprint for level in training.levels}, {}
    for name, levels in generated_sets(GENERATED, GENERATED + NEW).items():
        new = {key: level for level in levels if (key := fingerprint(level)) not in known}
        sets[name] = list(played(new.values(), training))
    found = validate(training, [level for each in sets.values() for level in each])
    yield from compared(f"{found.levels} new levels", found)
    for name, each in sets.items():
        yield Row(f"{len(each)} new {name} levels: gain", said(validate(training, each).comparisons[0]))


def played(levels: Iterable[Level], training: Training) -> Iterator[Played]:
    for level in levels:
        with contextlib.suppress(InputError):
            yield play(level, portfolio(training.agents, {}), training.games, training.seed, NEVER)


def overall(training: Training, choices: list[Choice]) -> Iterator[Row]:
    found = evaluation_of(training, choices, OUTER_FOLDS)
    yield of_set("all", training, choices)
    yield from compared("cross-validated", found)
    for index, agent in enumerate(training.agents):  # the folds may have picked a weaker one than the best
        against = [each._replace(singles=[index] * training.games) for each in choices]
        yield Row(
            f"gain over {agent}", ", ".join(map(said, evaluation_of(training, against, None).comparisons))
        )


def compared(name: str, found: Evaluation) -> Iterator[Row]:
    for each in found.comparisons:
        players = (f"{player} {score:.0f} ({each.won[player]})" for player, score in each.score.items())
        yield Row(f"{name}, best of {each.attempts}: mean score (levels won)", ", ".join(players))
        what = f"{name}, best of {each.attempts}: gain over {'/'.join(each.single)} (95% interval)"
        yield Row(what, said(each), "an interval above 0", each.finding == "better")
    yield Row(f"{name}: gain of a perfect chooser", said(found.perfect))
    if found.informed:
        yield Row(f"{name}: gain of a chooser that saw the other games", said(found.informed))


def of_set(name: str, training: Training, choices: list[Choice]) -> Row:
    found = evaluation_of(training, choices, OUTER_FOLDS)
    means, first = np.mean([each.level.scores for each in choices], axis=(0, 2)), found.comparisons[0]
    agents = (
        f"{a} {mean:.0f} ({found.first_choices[a]})" for a, mean in zip(training.agents, means, strict=True)
    )
    return Row(
        f"{name}, {len(choices)} levels: mean score (times chosen)",
        f"{', '.join(agents)}; hyper {first.score['hyper']:.0f}, a gain of {said(first)}",
    )


def said(found: Comparison | Gain) -> str:
    return "{:+.1f} ({:+.1f} to {:+.1f})".format(found.gain, *found.interval)


def level_sets() -> dict[str, list[Level]]:
    public = {"public": list(read("levels", None)), "phy-q": list(read("phyq", "phy-q"))}
    return public | generated_sets(0, GENERATED)


def generated_sets(start: int, stop: int) -> dict[str, list[Level]]:
    return {
        name: list(itertools.islice(generated(name, make), start, stop))
        for name, make in (("columns", stacks), ("deceptive", traps), ("iratus", towers))
    }


def read(folder: str, game: str | None) -> Iterator[Level]:
    for file in levels_in([str(corpus(folder))]):
        with contextlib.suppress(InputError):
            yield slingproof.read_level(file, game=game)


def generated(seed: str, make: Callable[[Random], Level]) -> Iterator[Level]:
    """Levels of the stock game. They are not certified, so some may be impossible."""
    for index in itertools.count():
        with contextlib.suppress(Rejected):
            yield make(Random(f"{seed} {index}"))


def stacks(rng: Random) -> Level:
    parameters = columns.Parameters(blocks=rng.randint(8, 20), population=30, generations=20, birds=4)
    return finished(columns.propose(Order(parameters, rng)).level, "stock")


def traps(rng: Random) -> Level:
    chosen, birds = rng.choice(list(PLANS.values()))(rng)
    return finished(draft(staged(chosen, 3, rng), birds), "stock")


def towers(rng: Random) -> Level:
    return design(Parameters(pigs=(2, 5), ground_structures=(1, 2), platforms=(0, 1)), rng)[0]


if __name__ == "__main__":
    show(rows(*map(Path, sys.argv[1:])))
