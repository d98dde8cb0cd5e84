"""Trains, stores and evaluates the hyper-agent. `timeout`, `jobs`, `scheduler` and `progress` are as for
`verify`. Each function needs the extra `learn`.
"""

import functools
import warnings
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from birdsim.agents.baselines import AgentMaker
from birdsim.errors import Deadline, InputError, InputWarning
from birdsim.files.atomic import write_file
from birdsim.files.levels import fingerprint
from birdsim.files.text import StrPath
from birdsim.level import Level
from birdsim.science_birds.conversion import in_game
from formal.agents import BUILT_IN
from levelgen.hyper import models
from levelgen.hyper.evaluation import Evaluation, cross_validate, validate
from levelgen.hyper.models import HyperAgent
from levelgen.hyper.records import (
    HYPER_AGENT,
    LEAST_LEVELS,
    MAX_GAMES,
    MOST_LEVELS,
    AgentError,
    Played,
    Training,
    play,
)
from slingproof.batch import Progress, Workers, workers

GAMES = 5  # the paper's rounds

Levels = Sequence[Level] | Mapping[str, Level]  # the keys name them in warnings


class Trained(NamedTuple):
    """A hyper-agent, and the errors of the models that were tried for it."""

    hyper_agent: HyperAgent
    errors: dict[str, dict[str, float]]  # by agent and regression: root mean square, cross-validated


