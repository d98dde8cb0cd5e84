"""The hyper-agent against its best single agent, on levels that neither was chosen on.

All is worked out from recorded games, which are independent. A player that has k attempts at a level keeps
its best score, as in the competition; the single agent has as many attempts as the hyper-agent.
"""

import functools
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import stats

from birdsim.errors import Deadline
from birdsim.executor import Executor
from levelgen.hyper.models import Floats, best_regressions, errors, fitted, folds, predicted
from levelgen.hyper.records import Played, Training

PLAYERS = ("hyper", "single", "fixed", "random")  # the last two are the paper's, and see no features
OUTER_FOLDS = 5
CONFIDENCE = 0.95


@dataclass(frozen=True)
class Comparison:
    """With this many attempts at each level. The keys of `score` and `won` are `PLAYERS`."""

    attempts: int
    single: tuple[str, ...]  # the best agent on the training levels; several if the folds differ
    score: dict[str, float]  # the mean over the levels
    won: dict[str, float]  # the expected number of levels
    gain: float  # the hyper-agent's score less the single agent's
    interval: tuple[float, float]  # of the gain: Student's, paired by level
    finding: Literal["better", "worse", "no difference shown"]


@dataclass(frozen=True)
class Gain:
    """Points a level over the best single agent, at the first attempt."""

    gain: float
    interval: tuple[float, float]  # Student's, paired by level


@dataclass(frozen=True)
class Evaluation:
    """How a hyper-agent compares with the single agents that it chooses from."""

    levels: int
    folds: int | None  # None if the levels were given apart
    first_choices: dict[str, int]  # on how many levels the hyper-agent starts with each agent
    comparisons: tuple[Comparison, ...]
    perfect: Gain  # of taking each level's best agent in hindsight, which counts luck as skill
    informed: Gain | None  # of choosing by the level's other games; None if there is only one

    def __repr__(self) -> str:
        return f"<Evaluation: on {self.levels} levels, {self.comparisons[0].finding} at the first attempt>"


class Choice(NamedTuple):
    """A level, and what was decided without it. Agents go by their indices."""

    level: Played
    ranking: list[int]
    fixed: list[int]
    singles: list[int]  # for 1, 2, ... attempts


def cross_validate(training: Training, executor: Executor, deadline: Deadline) -> Evaluation:
    return evaluation_of(training, blind_choices(training, executor, deadline), OUTER_FOLDS)


def blind_choices(training: Training, executor: Executor, deadline: Deadline) -> list[Choice]:
    """One for each training level. Each fold chooses its own regressions and its own single agent."""
    parts = folds(len(training.levels), OUTER_FOLDS, training.seed)
    tests = executor("Cross-validating", functools.partial(_fold, training, deadline), parts)
    return [test for part in tests for test in part]


def validate(training: Training, unseen: Sequence[Played]) -> Evaluation:
    return evaluation_of(training, _tests(training.levels, training.regressions, unseen, training.seed), None)


def best_scores(level: Played, schedule: Iterable[int]) -> list[int]:
    """The best score when these agents play in turn: once for each recorded game to begin with."""
    games = len(level.scores[0])
    turns = [(agent, nth) for agent, count in Counter(schedule).items() for nth in range(count)]
    return [max(level.scores[agent][(first + nth) % games] for agent, nth in turns) for first in range(games)]


def _fold(training: Training, deadline: Deadline, part: tuple[list[int], list[int]]) -> list[Choice]:
    known, unseen = ([training.levels[index] for index in indices] for indices in part)
    return _tests(known, best_regressions(errors(known, training.seed, deadline)), unseen, training.seed)


def _tests(
    known: Sequence[Played], kinds: Sequence[str], unseen: Sequence[Played], seed: int
) -> list[Choice]:
    def order(attempts: int) -> list[int]:
        totals = [sum(sum(best_scores(level, [a] * attempts)) for level in known) for a in range(len(kinds))]
        return _descending(totals)

    orders = [order(attempts + 1) for attempts in range(len(known[0].scores[0]))]
    expected = predicted(fitted(known, kinds, seed), [level.features for level in unseen]).tolist()
    singles = [each[0] for each in orders]
    return [
        Choice(level, _descending(e), orders[0], singles) for level, e in zip(unseen, expected, strict=True)
    ]


def _descending(values: Sequence[float]) -> list[int]:
    return sorted(range(len(values)), key=lambda index: -values[index])


def evaluation_of(training: Training, tests: Sequence[Choice], parts: int | None) -> Evaluation:
    firsts = {name: sum(test.ranking[0] == a for test in tests) for a, name in enumerate(training.agents)}
    comparisons = (_compared(training, tests, attempts + 1) for attempts in range(training.games))
    return Evaluation(len(tests), parts, firsts, tuple(comparisons), *_headroom(tests))


def _headroom(tests: Sequence[Choice]) -> tuple[Gain, Gain | None]:
    """What there is to gain. An informed chooser is scored on each game in turn, and sees only the others."""
    scores = np.array([test.level.scores for test in tests])  # by level, agent and game
    single = np.array([[agent == test.singles[0] for agent in range(scores.shape[1])] for test in tests])
    base = scores.mean(axis=2)[single]
    others = scores.sum(axis=2, keepdims=True) - scores + single[:, :, None] / 2  # it wins a tie
    informed = np.take_along_axis(scores, others.argmax(axis=1, keepdims=True), 1).mean(axis=(1, 2))
    perfect = scores.mean(axis=2).max(axis=1)
    return _gain(perfect - base), _gain(informed - base) if scores.shape[2] > 1 else None


def _gain(gains: Floats) -> Gain:
    reach = stats.t.ppf((1 + CONFIDENCE) / 2, len(gains) - 1) * gains.std(ddof=1) / np.sqrt(len(gains))
    low, gain, high = (round(float(gains.mean() + side * reach), 1) + 0.0 for side in (-1, 0, 1))
    return Gain(gain, (low, high))


def _compared(training: Training, tests: Sequence[Choice], attempts: int) -> Comparison:
    def schedules(test: Choice) -> list[list[int]]:
        rng = random.Random(f"{training.seed} {test.level.fingerprint}")
        orders = (
            test.ranking,
            [test.singles[attempts - 1]],
            test.fixed,
            rng.choices(sorted(test.fixed), k=attempts),
        )
        return [(order * attempts)[:attempts] for order in orders]

    scores = np.array([[best_scores(test.level, each) for each in schedules(test)] for test in tests])
    found = _gain((scores[:, 0] - scores[:, 1]).mean(axis=1))
    low, high = found.interval
    return Comparison(
        attempts=attempts,
        single=tuple(sorted({training.agents[test.singles[attempts - 1]] for test in tests})),
        score=dict(zip(PLAYERS, scores.mean(axis=(0, 2)).round(1).tolist(), strict=True)),
        won=dict(zip(PLAYERS, (scores > 0).mean(axis=2).sum(axis=0).round(1).tolist(), strict=True)),
        gain=found.gain,
        interval=found.interval,
        finding="better" if low > 0 else "worse" if high < 0 else "no difference shown",
    )
