"""A model for each agent, and the player that follows them. Only this file imports scikit-learn.

The paper fits each agent's score. Most of a score says how rich the level is, which is no help in choosing,
so we fit the agent's *advantage*: its score less the mean of all agents on that level.
"""

import importlib.util
import itertools
import random
from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from birdsim.agents.baselines import AgentMaker
from birdsim.errors import NEVER, Deadline, InputError
from birdsim.level import Level
from formal.agents import BUILT_IN
from levelgen.hyper.features import features
from levelgen.hyper.records import Played, Regression, Training

Floats = NDArray[np.float64]

MEAN = "mean"  # the paper's ZeroR, which knows no features
FOLDS = 10

_TREES, _NEIGHBOURS = 100, 5
_LEAF, _SPLIT_ON = 5, 1 / 3  # levels in a leaf, and the share of features: Breiman's values for regression


class HyperAgent:
    """Expects a score of each agent from a level's features, and lets them play in that order."""

    def __init__(self, training: Training) -> None:
        self.training = training
        self._models = fitted(training.levels, training.regressions, training.seed)
        levels = training.levels
        self._usual = _regression("forest", training.seed, len(levels)).fit(
            [level.features for level in levels], _means(levels).mean(axis=1)
        )

    def __repr__(self) -> str:
        return f"<HyperAgent: {', '.join(self.training.agents)}; {len(self.training.levels)} levels>"

    def rank(self, level: Level) -> dict[str, float]:
        """The agents and their expected scores, the highest first."""
        described = [tuple(features(level).values())]
        (scores,) = predicted(self._models, described) + predicted([self._usual], described)
        expected = scores.round(2).tolist()
        ranked = sorted(zip(self.training.agents, expected, strict=True), key=lambda each: -each[1])
        return {name: max(score, 0.0) for name, score in ranked}

    def agent(self, level: Level, own: Mapping[str, AgentMaker] | None = None) -> AgentMaker:
        """For one match on this level: each game goes to the next agent in rank, and then round again.

        `own` has the classes of those agents that are not built in.
        """
        makers = portfolio(self.training.agents, own or {})
        order = itertools.cycle(self.rank(level))
        return lambda rng: makers[next(order)](rng)


def portfolio(names: Sequence[str], own: Mapping[str, AgentMaker]) -> dict[str, AgentMaker]:
    known = {**BUILT_IN, **own}
    if missing := [name for name in names if name not in known]:
        raise InputError(
            f"the agent {missing[0]!r:.80} is none of {', '.join(BUILT_IN)}; "
            "one of your own must be given with --agent FILE.py:CLASS"
        )
    return {name: known[name] for name in names}


def check_scikit_learn() -> None:
    if not importlib.util.find_spec("sklearn"):
        raise InputError("the hyper-agent needs scikit-learn: pip install 'slingproof[learn]'")


def folds(count: int, parts: int, seed: int) -> list[tuple[list[int], list[int]]]:
    """The indices to train on and those to test on. Each is tested once."""
    order = random.Random(seed).sample(range(count), count)
    tests = (order[part::parts] for part in range(min(parts, count)))
    return [(sorted(set(order) - set(test)), sorted(test)) for test in tests]


def errors(levels: Sequence[Played], seed: int, deadline: Deadline = NEVER) -> list[dict[str, float]]:
    """For each agent, the root mean square error of each regression in tenfold cross-validation.

    The paper takes the absolute error. That favours a model of the median, where it is the mean that counts.
    """
    scores, found = _advantages(levels), {}
    for kind in (*get_args(Regression), MEAN):
        guesses = np.zeros_like(scores)
        for train, test in folds(len(levels), FOLDS, seed):
            deadline.check()
            models = fitted([levels[index] for index in train], [kind] * scores.shape[1], seed)
            guesses[test] = predicted(models, [levels[index].features for index in test])
        found[kind] = np.sqrt(np.square(guesses - scores).mean(axis=0)).round(2).tolist()
    return [dict(zip(found, each, strict=True)) for each in zip(*found.values(), strict=True)]


def best_regressions(found: Sequence[Mapping[str, float]]) -> tuple[Regression, ...]:
    return tuple(min(get_args(Regression), key=each.__getitem__) for each in found)


def fitted(levels: Sequence[Played], kinds: Sequence[str], seed: int) -> list[Any]:
    known = np.array([level.features for level in levels])
    return [
        _regression(kind, seed, len(levels)).fit(known, y)
        for kind, y in zip(kinds, _advantages(levels).T, strict=True)
    ]


def predicted(models: Sequence[Any], described: Sequence[Sequence[float]]) -> Floats:
    """A row for each level, and a column for each agent."""
    return np.array([model.predict(np.array(described)) for model in models]).T.round(2)


def _means(levels: Sequence[Played]) -> Floats:
    """A row for each level, and a column for each agent."""
    return np.asarray(np.mean([level.scores for level in levels], axis=2))


def _advantages(levels: Sequence[Played]) -> Floats:
    scores = _means(levels)
    return np.asarray(scores - scores.mean(axis=1, keepdims=True))


def _regression(kind: str, seed: int, levels: int) -> Any:
    """The four of the paper's seven that fitted some agent best, with features on 0 to 1 as Weka has them."""
    check_scikit_learn()
    from sklearn import compose, dummy, ensemble, linear_model, neighbors, pipeline, preprocessing, svm

    scaler = preprocessing.MinMaxScaler
    model = {
        "linear": linear_model.RidgeCV(
            np.logspace(-1, 3, 9)
        ),  # a feature may be constant, or the sum of others
        "svm": compose.TransformedTargetRegressor(
            svm.SVR(kernel="linear", epsilon=1e-3), transformer=scaler()
        ),
        "forest": ensemble.RandomForestRegressor(
            _TREES, min_samples_leaf=_LEAF, max_features=_SPLIT_ON, random_state=seed % 2**32
        ),
        "neighbours": neighbors.KNeighborsRegressor(min(_NEIGHBOURS, levels), algorithm="kd_tree"),
        MEAN: dummy.DummyRegressor(),
    }[kind]
    return pipeline.make_pipeline(scaler(clip=True), model)