def train_hyper_agent(
    levels: Levels,
    agents: Sequence[str] = tuple(BUILT_IN),
    *,
    own: Mapping[str, AgentMaker] | None = None,
    game: str | None = None,
    games: int = GAMES,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Trained:
    """Let each agent play each level, and fit a model of its scores. This needs scikit-learn.

    Args:
        levels: The levels, or a mapping from names to them. One that cannot be played is left out, with a
            warning.
        agents: The names of the agents to choose from.
        own: The classes of the agents that are not built in, by name.
        game: `stock`, `phy-q` or `chatgpt4pcg`, to play the levels in. Without it, each keeps its own rules.
        games: How often each agent plays each level.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.

    Returns:
        The `hyper_agent`, and the cross-validated `errors` of its models.

    Raises:
        InputError: For fewer than two agents or ten usable levels.
        TimeoutError: If the time runs out.

    References:
        Stephenson and Renz, "Creating a Hyper-Agent for Solving Angry Birds Levels" (AIIDE 2017).

    Examples:
        >>> import slingproof
        >>> pigs = [slingproof.game_body("BasicSmall", x=x / 2) for x in range(10)]
        >>> levels = [slingproof.game_level([pig]) for pig in pigs]
        >>> trained = slingproof.train_hyper_agent(levels, ["naive", "tanager"], games=1)
        >>> sorted(trained.errors)
        ['naive', 'tanager']
    """
    models.check_scikit_learn()
    if len(makers := models.portfolio(agents, own or {})) < 2:
        raise InputError("a hyper-agent needs two or more agents to choose from")
    if not 1 <= games <= MAX_GAMES:
        raise InputError(f"the number of games must lie between 1 and {MAX_GAMES}, not {games}")
    deadline = Deadline.after(timeout)
    with workers(jobs, progress, scheduler=scheduler) as pool:
        played = _played(_named(levels, game), (), makers, games, seed, deadline, pool)
    errors = models.errors(played, seed, deadline)
    training = Training(tuple(makers), models.best_regressions(errors), seed, played)
    return Trained(HyperAgent(training), dict(zip(makers, errors, strict=True)))


def evaluate_hyper_agent(
    hyper_agent: HyperAgent,
    levels: Levels | None = None,
    *,
    own: Mapping[str, AgentMaker] | None = None,
    game: str | None = None,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Evaluation:
    """Compare a hyper-agent with its best single agent.

    Args:
        hyper_agent: From `train_hyper_agent` or `read_hyper_agent`.
        levels: New levels; one that it was trained on is left out, with a warning. Without any, its own are
            cross-validated.
        own: The classes of the agents that are not built in, by name.
        game: `stock`, `phy-q` or `chatgpt4pcg`, to play the levels in. Without it, each keeps its own rules.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.

    Returns:
        The comparison of their scores, and what a perfect chooser would gain.

    Raises:
        InputError: For fewer than ten usable levels, or a game without levels.
        TimeoutError: If the time runs out.

    References:
        Stephenson and Renz, "Creating a Hyper-Agent for Solving Angry Birds Levels" (AIIDE 2017).

    Examples:
        >>> import slingproof
        >>> pigs = [slingproof.game_body("BasicSmall", x=x / 2) for x in range(10)]
        >>> levels = [slingproof.game_level([pig]) for pig in pigs]
        >>> hyper_agent = slingproof.train_hyper_agent(levels, ["naive", "tanager"], games=1).hyper_agent
        >>> isinstance(slingproof.evaluate_hyper_agent(hyper_agent), slingproof.Evaluation)
        True
    """
    if game is not None and levels is None:
        raise InputError("a game applies only to new levels: cross-validation plays none")
    training, deadline = hyper_agent.training, Deadline.after(timeout)
    with workers(jobs, progress, scheduler=scheduler) as pool:
        if levels is None:
            return cross_validate(training, pool.map, deadline)
        seen, makers = (
            {each.fingerprint for each in training.levels},
            models.portfolio(training.agents, own or {}),
        )
        return validate(
            training,
            _played(_named(levels, game), seen, makers, training.games, training.seed, deadline, pool),
        )


def read_hyper_agent(path: StrPath) -> HyperAgent:
    """Read a hyper-agent's JSON.

    Args:
        path: The file, plain or compressed, or `-` for standard input.

    Returns:
        The hyper-agent.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> import slingproof
        >>> pigs = [slingproof.game_body("BasicSmall", x=x / 2) for x in range(10)]
        >>> levels = [slingproof.game_level([pig]) for pig in pigs]
        >>> hyper_agent = slingproof.train_hyper_agent(levels, ["naive", "tanager"], games=1).hyper_agent
        >>> slingproof.write_hyper_agent(hyper_agent, "model.json")
        >>> slingproof.read_hyper_agent("model.json").training.agents
        ('naive', 'tanager')
    """
    return HyperAgent(HYPER_AGENT.read(path))


def write_hyper_agent(hyper_agent: HyperAgent, path: StrPath) -> None:
    """Write a hyper-agent as JSON, atomically.

    Args:
        hyper_agent: From `train_hyper_agent`.
        path: The file to write.

    Raises:
        InputError: If the file cannot be written.

    Examples:
        >>> import slingproof
        >>> from pathlib import Path
        >>> pigs = [slingproof.game_body("BasicSmall", x=x / 2) for x in range(10)]
        >>> levels = [slingproof.game_level([pig]) for pig in pigs]
        >>> hyper_agent = slingproof.train_hyper_agent(levels, ["naive", "tanager"], games=1).hyper_agent
        >>> slingproof.write_hyper_agent(hyper_agent, "model.json")
        >>> Path("model.json").is_file()
        True
    """
    write_file(path, HYPER_AGENT.text(hyper_agent.training))


def _named(levels: Levels, game: str | None) -> Mapping[str, Level]:
    named = levels if isinstance(levels, Mapping) else {f"levels[{i}]": each for i, each in enumerate(levels)}
    return named if game is None else {name: in_game(level, game) for name, level in named.items()}


def _played(
    named: Mapping[str, Level],
    trained_on: Collection[str],
    makers: Mapping[str, AgentMaker],
    games: int,
    seed: int,
    deadline: Deadline,
    pool: Workers,
) -> tuple[Played, ...]:
    def leave_out(name: str, cause: str) -> None:
        warnings.warn(f"{name}: left out: {cause}", InputWarning, stacklevel=4)

    def check_count(count: int) -> None:
        if not LEAST_LEVELS <= count <= MOST_LEVELS:
            raise InputError(
                f"the usable levels are {count:,}, and {LEAST_LEVELS} to {MOST_LEVELS:,} are needed"
            )

    new: dict[str, str] = {}
    for name, level in named.items():
        if (key := fingerprint(level)) in trained_on:
            leave_out(name, "the hyper-agent was trained on it")
        elif new.setdefault(key, name) != name:
            leave_out(name, f"it is the same as {new[key]}")
    check_count(len(new))
    work = functools.partial(_play, makers, games, seed, deadline)
    results = pool.map("Playing", work, [(name, named[name]) for name in new.values()])
    for name, result in zip(new.values(), results, strict=True):
        if isinstance(result, str):
            leave_out(name, result)
    played = sorted((each for each in results if isinstance(each, Played)), key=lambda each: each.fingerprint)
    check_count(len(played))
    return tuple(played)


def _play(
    makers: Mapping[str, AgentMaker], games: int, seed: int, deadline: Deadline, task: tuple[str, Level]
) -> Played | str:
    try:
        return play(task[1], makers, games, seed, deadline)
    except AgentError as error:
        raise InputError(f"{task[0]}: {error}") from error.__cause__
    except InputError as error:
        return str(error)
